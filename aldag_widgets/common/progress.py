"""Progress of long work: a bar after one second, or reports to a listener that may cancel."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 1.0  # Work that ends sooner shows no bar.
_REPORT_SECONDS = 0.1  # The time between two reports.

Listener = Callable[[str, int, int | None], None]  # It is given the label, the units done and their total.

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_outermost: ContextVar[Progress | None] = ContextVar("outermost", default=None)


class Progress:
    """A counter of units of work.

    Only the outermost counter is shown. A nested one prompts it to report, but adds nothing to its count.
    """

    def __init__(self, label: str, total: int | None, outer: Progress | None) -> None:
        self._label = label
        self._total = total
        self._outer = outer
        self._done = 0
        self._listener = _listener.get()
        self.due = time.monotonic() + (_REPORT_SECONDS if self._listener else QUIET_SECONDS)
        self._bar: _TerminalBar | _NotebookBar | None = None

    def advance(self, units: int = 1) -> None:
        """Count some units as done, and report if a report is due."""
        self._done += units
        shown = self._outer or self
        if time.monotonic() >= shown.due:
            shown.report()

    def report(self) -> None:
        """Tell the listener how far the work is, or else show it on a bar."""
        self.due = time.monotonic() + _REPORT_SECONDS
        if self._listener:
            self._listener(self._label, self._done, self._total)
            return
        if self._bar is None:
            bar_type = _NotebookBar if _in_kernel() else _TerminalBar
            self._bar = bar_type(self._label, self._total)
        self._bar.show(self._done)

    def close(self) -> None:
        """Remove the bar, if one was shown."""
        if self._bar is not None:
            self._bar.close()


def _in_kernel() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _TerminalBar:
    """A bar that tqdm draws in a terminal."""

    def __init__(self, label: str, total: int | None) -> None:
        from tqdm import tqdm

        shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}" if total else "{desc}: {n:,} {elapsed}"
        self._bar = tqdm(desc=label, total=total, leave=False, bar_format=shape)

    def show(self, done: int) -> None:
        self._bar.n = done
        self._bar.refresh()

    def close(self) -> None:
        self._bar.close()


class _NotebookBar:
    """A plain output that ends empty. tqdm's own would leave a dead widget in the saved notebook."""

    def __init__(self, label: str, total: int | None) -> None:
        from IPython.display import display

        self._label = label
        self._total = total
        self._output = display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, done: int) -> None:
        bar = f'<progress value="{done}" max="{self._total}">' if self._total else "<progress>"
        self._output.update(
            {"text/html": f"{bar}</progress> {describe(self._label, done, self._total)}"}, raw=True
        )

    def close(self) -> None:
        self._output.update({"text/plain": ""}, raw=True)


def describe(label: str, done: int, total: int | None) -> str:
    """Return the label with the share that is done, or with the units done if there is no total."""
    if total:
        return f"{label} {done / total:.0%}"
    if done:
        return f"{label} {done:,}"
    return f"{label}…"


@contextmanager
def track(label: str, total: int | None = None) -> Iterator[Progress]:
    """Yield a counter for the work in this block, which has `total` units if that is known."""
    outer = _outermost.get()
    progress = Progress(label, total, outer)
    token = _outermost.set(outer or progress)
    try:
        yield progress
    finally:
        _outermost.reset(token)
        progress.close()


def pulse() -> None:
    """Give a sign of life from an inner loop, so that a report or a cancellation need not wait for it."""
    if progress := _outermost.get():
        progress.advance(0)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send progress to `listener` instead of a bar. The listener can stop the work by raising an error."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
