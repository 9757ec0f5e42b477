"""Are the answers right, and do they generalise?"""

import itertools
import math

import numpy as np
import pandas as pd

import aldag_widgets as aw
from aldag_widgets.fronts.front import inner

from .simulated import known_tree
from .tools import PAPER_SETS, table

_BIC_TOLERANCE = 0.01  # Two BICs that differ by no more than this count as the same.
# These are the BICs of bnlearn's tabu search on two data sets that have no reference case.
_FURTHER_BNLEARN_BICS = {"alarm": 441_455, "mushroom": 191_792}
_HELD_OUT_SETS = """mushroom income_survey tictactoe gss_cat nursery meps1996 nmes1988 coronary abalone
    housevotes pokemon alarm phdarticles titanic indianliver creditapproval breastcancer"""
_HELD_OUT_MODELS = ["network", "default", "network + BHC", "default, repaired", "grown"]
# Each search whose recovery of labels is measured has its title, its start and its method.
_RECOVERY_SEARCHES = {
    "grown": ("auto", "grow"),
    "DAG + BHC": ("dag", "bhc"),
    "DAG + CSBHC": ("dag", "csbhc"),
    "saturated + BHC": ("saturated", "bhc"),
    "saturated + CSBHC": ("saturated", "csbhc"),
}


def agreement(shared):
    """Print how the results compare with the recorded ones of the R packages stagedtrees and bnlearn."""
    _agreement_on_stages(shared)
    _agreement_on_dags(shared)


def _agreement_on_stages(shared):
    comparisons = []
    for name in shared.names():
        comparisons += _compare_with_r(shared, name)
    results = pd.DataFrame(comparisons, columns=["check", "case", "ok"])
    rows = []
    for title, group in results.groupby("check"):
        missed = ", ".join(group.case[~group.ok])
        rows.append([title, f"{group.ok.sum()} of {len(group)}", missed])
    table(["check", "met", "missed"], rows)


def _compare_with_r(shared, name):
    """Yield each comparison for a reference case as its title, the case, and whether it is met."""
    record, learn = shared.case(name)
    for method, result in record["results"].items():
        yield f"{method.upper()}, {result['compare']}", name, _agrees(learn(method), result)
        if "best_order" in result:
            tree = learn(method, order="best")
            yield "best order, bic", name, _same_bic(tree.bic, result["best_order"]["bic"])

    best = learn("best")
    lowest_in_r = min(result["bic"] for result in record["results"].values())
    yield '"best" no worse than R', name, best.bic <= lowest_in_r + _BIC_TOLERANCE
    optima = record.get("optimal_bic_of_binary_variables") or {}
    for variable, optimum in optima.items():
        is_met = _same_bic(_bic_of_binary_variable(best, variable), optimum)
        yield "optimum of a two-level variable", f"{name} {variable}", is_met


def _same_bic(ours, theirs):
    return abs(ours - theirs) <= _BIC_TOLERANCE


def _bic_of_binary_variable(tree, variable):
    """Return the term of the BIC that belongs to a variable with two levels, and so one parameter a stage."""
    loglik = inner(tree).fit_of(variable)[1]
    return -2 * loglik + tree.staging(variable).n_stages * math.log(tree.n)


def _agrees(tree, result):
    """Return whether a tree has R's BIC and, unless the record compares only that, R's labels and stages."""
    if not _same_bic(tree.bic, result["bic"]):
        return False
    if result["compare"] == "bic":
        return True
    edges = {(parent, child): label for parent, child, label in result["edges"]}
    if tree.aldag().edges != edges:
        return False
    return all(_same_staging(tree.staging(name), recorded) for name, recorded in result["stagings"].items())


def _same_staging(staging, recorded):
    # `ravel` also makes a list of a single value, which the record may hold bare.
    same_parents = list(staging.parents) == np.ravel(recorded["parents"]).tolist()
    same_stages = staging.stages.ravel().tolist() == np.ravel(recorded["stages"]).tolist()
    return same_parents and same_stages


def _agreement_on_dags(shared):
    """Print the BIC of the learned DAG beside that of bnlearn's."""
    recorded = {}
    for name in shared.names("*-dag"):
        record, _ = shared.case(name)
        recorded[name.removesuffix("-dag")] = record["start_bic"]
    rows = []
    for name, theirs in (recorded | _FURTHER_BNLEARN_BICS).items():
        # This column of the mushrooms has only one level.
        frame = shared.frame(name).drop(columns="veil-type", errors="ignore")
        ours = aw.StagedTree.from_dag(aw.learn_dag(frame), frame).bic
        difference = round(ours - theirs, 1) + 0.0  # Adding zero turns -0.0 into 0.0.
        rows.append([name, f"{theirs:,.1f}", f"{ours:,.1f}", f"{difference:+,.1f}"])
    table(["data", "bnlearn's tabu (recorded)", "`learn_dag`", "difference"], rows)


def table_1(shared):
    """Print the paper's Table 1: the edges by label, and the BICs, of searches that start from a DAG."""
    rows = []
    for name in PAPER_SETS:
        record, learn = shared.case(f"{name}-dag")
        network = aw.StagedTree.from_dag(record["dag"], record["frame"])
        bhc = learn("bhc")
        csbhc = learn("csbhc")
        bics = [f"{tree.bic:,.0f}" for tree in (network, bhc, csbhc, learn("best"))]
        rows.append([name, len(record["order"]), _edges_by_label(bhc), _edges_by_label(csbhc), *bics])
    table(["data", "variables", "edges, BHC", "edges, CSBHC", "BIC, DAG", "BHC", "CSBHC", "best"], rows)


def _edges_by_label(tree):
    return ", ".join(map(str, tree.aldag().label_counts().values()))


def held_out(shared):
    """Print the log-likelihood of 100 held-out rows under the learned network, and what each model adds."""
    rows = []
    for name in _HELD_OUT_SETS.split():
        frame = shared.frame(name).dropna()
        network, *others = _cross_validated_logliks(frame)
        gains = [f"{loglik - network:+.1f}" for loglik in others]
        rows.append([name, f"{len(frame):,}", f"{network:,.1f}", *gains])
    table(["data", "rows", *_HELD_OUT_MODELS], rows)


def _repeats_and_folds(n_rows):
    """Return the plan of a cross-validation. Small sets need more repeats, and large ones take longer."""
    if n_rows < 1000:
        return 4, 5
    if n_rows < 8000:
        return 1, 5
    return 2, 2


def _cross_validated_logliks(frame):
    """Return the log-likelihood per 100 held-out rows of each of `_HELD_OUT_MODELS`, with smoothing 1."""
    levels = aw.StagedTree.independent_model(frame).levels
    repeats, folds = _repeats_and_folds(len(frame))
    totals = np.zeros(len(_HELD_OUT_MODELS))
    for seed, held_out_fold in itertools.product(range(repeats), range(folds)):
        fold_of_row = np.random.default_rng(seed).permutation(len(frame)) % folds
        train = frame[fold_of_row != held_out_fold]
        test = frame[fold_of_row == held_out_fold]
        dag = aw.learn_dag(train, levels=levels)
        default = aw.learn(train, levels=levels)
        trees = [
            aw.StagedTree.from_dag(dag, train, levels=levels),
            default,
            aw.learn(train, method="bhc", start=dag, levels=levels),
            default.repair(),
            aw.learn(train, method="grow", levels=levels),
        ]
        totals += [tree.fit(train, smoothing=1).log_likelihood(test) for tree in trees]
    return totals * (100 / len(frame) / repeats)


def recovery(_shared, samples=100):
    """Print how well each search recovers the edges and labels of the known tree from samples of it."""
    truth = known_tree()
    true_edges = truth.aldag().edges
    assert len(set(true_edges.values())) == 5
    print(f"True edges: {true_edges}\n")
    rows = []
    for n_rows in (200, 1000, 5000, 25_000, 125_000):
        frames = [truth.sample(n_rows, seed) for seed in range(samples)]
        cells = [
            _recovered(true_edges, frames, start, method) for start, method in _RECOVERY_SEARCHES.values()
        ]
        rows.append([f"{n_rows:,}", *cells])
    table(["rows", *_RECOVERY_SEARCHES], rows)


def _recovered(true_edges, frames, start, method):
    """Return the share of true edges found with the right label, and in brackets the mean of false edges."""
    has_right_label = []
    n_false = []
    for frame in frames:
        edges = aw.learn(frame, order=list(frame), method=method, start=start).aldag().edges
        has_right_label += [edges.get(edge) == label for edge, label in true_edges.items()]
        n_false.append(len(edges.keys() - true_edges.keys()))
    return f"{np.mean(has_right_label):.0%} ({np.mean(n_false):.2f})"
