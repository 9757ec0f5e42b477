"""The title, the few facts and the leading statements that sum up a model."""

from __future__ import annotations

from ..analysis.check.tree_check import Verdict, leading, statements_with_verdicts
from ..common.text import counted
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.statements import Statement
from .graph import NO_EDGES


def title(tree: Model) -> str:
    """Return the name of the tree's data, or a general title if they have none."""
    if tree.counts and tree.counts.name:
        return tree.counts.name
    return "Staged tree"


def facts(tree: Model) -> list[str]:
    """Return the number of rows and the BIC in words. A tree without data gives its number of parameters."""
    if not tree.fitted:
        return ["no data", counted(tree.n_parameters, "parameter")]
    return [counted(tree.respondents, "row"), f"BIC {tree.bic:,.1f}"]


def leading_statements(tree: Model) -> list[tuple[Statement, Verdict | None]]:
    """Return the best statement of each edge, with its verdict, for a first look at the model.

    An edge is passed over if it fails the check, or if the rows of its best statement offer nothing to
    compare. If the tree has no data, each edge gives its first statement, and the verdict is None.
    """
    if tree.fitted:
        return [(verdict.statement, verdict) for verdict in leading(tree) if verdict.statement]
    first_statements = []
    for edge in tree.aldag().edges:
        statements = statements_with_verdicts(Matrix(tree, *edge))
        if statements:
            first_statements.append(statements[0])
    return first_statements


def nothing_leads(tree: Model) -> str:
    """Return the sentence that says why a tree has no leading statement."""
    labels = set(tree.aldag().edges.values())
    if not labels:
        return NO_EDGES
    if labels == {"total"}:
        return "Every edge is total: in the model, each variable depends on each of its parents in all cases."
    return "None of its statements passes the check."
