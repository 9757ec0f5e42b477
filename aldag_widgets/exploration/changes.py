"""Making changes one at a time, and telling observers when each is complete."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LONG_WAIT_SECONDS = 1.0  # A thread that waits for the lock calls `on_long_wait` at this interval.


class Lock:
    """A reentrant lock that calls `on_long_wait` while a thread is kept waiting for it.

    The worker behind the widgets sets that callback. It cancels its own long job, so that a notebook cell
    can have the lock.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self.on_long_wait: Callable[[], None] = lambda: None

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=_LONG_WAIT_SECONDS):
            self.on_long_wait()

    def __exit__(self, *_: object) -> None:
        self._lock.release()


class Changes:
    """The lock that guards an exploration, and the observers that hear of its changes."""

    def __init__(self) -> None:
        self.lock = Lock()  # Clicks are handled on another thread than the notebook's cells.
        self.observers: list[Callable[[], None]] = []
        self._depth = 0  # The number of nested changes that are under way.

    @contextmanager
    def making(self) -> Iterator[None]:
        """Hold the lock while a change is made, and call the observers afterwards.

        Changes can be nested. The observers are called once, when the outermost change is complete or has
        been interrupted.
        """
        with self.lock:
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1
                if self._depth == 0:
                    # The list is copied, because an observer may add or remove observers.
                    for callback in list(self.observers):
                        callback()
