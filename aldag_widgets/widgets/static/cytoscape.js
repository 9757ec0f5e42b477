// Follows panel.js. Zooms and fits the cytoscape canvas beside this panel, which ipycytoscape does not do
// when it is resized or first shown in a hidden tab, and tells Python the theme.

const MOST_ZOOM = 1.3;
const LEAST_SIZE = 60; // pixels; a smaller canvas is still being built
const RETRY_MS = 3000;
const SETTLING_MS = 150; // a window that is being dragged is laid out when it rests
const STRAIGHT = { "curve-style": "straight", "source-endpoint": "outside-to-node", "target-endpoint": "outside-to-node" };

const padded = ({ x1, y1, w, h }) => ({ x1: x1 - 4, y1: y1 - 4, w: w + 8, h: h + 8 });
const routeOf = (edge) => [edge.sourceEndpoint(), ...(edge.segmentPoints() ?? []), edge.targetEndpoint()];

function distanceTo(edge, x, y) {
  const points = routeOf(edge);
  const distances = points.slice(1).map((to, i) => {
    const from = points[i];
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const share = Math.max(0, Math.min(1, ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(from.x + share * dx - x, from.y + share * dy - y);
  });
  return Math.min(...distances);
}

// Cytoscape measures to an edge's first piece within reach, not its nearest, and so picks a neighbour.
function pickNearestEdge(cy) {
  const renderer = cy.renderer();
  const find = renderer.findNearestElements.bind(renderer);
  const nearest = (x, y) => cy.edges(":visible").min((edge) => distanceTo(edge, x, y)).ele;
  renderer.findNearestElements = (x, y, ...rest) => find(x, y, ...rest).map((item) => (item.isEdge() ? nearest(x, y) : item));
}

// Cytoscape redraws the graph at every press and release, which holds up Python's answer, and keeps
// bitmaps of it that each change spoils.
function drawLess(cy) {
  const renderer = cy.renderer();
  const redraw = renderer.redraw.bind(renderer);
  const pressing = (event) => ["mousedown", "mouseup"].includes(event?.type) && cy.container().contains(event.target);
  renderer.redraw = (...rest) => pressing(window.event) || redraw(...rest);
  cy.elements().forEach((item) => void (item.activate = item.unactivate = () => item)); // or a frame later
  renderer.drawLayeredElements = (context, elements) => renderer.drawElements(context, elements);
}

// The selection is marked beneath the canvas, so that a click need not redraw the graph.
function markBeneath(cy, surface) {
  surface.insertAdjacentHTML("afterbegin", '<svg class="ag-marks"><g><path/><path/></g></svg>');
  const layer = surface.querySelector(".ag-marks g");
  const outline = (node, { x, y } = node.position(), w = node.width(), h = node.height()) => `M${x - w / 2} ${y - h / 2}h${w}v${h}h${-w}z`;
  const route = (edge) => `M${routeOf(edge).map(({ x, y }) => `${x} ${y}`).join("L")}`;
  const set = (element, name, value) => element.getAttribute(name) === value || element.setAttribute(name, value);
  let ids = [];
  function draw() {
    const items = ids.map((id) => cy.$id(id)).filter((item) => item.visible());
    set(layer, "transform", `translate(${cy.pan().x} ${cy.pan().y}) scale(${cy.zoom()})`);
    set(layer.firstChild, "d", items.filter((item) => item.isEdge()).map(route).join(""));
    set(layer.lastChild, "d", items.filter((item) => item.isNode()).map((node) => outline(node)).join(""));
  }
  cy.on("render", draw);
  return (marked, flash) => {
    ids = marked;
    set(layer, "data-flash", String(flash));
    draw();
  };
}

function allowDragging(cy) {
  let held;
  cy.on("tapstart", "node", ({ target, position }) => (held = { node: target, from: position, at: { ...target.position() } }));
  cy.on("tapend", () => (held = null));
  cy.on("tapdrag", ({ position, originalEvent }) => {
    if (originalEvent?.buttons === 0) held = null;
    if (!held) return;
    const [dx, dy] = [position.x - held.from.x, position.y - held.from.y];
    if (!(held.moved ||= Math.hypot(dx, dy) > 4)) return;
    held.node.position({ x: held.at.x + dx, y: held.at.y + dy });
    held.node.connectedEdges().style(STRAIGHT); // a route was made for where its nodes stood
  });
}

function render({ model, el }) {
  let view, canvas, cy, applied, mark, frame, settling, retry, reported = [], fitted = true;
  const resizes = new ResizeObserver(() => {
    cy?.resize();
    if (fitted) fit();
    clearTimeout(settling);
    settling = setTimeout(reportSize, reported.length ? SETTLING_MS : 0);
  });

  const canvasSize = () => [canvas.clientWidth, canvas.clientHeight];

  function fit() {
    if (!cy || !view || !canvas.clientWidth) return;
    const whole = { x1: 0, y1: 0, w: view.width, h: view.height };
    const nodes = cy.nodes().filter((node) => view.nodes.includes(node.id()));
    const box = nodes.length ? padded(nodes.union(nodes.edgesWith(nodes)).boundingBox()) : whole;
    const zoom = Math.min(MOST_ZOOM, canvas.clientWidth / box.w, canvas.clientHeight / box.h);
    const pan = { x: canvas.clientWidth / 2 - zoom * (box.x1 + box.w / 2), y: canvas.clientHeight / 2 - zoom * (box.y1 + box.h / 2) };
    cy.viewport({ zoom, pan });
    fitted = true;
    // The graph is ready once it has been laid out for this very size. The first layout was for a guess.
    const { pane } = JSON.parse(model.get("_geometry") || "{}");
    const ready = String(Boolean(pane) && !differ(pane, canvasSize()));
    if (canvas.dataset.ready !== ready) canvas.dataset.ready = ready;
    clearTimeout(retry);
    if (ready === "false") retry = setTimeout(reportAgain, RETRY_MS); // Cancel drops the messages that wait.
  }

  // The canvas is a sibling that arrives later, and is replaced when the data changes.
  function connect(patience = 600) {
    cancelAnimationFrame(frame);
    const root = el.closest(".aldag-graph");
    el.closest(".aldag-explorer")?.toggleAttribute("data-large", Boolean(view?.large));
    if (root) siblings.observe(root, { childList: true });
    const found = [...(root?.querySelectorAll(".custom-widget") ?? [])].at(-1);
    if (!found?._cyreg?.cy?.nodes().length) {
      if (patience) frame = requestAnimationFrame(() => connect(patience - 1));
      return;
    }
    if (found === canvas) return;
    [canvas, cy, applied] = [found, found._cyreg.cy, {}];
    pickNearestEdge(cy);
    drawLess(cy);
    resizes.disconnect();
    resizes.observe(canvas);
    // Cytoscape caches where it is on the page, and misses moves that are not scrolls.
    for (const name of ["mousedown", "mousemove", "touchstart"]) {
      canvas.addEventListener(name, () => cy.renderer().invalidateContainerClientCoordsCache(), { capture: true, passive: true });
    }
    const describe = (item) => (item.isNode() ? item.data("name") : `${describe(item.source())} → ${describe(item.target())}`);
    const surface = canvas.firstElementChild; // any change to the container's attributes would redraw the graph
    cy.on("mouseover", "*", ({ target }) => Object.assign(surface, { title: [describe(target), target.data("title")].filter(Boolean).join(": ") }).classList.add("ag-pointing"));
    cy.on("mouseout", "*", () => Object.assign(surface, { title: "" }).classList.remove("ag-pointing"));
    mark = markBeneath(cy, surface);
    allowDragging(cy);
    cy.autounselectify(true); // its own selection would cost a redraw
    restyle();
    cy.on("dragpan", () => (fitted = false));
    cy.resize();
    place();
    fit();
    theme();
  }
  const siblings = new MutationObserver(() => connect());

  function restyle() {
    if (!cy || cy.nodes()[0]?.data("canvas") !== view?.canvas) return;
    const stale = Object.entries(view.classes).filter(([id, classes]) => applied[id] !== classes);
    if (stale.length) cy.batch(() => stale.forEach(([id, classes]) => cy.$id(id).classes((applied[id] = classes))));
    mark(view.marked, view.flash);
  }

  // Python lays the graph out for the canvas, so it has to know the canvas's size.
  function reportSize() {
    const size = canvasSize();
    if (Math.min(...size) < LEAST_SIZE || !differ(size, reported)) return;
    reported = size;
    model.send({ act: ["size", ...size] });
  }

  function reportAgain() {
    reported = [];
    reportSize();
  }

  function place() {
    const geometry = JSON.parse(model.get("_geometry") || "null");
    if (!cy || geometry?.canvas !== cy.nodes()[0]?.data("canvas")) return;
    cy.batch(() => {
      cy.edges().removeStyle(); // of those that were dragged straight
      for (const [id, data] of Object.entries(geometry.data)) cy.$id(id).data(data);
      for (const [id, position] of Object.entries(geometry.places)) cy.$id(id).position(position);
    });
    if (fitted) fit();
  }

  function follow(body) {
    const before = view;
    view = JSON.parse(body.querySelector("[data-view]")?.dataset.view ?? "null");
    if (!view) return;
    const changed = (key) => String(view[key]) !== String(before?.[key]);
    restyle();
    if (!cy || changed("canvas") || changed("width") || changed("height")) connect();
    if (changed("nodes") || changed("width") || changed("height")) fit();
    else if (cy && view.centre && changed("centre")) {
      const node = cy.$id(view.centre);
      const { x, y } = node.renderedPosition();
      if (x < 0 || y < 0 || x > cy.width() || y > cy.height()) cy.center(node);
    }
  }

  function theme() {
    const dark = getComputedStyle(el).getPropertyValue("--aldag-dark").trim() === "1";
    if (el.isConnected && dark !== model.get("_dark")) {
      model.set("_dark", dark);
      model.save_changes();
    }
  }
  const themes = new MutationObserver(theme);
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });

  el.addEventListener("click", ({ target }) => {
    const factor = Number(target.dataset.zoom);
    if (factor === 0) fit();
    if (!factor || !cy) return;
    const level = Math.min(4, Math.max(0.05, cy.zoom() * factor));
    cy.zoom({ level, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
    fitted = false;
  });
  // A cell that is drawn off screen, or in a closed tab, connects when it comes into view.
  const appearances = new IntersectionObserver(() => connect());
  const closePanel = renderPanel({ model, el }, follow);
  model.on("change:_geometry", place);
  appearances.observe(el.querySelector(".ag-toolbar") ?? el);
  return () => {
    closePanel();
    cancelAnimationFrame(frame);
    clearTimeout(settling);
    clearTimeout(retry);
    model.off("change:_geometry", place);
    for (const observer of [resizes, siblings, themes, appearances]) observer.disconnect();
  };
}

export default { render };
