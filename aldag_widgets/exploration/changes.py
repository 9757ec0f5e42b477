"""Telling observers of changes."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Changes:
    def __init__(self) -> None:
        self.lock = threading.RLock()  # clicks arrive on another thread than cells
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
