"""`StagingMatrix`."""

from __future__ import annotations

from functools import cached_property

import pandas as pd

from ..analysis.check.frames import statement_frame
from ..analysis.check.tree_check import judged_statements, statements_with_verdicts, verdict_on_edge
from ..analysis.tables import matrix_frame
from ..common.text import counted
from ..data.levels import Level, context_at
from ..draw.html import Html, h
from ..draw.matrix.static import static_matrix
from ..draw.pages import matrix_scene
from ..draw.scene import Scene
from ..draw.style import stylesheet
from ..model.labels import Label
from ..model.matrix import Matrix, shown_matrix
from ..model.record import Model
from ..model.statements import Statement
from .figure import Figure
from .front import Front, inner

_SHOWN_COLUMNS, _SHOWN_STATEMENTS = 12, 8


class StagingMatrix(Front[Matrix], Figure):
    """The stages of a child: a row for each level of one parent, a column for each context of the rest.

    Made by `tree.staging_matrix(parent, child)`.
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
        """The variable whose stages are the cells."""
        return self._record.child

    @property
    def label(self) -> Label | None:
        """The edge's label. None if there is no edge; then every column holds one stage."""
        return self._record.label

    @property
    def column_variables(self) -> tuple[str, ...]:
        """The variables whose contexts are the columns, the last one fastest."""
        return self._record.column_variables

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._record.shape

    @property
    def matching_columns(self) -> list[dict[str, Level]]:
        """The contexts whose columns prove the label. A total edge has none."""
        return [
            context_at(self._record.tree.levels, self.column_variables, column)
            for column in self._record.matching
        ]

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        """The evidence as sentences, those with the most rows first."""
        return judged_statements(self._record)

    def statement_table(self) -> pd.DataFrame:
        """The statements as a table.

        Returns
        -------
        pandas.DataFrame
            With the columns of `tree.statement_table()`.
        """
        return statement_frame(statements_with_verdicts(self._record))

    def to_frame(self, values: str = "stage", *, matching: bool = False) -> pd.DataFrame:
        """The matrix as a table.

        Parameters
        ----------
        values : {"stage", "count", "evidence"}
            Each cell's stage name, its rows, or the kind of evidence that it gives ("" for none).
        matching : bool
            Keep only the columns that prove the label.

        Returns
        -------
        pandas.DataFrame
        """
        frame = matrix_frame(self._record, values)
        return frame.iloc[:, self._record.matching] if matching else frame

    def __repr__(self) -> str:
        tree = self._record.tree
        lines = [
            f"Staging matrix of {self.parent} → {self.child}: {self.label or 'no edge'}, "
            f"{len(self._record.matching):,} of {counted(self.shape[1], 'column')} matching",
            self.to_frame().to_string(max_cols=_SHOWN_COLUMNS),
            *([str(verdict_on_edge(tree, (self.parent, self.child)).text)] if tree.fitted else []),
            *(repr(statement)[1:-1] for statement in self.statements[:_SHOWN_STATEMENTS]),
        ]
        if (more := len(self.statements) - _SHOWN_STATEMENTS) > 0:
            lines.append(f"… and {more:,} more in .statements")
        return "\n".join(lines)

    def _shown(self) -> Matrix:
        return self._record if self._full else shown_matrix(self._record.tree, self.parent, self.child)

    def _scene(self, verdicts: bool = True) -> Scene:
        return matrix_scene(self._shown(), verdicts)

    def _repr_html_(self) -> str:
        content = static_matrix(self._shown(), _SHOWN_COLUMNS, _SHOWN_STATEMENTS)
        return str(h("div.aldag", h("style", Html(stylesheet())), content))
