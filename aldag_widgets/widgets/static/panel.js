// Shows the markup that Python draws, and sends back what the user does. It decides nothing.

const CHUNK = 1 << 20; // of an upload; servers limit the size of a message
const OWN_ATTRIBUTES = ["open", "data-scrolls"]; // The browser sets these, and Python does not know of them.
const FEEDBACK = 2500; // milliseconds for which a button says what it has done
const SIZE_STEP = 4; // pixels; a smaller change of size is not worth a redraw

const differ = (size, other) => !size.every((length, axis) => Math.abs(length - other[axis]) < SIZE_STEP);

// Change `old` into `fresh` in place, so that focus, scroll position and a press in progress survive.
function morph(old, fresh) {
  const wanted = [...fresh.childNodes];
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
  wanted.forEach((node, position) => {
    const present = old.childNodes[position];
    if (!present) old.append(node);
    else if (present.nodeName !== node.nodeName || isAnotherPicture(present, node)) present.replaceWith(node);
    else if (node.nodeType !== Node.TEXT_NODE) update(present, node);
    else if (present.data !== node.data) present.data = node.data;
  });
}

// Changing a picture shape by shape is slower than replacing it.
const isAnotherPicture = (present, node) => node.nodeName === "svg" && present.ariaLabel !== node.ariaLabel;

function copyAttributes(present, node) {
  for (const name of present.getAttributeNames()) {
    if (!OWN_ATTRIBUTES.includes(name) && !node.hasAttribute(name)) present.removeAttribute(name);
  }
  for (const name of node.getAttributeNames()) {
    if (present.getAttribute(name) !== node.getAttribute(name)) present.setAttribute(name, node.getAttribute(name));
  }
}

function update(present, node) {
  const { value, checked } = node;
  const changed = present.getAttribute("value") !== node.getAttribute("value");
  if (node.childElementCount > 1 && node.nodeName === "DIV") {
    copyAttributes(present, node); // Comparing it whole would compare its parts again at every depth.
    return morph(present, node);
  }
  if (!present.isEqualNode(node)) {
    copyAttributes(present, node);
    if (present.nodeName !== "SELECT" || present.textContent !== node.textContent || present.length !== node.length) morph(present, node);
  } else if (present.querySelector("input, select")) {
    morph(present, node); // a control's state is not in its attributes
  }
  if (present.type === "checkbox") present.checked = checked;
  else if (present.value === value) return;
  else if (present.nodeName === "SELECT") present.value = value;
  else if (present.nodeName === "INPUT" && present.type !== "file") {
    if ((changed && !present.dataset.input) || present !== document.activeElement) present.value = value;
  }
}

// Scroll as little as brings everything from `first` to `last` into view. If it is too tall, its top wins.
function scrollWithin(scroller, first, last) {
  if (scroller.scrollHeight <= scroller.clientHeight) return;
  const frame = scroller.getBoundingClientRect();
  const covered = scroller.querySelector(".ag-sticky")?.offsetHeight ?? 0;
  const below = last.getBoundingClientRect().bottom + 4 - frame.bottom;
  const above = first.getBoundingClientRect().top - 4 - frame.top - covered;
  scroller.scrollTop += Math.min(Math.max(below, 0), above);
}

function scrollToMarks(scroller) {
  const marks = [...scroller.querySelectorAll(".ag-marked, [data-marked]")];
  const chosen = scroller.querySelector(".ag-chosen");
  if (marks.length) scrollWithin(scroller, marks[0], marks.at(-1));
  else if (!chosen) scroller.scrollTop = 0;
  if (chosen) scrollWithin(scroller, chosen, chosen);
}

function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  if (control.type === "text") return control.value;
  return control.value === "" ? null : Number(control.value);
}

function download(name, bytes) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([bytes]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// The clipboard's own interface exists only in a secure context. Elsewhere a "copy" event carries the text.
async function toClipboard(text, html) {
  const kinds = { "text/plain": text, ...(html && { "text/html": html }) };
  try {
    const blobs = Object.entries(kinds).map(([type, content]) => [type, new Blob([content], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
    return true;
  } catch {
    const fill = (event) => {
      for (const [type, content] of Object.entries(kinds)) event.clipboardData.setData(type, content);
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    window.addEventListener("copy", fill, true);
    const isCopied = document.execCommand("copy");
    window.removeEventListener("copy", fill, true);
    return isCopied;
  }
}

async function copy(button, formatted) {
  const label = (button.dataset.label ??= button.textContent);
  const isCopied = await toClipboard(button.dataset.copy, formatted?.innerHTML);
  if (!isCopied && formatted) getSelection().selectAllChildren(formatted);
  button.textContent = isCopied ? "Copied ✓" : "Press Ctrl+C to copy";
  setTimeout(() => (button.textContent = label), FEEDBACK);
}

function renderPanel({ model, el }, afterDraw = () => {}) {
  const status = Object.assign(document.createElement("div"), { className: "ag-status" });
  const body = Object.assign(document.createElement("div"), { className: "ag-body" });
  el.append(status, body);
  const send = (action, extra = [], buffers = []) => model.send({ act: [...JSON.parse(action), ...extra] }, undefined, buffers);
  const fill = (target, markup) => morph(target, Object.assign(document.createElement("template"), { innerHTML: markup }).content);
  const view = Math.random().toString(36); // tells this view from others of the same widget
  const resizes = new ResizeObserver(measure);
  let drawn, timer, ticking, gauge, revealed, unfolded, reported = [];

  function measure() {
    const size = [gauge?.clientWidth, gauge?.clientHeight];
    if (!size[0] || !differ(size, reported)) return;
    reported = size;
    send(gauge.dataset.measure, size);
  }

  // New marks, and details that have just been unfolded, come into view without moving the notebook.
  function reveal() {
    const scroller = body.querySelector("[data-reveal]");
    const details = body.querySelector("[data-unfolded]");
    const marksAreNew = scroller && scroller.dataset.reveal !== revealed;
    const detailsAreNew = details && details.textContent !== unfolded;
    revealed = scroller?.dataset.reveal;
    unfolded = details?.textContent;
    // The other panels of the same answer are drawn first, and may give this one its place.
    requestAnimationFrame(() => {
      const box = scroller?.matches(".ag-scroll") ? scroller : el;
      if (marksAreNew) scrollToMarks(box);
      if (detailsAreNew) scrollWithin(el, details, details);
      if (el.closest(".ag-pane")) box.toggleAttribute("data-scrolls", box.scrollHeight > box.clientHeight + 1); // Its shadow is slow to paint.
    });
  }

  function draw(markup) {
    if (markup === undefined || markup === drawn) return;
    fill(body, (drawn = markup));
    // Play: the next step is asked for only once the last has arrived, so steps cannot pile up.
    const tick = body.querySelector("[data-tick]")?.dataset;
    if (tick?.tick !== ticking) {
      clearTimeout(timer);
      ticking = tick?.tick;
      if (tick) timer = setTimeout(send, Number(tick.delay), ticking);
    }
    reveal();
    const measured = body.querySelector("[data-measure]");
    if (measured !== gauge) {
      gauge = measured;
      resizes.disconnect();
      if (gauge) resizes.observe(gauge);
    }
    afterDraw(body);
  }

  async function upload(input) {
    const [file] = input.files;
    if (!file) return;
    if (file.size > Number(input.dataset.limit)) return send('["too_large"]', [file.name]);
    for (let at = 0; at === 0 || at < file.size; at += CHUNK) {
      const bytes = await file.slice(at, at + CHUNK).arrayBuffer();
      send(input.dataset.upload, [file.name, at === 0, at + CHUNK >= file.size], file.size ? [bytes] : []);
    }
    input.value = "";
  }

  el.addEventListener("click", ({ target }) => {
    const control = target.closest("[data-act]")?.dataset;
    if (control) send(control.act, control.namesView ? [view] : []);
    if (target.dataset.copy) copy(target, body.querySelector("[data-to-copy]"));
    if (target.closest("[data-fullscreen]")) document.fullscreenElement ? document.exitFullscreen() : el.closest(".aldag-explorer").requestFullscreen();
  });
  el.addEventListener("keydown", (event) => {
    // Or the notebook would take Enter, the arrows and letters as its own commands.
    if (!(event.ctrlKey || event.metaKey || event.key === "Escape" || (event.shiftKey && event.key === "Enter"))) event.stopPropagation();
    if (event.target.matches("[role=button]") && ["Enter", " "].includes(event.key)) {
      event.preventDefault();
      send(event.target.dataset.act);
    }
  });
  el.addEventListener("change", ({ target }) => {
    if (target.dataset.upload) upload(target);
    else if (target.dataset.change) send(target.dataset.change, [valueOf(target)]);
  });
  el.addEventListener("input", ({ target }) => target.dataset.input && send(target.dataset.input, [target.value]));
  const showStatus = () => fill(status, model.get("_status"));
  const receive = (message, buffers) => {
    // A widget can be on screen twice; only the copy that was clicked downloads.
    if (message.download && message.view === view) download(message.download, buffers[0]);
    // Each panel has its own copy of this script, so they meet at the document.
    if (message.markup) document.dispatchEvent(new CustomEvent("aldag-markup", { detail: message.markup }));
  };
  const preview = ({ detail }) => draw(detail[model.get("_id")]);
  const arrive = () => draw(model.get("_html"));
  document.addEventListener("aldag-markup", preview);
  for (const name of ["change:_html", "change:_revision"]) model.on(name, arrive);
  model.on("change:_status", showStatus);
  model.on("msg:custom", receive);
  arrive();
  showStatus();
  return () => {
    clearTimeout(timer);
    resizes.disconnect();
    document.removeEventListener("aldag-markup", preview);
    for (const name of ["change:_html", "change:_revision"]) model.off(name, arrive);
    model.off("change:_status", showStatus);
    model.off("msg:custom", receive);
  };
}
