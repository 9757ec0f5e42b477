// Shows the markup that Python draws, and sends back what the user does. It decides nothing.
// It follows morph.js, scrolling.js and transfers.js, and uses their functions.

const SIZE_STEP = 4; // A change of size by fewer pixels is not worth a redraw.

// Return whether two sizes, each a width and a height, differ enough to be reported.
function differ(size, other) {
  return !size.every((length, axis) => Math.abs(length - other[axis]) < SIZE_STEP);
}

function appendDiv(parent, className) {
  const div = document.createElement("div");
  div.className = className;
  parent.append(div);
  return div;
}

// Return the timer of Play. The next step is asked for only once the last has arrived, so none pile up.
function makeTicker(body, send) {
  let timer;
  let pendingAction;
  return {
    update() {
      const request = body.querySelector("[data-tick]")?.dataset;
      if (request?.tick === pendingAction) return;
      clearTimeout(timer);
      pendingAction = request?.tick;
      if (request) timer = setTimeout(send, Number(request.delay), pendingAction);
    },
    stop() {
      clearTimeout(timer);
    },
  };
}

// Return a watcher that tells Python the size of the panel's gauge, whenever that changes.
function makeSizeReporter(body, send) {
  let gauge;
  let reported = [];
  const resizes = new ResizeObserver(() => {
    if (!gauge?.clientWidth) return;
    const size = [gauge.clientWidth, gauge.clientHeight];
    if (!differ(size, reported)) return;
    reported = size;
    send(gauge.dataset.measure, size);
  });
  return {
    update() {
      const current = body.querySelector("[data-measure]");
      if (current === gauge) return;
      gauge = current;
      resizes.disconnect();
      if (gauge) resizes.observe(gauge);
    },
    stop() {
      resizes.disconnect();
    },
  };
}

// Return what a control sends: whether it is ticked, its text, or else its number.
function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  if (control.type === "text") return control.value;
  return control.value === "" ? null : Number(control.value);
}

function isForNotebook({ key, ctrlKey, metaKey, shiftKey }) {
  return ctrlKey || metaKey || key === "Escape" || (shiftKey && key === "Enter");
}

function toggleFullScreen(panel) {
  if (document.fullscreenElement) document.exitFullscreen();
  else panel.closest(".aldag-explorer").requestFullscreen();
}

// Answer the user's clicks and keys, as the data attributes of the markup ask.
function listenToUser(panel, body, send, viewId) {
  panel.addEventListener("click", ({ target }) => {
    const control = target.closest("[data-act]")?.dataset;
    if (control) send(control.act, control.namesView ? [viewId] : []);
    if (target.dataset.copy) copy(target, body.querySelector("[data-to-copy]"));
    if (target.closest("[data-fullscreen]")) toggleFullScreen(panel);
  });
  panel.addEventListener("keydown", (event) => {
    // Or the notebook would take Enter, the arrows and letters as its own commands.
    if (!isForNotebook(event)) event.stopPropagation();
    if (event.target.matches("[role=button]") && ["Enter", " "].includes(event.key)) {
      event.preventDefault();
      send(event.target.dataset.act);
    }
  });
  panel.addEventListener("change", ({ target }) => {
    if (target.dataset.upload) upload(target, send);
    else if (target.dataset.change) send(target.dataset.change, [valueOf(target)]);
  });
  panel.addEventListener("input", ({ target }) => {
    if (target.dataset.input) send(target.dataset.input, [target.value]);
  });
}

// Follow what Python sends, and return a function that stops doing so.
// Markup comes twice: early, in one message for all panels, and then as a trait. See bursts.py.
function listenToPython(model, draw, status, viewId) {
  const drawTrait = () => draw(model.get("_html"));
  const drawEarly = ({ detail }) => draw(detail[model.get("_id")]);
  const showStatus = () => showMarkup(status, model.get("_status"));
  function receive(message, buffers) {
    // A widget can be on screen twice; only the copy that was clicked downloads.
    if (message.download && message.view === viewId) download(message.download, buffers[0]);
    // Each panel has its own copy of this script, so they meet at the document.
    if (message.markup) document.dispatchEvent(new CustomEvent("aldag-markup", { detail: message.markup }));
  }
  const handlers = Object.entries({
    "change:_html": drawTrait,
    "change:_revision": drawTrait,
    "change:_status": showStatus,
    "msg:custom": receive,
  });
  document.addEventListener("aldag-markup", drawEarly);
  for (const [name, handler] of handlers) model.on(name, handler);
  drawTrait();
  showStatus();
  return () => {
    document.removeEventListener("aldag-markup", drawEarly);
    for (const [name, handler] of handlers) model.off(name, handler);
  };
}

// Show a panel in `el`, and return a function that closes it. `afterDraw` gets the body after each draw.
function renderPanel({ model, el }, afterDraw = () => {}) {
  const status = appendDiv(el, "ag-status");
  const body = appendDiv(el, "ag-body");
  const viewId = Math.random().toString(36); // It tells this view from others of the same widget.

  // An action is a JSON list of a name and arguments, to which `extra` adds more.
  function send(action, extra = [], buffers = []) {
    model.send({ act: [...JSON.parse(action), ...extra] }, undefined, buffers);
  }

  const ticker = makeTicker(body, send);
  const reveal = makeRevealer(el, body);
  const sizeReporter = makeSizeReporter(body, send);
  let drawn;

  function draw(markup) {
    if (markup === undefined || markup === drawn) return;
    drawn = markup;
    showMarkup(body, markup);
    ticker.update();
    reveal();
    sizeReporter.update();
    afterDraw(body);
  }

  listenToUser(el, body, send, viewId);
  const stopListening = listenToPython(model, draw, status, viewId);
  return () => {
    ticker.stop();
    sizeReporter.stop();
    stopListening();
  };
}
