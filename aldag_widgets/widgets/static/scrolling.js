// Brings what is marked or newly unfolded into view within a panel, without moving the notebook.

const SCROLL_MARGIN = 4; // So many pixels stay free around what is brought into view.

// Scroll as little as brings everything from `first` to `last` into view. If it is too tall, its top wins.
function scrollWithin(scroller, first, last) {
  if (scroller.scrollHeight <= scroller.clientHeight) return;
  const frame = scroller.getBoundingClientRect();
  const headingsHeight = scroller.querySelector(".ag-sticky")?.offsetHeight ?? 0;
  const hiddenBelow = last.getBoundingClientRect().bottom + SCROLL_MARGIN - frame.bottom;
  const roomAbove = first.getBoundingClientRect().top - SCROLL_MARGIN - frame.top - headingsHeight;
  scroller.scrollTop += Math.min(Math.max(hiddenBelow, 0), roomAbove);
}

// Scroll to the marked elements and then to the chosen one, or to the top if there are neither.
function scrollToMarks(scroller) {
  const marks = [...scroller.querySelectorAll(".ag-marked, [data-marked]")];
  const chosen = scroller.querySelector(".ag-chosen");
  if (marks.length) scrollWithin(scroller, marks[0], marks.at(-1));
  if (chosen) scrollWithin(scroller, chosen, chosen);
  if (!marks.length && !chosen) scroller.scrollTop = 0;
}

// Return a function to call after each draw. It scrolls only to what that draw has changed.
function makeRevealer(panel, body) {
  let lastMarks;
  let lastDetails;
  return function reveal() {
    const marked = body.querySelector("[data-reveal]");
    const details = body.querySelector("[data-unfolded]");
    const marksAreNew = marked && marked.dataset.reveal !== lastMarks;
    const detailsAreNew = details && details.textContent !== lastDetails;
    lastMarks = marked?.dataset.reveal;
    lastDetails = details?.textContent;
    // The other panels of the same answer are drawn first, and may give this one its place.
    requestAnimationFrame(() => {
      const scroller = marked?.matches(".ag-scroll") ? marked : panel;
      if (marksAreNew) scrollToMarks(scroller);
      if (detailsAreNew) scrollWithin(panel, details, details);
      if (panel.closest(".ag-pane")) {
        // The shadow that hints at more is slow to paint, so only what overflows gets one.
        scroller.toggleAttribute("data-scrolls", scroller.scrollHeight > scroller.clientHeight + 1);
      }
    });
  };
}
