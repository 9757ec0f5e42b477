"""The check of a tree, which turns the tests on its variables into verdicts."""

from __future__ import annotations

from functools import cached_property, partial
from typing import NamedTuple

from ...common.errors import AldagError
from ...common.notes import Note
from ...common.progress import track
from ...common.text import counted
from ...data.arcs import Arc
from ...model.construct import varying
from ...model.record import Model
from ...model.statements import Statement
from ...model.verdicts import CANNOT_CHECK, CHANCE, CONTRADICTED, LEFT_OUT, SUPPORTED, VerdictText
from .cutoffs import Cutoffs, separate_cutoffs, separate_target, shared_cutoffs
from .family import Family, absent_edge_tests, family_of
from .table_test import TableTest


class Verdict(NamedTuple):
    """The verdict on an edge, on an absent edge, or on one of an edge's statements."""

    edge: Arc
    word: str  # The verdict itself, such as "supported", "holds" or "contradicted".
    test: TableTest
    statement: Statement | None = None
    searched: bool = False  # Whether a search made the statement, and not the user.

    @property
    def text(self) -> VerdictText:
        """The verdict as people read it."""
        text = VerdictText(self.word, self.test.p_value, self.test.size_with_bound(self.word))
        return text._replace(source="The search assumed that") if self.searched else text


class TreeCheck:
    """The verdicts on a tree, with false discoveries controlled over all that a search looked at.

    It holds the verdicts on `children` only, but each of them is the same as in a check of the whole tree.
    """

    def __init__(self, tree: Model, families: dict[str, Family], children: tuple[str, ...]) -> None:
        self._searched = tree.origin is not None
        self._families = {child: family for child, family in families.items() if child in children}
        self._shared_cutoffs = shared_cutoffs(tree, families)
        self._separate_cutoffs = separate_cutoffs(tree, families)
        self.edges: dict[Arc, Verdict] = {}
        for child, family in self._families.items():
            for parent, test in family.edges.items():
                self.edges[parent, child] = _edge_verdict((parent, child), test, self.cutoffs(child))

    def cutoffs(self, child: str) -> Cutoffs:
        """Return the p-values up to which a test on this variable is a discovery."""
        return self._separate_cutoffs.get(child, self._shared_cutoffs)

    def statements(self, edge: Arc) -> list[Verdict]:
        """Return the verdicts on an edge's statements, in the order of `covered_statements`."""
        return [self.statement(edge, position) for position in range(len(self._statement_tests(edge)))]

    def statement(self, edge: Arc, position: int) -> Verdict:
        """Return the verdict on one of an edge's statements."""
        _, child = edge
        statement, test = self._statement_tests(edge)[position]
        word = test.verdict_on_equality(self.cutoffs(child).alarm)
        return Verdict(edge, word, test, statement, self._searched)

    def _statement_tests(self, edge: Arc) -> list[tuple[Statement, TableTest]]:
        parent, child = edge
        return self._families[child].statements[parent]

    @cached_property
    def chance(self) -> list[Verdict]:
        """The edges that could be chance, with the largest p-value first."""
        unsupported = [verdict for verdict in self.edges.values() if verdict.word == CHANCE]
        verdicts = [verdict for verdict in unsupported if not verdict.test.skip_logic]
        return sorted(verdicts, key=lambda verdict: -verdict.test.p_value)

    @cached_property
    def contradicted(self) -> list[Verdict]:
        """The statements that the data contradict, with the largest difference first."""
        discoveries = []
        for edge in self.edges:
            cutoff = self.cutoffs(edge[1]).alarm
            for position, (_, test) in enumerate(self._statement_tests(edge)):
                # A verdict needs the sizes, which are slow, so the p-value is looked at first.
                if test.p_value <= cutoff:
                    discoveries.append(self.statement(edge, position))
        return _largest_first([verdict for verdict in discoveries if verdict.word == CONTRADICTED])

    @cached_property
    def left_out(self) -> dict[Arc, Verdict]:
        """The absent edges that matter, slight ones too, with the largest difference first."""
        verdicts = []
        for child, family in self._families.items():
            for parent, test in family.absent.items():
                if test.p_value <= self.cutoffs(child).alarm:
                    verdicts.append(Verdict((parent, child), LEFT_OUT, test))
        return {verdict.edge: verdict for verdict in _largest_first(verdicts)}

    @cached_property
    def missed(self) -> list[Verdict]:
        """The left-out edges that are not slight, and so raise an alarm."""
        return [verdict for verdict in self.left_out.values() if not verdict.test.slight]

    @property
    def failures(self) -> list[Verdict]:
        """All the verdicts that fail, the worst first.

        Contradicted statements and missed edges come first, ordered by the lower bound of their difference.
        The edges that could be chance follow.
        """
        alarms = sorted([*self.contradicted, *self.missed], key=lambda verdict: -verdict.test.lower_bound)
        return [*alarms, *self.chance]

    @property
    def summary(self) -> str:
        """The result of the check in one clause."""
        edges = sum(not verdict.test.skip_logic for verdict in self.edges.values())
        faults = []
        if self.contradicted:
            faults.append(f"{counted(len(self.contradicted), 'statement')} contradicted")
        if self.missed:
            faults.append(f"{counted(len(self.missed), 'dependence')} left out")
        if self.chance:
            faults.append(f"{len(self.chance):,} of {counted(edges, 'edge')} could be chance")
        if faults:
            return ", ".join(faults)
        if not edges:
            no_edges = "no edges but the questionnaire’s own" if self.edges else "no edges"
            dependence = "sizeable dependence" if self.left_out else "dependence"
            return f"{no_edges}, and the data show no {dependence}"
        subject = {1: "the edge is", 2: "both edges are"}.get(edges, f"all {edges:,} edges are")
        return f"{subject} supported, and nothing is contradicted"

    @property
    def brief(self) -> str:
        """The summary in as few words as a header has room for."""
        counts = {CONTRADICTED: len(self.contradicted), LEFT_OUT: len(self.missed), CHANCE: len(self.chance)}
        faults = [f"{count:,} {word}" for word, count in counts.items() if count]
        if len(faults) > 1:
            return ", ".join(faults)
        return self.summary.partition(", and ")[0]


def _edge_verdict(edge: Arc, test: TableTest, cutoffs: Cutoffs) -> Verdict:
    return Verdict(edge, SUPPORTED if test.p_value <= cutoffs.edge else CHANCE, test)


def _largest_first(verdicts: list[Verdict]) -> list[Verdict]:
    return sorted(verdicts, key=lambda verdict: -verdict.test.difference)


def require_data(tree: Model) -> None:
    """Raise an error if the tree has no data to be checked against."""
    if not tree.fitted:
        raise AldagError(Note("no data", CANNOT_CHECK, advice="Call tree.fit(data) first."))


def check_of(tree: Model, variable: str | None = None) -> TreeCheck:
    """Return the check of a tree, or of one of its variables.

    A dependence subtree has the verdicts that its last variable has in the whole tree.
    """
    require_data(tree)
    children: tuple[str, ...]
    if variable is not None:
        children = (variable,)
    elif tree.whole:
        children = tree.variables[-1:]
    else:
        children = tree.variables
    whole = tree.whole or tree
    key = ("check", children, whole.origin is None, separate_target(whole), *whole.stagings.values())
    return whole.remembered(key, partial(_run_check, whole, children))


def _run_check(tree: Model, children: tuple[str, ...]) -> TreeCheck:
    """Test every variable that shares its cutoffs with `children`, and return the check of those children."""
    is_separate = children == (separate_target(tree),)
    names = varying(tree.levels, children if is_separate else tree.variables)
    families = {}
    with track("Checking against the data", len(names)) as progress:
        for name in names:
            families[name] = family_of(tree, name)
            progress.advance()
    return TreeCheck(tree, families, children)


def check_for(tree: Model, child: str) -> TreeCheck:
    """Return a check that has the verdicts on one variable, with as little work as that takes."""
    return check_of(tree, child if child == separate_target(tree) else None)


def verdict_on_edge(tree: Model, edge: Arc) -> Verdict:
    """Return the verdict on the edge between a pair of variables, whether or not the tree has that edge.

    An absent edge is "left out" if the check found that it matters. Any other absent edge is judged as a
    statement of independence.
    """
    parent, child = edge
    check = check_for(tree, child)
    if verdict := check.edges.get(edge) or check.left_out.get(edge):
        return verdict
    if parent in tree.stagings[child].parents:
        # The check of a dependence subtree holds only the edges into its last variable.
        return _edge_verdict(edge, family_of(tree, child).edges[parent], check.cutoffs(child))
    test = dict(absent_edge_tests(tree, child, [parent]))[parent]
    return Verdict(edge, test.verdict_on_equality(check.cutoffs(child).alarm), test)
