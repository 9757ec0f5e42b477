// The graph's controls. This script is appended to panel.js, and uses its `renderPanel` and `differ`.
// It fits the cytoscape canvas beside the controls to its pane, which ipycytoscape does not do when the
// canvas is resized or first shown in a hidden tab. It also tells Python the pane's size and the theme.

const MOST_FITTED_ZOOM = 1.3; // A small graph is not blown up beyond this.
const LEAST_ZOOM = 0.05;
const MOST_ZOOM = 4;
const MARGIN = 4; // Pixels around the graph.
const LEAST_SIZE = 60; // Pixels. A smaller canvas is still being built.
const LEAST_DRAG = 4; // Pixels. A shorter move with the button down is still a click.
const RETRY_MS = 3000;
const SETTLING_MS = 150; // A window that is being dragged is laid out when it rests.
const FRAMES_TO_WAIT = 600; // For the canvas to arrive; about ten seconds.
const STRAIGHT = { "curve-style": "straight", "source-endpoint": "outside-to-node", "target-endpoint": "outside-to-node" };

const withMargin = ({ x1, y1, w, h }) => ({ x1: x1 - MARGIN, y1: y1 - MARGIN, w: w + 2 * MARGIN, h: h + 2 * MARGIN });
const routeOf = (edge) => [edge.sourceEndpoint(), ...(edge.segmentPoints() ?? []), edge.targetEndpoint()];
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function distanceToSegment(from, to, x, y) {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const along = ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = clamp(along, 0, 1);
  return Math.hypot(from.x + share * dx - x, from.y + share * dy - y);
}

function distanceToEdge(edge, x, y) {
  const points = routeOf(edge);
  const distances = points.slice(1).map((to, i) => distanceToSegment(points[i], to, x, y));
  return Math.min(...distances);
}

// Cytoscape measures to an edge's first piece within reach, not its nearest, and so picks a neighbour.
function pickNearestEdge(cy) {
  const renderer = cy.renderer();
  const find = renderer.findNearestElements.bind(renderer);
  const nearestEdge = (x, y) => cy.edges(":visible").min((edge) => distanceToEdge(edge, x, y)).ele;
  renderer.findNearestElements = (x, y, ...rest) => {
    return find(x, y, ...rest).map((element) => (element.isEdge() ? nearestEdge(x, y) : element));
  };
}

// Cytoscape marks a pressed element as active, and redraws the whole graph for that a frame later. Python's
// answer to the click would have to wait for the redraw.
function skipActiveState(cy) {
  cy.elements().forEach((element) => {
    element.activate = () => element;
    element.unactivate = () => element;
  });
}

// Cytoscape draws from cached bitmaps of the graph, which blurs the labels at most zooms.
function drawWithoutBitmaps(cy) {
  const renderer = cy.renderer();
  renderer.drawLayeredElements = (context, elements) => renderer.drawElements(context, elements);
}

function outlineOf(node) {
  const { x, y } = node.position();
  const width = node.width();
  const height = node.height();
  return `M${x - width / 2} ${y - height / 2}h${width}v${height}h${-width}z`;
}

function pathOf(edge) {
  const points = routeOf(edge).map(({ x, y }) => `${x} ${y}`);
  return `M${points.join("L")}`;
}

function setIfChanged(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

// The selection is marked beneath the canvas, so that a click need not redraw the graph.
// Returns a function that takes the ids to mark, and a value whose change makes the marks flash.
function markBeneath(cy, surface) {
  surface.insertAdjacentHTML("afterbegin", '<svg class="ag-marks"><g><path/><path/></g></svg>');
  const layer = surface.querySelector(".ag-marks g");
  const [edgeMarks, nodeMarks] = layer.children;
  let markedIds = [];

  function draw() {
    const marked = markedIds.map((id) => cy.$id(id)).filter((element) => element.visible());
    const edges = marked.filter((element) => element.isEdge());
    const nodes = marked.filter((element) => element.isNode());
    setIfChanged(layer, "transform", `translate(${cy.pan().x} ${cy.pan().y}) scale(${cy.zoom()})`);
    setIfChanged(edgeMarks, "d", edges.map(pathOf).join(""));
    setIfChanged(nodeMarks, "d", nodes.map(outlineOf).join(""));
  }

  cy.on("render", draw);
  return (ids, flash) => {
    markedIds = ids;
    setIfChanged(layer, "data-flash", String(flash));
    draw();
  };
}

// Cytoscape's own dragging would send every grab to the kernel.
function allowDragging(cy) {
  let drag = null;
  cy.on("tapstart", "node", ({ target, position }) => {
    drag = { node: target, pointerStart: position, nodeStart: { ...target.position() }, hasBegun: false };
  });
  cy.on("tapend", () => {
    drag = null;
  });
  cy.on("tapdrag", ({ position, originalEvent }) => {
    if (originalEvent?.buttons === 0) drag = null; // The button was released outside the canvas.
    if (!drag) return;
    const dx = position.x - drag.pointerStart.x;
    const dy = position.y - drag.pointerStart.y;
    if (Math.hypot(dx, dy) > LEAST_DRAG) drag.hasBegun = true;
    if (!drag.hasBegun) return;
    drag.node.position({ x: drag.nodeStart.x + dx, y: drag.nodeStart.y + dy });
    drag.node.connectedEdges().style(STRAIGHT); // A route was made for where its nodes stood.
  });
}

function nameOf(element) {
  return element.isNode() ? element.data("name") : `${nameOf(element.source())} → ${nameOf(element.target())}`;
}

function showNamesOnHover(cy, surface) {
  cy.on("mouseover", "*", ({ target }) => {
    surface.title = [nameOf(target), target.data("title")].filter(Boolean).join(": ");
    surface.classList.add("ag-pointing");
  });
  cy.on("mouseout", "*", () => {
    surface.title = "";
    surface.classList.remove("ag-pointing");
  });
}

// Cytoscape caches where it is on the page, and misses moves that are not scrolls.
function keepPointerInStep(cy, canvas) {
  const forgetPlace = () => cy.renderer().invalidateContainerClientCoordsCache();
  for (const name of ["mousedown", "mousemove", "touchstart"]) {
    canvas.addEventListener(name, forgetPlace, { capture: true, passive: true });
  }
}

function render({ model, el }) {
  let view; // What Python wants shown: the visible nodes, the classes and the marks.
  let canvas; // The element that ipycytoscape draws in, once it has arrived.
  let cy;
  let appliedClasses;
  let mark;
  let reportedSize = [];
  let isFitted = true; // It is false once the user has zoomed or panned.
  let waitingFrame;
  let settlingTimer;
  let retryTimer;

  const canvasSize = () => [canvas.clientWidth, canvas.clientHeight];
  const canvasId = () => cy.nodes()[0]?.data("canvas");
  const geometry = () => JSON.parse(model.get("_geometry") || "null");

  const resizes = new ResizeObserver(() => {
    cy?.resize();
    if (isFitted) fit();
    clearTimeout(settlingTimer);
    settlingTimer = setTimeout(reportSize, reportedSize.length ? SETTLING_MS : 0);
  });
  const siblings = new MutationObserver(() => connect());
  // A cell that is drawn off screen, or in a closed tab, connects when it comes into view.
  const appearances = new IntersectionObserver(() => connect());
  const themes = new MutationObserver(reportTheme);

  function fit() {
    if (!cy || !view || !canvas.clientWidth) return;
    const [width, height] = canvasSize();
    const nodes = cy.nodes().filter((node) => view.nodes.includes(node.id()));
    const whole = { x1: 0, y1: 0, w: view.width, h: view.height };
    const box = nodes.length ? withMargin(nodes.union(nodes.edgesWith(nodes)).boundingBox()) : whole;
    const zoom = Math.min(MOST_FITTED_ZOOM, width / box.w, height / box.h);
    const pan = { x: width / 2 - zoom * (box.x1 + box.w / 2), y: height / 2 - zoom * (box.y1 + box.h / 2) };
    cy.viewport({ zoom, pan });
    isFitted = true;
    noteWhetherReady();
  }

  // The graph is ready once it has been laid out for this very size. The first layout was for a guess.
  function noteWhetherReady() {
    const pane = geometry()?.pane;
    const isReady = Boolean(pane) && !differ(pane, canvasSize());
    setIfChanged(canvas, "data-ready", String(isReady));
    clearTimeout(retryTimer);
    if (!isReady) retryTimer = setTimeout(reportSizeAgain, RETRY_MS); // Cancel drops the messages that wait.
  }

  // The canvas is a sibling that arrives later, and is replaced when the data changes.
  function connect(framesLeft = FRAMES_TO_WAIT) {
    cancelAnimationFrame(waitingFrame);
    const root = el.closest(".aldag-graph");
    el.closest(".aldag-explorer")?.toggleAttribute("data-large", Boolean(view?.large));
    if (root) siblings.observe(root, { childList: true });
    const newest = [...(root?.querySelectorAll(".custom-widget") ?? [])].at(-1);
    if (!newest?._cyreg?.cy?.nodes().length) {
      if (framesLeft) waitingFrame = requestAnimationFrame(() => connect(framesLeft - 1));
      return;
    }
    if (newest !== canvas) adopt(newest);
  }

  function adopt(newCanvas) {
    canvas = newCanvas;
    cy = canvas._cyreg.cy;
    appliedClasses = {};
    const surface = canvas.firstElementChild; // Any change to the container's attributes redraws the graph.
    pickNearestEdge(cy);
    skipActiveState(cy);
    drawWithoutBitmaps(cy);
    keepPointerInStep(cy, canvas);
    showNamesOnHover(cy, surface);
    allowDragging(cy);
    mark = markBeneath(cy, surface);
    resizes.disconnect();
    resizes.observe(canvas);
    cy.on("dragpan", () => {
      isFitted = false;
    });
    restyle();
    cy.resize();
    place();
    fit();
    reportTheme();
  }

  function restyle() {
    if (!cy || canvasId() !== view?.canvas) return;
    const changed = Object.entries(view.classes).filter(([id, classes]) => appliedClasses[id] !== classes);
    if (changed.length) {
      cy.batch(() => {
        for (const [id, classes] of changed) {
          cy.$id(id).classes(classes);
          appliedClasses[id] = classes;
        }
      });
    }
    mark(view.marked, view.flash);
  }

  // Python lays the graph out for the canvas, so it has to know the canvas's size.
  function reportSize() {
    const size = canvasSize();
    if (Math.min(...size) < LEAST_SIZE || !differ(size, reportedSize)) return;
    reportedSize = size;
    model.send({ act: ["size", ...size] });
  }

  function reportSizeAgain() {
    reportedSize = [];
    reportSize();
  }

  function reportTheme() {
    const isDark = getComputedStyle(el).getPropertyValue("--aldag-dark").trim() === "1";
    if (el.isConnected && isDark !== model.get("_dark")) {
      model.set("_dark", isDark);
      model.save_changes();
    }
  }

  function place() {
    const layout = geometry();
    if (!cy || layout?.canvas !== canvasId()) return;
    cy.batch(() => {
      cy.edges().removeStyle(); // Dragging may have straightened some.
      for (const [id, data] of Object.entries(layout.data)) cy.$id(id).data(data);
      for (const [id, position] of Object.entries(layout.places)) cy.$id(id).position(position);
    });
    if (isFitted) fit();
  }

  function bringIntoView(id) {
    const node = cy.$id(id);
    const { x, y } = node.renderedPosition();
    if (x < 0 || y < 0 || x > cy.width() || y > cy.height()) cy.center(node);
  }

  // The markup of the controls carries the state of the graph.
  function follow(body) {
    const before = view;
    view = JSON.parse(body.querySelector("[data-view]")?.dataset.view ?? "null");
    if (!view) return;
    const hasChanged = (key) => String(view[key]) !== String(before?.[key]);
    const isResized = hasChanged("width") || hasChanged("height");
    restyle();
    if (!cy || hasChanged("canvas") || isResized) connect();
    if (hasChanged("nodes") || isResized) fit();
    else if (cy && view.centre && hasChanged("centre")) bringIntoView(view.centre);
  }

  // A zoom button has a factor, and the factor 0 means "fit".
  el.addEventListener("click", ({ target }) => {
    const factor = Number(target.dataset.zoom);
    if (factor === 0) fit();
    if (!factor || !cy) return;
    const level = clamp(cy.zoom() * factor, LEAST_ZOOM, MOST_ZOOM);
    cy.zoom({ level, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
    isFitted = false;
  });

  themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  const closePanel = renderPanel({ model, el }, follow);
  model.on("change:_geometry", place);
  appearances.observe(el.querySelector(".ag-toolbar") ?? el);
  return () => {
    closePanel();
    cancelAnimationFrame(waitingFrame);
    clearTimeout(settlingTimer);
    clearTimeout(retryTimer);
    model.off("change:_geometry", place);
    for (const observer of [resizes, siblings, themes, appearances]) observer.disconnect();
  };
}

export default { render };
