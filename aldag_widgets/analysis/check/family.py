"""The tests on one variable: its edges, its statements, and the edges that it lacks.

These tests depend only on that variable's staging and the data, so a move on another variable changes none.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.limits import MAX_CELLS
from ...model.construct import varying
from ...model.matrix import Matrix
from ...model.reading import Covered, covered_statements
from ...model.record import Model
from ...model.statements import Statement
from ..evidence.p_values import SIGNIFICANCE, p_values, with_trend_test
from . import words
from .table_test import TableTest

_BATCH_CELLS = MAX_CELLS // 10  # Testing makes several arrays as large as the tables.


class Family(NamedTuple):
    """The tests on one child. The key of each dict is the variable at the other end of the edge."""

    edges: dict[str, TableTest]
    statements: dict[str, list[tuple[Statement, TableTest]]]
    absent: dict[str, TableTest]  # Only the absent edges with a p-value of at most 5% are kept.
    edge_p_values: Floats
    alarm_p_values: Floats  # The p-values of all statements and all absent edges.


def family_of(tree: Model, child: str) -> Family:
    """Return the tests on one variable. They are remembered by its staging."""
    return tree.remembered(("family", tree.stagings[child]), partial(_test_family, tree, child))


def _test_family(tree: Model, child: str) -> Family:
    """Test a variable's edges, statements and absent edges."""
    parents = tree.stagings[child].parents
    matrices = [Matrix(tree, parent, child) for parent in parents]
    covered = [each for matrix in matrices for each in covered_statements(matrix)]

    # One call for all the tables is faster, since those of one shape are tested together.
    tables = [*map(_edge_table, matrices), *(np.asarray(each.table) for each in covered)]
    table_p_values = p_values(tables).tolist()
    statement_p_values = table_p_values[len(matrices) :]

    edges = {matrix.parent: _edge_test(matrix, p_value) for matrix, p_value in zip(matrices, table_p_values)}
    statements: dict[str, list[tuple[Statement, TableTest]]] = {parent: [] for parent in parents}
    for each, p_value in zip(covered, statement_p_values):
        statements[each.statement.parent].append((each.statement, statement_test(tree, each, p_value)))

    earlier = varying(tree.levels, tree.earlier(child))
    others = [name for name in earlier if name not in parents and not words.skip_logic(tree, name, child)]
    absent = {}
    absent_p_values = []
    for name, test in absent_edge_tests(tree, child, others):
        absent_p_values.append(test.p_value)
        if test.p_value <= SIGNIFICANCE:
            absent[name] = test

    return Family(
        edges=edges,
        statements=statements,
        absent=absent,
        edge_p_values=np.array([test.p_value for test in edges.values()]),
        alarm_p_values=np.array(statement_p_values + absent_p_values),
    )


def _edge_table(matrix: Matrix) -> Floats:
    """Return the counts of a staging matrix, with its columns as the strata and its rows as the groups."""
    return np.asarray(matrix.counts).swapaxes(0, 1)


def _edge_test(matrix: Matrix, p_value: float) -> TableTest:
    """Return the test of an edge, given the p-value of its table before the test of a trend."""
    tree = matrix.tree
    table = _edge_table(matrix)
    ordered = tree.ordered(matrix.child)
    return TableTest(
        table=table,
        p_value=with_trend_test(p_value, table, tree.ordered(matrix.parent), ordered),
        ordered=ordered,
        wording=partial(words.of_edge, tree, matrix.parent, matrix.child, matrix.column_variables),
        skip_logic=words.skip_logic(tree, matrix.parent, matrix.child),
    )


def statement_test(tree: Model, covered: Covered, p_value: float) -> TableTest:
    """Return the test of a statement, given the p-value of the table that it covers."""
    return TableTest(
        table=np.asarray(covered.table),
        p_value=p_value,
        ordered=tree.ordered(covered.statement.variable),
        wording=partial(words.of_statement, tree, covered),
    )


def absent_edge_tests(tree: Model, child: str, others: list[str]) -> Iterator[tuple[str, TableTest]]:
    """Yield each of `others`, with the test of whether it matters within the child's stages."""
    if not others:
        return
    counts = tree.data()
    outcomes = len(tree.levels[child])
    most_stratum_cells = outcomes * max(len(tree.levels[name]) for name in others)
    stages = _largest_stages(tree.stage_counts(child), most=MAX_CELLS // most_stratum_cells)
    cell_of_row = _stratum_of_rows(tree, child, stages) * outcomes + counts.codes[child]

    def table_of(name: str) -> Floats:
        groups = len(tree.levels[name])
        shape = (len(stages) + 1, outcomes, groups)
        cells = np.bincount(cell_of_row * groups + counts.codes[name], counts.weights, math.prod(shape))
        return cells.astype(np.float64, copy=False).reshape(shape)[:-1].swapaxes(1, 2)

    batch_size = max(_BATCH_CELLS // (most_stratum_cells * len(stages) + 1), 1)
    for first in range(0, len(others), batch_size):
        names = others[first : first + batch_size]
        tables = [table_of(name) for name in names]
        for name, table, p_value in zip(names, tables, p_values(tables).tolist()):
            wording = partial(words.of_absent_edge, tree, name, child, stages.tolist())
            yield name, TableTest(table, p_value, tree.ordered(child), wording)


def _largest_stages(stage_counts: Floats, most: int) -> Ints:
    """Return the stages that have rows, in order, or the `most` largest of them."""
    rows = stage_counts.sum(axis=1)
    largest_first = np.argsort(-rows, kind="stable")
    return np.sort(largest_first[: min(np.count_nonzero(rows), most)])


def _stratum_of_rows(tree: Model, child: str, stages: Ints) -> Ints:
    """Return the position of each row's stage in `stages`. All other stages share one more position."""
    staging = tree.stagings[child]
    stratum_of_stage = np.full(staging.n_stages, len(stages))
    stratum_of_stage[stages] = np.arange(len(stages))
    stratum_of_context = stratum_of_stage[staging.stages.ravel()]
    return stratum_of_context[tree.data().index(staging.parents)]
