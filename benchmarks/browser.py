"""How long does a click take, from mouse-up to the painted frame, beside an empty ipywidgets round trip?"""

import statistics
import tempfile
from pathlib import Path
from random import Random

from .tools import table

_ROUNDS = 28
_STEPS_IN_ONE_DIRECTION = 7
_FIRST_VARIABLE = 5  # The clicks on variables are out of step with those on their edges.
# These times are in milliseconds.
_HOVER = 100  # The pointer rests this long before a click.
_PRESS = (60, 77)  # The button is held for a random time, so that it comes up at any moment of a frame.
_REST = 250  # The page has this long to paint after a click.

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
_SET_UP_CELL = """
import pathlib, sys, ipywidgets as w, aldag_widgets as aw
sys.path.insert(0, {root!r})
from benchmarks.tools import Shared
data = Shared({folder!r} and pathlib.Path({folder!r})).frame({name!r})
aw.Explorer  # The import of the widgets is not timed.
button = w.Button(description="empty")
label = w.Label("0")
button.on_click(lambda _: setattr(label, "value", str(int(label.value) + 1)))
empty = w.HBox([button, label])
"""
_TIMED_CELL = "explorer = aw.explore(data); display(empty); explorer"


def latency(shared):
    """Print the median time of each kind of click in JupyterLab, and the time to the first paint."""
    from tests.browser.harness import Notebook, Server, chromium

    names = ["nmes1988"] * 3
    if shared.folder:
        names.append("alarm")
    rows = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        server = Server("lab", folder)
        try:
            for name in names:
                cells = _cells(shared, name)
                book = Notebook(server, browser, *cells, run=False, width=1366, height=768)
                first_paint = _first_paint(book)
                empty, *clicks = _median_clicks(book)
                book.close()
                ratios = [f"{took:.0f} ms ({took / empty:.1f}×)" for took in clicks]
                rows.append([name, f"{empty:.0f} ms", *ratios, f"{first_paint / 1000:.2f} s"])
        finally:
            server.close()
    table(["data", "empty round trip", "edge click", "step", "subtree", "first paint"], rows)


def _cells(shared, name):
    """Return the code of a notebook that shows an Explorer of a data set, and a button that does nothing."""
    root = str(Path(__file__).parent.parent)
    folder = str(shared.folder) if shared.folder else None
    return _SET_UP_CELL.format(root=root, folder=folder, name=name), _TIMED_CELL


def _first_paint(book):
    """Run the notebook, and return the milliseconds that its last cell takes to show the graph."""
    book.command("notebook:run-cell-and-select-next")
    book.python()  # This waits for the first cell.
    book.page.wait_for_timeout(1000)
    return book.page.evaluate(_RUN_AND_WAIT)


def _median_clicks(book):
    """Return the median milliseconds of an empty round trip, an edge click, a step and a subtree."""
    page = book.page
    page.evaluate(_WATCH)
    page.locator(".aldag-explorer").evaluate("explorer => explorer.scrollIntoView({block: 'end'})")
    book.graph("cy => { watchGraph(cy) }")
    random = Random(0)
    # The four kinds take turns, so that a slow spell of the machine affects all alike.
    times = [[_timed_click(page, point, random) for point in points] for points in _rounds(book)]
    return [statistics.median(of_one_kind) for of_one_kind in zip(*times)]


def _rounds(book):
    """Return the four points to click in each round: the empty button, an edge, a step and a variable."""
    edges = [book.point(*edge) for edge in book.edges()]
    names = book.graph("cy => cy.nodes().map(node => node.data('name'))")
    variables = [book.point(name) for name in names]
    empty = _centre(book.page.get_by_role("button", name="empty"))
    steps = [_centre(book.button("Step back")), _centre(book.button("Step forward"))]
    rounds = []
    for turn in range(_ROUNDS):
        edge = edges[turn % len(edges)]
        step = steps[turn // _STEPS_IN_ONE_DIRECTION % 2]
        variable = variables[(turn + _FIRST_VARIABLE) % len(variables)]
        rounds.append((empty, edge, step, variable))
    return rounds


def _centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def _timed_click(page, point, random):
    """Click at a point, and return the milliseconds from mouse-up to the last frame that is painted."""
    page.mouse.move(*point)
    page.wait_for_timeout(_HOVER)
    page.mouse.click(*point, delay=random.uniform(*_PRESS))
    page.wait_for_timeout(_REST)
    return page.evaluate("painted - began")
