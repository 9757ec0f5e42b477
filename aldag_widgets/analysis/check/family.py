"""The tests on one variable: its edges, its statements, and the edges that it lacks.

They depend on its staging and the data alone, so a move leaves those of the other variables as they are.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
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
from ..evidence.p_values import LEVEL, p_values, with_trend
from . import words
from .table_test import TableTest


class Family(NamedTuple):
    """Each dict is by the other end of the edge."""

    edges: dict[str, TableTest]
    statements: dict[str, list[tuple[Statement, TableTest]]]
    absent: dict[str, TableTest]  # only those whose p-value could be a discovery
    edge_p_values: Floats
    alarm_p_values: Floats  # of all statements and absent edges


def family_of(tree: Model, child: str) -> Family:
    return tree.remembered(("family", tree.stagings[child]), partial(_work_out, tree, child))


def _work_out(tree: Model, child: str) -> Family:
    ordered, matrices = tree.ordered(child), [Matrix(tree, p, child) for p in tree.stagings[child].parents]
    covered: list[Covered] = [found for matrix in matrices for found in covered_statements(matrix)]
    tables = [
        *(np.asarray(m.counts).swapaxes(0, 1) for m in matrices),
        *(np.asarray(c.table) for c in covered),
    ]
    wordings = [
        *(partial(words.within, tree, matrix.parent, child, matrix.column_variables) for matrix in matrices),
        *(partial(words.of_statement, tree, found) for found in covered),
    ]
    found = p_values(tables)
    for number, matrix in enumerate(matrices):
        found[number] = with_trend(found[number], tables[number], tree.ordered(matrix.parent), ordered)
    tests = [
        TableTest(table, p, ordered, wording) for table, p, wording in zip(tables, found.tolist(), wordings)
    ]
    edges = {matrix.parent: test for matrix, test in zip(matrices, tests)}
    statements: dict[str, list[tuple[Statement, TableTest]]] = {parent: [] for parent in edges}
    for (statement, _, _), test in zip(covered, tests[len(edges) :]):
        statements[statement.parent].append((statement, test))
    for parent in edges:
        if logic := words.logic(tree, parent, child):
            edges[parent] = replace(edges[parent], logic=logic)
    earlier = varying(tree.levels, tree.earlier(child))
    others = [name for name in earlier if name not in edges and not words.logic(tree, name, child)]
    absent, all_absent = {}, []
    for name, test in absent_tests(tree, child, others):
        all_absent.append(test.p_value)
        if test.p_value <= LEVEL:
            absent[name] = test
    return Family(edges, statements, absent, found[: len(edges)], np.append(found[len(edges) :], all_absent))


def absent_tests(tree: Model, child: str, others: list[str]) -> Iterator[tuple[str, TableTest]]:
    """Does each of `others` matter within the child's stages?"""
    if not others:
        return
    counts, outcomes = tree.data(), len(tree.levels[child])
    widest = outcomes * max(len(tree.levels[name]) for name in others)
    stages = _telling_stages(tree.stage_counts(child), MAX_CELLS // widest)
    staging, stratum = tree.stagings[child], np.full(tree.stagings[child].n_stages, len(stages))
    stratum[stages] = np.arange(len(stages))
    cell = stratum[staging.stages.ravel()][counts.index(staging.parents)] * outcomes + counts.codes[child]

    def table(name: str) -> Floats:
        shape = (len(stages) + 1, outcomes, len(tree.levels[name]))
        crossed = np.bincount(cell * shape[2] + counts.codes[name], counts.weights, math.prod(shape))
        return crossed.astype(np.float64, copy=False).reshape(shape)[:-1].swapaxes(1, 2)

    step = max(MAX_CELLS // 10 // (widest * len(stages) + 1), 1)
    for names in (others[first : first + step] for first in range(0, len(others), step)):
        tables = list(map(table, names))
        for name, crossed, p_value in zip(names, tables, p_values(tables).tolist()):
            wording = partial(words.of_absent_edge, tree, name, child, stages.tolist())
            yield name, TableTest(crossed, p_value, tree.ordered(child), wording)


def _telling_stages(counts: Floats, most: int) -> Ints:
    """The stages that have rows; the largest ones, if there are too many to hold."""
    rows = counts.sum(axis=1)
    return np.sort(np.argsort(-rows, kind="stable")[: min(np.count_nonzero(rows), most)])
