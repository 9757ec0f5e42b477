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

# Both times are in seconds, and tuned.
_PATIENCE = 0.3  # The kernel waits this long for a job, so quick work ends before the next message is read.
_MOMENT = 0.1  # The browser has this long to paint before work for the next click begins.


class Cancelled(BaseException):
    """Raised inside long work when the user cancels it. `except Exception` does not catch it."""


def _safely(job: Job) -> None:
    """Run a job, and log its error instead of raising it."""
    try:
        job()
    except (Exception, Cancelled):
        logging.getLogger("aldag_widgets").exception("A widget could not be updated")


# The changes that `together` is collecting, if it is.
_outbox: ContextVar[Changes | None] = ContextVar("outbox", default=None)
# The worker whose thread this is. It is None on the kernel's thread.
_working: ContextVar[Worker | None] = ContextVar("working", default=None)


def deliver(send: Job) -> None:
    """Call `send`, which sends something to the browser.

    On a worker's thread, the call is handed over to the kernel's thread if that is still waiting for the job.
    Otherwise it is made at once.
    """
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
    """Collect all that is published within the block, and send it at the end, so no view runs ahead."""
    outbox: Changes = {}
    token = _outbox.set(outbox)
    try:
        yield
    finally:
        _outbox.reset(token)
        answers_click = _working.get() is not None
        deliver(partial(send_changes, outbox, answers_click))


class Worker:
    """A queue of jobs that run one after another. It has a thread only while there is work."""

    def __init__(self) -> None:
        self._lock = threading.Lock()  # It guards `_jobs` and `_running`.
        self._sending = threading.RLock()  # It guards `_held`, and keeps messages in order.
        self._jobs: deque[Job] = deque()
        self._held: list[Job] | None = None  # The kernel's thread sends these when it stops waiting.
        self._running = False
        self._cancelled = False
        self._timer: threading.Timer | None = None
        _alive.add(self)

    def submit(self, job: Job) -> None:
        """Queue a job, and start to work unless a job is running already."""
        with self._lock:
            self._jobs.append(job)
            if self._running:
                return
            self._running = True
        on_interrupt(_cancel_all)
        if not self._work_in_thread():
            self._work()

    def in_a_moment(self, prepare: Callable[[], object]) -> None:
        """Call `prepare` shortly, once the browser has had time to paint.

        `prepare` should work out and cache what the next click may need, and send nothing. It is abandoned if
        a click is being answered, and its errors are ignored.
        """

        def quietly() -> None:
            with suppress(Exception, Cancelled), listening(lambda *_: self._yield_to_clicks()):
                self._yield_to_clicks()
                prepare()

        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_MOMENT, quietly)
        self._timer.daemon = True
        with suppress(RuntimeError):  # Some hosts have no threads.
            self._timer.start()

    def _yield_to_clicks(self) -> None:
        if self._running:
            raise Cancelled

    def _work_in_thread(self) -> bool:
        """Start the jobs in a thread, wait a little for them, and return whether that was possible.

        No thread can start in JupyterLite, and Colab drops what a thread sends.
        """
        if "google.colab" in sys.modules:
            return False
        context = copy_context()  # ipykernel keeps the cell that it answers in the context.
        context.run(_working.set, self)
        self._held = []
        thread = threading.Thread(target=context.run, args=[self._work], name="aldag-widgets", daemon=True)
        try:
            thread.start()
            thread.join(_PATIENCE)
        except RuntimeError:
            return False
        finally:
            self._send_held()
        return True

    def _send_held(self) -> None:
        """Send what the worker has handed over. From now on the worker sends its own messages."""
        with self._sending:
            held = self._held or []
            self._held = None
            for send in held:
                _safely(send)

    def hand_over(self, send: Job) -> None:
        """Leave a message for the kernel's thread to send if that is waiting. Otherwise send it now."""
        with self._sending:
            if self._held is None:
                _safely(send)
            else:
                self._held.append(send)

    def _work(self) -> None:
        try:
            while job := self._next_job():
                _safely(job)
        except BaseException:  # An interrupt arrives here when the jobs run on the kernel's thread.
            with self._lock:
                self._jobs.clear()
                self._running = False
            raise

    def _next_job(self) -> Job | None:
        with self._lock:
            jobs = self._jobs  # `cancel` may put another queue in its place.
            self._cancelled = False
            self._running = bool(jobs)
            return jobs.popleft() if jobs else None

    def cancel(self) -> None:
        """Stop the running job at its next report of progress, and drop the jobs that wait.

        This takes no lock, so a signal handler may call it.
        """
        self._jobs = deque()
        self._cancelled = self._running

    def give_way(self) -> None:
        """Cancel the work if a notebook cell is kept waiting for the exploration's lock.

        The user could not cancel it by hand, because the kernel reads no clicks while a cell runs.
        """
        if _working.get() is None:
            self.cancel()

    def check(self) -> None:
        """Raise `Cancelled`, once, if the running job has been cancelled."""
        if self._cancelled:
            self._cancelled = False
            raise Cancelled


_alive: WeakSet[Worker] = WeakSet()
_workers: WeakKeyDictionary[Exploration, Worker] = WeakKeyDictionary()


def _cancel_all() -> None:
    for worker in list(_alive):
        worker.cancel()


def worker_for(exploration: Exploration) -> Worker:
    """Return the one worker that all views of an exploration share."""
    if exploration not in _workers:
        worker = Worker()
        _workers[exploration] = worker
        inner(exploration).changes.lock.on_long_wait = worker.give_way
    return _workers[exploration]
