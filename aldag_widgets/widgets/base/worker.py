"""Runs clicks one after another, off the kernel's thread, so that a Cancel click can still arrive."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from weakref import WeakKeyDictionary

_PATIENCE = 0.3  # seconds; quick work ends before the kernel takes its next message, as if inline


class Cancelled(BaseException):
    """Raised inside long work when the user cancels it. Like KeyboardInterrupt, no handler swallows it."""


_outbox: ContextVar[list[Callable[[], None]] | None] = ContextVar("outbox", default=None)


def publish(widget: object, trait: str, value: object) -> None:
    """Set a trait that the browser shows: at once, or at the end of `together`."""
    if (outbox := _outbox.get()) is None:
        setattr(widget, trait, value)
    else:
        outbox.append(lambda: setattr(widget, trait, value))


@contextmanager
def together() -> Iterator[None]:
    """Send all changes in one burst, so that the browser paints once and no view runs ahead."""
    outbox: list[Callable[[], None]] = []
    token = _outbox.set(outbox)
    try:
        yield
    finally:
        _outbox.reset(token)
        for send in outbox:
            send()


class Worker:
    """Has a thread only while there is work."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs: deque[Callable[[], None]] = deque()
        self._running = self._cancelled = False

    def submit(self, job: Callable[[], None]) -> None:
        with self._lock:
            self._jobs.append(job)
            if self._running:
                return
            self._running = True
        thread = threading.Thread(target=self._work, name="aldag-widgets", daemon=True)
        thread.start()
        thread.join(_PATIENCE)

    def _work(self) -> None:
        while True:
            with self._lock:
                self._cancelled = False
                if not self._jobs:
                    self._running = False
                    return
                job = self._jobs.popleft()
            job()

    def cancel(self) -> None:
        """Stop the running job at its next report, and drop those that wait."""
        with self._lock:
            self._jobs.clear()
            self._cancelled = self._running

    def check(self) -> None:
        if self._cancelled:
            self._cancelled = False
            raise Cancelled


_workers: WeakKeyDictionary[object, Worker] = WeakKeyDictionary()


def worker_for(owner: object) -> Worker:
    """The one worker of all views of an exploration."""
    return _workers.setdefault(owner, Worker())
