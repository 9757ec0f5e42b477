"""How often edges and statements come back when the rows are resampled."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..common.errors import AldagError, check_whole
from ..common.progress import track
from ..common.text import counted
from ..data.arcs import Arc
from ..data.counts import Counts
from ..model import construct
from ..model.labels import LABELS, Label
from ..model.origin import Origin
from ..model.staging import Staging
from ..model.statements import Statement, statement_frame
from ..model.tree import StagedTree
from .dag import search_dag
from .learning import learn
from .methods import run_method

_BATCH = 10  # resamples in one task


class Stability:
    """The result of `aw.bootstrap`: the stagings learned from each resample."""

    def __init__(
        self, tree: StagedTree, resamples: Sequence[Mapping[str, Staging]], relearned_dag: bool
    ) -> None:
        self.tree, self.n = tree, len(resamples)
        self.relearned_dag = relearned_dag
        # Resamples often agree on a variable; each distinct staging is examined once.
        self._stagings = {name: Counter(resample[name] for resample in resamples) for name in tree.variables}
        self._labels: dict[Arc, Counter[Label]] = {}
        for child, seen in self._stagings.items():
            for staging, times in seen.items():
                for parent, label in staging._labels.items():
                    self._labels.setdefault((parent, child), Counter())[label] += times

    def edge_frequency(self, parent: str, child: str, label: str | None = None) -> float:
        """The share of resamples that have this edge, or have it with this label."""
        seen = self._labels.get(
            (self.tree.staging(parent).variable, self.tree.staging(child).variable), Counter()
        )
        return sum(times for found, times in seen.items() if label in (None, found)) / self.n

    def statement_frequency(self, statement: Statement) -> float:
        """The share of resamples whose model asserts the statement, alone or as part of a wider one."""
        holds = statement._test(self.tree._levels)
        return (
            sum(times for staging, times in self._stagings[statement.variable].items() if holds(staging))
            / self.n
        )

    def edge_table(self) -> pd.DataFrame:
        """For each edge seen: its label in `tree`, its frequency, and its frequency with each label."""
        edges = self.tree.aldag().edges
        rows = [
            (*edge, edges.get(edge), *(self.edge_frequency(*edge, label) for label in (None, *LABELS)))
            for edge in {**edges, **self._labels}
        ]
        table = pd.DataFrame(rows, columns=["parent", "child", "label", "frequency", *LABELS])
        return table.sort_values("frequency", ascending=False, kind="stable").set_index(["parent", "child"])

    def statement_table(self) -> pd.DataFrame:
        """The statements of `tree`, each with its frequency."""
        statements = self.tree._statements()
        return statement_frame(statements).assign(frequency=[self.statement_frequency(s) for s in statements])

    def __repr__(self) -> str:
        return f"Stability over {counted(self.n, 'resample')}\n{self.edge_table().to_string(max_rows=40)}"


def bootstrap(
    data: Any,
    n: int = 200,
    *,
    seed: int = 0,
    n_jobs: int | None = None,
    relearn_dag: bool | None = None,
    **options: Any,
) -> Stability:
    """Learn again from `n` resamples of the rows, keeping the order of the variables.

    data: a learned tree, or data together with `learn`'s options.
    n_jobs: joblib's; `joblib.parallel_config` chooses the backend. The result depends on `seed` alone.
    relearn_dag: give each resample its own starting DAG; by default, if the tree's was learned.
    """
    start = options.get("start")
    if isinstance(data, StagedTree):
        if options:
            raise AldagError(
                f"A tree is learned again as it was. To change {', '.join(options)}, pass the data."
            )
        tree = data
    else:
        tree = learn(data, **options)
    if tree.origin is None or (tree.origin.start == "tree" and start is None):
        raise AldagError(
            "This tree does not say how it was learned. Pass the data and learn's options instead."
        )
    return measure_stability(tree, tree.origin, start, n, seed, n_jobs, relearn_dag)


def measure_stability(
    tree: StagedTree,
    origin: Origin,
    start: Any,
    n: int,
    seed: int,
    n_jobs: int | None,
    relearn_dag: bool | None,
) -> Stability:
    """`start` is the starting tree, needed only where `origin` cannot describe it."""
    from joblib import Parallel, delayed

    n, seed = check_whole("n", n, 1), check_whole("seed", seed, 0)
    counts = tree._data().merged()
    if counts.n < 1:
        raise AldagError("Resampling needs counts, but the weights add up to less than 1.")
    relearn = origin.start == "dag" if relearn_dag is None else relearn_dag
    first = start._stagings if origin.start == "tree" else _first_stagings(tree, origin)
    template = StagedTree(tree._levels, first, counts, tree.smoothing, tree._scope)
    seeds = np.random.SeedSequence(seed).spawn(n)
    tasks = (delayed(_relearn)(template, origin, relearn, seeds[i : i + _BATCH]) for i in range(0, n, _BATCH))
    resamples: list[Mapping[str, Staging]] = []
    with track("Resampling", n) as progress:
        for batch in Parallel(n_jobs=n_jobs, return_as="generator")(tasks):
            resamples += batch
            progress.advance(len(batch))
    return Stability(tree, resamples, relearn)


def _first_stagings(tree: StagedTree, origin: Origin) -> dict[str, Staging]:
    none = dict.fromkeys(tree.variables, ())
    parents = none if origin.start == "independent" else tree._scope or construct.all_earlier(tree.variables)
    return construct.saturated_stagings(tree._levels, parents)


def resample(counts: Counts, seed: np.random.SeedSequence) -> Counts:
    """As many rows again, drawn with replacement. The levels stay, whether drawn or not."""
    drawn = np.random.default_rng(seed).multinomial(round(counts.n), counts.weights / counts.weights.sum())
    seen = np.flatnonzero(drawn)
    return replace(
        counts, codes={k: v[seen] for k, v in counts.codes.items()}, weights=drawn[seen].astype(float)
    )


def _relearn(
    template: StagedTree, origin: Origin, relearn_dag: bool, seeds: Sequence[np.random.SeedSequence]
) -> list[Mapping[str, Staging]]:
    results: list[Mapping[str, Staging]] = []
    for seed in seeds:
        counts = resample(template._data(), seed)
        if relearn_dag:
            parents = search_dag(counts, score=origin.score, ordered=True, max_parents=origin.max_parents)
            start = StagedTree._of_network(counts, parents, template.smoothing)
        else:
            start = StagedTree(counts.levels, template._stagings, counts, template.smoothing, template._scope)
        results.append(run_method(start, origin)._stagings)
    return results
