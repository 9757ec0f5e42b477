// Moves content into and out of the page: uploads, downloads and the clipboard.

const CHUNK_BYTES = 1 << 20; // An upload goes in pieces, since servers limit the size of a message.
const DOWNLOAD_MS = 60000; // The browser has so long to fetch a download.
const FEEDBACK_MS = 2500; // For so long a button says what it has done.

// Send the file of an input to Python. Each piece says whether it is the first and the last.
async function upload(input, send) {
  const [file] = input.files;
  if (!file) return;
  if (file.size > Number(input.dataset.limit)) {
    send('["too_large"]', [file.name]);
    return;
  }
  const chunks = Math.max(Math.ceil(file.size / CHUNK_BYTES), 1); // An empty file is announced too.
  for (let chunk = 0; chunk < chunks; chunk++) {
    const start = chunk * CHUNK_BYTES;
    const bytes = await file.slice(start, start + CHUNK_BYTES).arrayBuffer();
    const buffers = file.size ? [bytes] : [];
    send(input.dataset.upload, [file.name, chunk === 0, chunk === chunks - 1], buffers);
  }
  input.value = "";
}

function download(name, bytes) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([bytes]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}

// Copy a button's text, with the markup of `formatted` if there is any, and say so on the button.
async function copy(button, formatted) {
  button.dataset.label ??= button.textContent;
  const label = button.dataset.label;
  const isCopied = await toClipboard(button.dataset.copy, formatted?.innerHTML);
  if (!isCopied && formatted) getSelection().selectAllChildren(formatted);
  button.textContent = isCopied ? "Copied ✓" : "Press Ctrl+C to copy";
  setTimeout(() => {
    button.textContent = label;
  }, FEEDBACK_MS);
}

// Put text and its markup on the clipboard, and return whether that worked.
async function toClipboard(text, html) {
  const contents = [["text/plain", text]];
  if (html) contents.push(["text/html", html]);
  try {
    const blobs = contents.map(([type, content]) => [type, new Blob([content], { type })]);
    await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
    return true;
  } catch {
    return copyByEvent(contents); // The clipboard's own interface exists only in a secure context.
  }
}

// Raise a "copy" event that carries the contents, and return whether the browser allowed it.
function copyByEvent(contents) {
  function fill(event) {
    for (const [type, content] of contents) event.clipboardData.setData(type, content);
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  window.addEventListener("copy", fill, true);
  const isCopied = document.execCommand("copy");
  window.removeEventListener("copy", fill, true);
  return isCopied;
}
