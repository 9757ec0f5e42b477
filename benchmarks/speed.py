"""How long does it take to get from a categorical frame to the labelled ALDAG, in a warm process?"""

import time
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd

import aldag_widgets as aw
from aldag_widgets.data.prepare import count

from .tools import PAPER_SETS, duration, peak_megabytes, seconds, table

# Each piece of work that R was timed on has its method and its reference cases.
_TIMED_IN_R = {
    "CSBHC, abalone, saturated": ("csbhc", ["abalone-saturated"]),
    "CSBHC, nursery-6, saturated": ("csbhc", ["nursery-6-saturated"]),
    "BHC, meps1996-7, saturated": ("bhc", ["meps1996-7-saturated"]),
    "HC, coronary, saturated": ("hc", ["coronary-saturated"]),
    "CSBHC from the DAG, the paper's nine sets": ("csbhc", [f"{name}-dag" for name in PAPER_SETS]),
}
_ROWS_PER_CONTEXT = 20  # With this many random rows, hardly any context is empty.


def _seconds_to_graphs(searches, repeats=7):
    """Return the time of running some searches, each a function that returns a tree, and labelling edges."""
    return seconds(lambda: [search().aldag() for search in searches], repeats)


def against_r(shared):
    """Print the times of some searches beside the recorded times of the R package stagedtrees."""
    rows = []
    for title, (method, names) in _TIMED_IN_R.items():
        cases = [shared.case(name) for name in names]
        results = [record["results"][method] for record, _ in cases]
        theirs = sum(result["seconds"] + result["aldag_seconds"] for result in results)
        ours = _seconds_to_graphs([partial(learn, method) for _, learn in cases], repeats=15)
        rows.append([title, duration(theirs), duration(ours), f"{theirs / ours:,.0f}×"])
    table(["work", "R (recorded)", "here", "ratio"], rows)


def against_python(shared):
    """Print the times and scores of this package beside those of pyAgrum and cegpy."""
    _against_pyagrum(shared)
    _against_cegpy(shared)


def _against_pyagrum(shared):
    """Print the time of each DAG search on the data set alarm, and the BIC of the DAG that it finds."""
    alarm = shared.frame("alarm")
    searches = {
        "`learn_dag`, tabu": partial(aw.learn_dag, alarm),
        "`learn_dag`, hill-climbing": partial(aw.learn_dag, alarm, method="hc"),
    }
    if find_spec("pyagrum"):
        searches["pyAgrum, hill-climbing"] = partial(_pyagrum_arcs, alarm.astype(str))
    else:
        print("pyAgrum is not installed; the extra `bench` has it.")
    rows = []
    for name, search in searches.items():
        took = seconds(search, repeats=5)
        bic = aw.StagedTree.from_dag(search(), alarm).bic
        rows.append([f"DAG search, alarm: {name}", duration(took), f"{bic:,.0f}"])
    table(["work", "time", "BIC"], rows)


def _pyagrum_arcs(frame):
    """Return the arcs that pyAgrum's hill-climbing finds with the BIC."""
    import pyagrum

    learner = pyagrum.BNLearner(frame)
    learner.useScoreBIC()
    learner.useNoPrior()
    learner.useGreedyHillClimbing()
    arcs = learner.learnDAG().arcs()
    return [(learner.nameFromId(parent), learner.nameFromId(child)) for parent, child in arcs]


def _against_cegpy(shared):
    """Print the time and the score of BHC with the Bayesian score, beside those of cegpy."""
    if not find_spec("cegpy"):
        print("cegpy is not installed; the extra `bench` has it.")
        return
    phdarticles, _ = shared.case("phdarticles-saturated")
    cases = {
        "titanic, 3 variables": aw.datasets.titanic().iloc[:, :3],
        "coronary, 4 variables": shared.frame("coronary").iloc[:, :4],
        "phdarticles": phdarticles["frame"],
    }
    head = ["data", "empty paths", "cegpy", "here", "ratio", "its score", "ours"]
    table(head, [[name, *_cells_beside_cegpy(frame)] for name, frame in cases.items()])


def _cells_beside_cegpy(frame):
    """Return the cells of one data set's row. cegpy is slow, so it is run only once."""
    import cegpy

    learn = partial(aw.learn, frame, method="bhc", start="saturated", score="bayes")
    # cegpy would join stages of different variables whose levels have the same names.
    prefixed = pd.DataFrame({name: f"{name} " + column.astype(str) for name, column in frame.items()})
    start = time.perf_counter()
    their_score = cegpy.StagedTree(prefixed).calculate_AHC_transitions()["Log Likelihood"]
    theirs = time.perf_counter() - start
    ours = seconds(learn)
    empty_paths = frame.nunique().prod() - len(frame.drop_duplicates())
    return (
        empty_paths,
        duration(theirs),
        duration(ours),
        f"{theirs / ours:,.0f}×",
        f"{their_score:.3f}",
        f"{learn().marginal_loglik():.3f}",
    )


def scale(shared):
    """Print the time and memory of large searches, and how they grow with the rows and the contexts."""
    _large_searches(shared)
    _more_rows(shared)
    _more_contexts()


def _large_searches(shared):
    """Print the time and the peak allocation of three large searches."""
    nursery = shared.frame("nursery")
    survey = shared.frame("nmes1988")
    from_saturated = partial(aw.learn, start="saturated")
    searches = {
        "CSBHC, all of nursery, saturated, class last": partial(from_saturated, nursery, target="class"),
        "best order, 8 variables of nmes1988, CSBHC": partial(from_saturated, survey.iloc[:, :8], "best"),
        "`learn(nmes1988)`, with the DAG search": partial(aw.learn, survey),
    }
    rows = []
    for title, search in searches.items():
        took = _seconds_to_graphs([search], repeats=3)
        rows.append([title, duration(took), f"{peak_megabytes(search):.0f} MB"])
    table(["work", "time", "peak allocation"], rows)


def _more_rows(shared):
    """Print the time of counting, and that of the search, as the same rows are repeated."""
    record, learn = shared.case("abalone-saturated")
    rows = []
    for copies in (1, 10, 100):
        frame = pd.concat([record["frame"]] * copies, ignore_index=True)
        counting = seconds(partial(count, frame))
        searching = _seconds_to_graphs([partial(learn, "csbhc", data=count(frame))])
        rows.append([f"{len(frame):,}", duration(counting), duration(searching)])
    table(["rows of abalone", "counting", "CSBHC and labels"], rows)


def _more_contexts():
    """Print the time and the peak allocation of BHC for one variable, as its contexts double."""
    rows = []
    for n_parents in (10, 11, 12, 13):
        n_contexts = 2**n_parents
        shape = (_ROWS_PER_CONTEXT * n_contexts, n_parents + 1)
        frame = pd.DataFrame(np.random.default_rng(0).integers(2, size=shape))
        last_variable = str(n_parents)
        bhc = partial(aw.learn, count(frame), method="bhc", start="saturated", variables=[last_variable])
        took = seconds(bhc, repeats=1)
        rows.append([f"{n_contexts:,}", duration(took), f"{peak_megabytes(bhc):.2f} MB"])
    table(["contexts", "BHC", "peak allocation"], rows)
