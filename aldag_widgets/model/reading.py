"""Reading the statements off a staging matrix."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from ..common.text import counted
from ..data.levels import Levels, context_at, shape_of
from .folding import fold
from .labels import first_alike
from .matrix import Matrix
from .rules import Box, as_where, box_cells, box_words, cover, size_of, stage_rule, within_box
from .statements import Statement

_SHOWN_BOXES = 3


class Covered(NamedTuple):
    """A statement, and the counts that it calls alike."""

    statement: Statement
    table: Floats | None  # (strata, groups, levels of the child); a group is a level, or a local context
    strata: Levels  # the variables whose contexts are the strata, with the levels that are covered


def covered_statements(matrix: Matrix) -> list[Covered]:
    """Those with the most rows first."""
    if matrix.label == "total":
        return []
    found = _by_column(matrix) if matrix.label != "local" else _local(matrix)
    return sorted(found, key=lambda covered: -(covered.statement.rows or 0))


def _support(table: Floats | None, size: int) -> tuple[float | None, int, int]:
    """Its rows, its contexts, and those of them without data."""
    if table is None:
        return None, size, 0
    rows = table.sum(axis=-1)
    total = float(rows.sum())
    return int(total) if total.is_integer() else total, size, size - int(np.count_nonzero(rows))


def _by_column(matrix: Matrix) -> Iterator[Covered]:
    names, cells = matrix.column_variables, matrix.cells
    shape, first = shape_of(matrix.tree.levels, names), first_alike(cells)
    for row in range(len(cells)):
        members = first == row  # in each column, the levels that this row is the first of
        for group, chosen in _groups(members):
            if not matrix.staging.sets:
                boxes: list[Box] = [
                    {k: (v,) for k, v in codes.items()} for codes in fold(chosen.reshape(shape), names)
                ]
            else:  # where more levels are alike it holds too, and saying so makes it shorter
                boxes = cover(
                    chosen.reshape(shape), names, (cells[group] == cells[row]).all(axis=0).reshape(shape)
                )
            yield from (_in_box(matrix, group, box) for box in boxes)


def _groups(members: Bools) -> Iterator[tuple[Bools, Bools]]:
    """Each distinct column with several members, and which columns are like it."""
    several = members.sum(axis=0) > 1
    keys = np.ascontiguousarray(np.packbits(members, axis=0).T)
    keys = keys.view(f"V{keys.shape[1]}" if keys.shape[1] > 1 else np.uint8).ravel()
    for key in np.unique(keys[several]):
        chosen = keys == key
        yield members[:, chosen.argmax()], chosen


def _in_box(matrix: Matrix, group: Bools, box: Box) -> Covered:
    tree, names, parent, child = matrix.tree, matrix.column_variables, matrix.parent, matrix.child
    shape, codes, table = shape_of(tree.levels, names), np.flatnonzero(group).tolist(), None
    if matrix.counts is not None:
        inside = within_box(matrix.counts.swapaxes(0, 1).reshape(*shape, len(group), -1), names, box)
        table = inside.reshape(-1, *inside.shape[-2:])[:, group]
    same = tuple(tree.levels[parent][code] for code in codes)
    support = _support(table, len(same) * size_of(box, names, shape))
    statement = Statement(
        "context" if group.all() else "partial", child, parent, as_where(tree, box), same, (), *support
    )
    if matrix.staging.sets:
        where = f" when {box_words(tree, box)}" if box else ""
        alike = f"{child} is distributed the same wherever {parent} is {tree.level_words(parent, codes)}"
        alike += "," * bool(box)
        statement = replace(
            statement, _words=(f"{child} does not depend on {parent}" if group.all() else alike) + where
        )
    levels = {
        name: tuple(tree.levels[name][code] for code in box.get(name, range(size)))
        for name, size in zip(names, shape)
    }
    return Covered(statement, table, {name: found for name, found in levels.items() if len(found) > 1})


def _local(matrix: Matrix) -> Iterator[Covered]:
    stages = np.unique(matrix.cells[matrix.evidence["local"]]).tolist()
    staging = matrix.staging
    if staging.sets:
        return (_local_rule(matrix, stage) for stage in stages)
    cells = np.split(staging.stages.ravel().argsort(kind="stable"), np.cumsum(staging.sizes)[:-1])
    return (_local_contexts(matrix, cells[stage]) for stage in stages)


def _local_contexts(matrix: Matrix, cells: Ints) -> Covered:
    tree, staging = matrix.tree, matrix.staging
    counts = tree.family_table(matrix.child).reshape(staging.stages.size, -1) if tree.fitted else None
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
    return Covered(
        Statement("local", matrix.child, matrix.parent, {}, same, tuple(contexts), *support), table, {}
    )


def _local_rule(matrix: Matrix, stage: int) -> Covered:
    tree, staging, boxes = matrix.tree, matrix.staging, stage_rule(matrix.tree, matrix.child, stage)
    table, inside = None, staging.stages == stage
    if tree.fitted:
        left, parts = inside.copy(), []
        for box in boxes:  # a context counts for the first box that holds it
            cells = left & box_cells(box, staging.parents, left.shape)
            parts.append(tree.family_table(matrix.child)[cells].sum(axis=0))
            left &= ~cells
        table = np.array([parts])
    support = _support(tree.family_table(matrix.child)[inside] if tree.fitted else None, int(inside.sum()))
    same = tuple(level for level, row in zip(tree.levels[matrix.parent], matrix.cells) if stage in row)
    first, *others = (box_words(tree, box) for box in boxes[:_SHOWN_BOXES])
    words = f"{matrix.child} is distributed the same when {first} as when {', or when '.join(others)}"
    words += f", and in {counted(len(boxes) - _SHOWN_BOXES, 'more case')}" * (len(boxes) > _SHOWN_BOXES)
    contexts = tuple(as_where(tree, box) for box in boxes)
    return Covered(
        Statement("local", matrix.child, matrix.parent, {}, same, contexts, *support, _words=words), table, {}
    )
