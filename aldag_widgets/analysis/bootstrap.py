"""How often edges and statements come back when the rows are resampled."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.errors import AldagError, check_whole
from ..common.progress import track
from ..data.arcs import Arc
from ..data.counts import Counts, effective
from ..model import construct
from ..model.labels import LABELS, Label
from ..model.origin import Origin
from ..model.record import Model
from ..model.staging import Staging
from ..model.statements import Statement, assertion
from ..search.learning import network
from ..search.methods import run_method
from .check.frames import statement_frame
from .check.tree_check import all_statements
from .repair import repaired

_BATCH = 10  # resamples in one task


NO_COMFORT = "Resampling cannot rule chance out: what chance put into these rows is in their resamples too."


class Resamples:
    """For each variable, the stagings learned from resamples of `tree`'s rows, and how often each came."""

    def __init__(
        self,
        tree: Model,
        stagings: Mapping[str, Counter[Staging]],
        relearned_dag: bool,
        seed: int | None = None,
    ) -> None:
        self.tree, self.stagings, self.relearned_dag, self.seed = tree, stagings, relearned_dag, seed
        self.n = stagings[tree.variables[0]].total()
        self.labels: dict[Arc, Counter[Label]] = {}
        for child, seen in self.stagings.items():
            for staging, times in seen.items():
                for parent, label in staging.labels.items():
                    self.labels.setdefault((parent, child), Counter())[label] += times

    def edge_frequency(self, parent: str, child: str, label: str | None = None) -> float:
        seen = self.labels.get((parent, child), Counter())
        return sum(times for found, times in seen.items() if label in (None, found)) / self.n

    def statement_frequency(self, statement: Statement) -> float:
        holds, seen = assertion(statement, self.tree.levels), self.stagings[statement.variable]
        return sum(times for staging, times in seen.items() if holds(staging)) / self.n

    def edge_table(self) -> pd.DataFrame:
        edges = self.tree.aldag().edges
        rows = [
            (*edge, edges.get(edge), *(self.edge_frequency(*edge, label) for label in (None, *LABELS)))
            for edge in {**edges, **self.labels}
        ]
        table = pd.DataFrame(rows, columns=["parent", "child", "label", "frequency", *LABELS])
        return table.sort_values("frequency", ascending=False, kind="stable").set_index(["parent", "child"])

    def statement_table(self, tree: Model) -> pd.DataFrame:
        statements = all_statements(tree)
        table = statement_frame(statements)
        table.insert(8, "frequency", [self.statement_frequency(statement) for statement, _ in statements])
        return table


def tallied(tree: Model, resamples: Sequence[Mapping[str, Staging]]) -> dict[str, Counter[Staging]]:
    """Resamples often agree on a variable; each distinct staging is then examined once."""
    return {name: Counter(resample[name] for resample in resamples) for name in tree.variables}


def measure_stability(
    tree: Model,
    origin: Origin,
    start: Model,
    n: int,
    seed: int,
    n_jobs: int | None,
    relearn_dag: bool | None,
) -> Resamples:
    """`start` is the starting tree, read only where `origin` cannot describe it."""
    from joblib import Parallel, delayed

    n, seed = check_whole("n", n, 1), check_whole("seed", seed, 0)
    counts = tree.data().merged()
    if counts.n < 1:
        raise AldagError("Resampling needs counts, but the weights add up to less than 1.")
    origin = replace(origin, repaired=bool(tree.origin and tree.origin.repaired))
    relearn = origin.start == "dag" if relearn_dag is None else relearn_dag
    first = start.stagings if origin.start == "tree" else _first_stagings(tree, origin)
    template = Model(tree.levels, first, counts, tree.smoothing, tree.scope)
    seeds = np.random.SeedSequence(seed).spawn(n)
    tasks = (delayed(_relearn)(template, origin, relearn, seeds[i : i + _BATCH]) for i in range(0, n, _BATCH))
    resamples: list[Mapping[str, Staging]] = []
    with track("Resampling", n) as progress:
        try:
            parallel = Parallel(n_jobs=n_jobs, return_as="generator")
        except ValueError:  # the multiprocessing backend gives its results only at the end
            parallel = Parallel(n_jobs=n_jobs)
        for batch in parallel(tasks):
            resamples += batch
            progress.advance(len(batch))
    return Resamples(tree, tallied(tree, resamples), relearn, seed)


def _first_stagings(tree: Model, origin: Origin) -> dict[str, Staging]:
    none = dict.fromkeys(tree.variables, ())
    parents = none if origin.start == "independent" else tree.scope or construct.all_earlier(tree.variables)
    return construct.saturated_stagings(tree.levels, parents)


def resample(counts: Counts, seed: np.random.SeedSequence) -> Counts:
    """As many rows again, drawn with replacement. The levels stay, whether drawn or not."""
    people = counts.unweighted()
    drawn = np.random.default_rng(seed).multinomial(round(people.n), people.weights / people.weights.sum())
    seen = np.flatnonzero(drawn)
    again = replace(
        counts, codes={k: v[seen] for k, v in counts.codes.items()}, weights=drawn[seen].astype(float)
    )
    if counts.people is None:
        return again
    return replace(
        again, weights=effective(again.weights, (counts.weights / counts.people)[seen]), people=again.weights
    )


def _relearn(
    template: Model, origin: Origin, relearn_dag: bool, seeds: Sequence[np.random.SeedSequence]
) -> list[Mapping[str, Staging]]:
    results: list[Mapping[str, Staging]] = []
    for seed in seeds:
        counts = resample(template.data(), seed)
        if relearn_dag:
            parents = network(counts, origin, ordered=True)
            start = construct.of_network(counts, parents, template.smoothing)
        else:
            start = Model(counts.levels, template.stagings, counts, template.smoothing, template.scope)
        found = run_method(start, origin)
        results.append((repaired(found) if origin.repaired else found).stagings)
    return results
