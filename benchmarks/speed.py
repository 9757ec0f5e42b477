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
        ("CSBHC, abalone, saturated", ["abalone-saturated"], "csbhc", 500),
        ("CSBHC, nursery-6, saturated", ["nursery-6-saturated"], "csbhc", 500),
        ("BHC, meps1996-7, saturated", ["meps1996-7-saturated"], "bhc", 1500),
        ("HC, coronary, saturated", ["coronary-saturated"], "hc", 1500),
        (
            "CSBHC from the DAG, the paper's nine sets",
            [f"{name}-dag" for name in PAPER_SETS.split()],
            "csbhc",
            30,
        ),
    ]
    rows = []
    for title, names, method, target in work:
        cases = [shared.case(name) for name in names]
        theirs = sum(
            r["results"][method]["seconds"] + r["results"][method]["aldag_seconds"] for r, _ in cases
        )
        ours = seconds(lambda cases=cases, method=method: [learn(method).aldag() for _, learn in cases], 15)
        rows.append([title, duration(theirs), duration(ours), f"{theirs / ours:,.0f}×", f"{target:,}×"])
    table(["work", "R (recorded)", "here", "ratio", "target"], rows)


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
    record, learn = shared.case("phdarticles-saturated")
    rows.append(
        [
            "stages, phdarticles: BHC",
            duration(seconds(lambda: learn("bhc").aldag())),
            f"{learn('bhc').bic:,.0f}",
        ]
    )
    if find_spec("cegpy"):
        import cegpy

        start = time.perf_counter()
        cegpy.StagedTree(record["frame"].astype(str)).calculate_AHC_transitions()
        rows.append(
            [
                "stages, phdarticles: cegpy, agglomerative",
                duration(time.perf_counter() - start),
                "another score",
            ]
        )
    else:
        print("cegpy is not installed; the extra `bench` has it.")
    table(["work", "time", "BIC"], rows)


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
        "CSBHC, all of nursery, saturated, class last (target: 3 s, 300 MB)": partial(
            aw.learn, nursery, start="saturated", target="class"
        ),
        "best order, 8 variables of nmes1988, CSBHC (target: 3 s)": partial(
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
