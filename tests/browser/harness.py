"""A Jupyter server on loopback and a Chromium page, for tests, benchmarks and screenshots."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import nbformat
from jupyter_client import BlockingKernelClient

ROOT_USER = hasattr(os, "geteuid") and os.geteuid() == 0
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_CY = "[...document.querySelectorAll('.aldag-graph .custom-widget')].filter(e => e.offsetWidth)[n]"
_IN_VIEW = """([selector, count]) => {
  const elements = [...document.querySelectorAll(selector)];
  const whole = (element) => {
    const box = element.getBoundingClientRect();
    for (let frame = element.parentElement; frame.closest(".aldag"); frame = frame.parentElement) {
      if (frame instanceof SVGElement || getComputedStyle(frame).overflow === "visible") continue;
      const clip = frame.getBoundingClientRect();
      const margins = [
        box.top - clip.top, clip.bottom - box.bottom, box.left - clip.left, clip.right - box.right,
      ];
      if (Math.min(...margins) < -1) return false;
    }
    return box.height > 0;
  };
  return (count ? elements.length === count : elements.length > 0) && elements.every(whole);
}"""


def find_chromium():
    """The path in ALDAG_CHROMIUM, or a browser on PATH."""
    names = [os.environ.get("ALDAG_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next((found for name in names if name and (found := shutil.which(name))), None)


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=_FLAGS, chromium_sandbox=not ROOT_USER
        )
        yield browser
        browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def private_environment(folder, python=sys.executable):
    """Keeps Jupyter's settings and files inside `folder`, and its news feed off."""
    settings = folder / ".settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "notification.jupyterlab-settings").write_text(
        '{"fetchNews": "false", "checkForUpdates": false}'
    )
    places = {
        "JUPYTER_RUNTIME_DIR": ".runtime",
        "JUPYTER_CONFIG_DIR": ".config",
        "IPYTHONDIR": ".ipython",
    }
    places |= {
        "JUPYTERLAB_SETTINGS_DIR": ".settings",
        "JUPYTERLAB_WORKSPACES_DIR": ".workspaces",
        "JUPYTER_DATA_DIR": ".data",
    }
    environment = os.environ | {name: str(folder / place) for name, place in places.items()}
    environment["PATH"] = f"{Path(python).parent}{os.pathsep}{environment['PATH']}"
    return environment


class Server:
    """`host` is "lab", "notebook" or "voila"."""

    def __init__(self, host, folder, python=sys.executable):
        self.host = host
        self.folder = Path(folder)
        self.token = secrets.token_hex(16)
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        environment = private_environment(self.folder, python)
        if host == "voila":
            command = ["voila", "--Voila.ip=127.0.0.1", f"--token={self.token}"]
        else:
            command = [
                {"lab": "jupyterlab"}.get(host, host),
                "--ip=127.0.0.1",
                f"--IdentityProvider.token={self.token}",
            ]
            command.append("--expose-app-in-browser")
            if ROOT_USER:
                command.append("--allow-root")
        self.log = self.folder / ".server.log"
        with self.log.open("wb") as log:
            command = [python, "-m", *command, "--no-browser", f"--port={port}"]
            self.process = subprocess.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log)
        wait_for_port(port, self.process, self.log)

    def api(self, path, method="GET"):
        request = urllib.request.Request(
            f"{self.url}/api/{path}", method=method, headers={"Authorization": f"token {self.token}"}
        )
        with _LOCAL.open(request, timeout=60) as response:
            return json.loads(response.read() or "null")

    def close(self):
        self.process.terminate()
        self.process.wait(60)


def wait_for_port(port, process, log):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
            return
        time.sleep(0.1)
    process.kill()
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")


class Notebook:
    """A page with a notebook whose cells have been run."""

    def __init__(self, server, browser, *cells, file=None, width=1150, height=1300, run=True):
        self.server = server
        self.name = file or f"{secrets.token_hex(4)}.ipynb"
        if file is None:
            book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
            book.metadata["kernelspec"] = {
                "name": "python3",
                "display_name": "Python 3",
                "language": "python",
            }
            nbformat.write(book, server.folder / self.name)
        self.page = browser.new_context(viewport={"width": width, "height": height}).new_page()
        self.page.set_default_timeout(60_000)
        self.errors = []
        self._client = None
        self.page.on("pageerror", lambda error: self.errors.append(f"{error}\n{error.stack}"))
        route = {
            "lab": f"lab/workspaces/{secrets.token_hex(4)}/tree",
            "notebook": "notebooks",
            "voila": "voila/render",
        }
        self.address = f"{server.url}/{route[server.host]}/{self.name}?token={server.token}"
        self.page.goto(self.address)
        if server.host != "voila":
            self._wait_for_kernel()
            if server.host == "lab":
                self.page.evaluate("jupyterapp.shell.collapseLeft()")
            if run:
                self.command("notebook:run-all-cells")

    def _wait_for_kernel(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(
            f"{kernel}?.connectionStatus === 'connected' && {kernel}.status === 'idle'"
        )

    def command(self, name, **arguments):
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
        )

    def _session(self):
        return next(session for session in self.server.api("sessions") if session["path"] == self.name)

    def python(self, expression="None", before=""):
        """Run `before` in the notebook's kernel, and return the value of `expression` by way of JSON."""
        if self._client is None:
            self._client = BlockingKernelClient()
            self._client.load_connection_file(
                str(self.server.folder / ".runtime" / f"kernel-{self._session()['kernel']['id']}.json")
            )
            self._client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        wanted = {"value": f"__import__('json').dumps({expression}).encode().hex()"}
        # Just after a cell fails, the kernel discards what is queued without running it.
        for _ in range(5):
            reply = self._client.execute(
                before, user_expressions=wanted, store_history=False, reply=True, timeout=120
            )["content"]
            if reply["status"] != "aborted":
                break
        result = reply["user_expressions"]["value"] if reply["status"] == "ok" else reply
        assert result["status"] == "ok", f"{result.get('ename', result['status'])}: {result.get('evalue')}"
        return json.loads(bytes.fromhex(result["data"]["text/plain"].strip("'")))

    def graph(self, function, argument=None, n=0):
        """Call a JavaScript `(cy, argument) => ...` on the nth graph, once it is drawn and fitted."""
        self.page.wait_for_function(f"n => {_CY}?.dataset.ready === 'true'", arg=n)
        return self.page.evaluate(
            f"([n, argument]) => ({function})({_CY}._cyreg.cy, argument)", [n, argument]
        )

    def point(self, *names, n=0):
        """Where a variable, or the midpoint of an edge, is on the screen."""
        return self.graph(
            """(cy, [a, b]) => {
              cy.container().scrollIntoView({block: "nearest"});
              const node = (name) => cy.nodes().filter((node) => node.data("name") === name);
              const at = b === undefined ? node(a).renderedPosition()
                : node(a).edgesTo(node(b)).renderedMidpoint();
              const box = cy.container().getBoundingClientRect();
              return [box.left + at.x, box.top + at.y];
            }""",
            list(names),
            n,
        )

    def click(self, *names, n=0):
        self.page.mouse.click(*self.point(*names, n=n))

    def edges(self, n=0):
        """The visible edges, with their colours."""
        found = self.graph(
            "cy => cy.edges(':visible')"
            ".map(e => [e.source().data('name'), e.target().data('name'), e.style('line-color')])",
            n=n,
        )
        return {(parent, child): colour for parent, child, colour in found}

    def until(self, condition):
        """The graph's elements change by messages of their own, a moment apart from the text."""
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain. The edges are {self.edges()}"
            self.page.wait_for_timeout(50)

    def button(self, name, within=".aldag"):
        return self.page.locator(within).get_by_role("button", name=name, exact=True).first

    def more(self, view):
        self.page.get_by_label("More views").select_option(label=view)

    def view_option(self, label):
        menu = self.page.locator(".aldag-graph summary")
        menu.click()
        self.page.get_by_label(label).click()
        menu.click()

    def find(self, subject):
        self.page.get_by_label("Find a variable or edge").select_option(label=subject)

    def wait_until_in_view(self, selector, count=None):
        """Wait until the elements exist, and each lies whole within every box that clips it."""
        self.page.wait_for_function(_IN_VIEW, arg=[selector, count])

    def close(self):
        if self._client:
            self._client.stop_channels()
        self.page.context.close()
        if self.server.host != "voila":
            self.server.api(f"sessions/{self._session()['id']}", "DELETE")
