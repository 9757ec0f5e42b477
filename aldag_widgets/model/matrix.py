"""The staging matrix behind one edge."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.arrays import Bools, Floats, Ints, whole_if_possible
from ..common.errors import AldagError, check_choice
from ..common.limits import check_contexts
from ..common.text import counted
from ..data.counts import categorical
from ..data.levels import Level, context_at, known_name, shape_of
from .labels import Label, evidence_of
from .outputs import output
from .staging import spread
from .statements import Statement, statement_frame, statements_of

if TYPE_CHECKING:
    from .tree import StagedTree

_SHOWN_STATEMENTS = 8


class StagingMatrix:
    """The stages of `child`, a row for each level of `parent` and a column for each context of the rest.

    `label` is None if `parent` is no parent of `child`; then every column holds one stage.
    """

    def __init__(self, tree: StagedTree, parent: str, child: str, full: bool = False) -> None:
        self.parent, self.child = known_name(parent, tree.levels), known_name(child, tree.levels)
        earlier = tree._earlier(self.child)
        if self.parent not in earlier:
            raise AldagError(
                f"{self.parent!r} does not come before {self.child!r}, so it cannot be its parent. "
                f"The order is {', '.join(tree.variables)}."
            )
        self._tree, self._staging = tree, tree.staging(self.child)
        self._over = tuple(v for v in earlier if full or v == self.parent or v in self._staging.parents)
        self._shape = shape_of(tree.levels, self._over)
        advice = "Leave full=True out: the other variables only repeat the columns."
        check_contexts(self.child, self._shape, len(tree.levels[self.child]), advice)
        axis = self._over.index(self.parent)
        before, after = self._over[:axis], self._over[axis + 1 :]
        self.column_variables = (*after, *before) if full else (*before, *after)
        self.label: Label | None = self._staging._labels.get(self.parent)
        self._cells: Ints = self._arranged(spread(self._staging, self._over, self._shape))

    def _arranged(self, array: NDArray[Any]) -> NDArray[Any]:
        axes = [self._over.index(name) for name in (self.parent, *self.column_variables)]
        return array.transpose(axes).reshape(len(self._tree.levels[self.parent]), -1)

    @cached_property
    def _rows(self) -> Floats | None:
        """The count in each cell."""
        if not self._tree.fitted:
            return None
        return self._arranged(self._tree._table((*self._over, self.child)).sum(axis=-1))

    @cached_property
    def _evidence(self) -> dict[str, Bools]:
        return evidence_of(self._cells, self.label)

    @cached_property
    def _matching(self) -> Ints:
        return np.flatnonzero(np.any([cells.any(axis=0) for cells in self._evidence.values()], axis=0))

    def _context(self, column: int) -> dict[str, Level]:
        return context_at(self._tree.levels, self.column_variables, column)

    @property
    def shape(self) -> tuple[int, int]:
        return self._cells.shape[0], self._cells.shape[1]

    @property
    def matching_columns(self) -> list[dict[str, Level]]:
        """The contexts whose columns prove the label. A total edge has none."""
        return [self._context(column) for column in self._matching]

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        """The evidence as sentences, best supported first."""
        return statements_of(self)

    def statement_table(self) -> pd.DataFrame:
        return statement_frame(self.statements)

    def to_frame(self, values: str = "stage", *, matching: bool = False) -> pd.DataFrame:
        """Each cell's "stage" name, its "count", or the kind of "evidence" that it gives ("" for none)."""
        check_choice("kind of value", values, ("stage", "count", "evidence"))
        cells: NDArray[Any] = self._staging.names[self._cells]
        if values == "count":
            self._tree._data()
            cells = whole_if_possible(np.asarray(self._rows))
        elif values == "evidence":
            cells = np.full(self.shape, "", dtype=object)
            for kind, proving in self._evidence.items():
                cells[proving] = kind
        levels, names = self._tree.levels, self.column_variables
        columns: Any = pd.Index(["all"])
        if names:
            columns = pd.MultiIndex.from_product([level_labels(levels[name]) for name in names], names=names)
        frame = pd.DataFrame(cells, level_labels(levels[self.parent]).rename(self.parent), columns)
        return frame.iloc[:, self._matching] if matching else frame

    def __repr__(self) -> str:
        lines = [
            f"Staging matrix of {self.parent} → {self.child}: {self.label or 'no edge'}, "
            f"{len(self._matching):,} of {counted(self.shape[1], 'column')} matching",
            self.to_frame().to_string(max_cols=12),
            *map(str, self.statements[:_SHOWN_STATEMENTS]),
        ]
        if (more := len(self.statements) - _SHOWN_STATEMENTS) > 0:
            lines.append(f"… and {more:,} more in .statements")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return output("matrix_html", self)  # type: ignore[no-any-return]


def level_labels(levels: tuple[Level, ...]) -> pd.Index[Any]:
    return categorical(np.zeros(0, dtype=int), levels).categories
