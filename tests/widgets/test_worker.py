import sys
import threading
import warnings
from types import SimpleNamespace

import pytest

import aldag_widgets as aw
from aldag_widgets.common.errors import quietly
from aldag_widgets.widgets.base import worker as workers
from aldag_widgets.widgets.base.worker import Cancelled, Worker, deliver, worker_for


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(workers, "_PATIENCE", 60)


def test_quick_results_are_sent_by_the_thread_that_asked(patient):
    senders = []
    Worker().submit(lambda: deliver(lambda: senders.append(threading.current_thread())))
    assert senders == [threading.current_thread()]


def test_it_recovers_from_a_job_or_a_send_that_raises(patient):
    worker = Worker()
    done = []
    worker.submit(lambda: deliver(lambda: 1 / 0))
    worker.submit(lambda: 1 / 0)
    worker.submit(lambda: done.append(1))
    assert done == [1]


@pytest.mark.parametrize("host", ["no threads", "colab"])
def test_it_runs_inline_where_threads_do_not_work(monkeypatch, host):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    if host == "colab":
        monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace())
    else:
        monkeypatch.setattr(threading.Thread, "start", refuse)
    worker = Worker()
    ran = []
    for _ in range(2):
        worker.submit(lambda: deliver(lambda: ran.append(threading.current_thread())))
    assert ran == [threading.current_thread()] * 2


def test_long_work_gives_way_to_a_cell(titanic):
    exploration = aw.Exploration(aw.StagedTree.saturated(titanic))
    holding = threading.Event()
    ended = []
    worker = worker_for(exploration)

    def endless():
        with exploration._record.changes.making():
            holding.set()
            try:
                while not threading.Event().wait(0.01):
                    worker.check()
            except Cancelled:
                ended.append(True)

    worker.submit(endless)
    holding.wait()
    exploration.step()
    assert (ended, exploration.position) == ([True], 1)


def test_a_quiet_worker_hides_no_warning_of_a_cell():
    inside = threading.Event()
    leave = threading.Event()

    def job():
        with quietly():
            inside.set()
            leave.wait()

    Worker().submit(job)
    inside.wait()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        aw.learn({"a": ["x", "y", None]})
    leave.set()
    assert [warning.category for warning in caught] == [aw.DataWarning]


def test_a_step_has_the_next_tree_checked_meanwhile(titanic, monkeypatch):
    exploration = aw.Exploration(aw.StagedTree.saturated(titanic))
    exploration.run()
    two_back = aw.Exploration(aw.StagedTree.saturated(titanic))
    for _ in range(exploration.position - 2):
        two_back.step()
    is_checked = threading.Event()

    def note_check(tree):
        if tree == two_back.tree._record:  # The timers of earlier tests may still check other trees.
            is_checked.set()

    monkeypatch.setattr(workers, "_MOMENT", 0)
    monkeypatch.setattr("aldag_widgets.widgets.views.stepper.check_of", note_check)
    stepper = aw.CSBHCStepper(exploration)
    stepper._on_back()
    assert is_checked.wait(60)
    stepper.close()
