"""How often edges and statements come back when the rows are resampled."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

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
from .check.statements import all_statements
from .repair import repaired

_BATCH = 10  # Tuned. One parallel task learns this many resamples.

NO_COMFORT = "Resampling cannot rule chance out: what chance put into these rows is in their resamples too."


class Resamples:
    """The stagings that each variable got in resamples of a tree's rows, and how often it got each.

    `stagings` has those tallies by variable, and `labels` tallies the labels of each edge. `n` is the number
    of resamples, and `relearned_dag` says whether the starting DAG was learned again in each one.
    """

    def __init__(
        self,
        tree: Model,
        stagings: Mapping[str, Counter[Staging]],
        relearned_dag: bool,
        seed: int | None = None,
    ) -> None:
        self.tree = tree
        self.stagings = stagings
        self.relearned_dag = relearned_dag
        self.seed = seed
        self.n = stagings[tree.variables[0]].total()
        self.labels: dict[Arc, Counter[Label]] = {}
        for child, tally in self.stagings.items():
            for staging, times in tally.items():
                for parent, label in staging.labels.items():
                    self.labels.setdefault((parent, child), Counter())[label] += times

    def edge_frequency(self, parent: str, child: str, label: str | None = None) -> float:
        """Return the share of the resamples that have an edge, with this label or by default with any."""
        tally = self.labels.get((parent, child), Counter())
        return sum(times for each, times in tally.items() if label is None or each == label) / self.n

    def statement_frequency(self, statement: Statement) -> float:
        """Return the share of the resamples in whose staging a statement holds."""
        holds_in = assertion(statement, self.tree.levels)
        tally = self.stagings[statement.variable]
        return sum(times for staging, times in tally.items() if holds_in(staging)) / self.n

    def edge_table(self) -> pd.DataFrame:
        """Return a row for each edge of the tree or of any resample, the most frequent first."""
        tree_labels = self.tree.aldag().edges
        records = []
        for edge in {**tree_labels, **self.labels}:
            by_label = [self.edge_frequency(*edge, label) for label in LABELS]
            records.append((*edge, tree_labels.get(edge), self.edge_frequency(*edge), *by_label))
        table = pd.DataFrame(records, columns=["parent", "child", "label", "frequency", *LABELS])
        return table.sort_values("frequency", ascending=False, kind="stable").set_index(["parent", "child"])

    def statement_table(self, tree: Model) -> pd.DataFrame:
        """Return the table of a tree's statements, with the frequency of each before its verdict."""
        statements = all_statements(tree)
        frequencies = [self.statement_frequency(statement) for statement, _ in statements]
        table = statement_frame(statements)
        table.insert(list(table.columns).index("verdict"), "frequency", frequencies)
        return table


def count_stagings(tree: Model, resamples: Sequence[Mapping[str, Staging]]) -> dict[str, Counter[Staging]]:
    """Return how often each variable got each staging, so that a repeated one is examined only once."""
    return {name: Counter(stagings[name] for stagings in resamples) for name in tree.variables}


def measure_stability(
    tree: Model,
    origin: Origin,
    start: Model,
    n: int,
    seed: int,
    n_jobs: int | None,
    relearn_dag: bool | None,
) -> Resamples:
    """Repeat the search that `origin` describes on `n` resamples of a tree's rows.

    `start` is the starting tree of that search. It is needed only if `origin.start` is "tree", since any
    other start can be rebuilt. By default, the starting DAG is learned again if `origin.start` is "dag".
    """
    n = check_whole("n", n, 1)
    seed = check_whole("seed", seed, 0)
    counts = tree.data().merged()
    if counts.n < 1:
        raise AldagError("Resampling needs counts, but the weights add up to less than 1.")
    origin = replace(origin, repaired=bool(tree.origin and tree.origin.repaired))
    if relearn_dag is None:
        relearn_dag = origin.start == "dag"
    template = Model(tree.levels, _starting_stagings(tree, origin, start), counts, tree.smoothing, tree.scope)
    seeds = np.random.SeedSequence(seed).spawn(n)
    batches = [seeds[first : first + _BATCH] for first in range(0, n, _BATCH)]
    resamples: list[Mapping[str, Staging]] = []
    with track("Resampling", n) as progress:
        for learned in _in_parallel(partial(_relearn, template, origin, relearn_dag), batches, n_jobs):
            resamples += learned
            progress.advance(len(learned))
    return Resamples(tree, count_stagings(tree, resamples), relearn_dag, seed)


def _in_parallel(task: Callable[[Any], Any], arguments: Iterable[Any], n_jobs: int | None) -> Iterable[Any]:
    """Return the result of a task for each argument, in order, and where possible as soon as it is ready."""
    from joblib import Parallel, delayed

    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:  # The multiprocessing backend gives its results only at the end.
        parallel = Parallel(n_jobs=n_jobs)
    results: Iterable[Any] = parallel(delayed(task)(argument) for argument in arguments)
    return results


def _starting_stagings(tree: Model, origin: Origin, start: Model) -> Mapping[str, Staging]:
    """Return the stagings from which the search of each resample starts."""
    if origin.start == "tree":
        return start.stagings
    if origin.start == "independent":
        return construct.saturated_stagings(tree.levels, dict.fromkeys(tree.variables, ()))
    return construct.saturated_stagings(tree.levels, tree.scope or construct.all_earlier(tree.variables))


def resample(counts: Counts, seed: np.random.SeedSequence) -> Counts:
    """Return a bootstrap sample: as many rows as `counts` has, drawn with replacement.

    Every variable keeps all its levels, even those that were not drawn.
    """
    unweighted = counts.unweighted()
    shares = unweighted.weights / unweighted.weights.sum()
    times_drawn = np.random.default_rng(seed).multinomial(round(unweighted.n), shares)
    rows = np.flatnonzero(times_drawn)
    codes = {name: column[rows] for name, column in counts.codes.items()}
    people = times_drawn[rows].astype(float)
    if counts.people is None:
        return replace(counts, codes=codes, weights=people)
    weight_per_person = (counts.weights / counts.people)[rows]
    return replace(counts, codes=codes, weights=effective(people, weight_per_person), people=people)


def _relearn(
    template: Model, origin: Origin, relearn_dag: bool, seeds: Sequence[np.random.SeedSequence]
) -> list[Mapping[str, Staging]]:
    """Return the stagings that the search finds in the resample of each seed."""
    results: list[Mapping[str, Staging]] = []
    for seed in seeds:
        counts = resample(template.data(), seed)
        if relearn_dag:
            parents = network(counts, origin, ordered=True)
            start = construct.of_network(counts, parents, template.smoothing)
        else:
            start = Model(counts.levels, template.stagings, counts, template.smoothing, template.scope)
        learned = run_method(start, origin)
        if origin.repaired:
            learned = repaired(learned)
        results.append(learned.stagings)
    return results
