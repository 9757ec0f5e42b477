"""Progress of long work: a bar after one second, or reports to a listener that may cancel."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

QUIET_SECONDS = 1.0
_REPORT_SECONDS = 0.1

Listener = Callable[[str, int, int | None], None]  # label, done, total

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_outermost: ContextVar[Progress | None] = ContextVar("outermost", default=None)


class Progress:
    """Counts units of work. Nested work keeps the outer report alive and adds nothing to it."""

    def __init__(self, label: str, total: int | None, outer: Progress | None) -> None:
        self._label, self._total, self._outer = label, total, outer
        self._done = 0
        self._listener = _listener.get()
        self._due = time.monotonic() + (_REPORT_SECONDS if self._listener else QUIET_SECONDS)
        self._bar: Any = None

    def advance(self, units: int = 1) -> None:
        self._done += units
        shown = self._outer or self
        if time.monotonic() >= shown._due:
            shown._report()

    def _report(self) -> None:
        self._due = time.monotonic() + _REPORT_SECONDS
        if self._listener:
            self._listener(self._label, self._done, self._total)
        elif self._bar is None:
            from tqdm.auto import tqdm  # loads ipywidgets in a notebook, so not at import

            self._bar = tqdm(desc=self._label, total=self._total, initial=self._done, leave=False, unit="")
        else:
            self._bar.update(self._done - self._bar.n)


@contextmanager
def track(label: str, total: int | None = None) -> Iterator[Progress]:
    outer = _outermost.get()
    progress = Progress(label, total, outer)
    token = _outermost.set(outer or progress)
    try:
        yield progress
    finally:
        _outermost.reset(token)
        if progress._bar is not None:
            progress._bar.close()


def pulse() -> None:
    """A sign of life from an inner loop, so that a report or a cancellation need not wait for it."""
    if progress := _outermost.get():
        progress.advance(0)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send progress to `listener` instead of a bar. It stops the work by raising."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
