"""The verdicts on a whole tree, with false discoveries controlled over all that a search looked at."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...common.errors import AldagError
from ...common.notes import Note
from ...common.progress import track
from ...common.text import counted
from ...data.arcs import Arc
from ...model.construct import varying
from ...model.matrix import Matrix
from ...model.reading import Covered, covered_statements
from ...model.record import Model
from ...model.statements import Statement
from ...model.verdicts import (
    CANNOT_CHECK,
    CHANCE,
    CONTRADICTED,
    HOLDS,
    LEFT_OUT,
    SUPPORTED,
    TOO_FEW,
    VerdictText,
)
from ..evidence.p_values import cutoff, p_values
from . import words
from .family import Family, absent_tests, family_of
from .table_test import TableTest


class Verdict(NamedTuple):
    """The verdict on an edge, on an absent edge, or on one of an edge's statements."""

    edge: Arc
    word: str
    test: TableTest
    statement: Statement | None = None
    searched: bool = False

    @property
    def text(self) -> VerdictText:
        text = VerdictText(self.word, self.test.p_value, self.test.size_with_bound(self.word))
        return text._replace(source="The search assumed that") if self.searched else text


class Cutoffs(NamedTuple):
    edge: float
    alarm: float


def _cutoffs(families: list[Family], pairs: int) -> Cutoffs:
    """Return Benjamini and Hochberg's limits. Every pair counts as a test, since a search looked at all."""
    edges = np.concatenate([np.zeros(0), *(family.edge_p_values for family in families)])
    alarms = np.concatenate([np.zeros(0), *(family.alarm_p_values for family in families)])
    return Cutoffs(cutoff(edges, pairs), cutoff(alarms, len(alarms) + len(edges)))


def _checked_apart(tree: Model) -> str | None:
    """Return the target of a finely cut tree. Its tests have their own allowance, and so need no others."""
    return tree.origin.target if tree.origin and tree.fine else None


class TreeCheck:
    """Edges are one family of tests. Statements and absent edges, which raise alarms, are another.

    `children` limits the verdicts to those variables, and leaves each as it is in the whole tree.
    """

    def __init__(self, tree: Model, families: dict[str, Family], children: tuple[str, ...]) -> None:
        self._searched = tree.origin is not None
        self._families = {child: family for child, family in families.items() if child in children}
        rest = {name: family for name, family in families.items() if name != _checked_apart(tree)}
        self._shared_cutoffs = _cutoffs(list(rest.values()), math.comb(len(rest), 2))
        self._own_cutoffs = {
            name: _cutoffs([families[name]], len(tree.variables) - 1)
            for name in families.keys() - rest.keys()
        }
        self.edges = {
            (parent, child): Verdict(
                (parent, child), SUPPORTED if test.p_value <= self.cutoffs(child).edge else CHANCE, test
            )
            for child, family in self._families.items()
            for parent, test in family.edges.items()
        }

    def cutoffs(self, child: str) -> Cutoffs:
        """Return the p-values up to which a test on this variable is a discovery."""
        return self._own_cutoffs.get(child, self._shared_cutoffs)

    def statements(self, edge: Arc) -> list[Verdict]:
        """In the order of `covered_statements`."""
        return [
            self.statement(edge, number) for number in range(len(self._families[edge[1]].statements[edge[0]]))
        ]

    def statement(self, edge: Arc, number: int) -> Verdict:
        statement, test = self._families[edge[1]].statements[edge[0]][number]
        return Verdict(
            edge, test.verdict_on_equality(self.cutoffs(edge[1]).alarm), test, statement, self._searched
        )

    @cached_property
    def chance(self) -> list[Verdict]:
        """The likeliest to be chance first."""
        doubted = (r for r in self.edges.values() if r.word == CHANCE and not r.test.logic)
        return sorted(doubted, key=lambda r: -r.test.p_value)

    @cached_property
    def contradicted(self) -> list[Verdict]:
        """The largest difference first."""
        suspects = (
            self.statement(edge, number)
            for edge in self.edges
            for number, (_, test) in enumerate(self._families[edge[1]].statements[edge[0]])
            if test.p_value <= self.cutoffs(edge[1]).alarm
        )
        return sorted((r for r in suspects if r.word == CONTRADICTED), key=lambda r: -r.test.difference)

    @cached_property
    def left_out(self) -> dict[Arc, Verdict]:
        """The largest difference first. Slight ones are among them."""
        found = [
            Verdict((parent, child), LEFT_OUT, test)
            for child, family in self._families.items()
            for parent, test in family.absent.items()
            if test.p_value <= self.cutoffs(child).alarm
        ]
        return {
            verdict.edge: verdict for verdict in sorted(found, key=lambda verdict: -verdict.test.difference)
        }

    @cached_property
    def missed(self) -> list[Verdict]:
        """The left-out edges that raise an alarm."""
        return [verdict for verdict in self.left_out.values() if not verdict.test.slight]

    @property
    def failures(self) -> list[Verdict]:
        """Worst first: what the model denies, by the size that is sure, then what it may have made up."""
        return [*sorted([*self.contradicted, *self.missed], key=lambda r: -r.test.lower_bound), *self.chance]

    @property
    def summary(self) -> str:
        edges, chance = sum(not verdict.test.logic for verdict in self.edges.values()), len(self.chance)
        faults = [f"{counted(len(self.contradicted), 'statement')} contradicted"] * bool(self.contradicted)
        faults += [f"{counted(len(self.missed), 'dependence')} left out"] * bool(self.missed)
        faults += [f"{chance:,} of {counted(edges, 'edge')} could be chance"] * bool(chance)
        if faults:
            return ", ".join(faults)
        if not edges:
            own = " but the questionnaire’s own" * bool(self.edges)
            return f"no edges{own}, and the data show no {'sizeable ' * bool(self.left_out)}dependence"
        subject = "the edge is" if edges == 1 else f"all {edges:,} edges are"
        return f"{subject} supported, and nothing is contradicted"

    @property
    def brief(self) -> str:
        """The summary in as few words as a header has room for."""
        counts = {CONTRADICTED: len(self.contradicted), LEFT_OUT: len(self.missed), CHANCE: len(self.chance)}
        faults = [f"{count:,} {word}" for word, count in counts.items() if count]
        if len(faults) > 1:
            return ", ".join(faults)
        return self.summary.partition(", and ")[0]


def check_of(tree: Model, variable: str | None = None) -> TreeCheck:
    """A dependence subtree has the verdicts of its last variable in the whole tree."""
    if not tree.fitted:
        raise AldagError(Note("no data", CANNOT_CHECK, advice="Call tree.fit(data) first."))
    whole = tree.whole or tree
    children = (variable,) if variable is not None else tree.variables[-1:] if tree.whole else tree.variables

    def work_out() -> TreeCheck:
        is_apart = children == (_checked_apart(whole),)
        names = varying(whole.levels, children if is_apart else whole.variables)
        families = {}
        with track("Checking against the data", len(names)) as progress:
            for name in names:
                families[name] = family_of(whole, name)
                progress.advance()
        return TreeCheck(whole, families, children)

    return whole.remembered(
        ("check", children, whole.origin is None, _checked_apart(whole), *whole.stagings.values()), work_out
    )


def check_for(tree: Model, child: str) -> TreeCheck:
    """Return a check that has the verdicts on one variable, with as little work as that takes."""
    return check_of(tree, child if child == _checked_apart(tree) else None)


def summary_line(tree: Model) -> str:
    return f"Check: {check_of(tree).summary}." if tree.fitted else CANNOT_CHECK


def _is_in_check(matrix: Matrix) -> bool:
    """The paper's full matrix is not, nor that of an absent edge, nor one high in a dependence subtree."""
    tree, short = matrix.tree, tuple(name for name in matrix.staging.parents if name != matrix.parent)
    return (
        bool(matrix.label)
        and matrix.column_variables == short
        and (not tree.whole or matrix.child == tree.variables[-1])
    )


def statements_with_verdicts(matrix: Matrix) -> list[tuple[Statement, Verdict | None]]:
    """Without verdicts if the tree has no data."""
    tree, edge = matrix.tree, (matrix.parent, matrix.child)
    if not tree.fitted:
        return [(covered.statement, None) for covered in covered_statements(matrix)]
    if _is_in_check(matrix):
        return [
            (verdict.statement, verdict)
            for verdict in check_for(tree, matrix.child).statements(edge)
            if verdict.statement
        ]
    return [(covered.statement, _own_verdict(tree, covered)) for covered in covered_statements(matrix)]


def all_statements(tree: Model) -> list[tuple[Statement, Verdict | None]]:
    return [found for edge in tree.aldag().edges for found in statements_with_verdicts(Matrix(tree, *edge))]


def _own_verdict(tree: Model, covered: Covered) -> Verdict:
    table, statement = np.asarray(covered.table), covered.statement
    wording = partial(words.of_statement, tree, covered)
    test = TableTest(table, float(p_values([table])[0]), tree.ordered(statement.variable), wording)
    word = test.verdict_on_equality(check_for(tree, statement.variable).cutoffs(statement.variable).alarm)
    return Verdict((statement.parent, statement.variable), word, test, statement, bool(tree.origin))


def _verdict_text(matrix: Matrix, number: int, covered: Covered) -> VerdictText:
    if _is_in_check(matrix):
        return check_for(matrix.tree, matrix.child).statement((matrix.parent, matrix.child), number).text
    return _own_verdict(matrix.tree, covered).text


def judged_statements(matrix: Matrix) -> tuple[Statement, ...]:
    """The statements as users get them: each works out its verdict when asked."""
    return tuple(
        replace(
            covered.statement,
            _judge=partial(_verdict_text, matrix, number, covered) if matrix.tree.fitted else None,
        )
        for number, covered in enumerate(covered_statements(matrix))
    )


def verdict_on_edge(tree: Model, edge: Arc) -> Verdict:
    """Of any pair. An absent edge that is not left out gets the verdict of a statement."""
    parent, child = edge
    checked = check_for(tree, child)
    if known := checked.edges.get(edge) or checked.left_out.get(edge):
        return known
    if parent in tree.stagings[child].parents:  # high in a dependence subtree
        test = family_of(tree, child).edges[parent]
        return Verdict(edge, SUPPORTED if test.p_value <= checked.cutoffs(child).edge else CHANCE, test)
    ((_, test),) = absent_tests(tree, child, [parent])
    return Verdict(edge, test.verdict_on_equality(checked.cutoffs(child).alarm), test)


def telling_event(tree: Model, child: str, parent: str | None = None) -> tuple[int, ...] | None:
    """The levels of `child` whose share shows most: of what fails, or else of what an edge says."""
    if not tree.fitted:
        return None
    checked = check_for(tree, child)
    verdicts = [r for r in checked.contradicted if r.edge[1] == child and parent in (None, r.edge[0])]
    if parent is not None:
        verdicts.append(verdict_on_edge(tree, (parent, child)))
    else:
        verdicts += sorted(
            (r for r in checked.edges.values() if r.edge[1] == child), key=lambda r: r.test.p_value
        )
    return next((verdict.test.contrast.event for verdict in verdicts if verdict.test.contrast), None)


def standing(verdict: Verdict) -> tuple[bool, bool, bool, float]:
    """Sorts statements for a reader: what is contradicted first, and what concerns nobody last."""
    assert verdict.statement is not None
    return (
        verdict.word != CONTRADICTED,
        verdict.test.vacuous,
        verdict.word == TOO_FEW,
        -(verdict.statement.rows or 0),
    )


def leading(tree: Model) -> list[Verdict]:
    """The best statement of each edge that is fit to open on, those that hold first."""
    checked, found = check_of(tree), []
    doubted = {verdict.edge for verdict in (*checked.chance, *checked.contradicted)}
    doubted |= {edge for edge, verdict in checked.edges.items() if verdict.test.logic}
    for edge in checked.edges.keys() - doubted:
        best = min(checked.statements(edge), key=standing, default=None)
        if best is not None and not best.test.vacuous:
            found.append(best)
    return sorted(found, key=lambda verdict: (verdict.word != HOLDS, standing(verdict), verdict.edge))
