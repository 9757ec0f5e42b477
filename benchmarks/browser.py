"""From mouse-up to the painted frame, in JupyterLab, beside an empty ipywidgets round trip."""

import statistics
import tempfile
from pathlib import Path
from random import Random

from .tools import table

_CLICKS = 28

# Every change to the outputs, and every redraw of the graph, is stamped once its frame has been painted.
_WATCH = """() => {
  const stamp = () => setTimeout(() => { window.painted = performance.now() });
  const changes = new MutationObserver(() => requestAnimationFrame(stamp));
  const content = {subtree: true, childList: true, characterData: true};
  changes.observe(document.querySelector(".jp-Notebook"), content);
  changes.observe(document.querySelector(".aldag-explorer"), {subtree: true, attributes: true});
  window.watchGraph = (cy) => cy.on("render", stamp);
  addEventListener("mouseup", () => { window.began = performance.now(); window.painted = null }, true);
}"""
_RUN_AND_WAIT = """async () => {
  const began = performance.now();
  jupyterapp.commands.execute("notebook:run-cell");
  const frame = () => new Promise(requestAnimationFrame);
  while (document.querySelector(".custom-widget")?.dataset.ready !== "true") await frame();
  await frame();
  await new Promise((done) => setTimeout(done));
  return performance.now() - began;
}"""
_SET_UP = """
import pathlib, sys, ipywidgets as w, aldag_widgets as aw
sys.path.insert(0, {root!r})
from benchmarks.tools import Shared
data = Shared({folder!r} and pathlib.Path({folder!r})).frame({name!r})
aw.Explorer  # imports aside
button, label = w.Button(description="empty"), w.Label("0")
button.on_click(lambda _: setattr(label, "value", str(int(label.value) + 1)))
empty = w.HBox([button, label])
"""


def latency(shared):
    from tests.browser.harness import Notebook, Server, chromium

    rows = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        server = Server("lab", folder)
        try:
            for name in ["nmes1988"] * 3 + ["alarm"] * bool(shared.folder):
                code = _SET_UP.format(
                    root=str(Path(__file__).parent.parent),
                    folder=shared.folder and str(shared.folder),
                    name=name,
                )
                cells = code, "explorer = aw.explore(data); display(empty); explorer"
                book = Notebook(server, browser, *cells, run=False, width=1366, height=768)
                first, empty, *clicks = _measure(book)
                book.close()
                ratios = [f"{took:.0f} ms ({took / empty:.1f}×)" for took in clicks]
                rows.append([name, f"{empty:.0f} ms", *ratios, f"{first / 1000:.2f} s"])
        finally:
            server.close()
    table(["data", "empty round trip", "edge click", "step", "subtree", "first paint"], rows)


def _measure(book):
    page = book.page
    book.command("notebook:run-cell-and-select-next")
    book.python()  # waits for the cell
    page.wait_for_timeout(1000)
    first = page.evaluate(_RUN_AND_WAIT)
    page.evaluate(_WATCH)
    page.locator(".aldag-explorer").evaluate("explorer => explorer.scrollIntoView({block: 'end'})")
    book.graph("cy => { watchGraph(cy) }")

    def centre(locator):
        box = locator.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(point):
        page.mouse.move(*point)
        page.wait_for_timeout(100)
        page.mouse.click(*point, delay=random.uniform(60, 77))  # at any moment of a frame
        page.wait_for_timeout(250)
        return page.evaluate("painted - began")

    edges = [book.point(*edge) for edge in book.edges()]
    names = list(map(book.point, book.graph("cy => cy.nodes().map(node => node.data('name'))")))
    buttons = [
        page.get_by_role("button", name="empty"),
        book.button("Step back"),
        book.button("Step forward"),
    ]
    (plain, *steps), random, rounds = map(centre, buttons), Random(0), []
    for turn in range(_CLICKS):  # in turns, so that a slow spell of the machine meets all four alike
        empty = click(plain)
        edge = click(edges[turn % len(edges)])
        step = click(steps[turn // 7 % 2])
        rounds.append((empty, edge, step, click(names[(turn + 5) % len(names)])))
    return first, *map(statistics.median, zip(*rounds))
