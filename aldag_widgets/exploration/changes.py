"""Telling observers of changes."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LONG_WAIT = 1.0  # seconds


class Lock:
    """Reentrant. It can tell its holder that somebody has waited for long."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self.on_long_wait: Callable[[], None] = lambda: None

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=_LONG_WAIT):
            self.on_long_wait()

    def __exit__(self, *_: object) -> None:
        self._lock.release()


class Changes:
    def __init__(self) -> None:
        self.lock = Lock()  # clicks arrive on another thread than cells
        self.observers: list[Callable[[], None]] = []
        self._depth = 0

    @contextmanager
    def making(self) -> Iterator[None]:
        """Observers hear of a change once, when it is whole or has been interrupted."""
        with self.lock:
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1
                if not self._depth:
                    for callback in list(self.observers):
                        callback()

    def announce(self) -> None:
        """Have the observers look again."""
        with self.making():
            pass
