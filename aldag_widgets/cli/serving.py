"""Opening the Explorer from the command, in JupyterLab or in Voila."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..analysis.outcome import outcome_of
from ..common.errors import AldagError
from ..data.reading.files import existing_file
from ..data.reading.networks import names_network
from ..export import model_file
from ..export.notebook import notebook_text
from ..model.construct import independent
from .terminal import plan_aloud, say

_OUTCOME_OPTIONS = ("level", "leave_out")  # `explain` takes these, but `learn` does not.


def explore(
    file: str | None = None,
    app: bool = False,
    port: int | None = None,
    no_browser: bool = False,
    call: str = "explore",
    **options: Any,
) -> int:
    """Write a notebook that opens the Explorer, serve it, and return the server's exit status.

    `call` names the function that the notebook calls, "explore" or "explain". With `app`, the notebook is
    temporary and Voila serves it. Otherwise it is written to the current folder for JupyterLab.
    """
    server = "voila" if app else "jupyterlab"
    if find_spec(server) is None:
        raise ImportError(f"This needs the extra aldag-widgets[lab]. Run: pip install {server}")
    code = _explore_code(call, file, options)
    text = notebook_text([("code", f"import aldag_widgets as aw\n\nexplorer = {code}\nexplorer")])
    stem = Path(file).stem if file else "aldag"
    with tempfile.TemporaryDirectory() as scratch:
        if app:
            command = _voila_command(_new_notebook(Path(scratch), stem, text))
        else:
            notebook = _new_notebook(Path.cwd(), stem, text)
            command = _jupyterlab_command(notebook)
            say(f"wrote {notebook.name}; run its cell with Shift+Enter")
        if port is not None:
            command.append(f"--port={port}")
        if no_browser:
            command.append("--no-browser")
        return _run_server(command)


def _voila_command(notebook: Path) -> list[str]:
    return [sys.executable, "-m", "aldag_widgets.app", str(notebook), "--Voila.ip=127.0.0.1", "--token"]


def _jupyterlab_command(notebook: Path) -> list[str]:
    command = [sys.executable, "-m", "jupyterlab", str(notebook), "--ip=127.0.0.1"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Windows has no `geteuid`.
        command.append("--allow-root")
    return command


def _run_server(command: list[str]) -> int:
    """Run a server until it ends, and return its exit status."""
    with subprocess.Popen(command) as process:
        # Ctrl+C reaches the server by itself, and JupyterLab then asks whether to stop.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        return process.wait()


def _explore_code(call: str, file: str | None, options: dict[str, Any]) -> str:
    """Return the Python call that the notebook makes. Bad input is refused here, before a server starts."""
    if file is None:
        if options:
            raise AldagError("Options need a FILE. Without one, choose them in the Explorer.")
        return "aw.explore()"

    # Paths are made absolute, because the notebook may run in another folder.
    path = existing_file(file).resolve()
    if path.suffix.lower() == ".json":
        if options:
            raise AldagError("A saved model takes no options.")
        model_file.read(path)  # This refuses a file that is no saved model.
        return f"aw.explore(aw.load({str(path)!r}))"

    start = options.get("start", "")
    # A model string may be too long for a file name, at which `Path.exists` would raise.
    if names_network(start) and os.path.exists(start):  # noqa: PTH110
        options = options | {"start": str(existing_file(start).resolve())}
    _try_options(call, path, options)
    arguments = [repr(str(path))]
    arguments += [f"{name}={value!r}" for name, value in options.items()]
    return f"aw.{call}({', '.join(arguments)})"


def _try_options(call: str, path: Path, options: dict[str, Any]) -> None:
    """Read the data and raise an error if the options do not suit them. The search is left to the kernel."""
    learn_options = {name: value for name, value in options.items() if name not in _OUTCOME_OPTIONS}
    counts = plan_aloud(path, learn_options).counts
    if call == "explain":
        # Any tree of these data can tell whether the outcome exists, and this one needs no search.
        tree = independent(counts, 0)
        outcome_of(tree, options["target"], options.get("level"), options.get("leave_out"))


def _new_notebook(folder: Path, stem: str, text: str) -> Path:
    """Write a notebook and return its path. Its name is numbered if need be, so no file is overwritten."""
    name = f"{stem.lstrip('.')}-explore"  # A leading dot would hide the file.
    path = folder / f"{name}.ipynb"
    number = 1
    while True:
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
        except FileExistsError:
            number += 1
            path = folder / f"{name}-{number}.ipynb"
        else:
            return path
