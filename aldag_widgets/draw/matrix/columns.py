"""The columns of a staging matrix in the order in which to read them, each with its statement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ...analysis.check.tree_check import Verdict, standing, statements_with_verdicts
from ...common.arrays import Bools, Ints
from ...data.levels import Level, context_sets
from ...model.matrix import Matrix
from ...model.rules import Where
from ...model.statements import Statement
from ...model.verdicts import CONTRADICTED

Judged = tuple[Statement, Verdict | None]  # The verdict is None if the tree has no data.


def evidence_kinds(matrix: Matrix, column: int) -> list[str]:
    """Return the kinds of evidence for the edge's label that any cell of a column gives."""
    return [kind for kind, cells in matrix.evidence.items() if cells[:, column].any()]


class Columns:
    """The columns of one matrix. A column *matches* if it is evidence for the edge's label."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.matches: Bools = np.zeros(matrix.shape[1], dtype=bool)
        self.matches[matrix.matching] = True

    @cached_property
    def statements(self) -> list[Judged]:
        """The edge's statements with their verdicts.

        The contradicted ones come first, and those whose rows offer nothing to compare come last.
        """
        matrix = self.matrix
        if matrix.label in (None, "total"):
            return []
        if type(matrix) is not Matrix:  # Statements are read from single contexts, not from grouped columns.
            matrix = Matrix(matrix.tree, matrix.parent, matrix.child)
        return sorted(
            statements_with_verdicts(matrix), key=lambda judged: standing(judged[1]) if judged[1] else ()
        )

    @cached_property
    def contradicted(self) -> Bools:
        """For each column, whether a contradicted statement covers it."""
        covered = np.zeros(len(self.matches), dtype=bool)
        for statement, verdict in self.statements:
            if verdict and verdict.word == CONTRADICTED:
                for context in _contexts(statement):
                    covered |= self.matrix.meeting(context_sets(self.matrix.tree.levels, context))
        return covered & self.matches

    @cached_property
    def ranked(self) -> Ints:
        """All columns, in the order in which to show them.

        The matching columns come first, led by the contradicted ones. A column shows nothing if its data lie
        in one cell or at one level of the child, and so goes to the end of its part. Otherwise the columns
        with more data come first.
        """
        counts = self.matrix.counts
        if counts is None:
            return np.argsort(~self.matches, kind="stable")
        rows = counts.sum(axis=2)
        has_one_cell = np.count_nonzero(rows, axis=0) < 2
        has_one_outcome = np.count_nonzero(counts.sum(axis=0), axis=1) < 2
        shows_nothing = has_one_cell | has_one_outcome
        # The last key sorts first, and False comes before True.
        return np.lexsort((-rows.sum(axis=0), shows_nothing, ~self.contradicted, ~self.matches))

    def listed(
        self, per_page: int, everything: bool = False, only: Mapping[str, int] | None = None
    ) -> list[int]:
        """Return the columns to page through, in ranked order.

        These are the matching columns, and then enough others to fill the last page, for contrast. If the
        matching columns end with a full page, a page of others follows. All columns are returned with
        `everything`, or if none matches.

        `only` keeps just the columns with some levels, given by their codes, as in {"Class": 2}.
        """
        columns = self.ranked
        if only:
            is_within = self.matrix.meeting({name: (code,) for name, code in only.items()})
            columns = columns[is_within[columns]]
        matching = int(self.matches[columns].sum())
        if everything or not matching:
            return list(columns.tolist())
        pages = matching // per_page + 1
        return list(columns[: pages * per_page].tolist())

    def side_by_side(self, columns: list[int]) -> list[int]:
        """Return one page's columns from left to right: the matching ones and then the others, by number."""
        return sorted(columns, key=lambda column: (not self.matches[column], column))

    def in_pages(self, columns: list[int], per_page: int) -> list[list[int]]:
        """Return listed columns page by page, with each page's columns side by side."""
        starts = range(0, len(columns), per_page)
        return [self.side_by_side(columns[start : start + per_page]) for start in starts]

    def statement_of(self, column: int, row: int | None = None) -> Judged | None:
        """Return the statement that a column is evidence for. Of several, prefer one about `row`."""
        if not self.matches[column]:
            return None
        matrix = self.matrix
        kinds = evidence_kinds(matrix, column)
        context = matrix.context(column)
        covering = [
            (statement, verdict)
            for statement, verdict in self.statements
            if statement.kind in kinds and any(_overlap(context, other) for other in _contexts(statement))
        ]
        if row is not None:
            level = matrix.tree.levels[matrix.parent][matrix.row_codes[row][0]]
            covering.sort(key=lambda judged: level not in judged[0].levels)
        return covering[0] if covering else None


def _contexts(statement: Statement) -> Sequence[Where]:
    """Return every context that a statement is about, whether it has one or several."""
    return statement.contexts or [statement.context]


def _overlap(first: Where, second: Where) -> bool:
    """Return whether two contexts share a level of each variable that both limit."""
    return all(_texts(first[name]) & _texts(second[name]) for name in first.keys() & second.keys())


def _texts(levels: Level | tuple[Level, ...]) -> set[str]:
    return set(map(str, levels)) if isinstance(levels, tuple) else {str(levels)}
