"""Make the manual's pictures in a real JupyterLab: `python -m scripts.pictures`.

They go to docs/pictures/, and show the bundled data only. To make some of them, name the functions in
`SCENES`, as in `python -m scripts.pictures findings check`.
"""

import argparse
import contextlib
import io
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import expect

import aldag_widgets as aw
from tests.browser.harness import Notebook, Server, chromium

FOLDER = Path(__file__).parent.parent / "docs" / "pictures"
WINDOW = {"width": 1300, "height": 1000}  # Wide enough for the Explorer's three panes.
EXPLORER = ".aldag-explorer"
PATIENCE = 60  # Seconds to wait for the screen.

POINTER = [(0, 0), (0, 23), (6, 18), (10, 27), (14, 25), (10, 17), (17, 17)]  # An arrow, from its tip.
RING_RADIUS = 15  # Of the ring that shows a click.
GLIDE_FRAMES = 10
GLIDE_MS = 50
CLICK_MS = 350


def photograph(book: Notebook, selector: str = EXPLORER) -> Image.Image:
    """Return a picture of an element, once it has stopped changing."""
    book.page.mouse.move(0, 0)  # Nothing is to show its hover style.
    deadline = time.monotonic() + PATIENCE
    previous = None
    while time.monotonic() < deadline:
        box = book.page.locator(selector).first.bounding_box()
        current = book.page.screenshot(clip=box, animations="disabled")
        if current == previous:
            return Image.open(io.BytesIO(current)).convert("RGB")
        previous = current
        book.page.wait_for_timeout(500)
    raise TimeoutError(f"{selector} keeps changing.")


def with_palette(picture: Image.Image) -> Image.Image:
    """Return the picture in 255 colours. A GIF needs the 256th for what a frame leaves unchanged."""
    return picture.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=100, dither=Image.Dither.NONE)


def save(book: Notebook, name: str, selector: str = EXPLORER) -> None:
    with_palette(photograph(book, selector)).save(FOLDER / f"{name}.png", optimize=True)


def wait_for_text(book: Notebook, selector: str, text: str) -> None:
    expect(book.page.locator(selector).first).to_contain_text(text, timeout=1000 * PATIENCE)


class Film:
    """An animation of real clicks. A screenshot has no pointer, so one is drawn onto each frame."""

    def __init__(self, book: Notebook) -> None:
        self.book = book
        self.screen = photograph(book)
        self.pointer = (self.screen.width / 5, self.screen.height * 3 / 4)
        self.frames: list[Image.Image] = []
        self.durations: list[int] = []

    def hold(self, milliseconds: int, is_clicking: bool = False) -> None:
        """Add a frame of the present screen and pointer."""
        frame = self.screen.copy()
        pen = ImageDraw.Draw(frame)
        x, y = self.pointer
        if is_clicking:
            pen.circle((x, y), RING_RADIUS, outline="black", width=3)
        pen.polygon([(x + dx, y + dy) for dx, dy in POINTER], fill="black", outline="white")
        self.frames.append(frame)
        self.durations.append(milliseconds)

    def click(self, point: tuple[float, float]) -> None:
        """Glide to a point of the page, and click there."""
        box = self.book.page.locator(EXPLORER).bounding_box()
        start_x, start_y = self.pointer
        end_x = point[0] - box["x"]
        end_y = point[1] - box["y"]
        if (end_x, end_y) != self.pointer:
            for number in range(1, GLIDE_FRAMES + 1):
                share = number / GLIDE_FRAMES
                self.pointer = (start_x + share * (end_x - start_x), start_y + share * (end_y - start_y))
                self.hold(GLIDE_MS)
        self.pointer = (end_x, end_y)
        self.hold(CLICK_MS, is_clicking=True)
        self.book.page.mouse.click(*point)

    def press(self, button: str) -> None:
        box = self.book.button(button).bounding_box()
        self.click((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))

    def show(self, selector: str, text: str, milliseconds: int) -> None:
        """Wait until an element has some text, and then stay on that screen."""
        wait_for_text(self.book, selector, text)
        self.screen = photograph(self.book)
        self.hold(milliseconds)

    def save(self, name: str) -> None:
        """Write a GIF. With one palette for all the frames, each stores only what has changed."""
        width, height = self.screen.size
        stills = [frame for frame, duration in zip(self.frames, self.durations) if duration > CLICK_MS]
        sheet = Image.new("RGB", (width, height * len(stills)))
        for number, still in enumerate(stills):
            sheet.paste(still, (0, number * height))
        palette = with_palette(sheet)
        first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in self.frames)
        first.save(FOLDER / f"{name}.gif", save_all=True, append_images=rest, duration=self.durations, loop=0)


def three_actions(book: Notebook) -> None:
    film = Film(book)
    film.hold(1200)
    for gain in ("BIC −16.7", "BIC −7.7"):
        film.press("Step forward")
        film.show(".aldag-stepper", gain, 1600)
    film.press("Last step")
    film.show(".aldag-header", "10,484.1", 1600)
    film.click(book.point("Gender", "Age"))
    film.show(".aldag-matrix h4", "Gender → Age", 2800)
    film.click(book.point("Survived"))
    film.show(".aldag-subtree h4", "of Survived", 3200)
    film.save("three-actions")


def explorer(book: Notebook) -> None:
    book.click("Class", "Age")
    wait_for_text(book, ".aldag-matrix h4", "Class → Age")
    save(book, "edge")
    book.click("Survived")
    wait_for_text(book, ".aldag-subtree h4", "of Survived")
    save(book, "subtree")
    book.button("First step").click()
    wait_for_text(book, ".aldag-stepper", "At the start")
    book.button("Next moves").click()
    book.page.locator(".ag-move").first.click()
    wait_for_text(book, ".aldag-matrix", "The move would join")
    save(book, "next-moves")
    book.button("Last step").click()
    wait_for_text(book, ".aldag-header", "10,484.1")
    book.button("Export").click()
    wait_for_text(book, ".aldag-header", "Interactive report")
    save(book, "export", ".aldag-header .ag-popup:visible")


def findings(book: Notebook) -> None:
    wait_for_text(book, ".aldag-findings", "For whom")
    save(book, "findings")


def check(book: Notebook) -> None:
    book.button("Check").click()
    book.page.locator(".aldag-check").get_by_role("button", name="Insurance", exact=True).first.click()
    wait_for_text(book, ".aldag-check", "Show the evidence")
    save(book, "check")


def report(book: Notebook) -> None:
    """Show the top of the Explorer's report, in place of the notebook."""
    page = book.page
    html = book.python("explorer.exploration.to_html()")
    page.goto("about:blank")
    page.set_viewport_size({"width": 1000, "height": 1080})
    page.set_content(html)
    page.locator("canvas").first.wait_for()
    page.wait_for_timeout(1000)  # The report's graph gives no sign that it is drawn.
    top = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    with_palette(top).save(FOLDER / "report.png", optimize=True)


def figures() -> None:
    """Write the figures that the package draws without a browser."""
    titanic = aw.datasets.titanic()
    tree = aw.learn(titanic)
    tree.aldag().to_svg(FOLDER / "aldag.svg")
    tree.staging_matrix("Survived", "Age").to_svg(FOLDER / "matrix.svg")
    small = aw.learn(titanic, order=["Class", "Gender", "Survived"], method="bhc")
    small.to_svg(FOLDER / "staged-tree.svg")
    small.chain_event_graph().to_svg(FOLDER / "chain-event-graph.svg")


# Each scene, and the call whose Explorer it starts from.
SCENES = {
    three_actions: "aw.explore(aw.datasets.titanic(), run=False)",
    explorer: "aw.explore(aw.datasets.titanic())",
    findings: "aw.explain(aw.datasets.titanic(), 'Survived', height=560)",
    check: "aw.explore(aw.datasets.medical_care(), height=560)",
    report: "aw.explain(aw.datasets.titanic(), 'Survived')",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.pictures", description=__doc__)
    parser.add_argument("scenes", nargs="*", help="by default, all")
    wanted = parser.parse_args().scenes
    if unknown := set(wanted) - {scene.__name__ for scene in SCENES}:
        parser.error(f"no such scene: {', '.join(sorted(unknown))}")
    FOLDER.mkdir(exist_ok=True)
    figures()
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        contextlib.closing(Server("lab", folder)) as server,
    ):
        for scene, call in SCENES.items():
            if wanted and scene.__name__ not in wanted:
                continue
            cell = f"import aldag_widgets as aw\n\nexplorer = {call}\nexplorer"
            with contextlib.closing(Notebook(server, browser, cell, **WINDOW)) as book:
                book.edges()  # This waits for the graph.
                scene(book)


if __name__ == "__main__":
    main()
