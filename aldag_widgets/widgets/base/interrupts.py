"""Hearing of a kernel's interrupt, which by itself reaches only a running cell."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def _after_cells(shell: Any, callback: Callable[[], None]) -> None:
    def after(result: Any) -> None:
        if isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt):
            callback()

    shell.events.register("post_run_cell", after)


def on_interrupt(callback: Callable[[], None]) -> None:
    """An idle ipykernel ignores the signal, and between cells restores whichever handler it finds."""
    from IPython.core.getipython import get_ipython

    def while_idle() -> None:
        on_main = threading.current_thread() is threading.main_thread()
        if on_main and signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
            signal.signal(signal.SIGINT, lambda *_: callback())

    shell = get_ipython()  # type: ignore[no-untyped-call, unused-ignore]
    if loop := getattr(getattr(shell, "kernel", None), "io_loop", None):
        _after_cells(shell, callback)
        loop.add_callback(while_idle)
