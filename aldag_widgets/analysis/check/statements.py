"""The statements of any staging matrix, each with its verdict."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...model.matrix import Matrix
from ...model.reading import Covered, covered_statements
from ...model.record import Model
from ...model.statements import Statement
from ...model.verdicts import VerdictText
from ..evidence.p_values import p_values
from .family import statement_test
from .verdicts import Verdict, check_for


def statements_with_verdicts(matrix: Matrix) -> list[tuple[Statement, Verdict | None]]:
    """Return each statement of a matrix with its verdict, which is None if the tree has no data."""
    tree = matrix.tree
    if not tree.fitted:
        return [(covered.statement, None) for covered in covered_statements(matrix)]
    if _is_in_check(matrix):
        verdicts = check_for(tree, matrix.child).statements((matrix.parent, matrix.child))
        return [(verdict.statement, verdict) for verdict in verdicts if verdict.statement]
    return [(covered.statement, _extra_verdict(tree, covered)) for covered in covered_statements(matrix)]


def all_statements(tree: Model) -> list[tuple[Statement, Verdict | None]]:
    """Return the statements of all the edges, each with its verdict."""
    statements = []
    for parent, child in tree.aldag().edges:
        statements += statements_with_verdicts(Matrix(tree, parent, child))
    return statements


def judged_statements(matrix: Matrix) -> tuple[Statement, ...]:
    """Return the statements as users get them: each works out its verdict when it is asked for."""
    statements = []
    for position, covered in enumerate(covered_statements(matrix)):
        judge = partial(_verdict_text, matrix, position, covered) if matrix.tree.fitted else None
        statements.append(replace(covered.statement, _judge=judge))
    return tuple(statements)


def _verdict_text(matrix: Matrix, position: int, covered: Covered) -> VerdictText:
    if _is_in_check(matrix):
        check = check_for(matrix.tree, matrix.child)
        return check.statement((matrix.parent, matrix.child), position).text
    return _extra_verdict(matrix.tree, covered).text


def _is_in_check(matrix: Matrix) -> bool:
    """Return whether the check of the tree has tested the statements of this matrix.

    The check does not cover an absent edge, or a matrix whose columns range over more than the child's other
    parents. In a dependence subtree, it covers only the edges into the last variable.
    """
    tree = matrix.tree
    other_parents = tuple(name for name in matrix.staging.parents if name != matrix.parent)
    is_child_checked = not tree.whole or matrix.child == tree.variables[-1]
    return bool(matrix.label) and matrix.column_variables == other_parents and is_child_checked


def _extra_verdict(tree: Model, covered: Covered) -> Verdict:
    """Return the verdict on a statement that the check has not tested, by the check's own cutoff."""
    statement = covered.statement
    child = statement.variable
    (p_value,) = p_values([np.asarray(covered.table)]).tolist()
    test = statement_test(tree, covered, p_value)
    word = test.verdict_on_equality(check_for(tree, child).cutoffs(child).alarm)
    return Verdict((statement.parent, child), word, test, statement, searched=bool(tree.origin))
