"""Are the answers right, and do they generalise?"""

import itertools
import math

import numpy as np
import pandas as pd

import aldag_widgets as aw
from aldag_widgets.fronts.front import inner

from .tools import PAPER_SETS, table

HELD_OUT_SETS = """mushroom income_survey tictactoe gss_cat nursery meps1996 nmes1988 coronary abalone
    housevotes pokemon alarm phdarticles titanic indianliver creditapproval breastcancer"""


def _agrees(tree, result):
    if abs(tree.bic - result["bic"]) > 0.01:
        return False
    return result["compare"] == "bic" or (
        tree.aldag().edges == {(parent, child): label for parent, child, label in result["edges"]}
        and all(
            list(tree.staging(name).parents) == np.ravel(staging["parents"]).tolist()
            and tree.staging(name).stages.ravel().tolist() == np.ravel(staging["stages"]).tolist()
            for name, staging in result["stagings"].items()
        )
    )


def agreement(shared):
    checks = []
    for name in shared.names():
        record, learn = shared.case(name)
        for method, result in record["results"].items():
            checks.append((f"{method.upper()}, {result['compare']}", name, _agrees(learn(method), result)))
            if "best_order" in result:
                checks.append(
                    (
                        "best order, bic",
                        name,
                        abs(learn(method, "best").bic - result["best_order"]["bic"]) <= 0.01,
                    )
                )
        best = learn("best")
        checks.append(
            (
                '"best" no worse than R',
                name,
                best.bic <= min(r["bic"] for r in record["results"].values()) + 0.01,
            )
        )
        for variable, least in (record.get("optimal_bic_of_binary_variables") or {}).items():
            share = -2 * inner(best).fit_of(variable)[1] + best.staging(variable).n_stages * math.log(best.n)
            checks.append(
                ("optimum of a two-level variable", f"{name} {variable}", abs(share - least) <= 0.01)
            )
    results = pd.DataFrame(checks, columns=["check", "case", "ok"])
    rows = [
        [check, f"{group.ok.sum()} of {len(group)}", ", ".join(group.case[~group.ok])]
        for check, group in results.groupby("check")
    ]
    table(["check", "met", "missed"], rows)

    bounds = {name.removesuffix("-dag"): shared.case(name)[0]["start_bic"] for name in shared.names("*-dag")}
    rows = []
    for name, bound in (bounds | {"alarm": 441_455, "mushroom": 191_792}).items():
        frame = shared.frame(name).drop(columns="veil-type", errors="ignore")
        bic = aw.StagedTree.from_dag(aw.learn_dag(frame), frame).bic
        rows.append([name, f"{bound:,.1f}", f"{bic:,.1f}", f"{round(bic - bound, 1) + 0.0:+,.1f}"])
    table(["data", "bnlearn's tabu (recorded)", "`learn_dag`", "difference"], rows)


def table_1(shared):
    rows = []
    for name in PAPER_SETS.split():
        record, learn = shared.case(f"{name}-dag")
        trees = [learn(method) for method in ("bhc", "csbhc", "best")]
        labels = [", ".join(map(str, tree.aldag().label_counts().values())) for tree in trees[:2]]
        bics = [aw.StagedTree.from_dag(record["dag"], record["frame"]).bic, *(tree.bic for tree in trees)]
        rows.append([name, len(record["order"]), *labels, *(f"{bic:,.0f}" for bic in bics)])
    table(["data", "variables", "edges, BHC", "edges, CSBHC", "BIC, DAG", "BHC", "CSBHC", "best"], rows)


def held_out(shared):
    """Log-likelihood per 100 held-out rows, relative to the learned DAG, with smoothing 1."""
    rows = []
    for name in HELD_OUT_SETS.split():
        frame = shared.frame(name).dropna()
        levels = aw.StagedTree.independent_model(frame).levels
        repeats, folds = (4, 5) if len(frame) < 1000 else (1, 5) if len(frame) < 8000 else (2, 2)
        totals = np.zeros(5)
        for seed, k in itertools.product(range(repeats), range(folds)):
            fold = np.random.default_rng(seed).permutation(len(frame)) % folds
            train, test = frame[fold != k], frame[fold == k]
            dag, default = aw.learn_dag(train, levels=levels), aw.learn(train, levels=levels)
            trees = [
                aw.StagedTree.from_dag(dag, train, levels=levels),
                default,
                aw.learn(train, method="bhc", start=dag, levels=levels),
                default.repair(),
                aw.learn(train, method="grow", levels=levels),
            ]
            totals += [tree.fit(train, smoothing=1).log_likelihood(test) for tree in trees]
        totals *= 100 / len(frame) / repeats
        rows.append(
            [name, f"{len(frame):,}", f"{totals[0]:,.1f}", *(f"{t - totals[0]:+.1f}" for t in totals[1:])]
        )
    table(["data", "rows", "network", "default", "network + BHC", "default, repaired", "grown"], rows)


def known_truth():
    """A tree with all five labels. Its probabilities come from fitting its own joint distribution."""
    levels = {"A": list("abc"), "B": list("ab"), "C": list("ab"), "D": list("ab"), "E": list("ab")}
    parents = {"B": ["A"], "C": ["A", "B"], "D": ["B", "C"], "E": ["C", "D"]}
    stages = {"B": [0, 0, 1], "C": [0, 1, 0, 1, 0, 2], "D": [0, 1, 1, 2], "E": [0, 0, 1, 2]}
    shares = {"B": [0.35, 0.6], "C": [0.25, 0.5, 0.75], "D": [0.2, 0.5, 0.8], "E": [0.25, 0.5, 0.75]}
    tree = aw.StagedTree.from_stages(levels, stages, parents)
    joint = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    weight = np.ones(len(joint))
    for name, values in shares.items():
        vector = np.array(tree.stage_vector(name))
        first = np.repeat(np.array(values)[vector], len(joint) // len(vector))
        weight *= np.where(joint[name] == "a", first, 1 - first)
    return tree.fit(joint.assign(weight=weight), weights="weight")


def recovery(_shared, samples=100):
    truth = known_truth()
    edges = truth.aldag().edges
    assert len(set(edges.values())) == 5
    print(f"True edges: {edges}\n")
    rows = []
    for n in (200, 1000, 5000, 25_000, 125_000):
        data = [truth.sample(n, seed) for seed in range(samples)]
        row = [f"{n:,}"]
        for start, method in (
            ("auto", "grow"),
            ("dag", "bhc"),
            ("dag", "csbhc"),
            ("saturated", "bhc"),
            ("saturated", "csbhc"),
        ):
            found = [aw.learn(sample, list(sample), method, start).aldag().edges for sample in data]
            right = np.mean(
                [[learned.get(edge) == label for edge, label in edges.items()] for learned in found]
            )
            row.append(
                f"{right:.0%} ({np.mean([len(learned.keys() - edges.keys()) for learned in found]):.2f})"
            )
        rows.append(row)
    table(["rows", "grown", "DAG + BHC", "DAG + CSBHC", "saturated + BHC", "saturated + CSBHC"], rows)
