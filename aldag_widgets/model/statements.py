"""The evidence for an edge label, as sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..common.arrays import Floats
from ..common.text import condition, counted, listing, when
from ..data.levels import Context, Level, Levels, context_at, context_codes, context_labels
from .folding import fold
from .labels import first_alike
from .matrix import Matrix
from .staging import Staging, index_of
from .verdicts import CONTRADICTED, Verdict

_SHOWN_CONTEXTS = 3


class HasStages(Protocol):
    @property
    def levels(self) -> Levels: ...

    def staging(self, variable: str) -> Staging: ...


@dataclass(frozen=True, repr=False)
class Statement:
    """One equality of distributions that the model asserts. `str()` gives the sentence.

    Attributes
    ----------
    kind : {"context", "partial", "local"}
    variable, parent : str
        The ends of the edge.
    context : dict
        Where it holds; empty for "local", and where it always holds.
    levels : tuple
        The parent's levels that are alike.
    contexts : tuple of dict
        For "local": the contexts that are alike.
    rows : float or None
        The rows that it covers; None for a tree without data.
    n_contexts, n_empty : int
        The contexts that it covers, and those without data among them.
    """

    kind: str
    variable: str
    parent: str
    context: Context
    levels: tuple[Level, ...]
    contexts: tuple[Context, ...]
    rows: float | None
    n_contexts: int
    n_empty: int
    _judge: Callable[[], Verdict] | None = field(default=None, compare=False)  # the check waits until asked

    @property
    def claim(self) -> str:
        """The sentence without its support."""
        if self.kind == "context":
            return f"{self.variable} does not depend on {self.parent}{when(self.context)}"
        if self.kind == "partial":
            alike = listing(self.levels, "or")
            return f"{self.variable} is distributed the same whether {self.parent} is {alike}" + (
                f",{when(self.context)}" if self.context else ""
            )
        first, *others = (condition(context) for context in self.contexts[:_SHOWN_CONTEXTS])
        more = len(self.contexts) - _SHOWN_CONTEXTS
        return f"{self.variable} is distributed the same when {first} as when {', or when '.join(others)}" + (
            f", and in {counted(more, 'more context')}" if more > 0 else ""
        )

    @property
    def support(self) -> str:
        """The rows behind the claim, and how much of it rests on none."""
        if self.rows is None:
            return ""
        if not self.rows:
            return "0 rows: no data supports this"
        text = counted(self.rows, "row")
        return (
            f"{text}; no data in {self.n_empty:,} of its {self.n_contexts:,} contexts"
            if self.n_empty
            else text
        )

    @property
    def verdict(self) -> str | None:
        """What the data say: "holds", "too few rows" or "contradicted". None for a tree without data."""
        return self._judge().word if self._judge else None

    def holds_in(self, tree: HasStages) -> bool:
        """Whether another tree asserts this too.

        Parameters
        ----------
        tree : StagedTree
            A tree over the same variables.

        Returns
        -------
        bool
        """
        return assertion(self, tree.levels)(tree.staging(self.variable))

    def __str__(self) -> str:
        return sentence(self, self._judge() if self._judge else None)

    def __repr__(self) -> str:
        return f"<{sentence(self, self._judge() if self._judge else None, full=True)}>"

    def __hash__(self) -> int:
        return hash((self.claim, self.rows))


def sentence(statement: Statement, verdict: Verdict | None, full: bool = False) -> str:
    """What the data contradict is never worded as a fact. `full` adds any other verdict too."""
    claim = f"{statement.claim} ({statement.support})" if statement.support else statement.claim
    if verdict is not None and verdict.word == CONTRADICTED:
        return f"{verdict.source} {claim}. {verdict}"
    return f"{claim}. {verdict}" if verdict and full else f"{claim}."


def assertion(statement: Statement, levels: Levels) -> Callable[[Staging], bool]:
    """Whether a staging asserts it: its contexts share stages at every level of the variables left free."""
    contexts = statement.contexts or [{**statement.context, statement.parent: x} for x in statement.levels]
    cases = [context_codes(levels, context) for context in contexts]

    def holds(staging: Staging) -> bool:
        first, *others = (staging.stages[index_of(staging.parents, codes)] for codes in cases)
        return all(np.array_equal(first, other) for other in others)

    return holds


class Covered(NamedTuple):
    """A statement, and the counts that it calls alike."""

    statement: Statement
    table: Floats | None  # (strata, groups, levels of the child); a group is a level, or a local context
    free: tuple[str, ...]  # the variables whose contexts are the strata


def covered_statements(matrix: Matrix) -> list[Covered]:
    """Those with the most rows first."""
    found = (
        () if matrix.label == "total" else _local(matrix) if matrix.label == "local" else _by_column(matrix)
    )
    return sorted(found, key=lambda covered: -(covered.statement.rows or 0))


def _support(table: Floats | None, size: int) -> tuple[float | None, int, int]:
    if table is None:
        return None, size, 0
    rows = table.sum(axis=-1)
    total = float(rows.sum())
    return int(total) if total.is_integer() else total, size, size - int(np.count_nonzero(rows))


def _by_column(matrix: Matrix) -> Iterator[Covered]:
    levels, cells = matrix.tree.levels, matrix.cells
    shape = tuple(len(levels[name]) for name in matrix.column_variables)
    counts = None if matrix.counts is None else matrix.counts.reshape(len(cells), *shape, -1)
    first = first_alike(cells)
    for row in range(len(cells)):
        members = first == row
        columns = np.flatnonzero(members.sum(axis=0) > 1)
        groups, which = np.unique(members[:, columns], axis=1, return_inverse=True)
        for number, group in enumerate(groups.T):
            chosen = np.zeros(cells.shape[1], dtype=bool)
            chosen[columns[which.ravel() == number]] = True
            chosen = chosen.reshape(shape)
            same = tuple(level for level, inside in zip(levels[matrix.parent], group) if inside)
            for codes in fold(chosen, matrix.column_variables):
                at = index_of(matrix.column_variables, codes)
                table = None
                if counts is not None:
                    table = (
                        counts[(slice(None), *at)][group]
                        .reshape(len(same), -1, counts.shape[-1])
                        .swapaxes(0, 1)
                    )
                statement = Statement(
                    "context" if group.all() else "partial",
                    matrix.child,
                    matrix.parent,
                    context_labels(levels, codes),
                    same,
                    (),
                    *_support(table, len(same) * chosen[at].size),
                )
                yield Covered(
                    statement, table, tuple(name for name in matrix.column_variables if name not in codes)
                )


def _local(matrix: Matrix) -> Iterator[Covered]:
    tree = matrix.tree
    staging = tree.staging(matrix.child)
    counts = tree.family_table(matrix.child).reshape(staging.stages.size, -1) if tree.fitted else None
    cells_by_stage = np.split(staging.stages.ravel().argsort(kind="stable"), np.cumsum(staging.sizes)[:-1])
    for stage in np.unique(matrix.cells[matrix.evidence["local"]]):
        cells = cells_by_stage[stage]
        if counts is not None:
            cells = cells[np.argsort(-counts[cells].sum(axis=1), kind="stable")]
        contexts = [context_at(tree.levels, staging.parents, cell) for cell in cells]
        # The sentence opens with two contexts that differ in the parent: they are what makes the label.
        level = str(contexts[0][matrix.parent])
        other = next(i for i, context in enumerate(contexts) if str(context[matrix.parent]) != level)
        contexts.insert(1, contexts.pop(other))
        cells = np.insert(np.delete(cells, other), 1, cells[other])
        same = tuple({str(c[matrix.parent]): c[matrix.parent] for c in contexts}.values())
        table = None if counts is None else counts[cells][None]
        support = _support(table, len(cells))
        yield Covered(
            Statement("local", matrix.child, matrix.parent, {}, same, tuple(contexts), *support), table, ()
        )
