"""Take the README's screenshot in a real JupyterLab: `python -m scripts.screenshot`."""

import tempfile
from pathlib import Path

from tests.browser.harness import Notebook, Server, chromium

TARGET = Path(__file__).parent.parent / "docs" / "explorer.png"

with tempfile.TemporaryDirectory() as folder, chromium() as browser:
    server = Server("lab", folder)
    try:
        book = Notebook(
            server,
            browser,
            "import aldag_widgets as aw\n\naw.explain(aw.datasets.titanic(), 'Survived', height=520)",
            width=1300,
        )
        book.edges()
        book.page.mouse.move(0, 0)
        book.page.wait_for_timeout(500)
        box = book.page.locator(".aldag-explorer").bounding_box()
        margin = {"x": box["x"] - 6, "y": box["y"], "width": box["width"] + 12, "height": box["height"]}
        book.page.screenshot(path=TARGET, clip=margin)
    finally:
        server.close()
