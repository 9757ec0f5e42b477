"""Time from a categorical frame to the labelled ALDAG, in a warm process."""

import time
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd

import aldag_widgets as aw
from aldag_widgets.data.prepare import count

from .tools import PAPER_SETS, duration, peak_megabytes, seconds, table


def against_r(shared):
    work = [
        ("CSBHC, abalone, saturated", ["abalone-saturated"], "csbhc"),
        ("CSBHC, nursery-6, saturated", ["nursery-6-saturated"], "csbhc"),
        ("BHC, meps1996-7, saturated", ["meps1996-7-saturated"], "bhc"),
        ("HC, coronary, saturated", ["coronary-saturated"], "hc"),
        (
            "CSBHC from the DAG, the paper's nine sets",
            [f"{name}-dag" for name in PAPER_SETS.split()],
            "csbhc",
        ),
    ]
    rows = []
    for title, names, method in work:
        cases = [shared.case(name) for name in names]
        theirs = sum(
            r["results"][method]["seconds"] + r["results"][method]["aldag_seconds"] for r, _ in cases
        )
        ours = seconds(lambda cases=cases, method=method: [learn(method).aldag() for _, learn in cases], 15)
        rows.append([title, duration(theirs), duration(ours), f"{theirs / ours:,.0f}×"])
    table(["work", "R (recorded)", "here", "ratio"], rows)


def against_python(shared):
    alarm, rows = shared.frame("alarm"), []

    def dag_row(name, learn):
        took = seconds(learn, 5)
        rows.append(
            [
                f"DAG search, alarm: {name}",
                duration(took),
                f"{aw.StagedTree.from_dag(learn(), alarm).bic:,.0f}",
            ]
        )

    dag_row("`learn_dag`, tabu", lambda: aw.learn_dag(alarm))
    dag_row("`learn_dag`, hill-climbing", lambda: aw.learn_dag(alarm, method="hc"))
    if find_spec("pyagrum"):
        dag_row("pyAgrum, hill-climbing", partial(_pyagrum, alarm.astype(str)))
    else:
        print("pyAgrum is not installed; the extra `bench` has it.")
    table(["work", "time", "BIC"], rows)
    if find_spec("cegpy"):
        cases = {
            "titanic, 3 variables": aw.datasets.titanic().iloc[:, :3],
            "coronary, 4 variables": shared.frame("coronary").iloc[:, :4],
            "phdarticles": shared.case("phdarticles-saturated")[0]["frame"],
        }
        head = ["data", "empty paths", "cegpy", "here", "ratio", "its score", "ours"]
        table(head, [[name, *_beside_cegpy(frame)] for name, frame in cases.items()])
    else:
        print("cegpy is not installed; the extra `bench` has it.")


def _beside_cegpy(frame):
    import cegpy

    learn = partial(aw.learn, frame, method="bhc", start="saturated", score="bayes")
    # cegpy would join stages of different variables whose levels have the same names.
    named = pd.DataFrame({name: f"{name} " + column.astype(str) for name, column in frame.items()})
    start = time.perf_counter()
    score = cegpy.StagedTree(named).calculate_AHC_transitions()["Log Likelihood"]
    theirs, ours = time.perf_counter() - start, seconds(learn)
    empty = frame.nunique().prod() - len(frame.drop_duplicates())
    return (
        empty,
        duration(theirs),
        duration(ours),
        f"{theirs / ours:,.0f}×",
        f"{score:.3f}",
        f"{learn().marginal_loglik():.3f}",
    )


def _pyagrum(frame):
    import pyagrum

    learner = pyagrum.BNLearner(frame)
    learner.useScoreBIC()
    learner.useNoPrior()
    learner.useGreedyHillClimbing()
    return [
        (learner.nameFromId(parent), learner.nameFromId(child)) for parent, child in learner.learnDAG().arcs()
    ]


def scale(shared):
    nursery, nmes = shared.frame("nursery"), shared.frame("nmes1988")
    work = {
        "CSBHC, all of nursery, saturated, class last": partial(
            aw.learn, nursery, start="saturated", target="class"
        ),
        "best order, 8 variables of nmes1988, CSBHC": partial(
            aw.learn, nmes.iloc[:, :8], "best", start="saturated"
        ),
        "`learn(nmes1988)`, with the DAG search": partial(aw.learn, nmes),
    }
    table(
        ["work", "time", "peak allocation"],
        [
            [title, duration(seconds(lambda f=f: f().aldag(), 3)), f"{peak_megabytes(f):.0f} MB"]
            for title, f in work.items()
        ],
    )

    record, learn = shared.case("abalone-saturated")
    rows = []
    for times in (1, 10, 100):
        frame = pd.concat([record["frame"]] * times, ignore_index=True)
        counting, counts = seconds(partial(count, frame)), count(frame)
        rest = seconds(lambda counts=counts: learn("csbhc", data=counts).aldag())
        rows.append([f"{len(frame):,}", duration(counting), duration(rest)])
    table(["rows of abalone", "counting", "CSBHC and labels"], rows)

    rows = []
    for parents in (10, 11, 12, 13):
        frame = pd.DataFrame(np.random.default_rng(0).integers(2, size=(20 * 2**parents, parents + 1)))
        bhc = partial(aw.learn, count(frame), method="bhc", start="saturated", variables=[str(parents)])
        rows.append([f"{2**parents:,}", duration(seconds(bhc, 1)), f"{peak_megabytes(bhc):.2f} MB"])
    table(["contexts", "BHC", "peak allocation"], rows)
