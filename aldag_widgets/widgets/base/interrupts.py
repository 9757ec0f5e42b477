"""Hearing of a kernel's interrupt, which by itself reaches only a running cell."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def _after_cells(shell: Any, callback: Callable[[], None]) -> None:
    """Have the shell call back after each cell that was interrupted. The cache registers it only once."""

    def after(result: Any) -> None:
        if isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt):
            callback()

    shell.events.register("post_run_cell", after)


def on_interrupt(callback: Callable[[], None]) -> None:
    """Call back when the user interrupts the kernel, whether or not a cell is running.

    An idle ipykernel ignores the signal, and between cells restores whichever handler it finds.
    So the handler is installed from the kernel's own loop, while no cell runs.
    """
    from IPython.core.getipython import get_ipython

    def install_handler() -> None:
        is_main_thread = threading.current_thread() is threading.main_thread()
        if is_main_thread and signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
            signal.signal(signal.SIGINT, lambda *_: callback())

    shell = get_ipython()  # type: ignore[no-untyped-call, unused-ignore]
    kernel = getattr(shell, "kernel", None)
    if loop := getattr(kernel, "io_loop", None):
        _after_cells(shell, callback)
        loop.add_callback(install_handler)
