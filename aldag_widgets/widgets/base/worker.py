"""Runs clicks one after another, off the kernel's thread, so that a Cancel click can still arrive."""

from __future__ import annotations

import logging
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

from ...common.progress import listening
from ...fronts.exploration import Exploration
from ...fronts.front import inner
from .bursts import Changes, send_changes
from .interrupts import on_interrupt

Job = Callable[[], None]
_PATIENCE = 0.3  # seconds; quick work ends before the kernel takes its next message, as if inline
_MOMENT = 0.1  # seconds


class Cancelled(BaseException):
    """Raised inside long work when the user cancels it. `except Exception` does not catch it."""


def _safely(job: Job) -> None:
    try:
        job()
    except (Exception, Cancelled):
        logging.getLogger("aldag_widgets").exception("A widget could not be updated")


_outbox: ContextVar[Changes | None] = ContextVar("outbox", default=None)
_working: ContextVar[Worker | None] = ContextVar("working", default=None)


def deliver(send: Job) -> None:
    """Send something to the browser. A worker leaves that to the kernel's thread, while that waits for it."""
    if worker := _working.get():
        worker.hand_over(send)
    else:
        send()


def publish(widget: Any, trait: str, value: object) -> None:
    """Set a trait that the browser shows: at once, or at the end of `together`."""
    if (outbox := _outbox.get()) is None:
        deliver(partial(send_changes, {(widget, trait): value}))
    else:
        outbox[widget, trait] = value


@contextmanager
def together() -> Iterator[None]:
    """Send all changes in one burst, so that no view runs ahead."""
    outbox: Changes = {}
    token = _outbox.set(outbox)
    try:
        yield
    finally:
        _outbox.reset(token)
        deliver(partial(send_changes, outbox, _working.get() is not None))


class Worker:
    """Has a thread only while there is work."""

    def __init__(self) -> None:
        self._lock, self._sending = threading.Lock(), threading.RLock()
        self._jobs: deque[Job] = deque()
        self._held: list[Job] | None = None  # what the thread that submitted will send
        self._running = self._cancelled = False
        self._timer: threading.Timer | None = None
        _alive.add(self)

    def submit(self, job: Job) -> None:
        with self._lock:
            self._jobs.append(job)
            if self._running:
                return
            self._running = True
        on_interrupt(_cancel_all)
        if not self._in_a_thread():
            self._work()

    def in_a_moment(self, prepare: Callable[[], object]) -> None:
        """Work out what the next click may need, once the browser has painted this one. It sends nothing."""

        def quietly() -> None:
            with suppress(Exception, Cancelled), listening(lambda *_: self._yield_to_clicks()):
                self._yield_to_clicks()
                prepare()

        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_MOMENT, quietly)
        self._timer.daemon = True
        with suppress(RuntimeError):  # a host without threads
            self._timer.start()

    def _yield_to_clicks(self) -> None:
        if self._running:
            raise Cancelled

    def _in_a_thread(self) -> bool:
        """False where none can start, as in JupyterLite, and on Colab, which drops what a thread sends."""
        if "google.colab" in sys.modules:
            return False
        context, self._held = copy_context(), []  # ipykernel keeps the cell that it answers in the context
        context.run(_working.set, self)
        thread = threading.Thread(target=context.run, args=[self._work], name="aldag-widgets", daemon=True)
        try:
            thread.start()
            thread.join(_PATIENCE)
        except RuntimeError:
            return False
        finally:
            with self._sending:
                held, self._held = self._held or [], None
                for send in held:
                    _safely(send)
        return True

    def hand_over(self, send: Job) -> None:
        with self._sending:
            if self._held is None:
                _safely(send)
            else:
                self._held.append(send)

    def _work(self) -> None:
        try:
            while job := self._next():
                _safely(job)
        except BaseException:  # an interrupt, when it runs inline
            with self._lock:
                self._jobs.clear()
                self._running = False
            raise

    def _next(self) -> Job | None:
        with self._lock:
            jobs = self._jobs  # `cancel` may put another in its place
            self._cancelled, self._running = False, bool(jobs)
            return jobs.popleft() if jobs else None

    def cancel(self) -> None:
        """Stop the running job at its next report, and drop those that wait. A signal handler may call it."""
        self._jobs = deque()
        self._cancelled = self._running

    def give_way(self) -> None:
        """To a cell, which would otherwise wait for the job while Cancel waits for the cell."""
        if _working.get() is None:
            self.cancel()

    def check(self) -> None:
        if self._cancelled:
            self._cancelled = False
            raise Cancelled


_alive: WeakSet[Worker] = WeakSet()
_workers: WeakKeyDictionary[Exploration, Worker] = WeakKeyDictionary()


def _cancel_all() -> None:
    for worker in list(_alive):
        worker.cancel()


def worker_for(exploration: Exploration) -> Worker:
    """The one worker of all views of an exploration."""
    if exploration not in _workers:
        _workers[exploration] = worker = Worker()
        inner(exploration).changes.lock.on_long_wait = worker.give_way
    return _workers[exploration]
