"""Reading the statements off a staging matrix.

The matrix has a row for each level of a parent, and a column for each context of the other parents. Cells
with the same stage are *alike*, and a statement says which cells those are. A *box* is a set of levels for
some of the variables (see `rules`).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from ..data.levels import Levels, context_at, shape_of
from .folding import fold
from .labels import first_alike
from .matrix import Matrix
from .record import Model
from .rules import Box, as_where, box_cells, box_words, cover, size_of, stage_rule, within_box
from .statements import Statement
from .wording import does_not_depend, same_at_levels, same_in_cases


class Covered(NamedTuple):
    """A statement, and the counts of the contexts that it says have the same distribution."""

    statement: Statement
    # The shape is (strata, groups, levels of the child). A group is a level, or a local context.
    table: Floats | None
    strata: Levels  # The variables whose contexts are the strata, with the levels that are covered.


def covered_statements(matrix: Matrix) -> list[Covered]:
    """Return the statements behind the label of an edge, those with the most rows first."""
    if matrix.label == "total":
        return []
    statements = _local_statements(matrix) if matrix.label == "local" else _column_statements(matrix)
    return sorted(statements, key=lambda covered: -(covered.statement.rows or 0))


def _total_rows(table: Floats | None) -> float | None:
    """Return the sum of a table of counts, as an int if it is whole, or None if there is no table."""
    if table is None:
        return None
    total = float(table.sum(axis=-1).sum())
    return int(total) if total.is_integer() else total


def _n_empty(table: Floats | None, n_contexts: int) -> int:
    """Return how many contexts have no data, or 0 if there is no table."""
    if table is None:
        return 0
    return n_contexts - int(np.count_nonzero(table.sum(axis=-1)))


# Context and partial statements compare levels of the parent within a column.


def _column_statements(matrix: Matrix) -> Iterator[Covered]:
    """Yield a statement for each set of the parent's levels and each box in which they share a stage."""
    first_rows = first_alike(matrix.cells)
    for row in range(len(matrix.cells)):
        for is_alike, in_columns in _level_sets(first_rows == row):
            for box in _boxes_of_columns(matrix, is_alike, in_columns):
                yield _statement_in_box(matrix, is_alike, box)


def _level_sets(members: Bools) -> Iterator[tuple[Bools, Bools]]:
    """Yield each distinct column of `members` that marks several levels, and which columns equal it."""
    has_several = members.sum(axis=0) > 1
    # Each column is packed into one value, so that columns can be compared at once.
    packed = np.ascontiguousarray(np.packbits(members, axis=0).T)
    n_bytes = packed.shape[1]
    keys = packed.view(f"V{n_bytes}" if n_bytes > 1 else np.uint8).ravel()
    for key in np.unique(keys[has_several]):
        in_columns = keys == key
        yield members[:, in_columns.argmax()], in_columns


def _boxes_of_columns(matrix: Matrix, is_alike: Bools, in_columns: Bools) -> list[Box]:
    """Return boxes that cover the columns in which exactly these levels of the parent are alike."""
    names = matrix.column_variables
    shape = shape_of(matrix.tree.levels, names)
    chosen = in_columns.reshape(shape)
    if not matrix.staging.sets:
        return [{name: (code,) for name, code in codes.items()} for codes in fold(chosen, names)]
    # The statement also holds where more levels are alike, and saying so makes it shorter.
    rows = matrix.cells[is_alike]
    also_holds = (rows == rows[0]).all(axis=0)
    return cover(chosen, names, free=also_holds.reshape(shape))


def _statement_in_box(matrix: Matrix, is_alike: Bools, box: Box) -> Covered:
    """Return the statement that these levels of the parent are alike throughout a box."""
    tree = matrix.tree
    names = matrix.column_variables
    shape = shape_of(tree.levels, names)
    codes = np.flatnonzero(is_alike).tolist()
    n_contexts = len(codes) * size_of(box, names, shape)
    table = None
    if matrix.counts is not None:
        by_context = matrix.counts.swapaxes(0, 1).reshape(*shape, len(is_alike), -1)
        inside = within_box(by_context, names, box)
        table = inside.reshape(-1, *inside.shape[-2:])[:, is_alike]
    statement = Statement(
        kind="context" if is_alike.all() else "partial",
        variable=matrix.child,
        parent=matrix.parent,
        context=as_where(tree, box),
        levels=tuple(tree.levels[matrix.parent][code] for code in codes),
        contexts=(),
        rows=_total_rows(table),
        n_contexts=n_contexts,
        n_empty=_n_empty(table, n_contexts),
        _words=_claim_with_ranges(matrix, codes, box) if matrix.staging.sets else "",
    )
    return Covered(statement, table, _strata_in_box(tree, names, box))


def _claim_with_ranges(matrix: Matrix, codes: Sequence[int], box: Box) -> str:
    """Return the claim that these levels of the parent are alike in a box, with runs of levels as ranges."""
    condition = box_words(matrix.tree, box)
    if len(codes) == len(matrix.cells):
        return does_not_depend(matrix.child, matrix.parent, condition)
    levels = matrix.tree.level_words(matrix.parent, codes)
    return same_at_levels(matrix.child, f"wherever {matrix.parent} is {levels}", condition)


def _strata_in_box(tree: Model, names: Sequence[str], box: Box) -> Levels:
    """Return the variables that have several levels within a box, with those levels."""
    strata = {}
    for name in names:
        levels = tree.levels[name]
        codes = box.get(name, range(len(levels)))
        if len(codes) > 1:
            strata[name] = tuple(levels[code] for code in codes)
    return strata


# A local statement compares the contexts of one stage that occurs at several levels of the parent.


def _local_statements(matrix: Matrix) -> Iterator[Covered]:
    """Return a statement for each stage that occurs in several rows of the matrix."""
    stages = np.unique(matrix.cells[matrix.evidence["local"]]).tolist()
    staging = matrix.staging
    if staging.sets:
        return (_local_statement_by_rule(matrix, stage) for stage in stages)
    cells_in_stage_order = staging.stages.ravel().argsort(kind="stable")
    cells_of_stage = np.split(cells_in_stage_order, np.cumsum(staging.sizes)[:-1])
    return (_local_statement_by_contexts(matrix, cells_of_stage[stage]) for stage in stages)


def _local_statement_by_contexts(matrix: Matrix, cells: Ints) -> Covered:
    """Return the statement that lists the contexts of a stage, those with the most rows first."""
    tree = matrix.tree
    staging = matrix.staging
    counts = None
    if tree.fitted:
        counts = tree.family_table(matrix.child).reshape(staging.stages.size, -1)
        cells = cells[np.argsort(-counts[cells].sum(axis=1), kind="stable")]
    contexts = [context_at(tree.levels, staging.parents, cell) for cell in cells]

    # The sentence opens with two contexts that differ in the parent, since they are what makes the label.
    first_level = str(contexts[0][matrix.parent])
    second = next(i for i, context in enumerate(contexts) if str(context[matrix.parent]) != first_level)
    contexts.insert(1, contexts.pop(second))
    cells = np.insert(np.delete(cells, second), 1, cells[second])

    levels_by_text = {str(context[matrix.parent]): context[matrix.parent] for context in contexts}
    table = None if counts is None else counts[cells][None]
    statement = Statement(
        kind="local",
        variable=matrix.child,
        parent=matrix.parent,
        context={},
        levels=tuple(levels_by_text.values()),
        contexts=tuple(contexts),
        rows=_total_rows(table),
        n_contexts=len(cells),
        n_empty=_n_empty(table, len(cells)),
    )
    return Covered(statement, table, strata={})


def _local_statement_by_rule(matrix: Matrix, stage: int) -> Covered:
    """Return the statement that lists the boxes of a stage's rule."""
    tree = matrix.tree
    boxes = stage_rule(tree, matrix.child, stage)
    in_stage = matrix.staging.stages == stage
    n_contexts = int(in_stage.sum())
    by_context = tree.family_table(matrix.child)[in_stage] if tree.fitted else None
    statement = Statement(
        kind="local",
        variable=matrix.child,
        parent=matrix.parent,
        context={},
        levels=tuple(level for level, row in zip(tree.levels[matrix.parent], matrix.cells) if stage in row),
        contexts=tuple(as_where(tree, box) for box in boxes),
        rows=_total_rows(by_context),
        n_contexts=n_contexts,
        n_empty=_n_empty(by_context, n_contexts),
        _words=same_in_cases(matrix.child, boxes, partial(box_words, tree), noun="case"),
    )
    table = _counts_by_box(matrix, boxes, in_stage)[None] if tree.fitted else None
    return Covered(statement, table, strata={})


def _counts_by_box(matrix: Matrix, boxes: Sequence[Box], in_stage: Bools) -> Floats:
    """Return a stage's counts by (box, level of the child). A context counts for its first box only."""
    family_table = matrix.tree.family_table(matrix.child)
    uncounted = in_stage.copy()
    counts = []
    for box in boxes:
        cells = uncounted & box_cells(box, matrix.staging.parents, uncounted.shape)
        counts.append(family_table[cells].sum(axis=0))
        uncounted &= ~cells
    return np.array(counts)
