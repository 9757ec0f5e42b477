"""The public class `StagingMatrix`, the table of stages from which an edge's label is read."""

from __future__ import annotations

from functools import cached_property

import pandas as pd

from ..analysis.check.frames import statement_frame
from ..analysis.check.tree_check import judged_statements, statements_with_verdicts, verdict_on_edge
from ..analysis.tables import matrix_frame
from ..common.text import counted
from ..data.levels import Level, context_at
from ..draw.matrix.static import static_matrix
from ..draw.pages import matrix_scene
from ..draw.scene import Scene
from ..model.labels import Label
from ..model.matrix import Matrix, shown_matrix
from ..model.record import Model
from ..model.statements import Statement
from .figure import Figure, with_stylesheet
from .front import Front, inner

# A repr shows this much of a matrix, so that it fits on a screen.
_SHOWN_COLUMNS = 12
_SHOWN_STATEMENTS = 8


class StagingMatrix(Front[Matrix], Figure):
    """The table of stages that explains why an edge has its label.

    Get one from `tree.staging_matrix(parent, child)`. The matrix has a row for each level of the parent,
    and a column for each *context*, that is, each combination of levels of the child's other parents. A
    cell holds the child's stage. Where a column holds one stage only, the child does not depend on the
    parent in that context.

    Parameters
    ----------
    tree : StagedTree
        The tree whose stages are shown.
    parent, child : str
        The two variables. The parent must come before the child in the tree.
    full : bool, default False
        Whether the columns run over all the other earlier variables, and not only over the child's parents.

    Examples
    --------
    >>> matrix = aw.learn(aw.datasets.titanic()).staging_matrix("Survived", "Age")
    >>> matrix.label, matrix.shape
    ('context', (2, 8))
    """

    def __init__(self, tree: Front[Model], parent: str, child: str, full: bool = False) -> None:
        super().__init__(Matrix(inner(tree), parent, child, full))
        self._full = full

    @property
    def parent(self) -> str:
        """The variable whose levels are the rows."""
        return self._record.parent

    @property
    def child(self) -> str:
        """The variable whose stages are in the cells."""
        return self._record.child

    @property
    def label(self) -> Label | None:
        """The label of the edge. It is None if there is no edge, and then each column holds one stage."""
        return self._record.label

    @property
    def column_variables(self) -> tuple[str, ...]:
        """The variables whose combinations of levels are the columns. The last one changes fastest."""
        return self._record.column_variables

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and the number of columns."""
        return self._record.shape

    @property
    def matching_columns(self) -> list[dict[str, Level]]:
        """The contexts of the columns that give the edge its label, each as a dict of variables and levels.

        The list is empty for an edge with the label "total".
        """
        levels = self._record.tree.levels
        return [context_at(levels, self.column_variables, column) for column in self._record.matching]

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        """The independences that the matrix shows, as statements. Those that cover most rows come first."""
        return judged_statements(self._record)

    def statement_table(self) -> pd.DataFrame:
        """Return the statements of this matrix as a table, with the verdict of the data on each.

        Returns
        -------
        pandas.DataFrame
            A row for each statement, with the columns that `StagedTree.statement_table` describes.
        """
        return statement_frame(statements_with_verdicts(self._record))

    def to_frame(self, values: str = "stage", *, matching: bool = False) -> pd.DataFrame:
        """Return the matrix as a data frame.

        Parameters
        ----------
        values : {"stage", "count", "evidence"}, default "stage"
            What each cell holds: the name of its stage, its number of rows in the data, or the kind of
            evidence that it gives for the label. A cell that gives no evidence holds an empty string.
        matching : bool, default False
            Whether to keep only the columns that give the edge its label.

        Returns
        -------
        pandas.DataFrame
            A row for each level of the parent, and a column for each context.
        """
        frame = matrix_frame(self._record, values)
        return frame.iloc[:, self._record.matching] if matching else frame

    def __repr__(self) -> str:
        tree = self._record.tree
        title = f"Staging matrix of {self.parent} → {self.child}: {self.label or 'no edge'}"
        matching = f"{len(self._record.matching):,} of {counted(self.shape[1], 'column')} matching"
        lines = [f"{title}, {matching}", self.to_frame().to_string(max_cols=_SHOWN_COLUMNS)]
        if tree.fitted:
            verdict = verdict_on_edge(tree, (self.parent, self.child))
            lines.append(str(verdict.text))
        for statement in self.statements[:_SHOWN_STATEMENTS]:
            lines.append(repr(statement).removeprefix("<").removesuffix(">"))
        n_hidden = len(self.statements) - _SHOWN_STATEMENTS
        if n_hidden > 0:
            lines.append(f"… and {n_hidden:,} more in .statements")
        return "\n".join(lines)

    def _drawn_matrix(self) -> Matrix:
        """Return the matrix for pictures. Unless the full one was asked for, it is the one in the views."""
        if self._full:
            return self._record
        return shown_matrix(self._record.tree, self.parent, self.child)

    def _scene(self, verdicts: bool = True) -> Scene:
        return matrix_scene(self._drawn_matrix(), verdicts)

    def _repr_html_(self) -> str:
        return with_stylesheet(static_matrix(self._drawn_matrix(), _SHOWN_COLUMNS, _SHOWN_STATEMENTS))
