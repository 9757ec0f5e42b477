"""The public function `bootstrap`, and the class `Stability` that holds its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..analysis.bootstrap import NO_COMFORT, Resamples, count_stagings, measure_stability
from ..analysis.check.tree_check import check_of
from ..common.errors import AldagError
from ..common.text import counted
from ..model.staging import Staging
from ..model.statements import Statement
from .front import Front, front_of, inner
from .learning import learn
from .options import documented
from .tree import StagedTree

_SHOWN_EDGES = 40  # A longer table is shortened in the repr, so that it fits on a screen.


class Stability(Front[Resamples]):
    """A record of how often a tree's edges and statements come back when it is learned from resamples.

    Get one from `aw.bootstrap`. A frequency is not a test: a pattern that chance put into the data is in
    the resamples too. Trust only the edges that `tree.check()` supports.

    Parameters
    ----------
    tree : StagedTree
        The tree whose rows were resampled.
    resamples : list of dict
        The `Staging` of each variable in each resample.
    relearned_dag : bool
        Whether each resample learned its own starting DAG.
    """

    def __init__(
        self, tree: StagedTree, resamples: Sequence[Mapping[str, Staging]], relearned_dag: bool
    ) -> None:
        model = inner(tree)
        super().__init__(Resamples(model, count_stagings(model, resamples), relearned_dag))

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
        """Return the share of resamples whose graph has an edge.

        Parameters
        ----------
        parent, child : str
            The variables at which the edge starts and ends.
        label : {"total", "context", "partial", "context/partial", "local"}, optional
            If it is given, only the resamples in which the edge has this label are counted.

        Returns
        -------
        float
            The share of all resamples, from 0 to 1.
        """
        # Looking the variables up refuses a name that the tree does not have.
        parent = self._record.tree.staging(parent).variable
        child = self._record.tree.staging(child).variable
        return self._record.edge_frequency(parent, child, label)

    def statement_frequency(self, statement: Statement) -> float:
        """Return the share of resamples whose tree implies a statement, alone or as part of a wider one.

        Parameters
        ----------
        statement : Statement
            A statement of independence, such as one of `tree.staging_matrix(parent, child).statements`.

        Returns
        -------
        float
            The share of all resamples, from 0 to 1.
        """
        return self._record.statement_frequency(statement)

    def edge_table(self) -> pd.DataFrame:
        """Return the frequency of every edge that the tree or any resample has.

        A high frequency is no evidence for an edge that could be chance. See `StagedTree.check`.

        Returns
        -------
        pandas.DataFrame
            A row for each edge, indexed by parent and child, with the most frequent first. The columns are
            its `label` in `tree`, its overall `frequency`, and its frequency with each of the five labels.
        """
        return self._record.edge_table()

    def statement_table(self) -> pd.DataFrame:
        """Return the frequency of each of the tree's statements.

        Returns
        -------
        pandas.DataFrame
            The table of `StagedTree.statement_table`, with the further column `frequency`.
        """
        return self._record.statement_table(self._record.tree)

    def __repr__(self) -> str:
        check = check_of(self._record.tree)
        verdicts = check.left_out | check.edges
        table = self.edge_table()
        words = [verdicts[edge].word if edge in verdicts else "" for edge in table.index]
        table.insert(1, "verdict", words)
        lines = [f"Stability over {counted(self.n, 'resample')}", table.to_string(max_rows=_SHOWN_EDGES)]
        if check.chance:
            edges = counted(len(check.chance), "edge")
            lines.append(f"{edges} could be chance, however frequent. {NO_COMFORT}")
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
    """Measure how stable a learned tree is, by learning it again from resamples of the rows.

    Each resample draws as many rows as the data have, with replacement. It is learned with the same
    options and the same order of variables as the tree. Moves that were made by hand are not repeated.

    Parameters
    ----------
    data : StagedTree, path or data frame
        A tree from `aw.learn`, or data from which a tree is learned first.
    {resampling}
    **options
        Options for `aw.learn`. They are accepted only if `data` is not a tree.

    Returns
    -------
    Stability
        How often each edge and each statement came back.

    Examples
    --------
    >>> aw.bootstrap(aw.datasets.titanic(), n=20).edge_frequency("Gender", "Survived")
    1.0
    """
    if not isinstance(data, StagedTree):
        tree = inner(learn(data, **options))
    elif options:
        raise AldagError(f"A tree is learned again as it was. To change {', '.join(options)}, pass the data.")
    else:
        tree = inner(data)
    start = options.get("start")
    # A tree that was learned from another tree does not keep that one, so its search cannot be repeated.
    if tree.origin is None or (tree.origin.start == "tree" and start is None):
        raise AldagError(
            "This tree does not say how it was learned. Pass the data and learn's options instead."
        )
    starting_tree = inner(start) if isinstance(start, StagedTree) else tree
    resamples = measure_stability(
        tree, tree.origin, starting_tree, n=n, seed=seed, n_jobs=n_jobs, relearn_dag=relearn_dag
    )
    return front_of(Stability, resamples)
