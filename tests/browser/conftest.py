import functools

import pytest
from playwright.sync_api import expect

from .harness import Notebook, Server, chromium, find_chromium

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        pytest.skip("Browser tests need Chromium: put it on PATH, or set ALDAG_CHROMIUM to its path.")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """Starts each host once, when it is first asked for."""
    started = []

    @functools.cache
    def start(host):
        started.append(Server(host, tmp_path_factory.mktemp(host)))
        return started[-1]

    yield start
    for running in started:
        running.close()


@pytest.fixture
def notebook(server, browser):
    """Opens a notebook that runs the given cells. No script of ours may fail in it."""
    opened = []

    def open_notebook(*cells, host="lab", **options):
        opened.append(Notebook(server(host), browser, "import aldag_widgets as aw", *cells, **options))
        return opened[-1]

    yield open_notebook
    for book in opened:
        errors = [error for error in book.errors if "blob:" in error or "cytoscape" in error]
        book.close()
        assert errors == []
