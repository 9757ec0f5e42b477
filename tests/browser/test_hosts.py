"""The places where the Explorer has to work."""

import contextlib
import json
import re
import subprocess
import sys
import time
from urllib.parse import urljoin

import psutil
import pytest
from playwright.sync_api import expect

from .harness import free_port, private_environment, wait_for_port
from .test_main_job import BLACK, TITANIC

pytestmark = pytest.mark.browser


def use(book, n=0):
    explorer = book.page.locator(".aldag-explorer:visible").nth(n)
    book.click("Gender", "Age", n=n)
    expect(explorer.locator(".aldag-matrix")).to_contain_text("Gender → Age")
    explorer.get_by_role("button", name="Step back").click()
    expect(explorer.locator(".aldag-stepper")).to_contain_text("Took back")
    book.click("Survived", n=n)
    expect(explorer.locator(".aldag-subtree")).to_contain_text("Dependence subtree of Survived")


@pytest.mark.parametrize("host", ["notebook", "voila"])
def test_other_hosts(notebook, host):
    book = notebook(TITANIC, host=host)
    use(book)
    book.button("Export").click()
    with book.page.expect_download() as waiting:
        book.button("Notebook").click()
    assert waiting.value.suggested_filename == "titanic.ipynb"


def test_long_work_in_a_cell_shows_progress_and_can_be_interrupted(notebook):
    book = notebook("aw.bootstrap(aw.datasets.medical_care(), n=100_000)", run=False)
    book.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(book.page.locator(".jp-OutputArea progress")).to_be_visible()
    book.command("notebook:interrupt-kernel")
    expect(book.page.locator(".jp-OutputArea").last).to_contain_text("KeyboardInterrupt")
    expect(book.page.locator(".jp-OutputArea progress")).to_have_count(0)
    assert book.python("aw.learn(aw.datasets.titanic()).n") == 2201


@pytest.mark.parametrize("by", ["an interrupt", "a cell"])
def test_long_work_in_a_widget_is_stopped(notebook, by):
    book = notebook("e = aw.explore(aw.datasets.medical_care()); x = e.exploration; e")
    book.more("Stability")
    book.page.get_by_label("Resamples").select_option(label="1000")
    book.button("Resample and learn again").click()
    expect(book.page.locator(".aldag-stability progress")).to_be_visible()
    if by == "a cell":
        assert book.python("x.position", before="x.go_to(1)") == 1
    else:
        book.command("notebook:interrupt-kernel")
    expect(book.page.locator(".aldag-stability")).to_contain_text("Cancelled")


def test_a_narrow_window(notebook):
    book = notebook(TITANIC)
    book.edges()
    book.page.set_viewport_size({"width": 700, "height": 1300})
    book.page.wait_for_function("document.querySelector('.custom-widget')._cyreg.cy.width() < 300")
    use(book)
    for tab in ("Stability", "Edit stages", "Compare"):
        book.more(tab)
        book.page.wait_for_timeout(500)
        overflow = (
            "[...document.querySelectorAll('.aldag')].filter(e => e.scrollWidth > e.clientWidth + 1).length"
        )
        assert book.page.evaluate(overflow) == 0
    assert book.graph(
        "cy => { const box = cy.elements().renderedBoundingBox(); return box.x1 > 0 && box.x2 < cy.width() }"
    )


def test_the_dark_theme(notebook):
    book = notebook(TITANIC)
    assert book.edges()["Class", "Gender"] == BLACK
    book.command("apputils:change-theme", theme="JupyterLab Dark")
    try:
        expect(book.page.locator(".aldag-matrix")).to_have_css("color", "rgb(232, 234, 237)")
        book.page.wait_for_function(
            "document.querySelector('.custom-widget')._cyreg.cy.edges()[0]"
            ".style('line-color') === 'rgb(232,234,237)'"
        )
    finally:
        book.command("apputils:change-theme", theme="JupyterLab Light")


def test_two_explorers_and_a_hidden_tab(notebook):
    tabs = "import ipywidgets as w; other = aw.explore(aw.datasets.titanic(), method='bhc')\n"
    tabs += "w.Tab([w.Label('cover'), other], titles=['one', 'two'])"
    book = notebook(TITANIC, tabs, height=2200)
    book.page.get_by_role("tab", name="two").click()
    use(book, n=1)
    assert book.python("[x.selected_variable, other.exploration.selected_variable]") == [None, "Survived"]
    use(book, n=0)
    book.python(before="other.close()")
    expect(book.page.locator(".aldag-explorer")).to_have_count(1)


def test_after_a_reload_and_without_a_kernel(notebook):
    book = notebook(TITANIC)
    book.click("Class", "Age")
    expect(book.page.locator(".aldag-matrix")).to_contain_text("Class → Age")
    book.command("docmanager:save")
    saved = json.loads((book.server.folder / book.name).read_bytes())
    assert ">Survived<" in "".join(saved["cells"][1]["outputs"][0]["data"]["image/svg+xml"])
    book.page.goto(book.address)
    expect(book.page.locator(".aldag-matrix")).to_contain_text("Class → Age")
    use(book)


def assert_that_a_reload_ends_the_kernel(page, process):
    def kernels():
        found = set()
        for child in psutil.Process(process.pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                found |= {child.pid} if "ipykernel_launcher" in child.cmdline() else set()
        return found

    (first,) = kernels()
    page.reload(wait_until="commit")
    deadline = time.monotonic() + 60
    while first in kernels():
        assert time.monotonic() < deadline, "The first page's kernel is still running."
        page.wait_for_timeout(100)
    page.locator(".aldag-header").wait_for()
    assert len(kernels()) == 1
    # A request with the login cookie alone, as another site could cause, is still refused.
    assert page.request.post(urljoin(page.url, "/voila/api/shutdown/any")).status == 403


@pytest.mark.parametrize("flags", [[], ["--app"]], ids=["lab", "app"])
def test_the_explore_command(browser, tmp_path, titanic, flags):
    titanic.to_csv(tmp_path / "it's.csv", index=False)
    (tmp_path / "it's-explore.ipynb").write_text("mine")
    port = free_port()
    log = tmp_path / "log"
    command = [
        sys.executable,
        "-m",
        "aldag_widgets",
        "explore",
        "it's.csv",
        f"--port={port}",
        *(flags or ["--no-browser"]),
    ]
    opened = tmp_path / "opened"
    opener = tmp_path / "browser"  # it notes the address that it is given
    opener.write_text(f'#!/bin/sh\necho "$1" > "{opened}.part" && mv "{opened}.part" "{opened}"\n')
    opener.chmod(0o700)
    environment = private_environment(tmp_path) | {"BROWSER": str(opener)}
    with (
        log.open("wb") as output,
        subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=output, stderr=output) as process,
    ):
        try:
            wait_for_port(port, process, log)
            while not (token := re.search(r"token=(\w{16,})", log.read_text())) or (
                flags and not opened.exists()
            ):
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            page = browser.new_page()
            page.set_default_timeout(60_000)
            book = f"http://127.0.0.1:{port}/lab/tree/it%27s-explore-2.ipynb?token={token[1]}"
            page.goto(opened.read_text().strip() if flags else book, wait_until="commit")
            if not flags:
                page.get_by_text("| Idle").wait_for()
                page.locator(".jp-Cell .cm-content").first.click()
                page.keyboard.press("Shift+Enter")
            page.locator(".aldag-header", has_text="it's · 2,201 rows").wait_for()
            assert page.get_by_text("import aldag_widgets").count() == (not flags)
            if flags:
                assert_that_a_reload_ends_the_kernel(page, process)
            page.close()
        finally:
            process.terminate()
    assert (tmp_path / "it's-explore.ipynb").read_text() == "mine"


def test_the_mark_follows_the_selection_and_a_second_view_shows_what_was_clicked(notebook):
    book = notebook(TITANIC)
    edge, node = (book.page.locator(".ag-marks path").nth(n) for n in (0, 1))
    for subject, mark, other in ((["Survived"], node, edge), (["Class", "Gender"], edge, node)):
        x, y = book.point(*subject)
        book.click(*subject)
        expect(other).to_have_attribute("d", "")
        box = mark.bounding_box()
        assert 0 <= x - box["x"] <= box["width"]
        assert 0 <= y - box["y"] <= box["height"]
    book.command("notebook:create-output-view")
    expect(book.page.locator(".aldag-matrix h4")).to_contain_text(["Class → Gender"] * 2)


def test_a_download_arrives_once_with_a_second_view(notebook):
    book = notebook(TITANIC)
    page = book.page
    book.edges()
    book.command("notebook:create-output-view")
    headers = page.locator(".aldag-header")
    expect(headers).to_have_count(2)
    downloads = []
    page.on("download", lambda download: downloads.append(download.suggested_filename))
    headers.first.get_by_role("button", name="Export").dispatch_event("click")
    for header, name in (
        (headers.first, "Statements (CSV)"),
        (headers.last, "Graph as SVG"),
        (headers.first, "Notebook"),
    ):
        with page.expect_download():
            header.get_by_role("button", name=name, exact=True).dispatch_event("click")
    assert [name.rpartition(".")[2] for name in downloads] == ["csv", "svg", "ipynb"]
