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
from ...model.verdicts import CANNOT_CHECK, CHANCE, CONTRADICTED, HOLDS, LEFT_OUT, SUPPORTED, TOO_FEW, Verdict
from ..evidence.p_values import cutoff, p_values
from . import words
from .family import Family, absent_trials, family_of
from .trial import Trial


class Ruling(NamedTuple):
    """The verdict on an edge, on an absent edge, or on one of an edge's statements."""

    edge: Arc
    word: str
    trial: Trial
    statement: Statement | None = None
    searched: bool = False

    @property
    def verdict(self) -> Verdict:
        verdict = Verdict(self.word, self.trial.p_value, self.trial.likeness_size(self.word))
        return verdict._replace(source="The search assumed that") if self.searched else verdict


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


class Audit:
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
            (parent, child): Ruling(
                (parent, child), SUPPORTED if trial.p_value <= self.cutoffs(child).edge else CHANCE, trial
            )
            for child, family in self._families.items()
            for parent, trial in family.edges.items()
        }

    def cutoffs(self, child: str) -> Cutoffs:
        """Return the p-values up to which a test on this variable is a discovery."""
        return self._own_cutoffs.get(child, self._shared_cutoffs)

    def statements(self, edge: Arc) -> list[Ruling]:
        """In the order of `covered_statements`."""
        return [
            self.statement(edge, number) for number in range(len(self._families[edge[1]].statements[edge[0]]))
        ]

    def statement(self, edge: Arc, number: int) -> Ruling:
        statement, trial = self._families[edge[1]].statements[edge[0]][number]
        return Ruling(edge, trial.likeness(self.cutoffs(edge[1]).alarm), trial, statement, self._searched)

    @cached_property
    def chance(self) -> list[Ruling]:
        """The likeliest to be chance first."""
        doubted = (r for r in self.edges.values() if r.word == CHANCE and not r.trial.logic)
        return sorted(doubted, key=lambda r: -r.trial.p_value)

    @cached_property
    def contradicted(self) -> list[Ruling]:
        """The largest difference first."""
        suspects = (
            self.statement(edge, number)
            for edge in self.edges
            for number, (_, trial) in enumerate(self._families[edge[1]].statements[edge[0]])
            if trial.p_value <= self.cutoffs(edge[1]).alarm
        )
        return sorted((r for r in suspects if r.word == CONTRADICTED), key=lambda r: -r.trial.difference)

    @cached_property
    def left_out(self) -> dict[Arc, Ruling]:
        """The largest difference first. Slight ones are among them."""
        found = [
            Ruling((parent, child), LEFT_OUT, trial)
            for child, family in self._families.items()
            for parent, trial in family.absent.items()
            if trial.p_value <= self.cutoffs(child).alarm
        ]
        return {ruling.edge: ruling for ruling in sorted(found, key=lambda ruling: -ruling.trial.difference)}

    @cached_property
    def missed(self) -> list[Ruling]:
        """The left-out edges that raise an alarm."""
        return [ruling for ruling in self.left_out.values() if not ruling.trial.slight]

    @property
    def failures(self) -> list[Ruling]:
        """Worst first: what the model denies, by the size that is sure, then what it may have made up."""
        return [*sorted([*self.contradicted, *self.missed], key=lambda r: -r.trial.sure), *self.chance]

    @property
    def summary(self) -> str:
        edges, chance = sum(not ruling.trial.logic for ruling in self.edges.values()), len(self.chance)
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


def audit(tree: Model, variable: str | None = None) -> Audit:
    """A dependence subtree has the verdicts of its last variable in the whole tree."""
    if not tree.fitted:
        raise AldagError(Note("no data", CANNOT_CHECK, advice="Call tree.fit(data) first."))
    whole = tree.whole or tree
    children = (variable,) if variable is not None else tree.variables[-1:] if tree.whole else tree.variables

    def work_out() -> Audit:
        is_apart = children == (_checked_apart(whole),)
        names = varying(whole.levels, children if is_apart else whole.variables)
        families = {}
        with track("Checking against the data", len(names)) as progress:
            for name in names:
                families[name] = family_of(whole, name)
                progress.advance()
        return Audit(whole, families, children)

    return whole.remembered(
        ("audit", children, whole.origin is None, _checked_apart(whole), *whole.stagings.values()), work_out
    )


def audit_for(tree: Model, child: str) -> Audit:
    """Return an audit that has the verdicts on one variable, with as little work as that takes."""
    return audit(tree, child if child == _checked_apart(tree) else None)


def summary_line(tree: Model) -> str:
    return f"Check: {audit(tree).summary}." if tree.fitted else CANNOT_CHECK


def _in_audit(matrix: Matrix) -> bool:
    """The paper's full matrix is not, nor that of an absent edge, nor one high in a dependence subtree."""
    tree, short = matrix.tree, tuple(name for name in matrix.staging.parents if name != matrix.parent)
    return (
        bool(matrix.label)
        and matrix.column_variables == short
        and (not tree.whole or matrix.child == tree.variables[-1])
    )


def ruled_statements(matrix: Matrix) -> list[tuple[Statement, Ruling | None]]:
    """Without rulings if the tree has no data."""
    tree, edge = matrix.tree, (matrix.parent, matrix.child)
    if not tree.fitted:
        return [(covered.statement, None) for covered in covered_statements(matrix)]
    if _in_audit(matrix):
        return [
            (ruling.statement, ruling)
            for ruling in audit_for(tree, matrix.child).statements(edge)
            if ruling.statement
        ]
    return [(covered.statement, _own_ruling(tree, covered)) for covered in covered_statements(matrix)]


def all_statements(tree: Model) -> list[tuple[Statement, Ruling | None]]:
    return [found for edge in tree.aldag().edges for found in ruled_statements(Matrix(tree, *edge))]


def _own_ruling(tree: Model, covered: Covered) -> Ruling:
    table, statement = np.asarray(covered.table), covered.statement
    wording = partial(words.of_statement, tree, covered)
    trial = Trial(table, float(p_values([table])[0]), tree.ordered(statement.variable), wording)
    word = trial.likeness(audit_for(tree, statement.variable).cutoffs(statement.variable).alarm)
    return Ruling((statement.parent, statement.variable), word, trial, statement, bool(tree.origin))


def _verdict(matrix: Matrix, number: int, covered: Covered) -> Verdict:
    if _in_audit(matrix):
        return audit_for(matrix.tree, matrix.child).statement((matrix.parent, matrix.child), number).verdict
    return _own_ruling(matrix.tree, covered).verdict


def judged_statements(matrix: Matrix) -> tuple[Statement, ...]:
    """The statements as users get them: each works out its verdict when asked."""
    return tuple(
        replace(
            covered.statement,
            _judge=partial(_verdict, matrix, number, covered) if matrix.tree.fitted else None,
        )
        for number, covered in enumerate(covered_statements(matrix))
    )


def edge_ruling(tree: Model, edge: Arc) -> Ruling:
    """Of any pair. An absent edge that is not left out gets the verdict of a statement."""
    parent, child = edge
    checked = audit_for(tree, child)
    if known := checked.edges.get(edge) or checked.left_out.get(edge):
        return known
    if parent in tree.stagings[child].parents:  # high in a dependence subtree
        trial = family_of(tree, child).edges[parent]
        return Ruling(edge, SUPPORTED if trial.p_value <= checked.cutoffs(child).edge else CHANCE, trial)
    ((_, trial),) = absent_trials(tree, child, [parent])
    return Ruling(edge, trial.likeness(checked.cutoffs(child).alarm), trial)


def telling_event(tree: Model, child: str, parent: str | None = None) -> tuple[int, ...] | None:
    """The levels of `child` whose share shows most: of what fails, or else of what an edge says."""
    if not tree.fitted:
        return None
    checked = audit_for(tree, child)
    rulings = [r for r in checked.contradicted if r.edge[1] == child and parent in (None, r.edge[0])]
    if parent is not None:
        rulings.append(edge_ruling(tree, (parent, child)))
    else:
        rulings += sorted(
            (r for r in checked.edges.values() if r.edge[1] == child), key=lambda r: r.trial.p_value
        )
    return next((ruling.trial.contrast.event for ruling in rulings if ruling.trial.contrast), None)


def standing(ruling: Ruling) -> tuple[bool, bool, bool, float]:
    """Sorts statements for a reader: what is contradicted first, and what concerns nobody last."""
    assert ruling.statement is not None
    return (
        ruling.word != CONTRADICTED,
        ruling.trial.vacuous,
        ruling.word == TOO_FEW,
        -(ruling.statement.rows or 0),
    )


def leading(tree: Model) -> list[Ruling]:
    """The best statement of each edge that is fit to open on, those that hold first."""
    checked, found = audit(tree), []
    doubted = {ruling.edge for ruling in (*checked.chance, *checked.contradicted)}
    doubted |= {edge for edge, ruling in checked.edges.items() if ruling.trial.logic}
    for edge in checked.edges.keys() - doubted:
        best = min(checked.statements(edge), key=standing, default=None)
        if best is not None and not best.trial.vacuous:
            found.append(best)
    return sorted(found, key=lambda ruling: (ruling.word != HOLDS, standing(ruling), ruling.edge))
