"""`bootstrap` and its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..analysis.bootstrap import NO_COMFORT, Resamples, measure_stability, tallied
from ..analysis.check.tree_check import check_of
from ..common.errors import AldagError
from ..common.text import counted
from ..model.staging import Staging
from ..model.statements import Statement
from .front import Front, front_of, inner
from .learning import learn
from .options import documented
from .tree import StagedTree


class Stability(Front[Resamples]):
    """How often edges and statements come back in resamples. Made by `aw.bootstrap`."""

    def __init__(
        self, tree: StagedTree, resamples: Sequence[Mapping[str, Staging]], relearned_dag: bool
    ) -> None:
        super().__init__(Resamples(inner(tree), tallied(inner(tree), resamples), relearned_dag))

    @property
    def tree(self) -> StagedTree:
        """The tree whose rows were resampled."""
        return front_of(StagedTree, self._record.tree)

    @property
    def n(self) -> int:
        """The number of resamples."""
        return self._record.n

    @property
    def relearned_dag(self) -> bool:
        """Whether each resample learned its own starting DAG."""
        return self._record.relearned_dag

    def edge_frequency(self, parent: str, child: str, label: str | None = None) -> float:
        """The share of resamples that have an edge.

        Parameters
        ----------
        parent, child : str
        label : str, optional
            Count only those that have it with this label.

        Returns
        -------
        float
        """
        parent, child = (self._record.tree.staging(name).variable for name in (parent, child))
        return self._record.edge_frequency(parent, child, label)

    def statement_frequency(self, statement: Statement) -> float:
        """The share of resamples whose model asserts a statement, alone or as part of a wider one.

        Parameters
        ----------
        statement : Statement

        Returns
        -------
        float
        """
        return self._record.statement_frequency(statement)

    def edge_table(self) -> pd.DataFrame:
        """A row for each edge that the tree or any resample has.

        Returns
        -------
        pandas.DataFrame
            Its `label` in `tree`, its `frequency`, and its frequency with each label. A frequency is no
            evidence for an edge that could be chance: see `tree.check()`.
        """
        return self._record.edge_table()

    def statement_table(self) -> pd.DataFrame:
        """The statements of `tree`.

        Returns
        -------
        pandas.DataFrame
            That of `tree.statement_table()`, with each one's `frequency`.
        """
        return self._record.statement_table(self._record.tree)

    def __repr__(self) -> str:
        checked, table = check_of(self._record.tree), self.edge_table()
        verdicts = checked.left_out | checked.edges
        table.insert(1, "verdict", [verdicts[edge].word if edge in verdicts else "" for edge in table.index])
        lines = [f"Stability over {counted(self.n, 'resample')}", table.to_string(max_rows=40)]
        if chance := checked.chance:
            lines.append(f"{counted(len(chance), 'edge')} could be chance, however frequent. {NO_COMFORT}")
        return "\n".join(lines)


@documented
def bootstrap(
    data: Any,
    n: int = 200,
    *,
    seed: int = 0,
    n_jobs: int | None = None,
    relearn_dag: bool | None = None,
    **options: Any,
) -> Stability:
    """Learn again from resamples of the rows, keeping the order of the variables.

    Parameters
    ----------
    data : StagedTree, path or frame
        A learned tree, or data to learn from.
    {resampling}
    **options
        With data: those of `learn`.

    Returns
    -------
    Stability

    Examples
    --------
    >>> aw.bootstrap(aw.datasets.titanic(), n=20).edge_frequency("Gender", "Survived")
    1.0
    """
    if isinstance(data, StagedTree) and options:
        raise AldagError(f"A tree is learned again as it was. To change {', '.join(options)}, pass the data.")
    tree = inner(data if isinstance(data, StagedTree) else learn(data, **options))
    start = options.get("start")
    if tree.origin is None or (tree.origin.start == "tree" and start is None):
        raise AldagError(
            "This tree does not say how it was learned. Pass the data and learn's options instead."
        )
    first = inner(start) if isinstance(start, StagedTree) else tree
    return front_of(Stability, measure_stability(tree, tree.origin, first, n, seed, n_jobs, relearn_dag))
