"""Opening the Explorer from the command, in JupyterLab or in Voila."""

from __future__ import annotations

import itertools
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


def explore(
    file: str | None = None,
    app: bool = False,
    port: int | None = None,
    no_browser: bool = False,
    call: str = "explore",
    **options: Any,
) -> int:
    server = "voila" if app else "jupyterlab"
    if find_spec(server) is None:
        raise ImportError(f"This needs the extra aldag-widgets[lab]. Run: pip install {server}")
    source = _explore_code(call, file, options)
    text = notebook_text([("code", f"import aldag_widgets as aw\n\nexplorer = {source}\nexplorer")])
    with tempfile.TemporaryDirectory() as scratch:
        book = _new_notebook(Path(scratch) if app else Path.cwd(), Path(file).stem if file else "aldag", text)
        command = [sys.executable, "-m", "aldag_widgets.app" if app else server, str(book)]
        command += ["--Voila.ip=127.0.0.1", "--token"] if app else ["--ip=127.0.0.1"]
        if not app and hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--allow-root")
        command += [f"--port={port}"] * (port is not None) + ["--no-browser"] * no_browser
        if not app:
            say(f"wrote {book.name}; run its cell with Shift+Enter")
        with subprocess.Popen(command) as process:
            # Ctrl+C reaches the server by itself, and JupyterLab then asks whether to stop.
            signal.signal(signal.SIGINT, lambda *_: None)
            signal.signal(signal.SIGTERM, lambda *_: process.terminate())
            return process.wait()


def _explore_code(call: str, file: str | None, options: dict[str, Any]) -> str:
    """The call for the notebook. Bad input is refused here, before a server starts."""
    if file is None:
        if options:
            raise AldagError("Options need a FILE. Without one, choose them in the Explorer.")
        return "aw.explore()"
    path = existing_file(file).resolve()
    if path.suffix.lower() == ".json":
        if options:
            raise AldagError("A saved model takes no options.")
        model_file.read(path)
        return f"aw.explore(aw.load({str(path)!r}))"
    if names_network(start := options.get("start", "")) and os.path.exists(start):  # noqa: PTH110
        options["start"] = str(existing_file(options["start"]).resolve())
    learning = {name: value for name, value in options.items() if name not in ("level", "leave_out")}
    counts = plan_aloud(path, learning).counts  # The kernel does the search.
    if call == "explain":
        outcome_of(independent(counts, 0), options["target"], options.get("level"), options.get("leave_out"))
    return f"aw.{call}({', '.join([repr(str(path)), *(f'{k}={v!r}' for k, v in options.items())])})"


def _new_notebook(folder: Path, stem: str, text: str) -> Path:
    for number in itertools.count(1):
        path = folder / f"{stem.lstrip('.')}-explore{f'-{number}' if number > 1 else ''}.ipynb"
        try:
            with path.open("x", encoding="utf-8") as file:  # fails rather than overwrite
                file.write(text)
        except FileExistsError:
            continue
        return path
    raise AssertionError
