"""A model in brief."""

from __future__ import annotations

from ..common.text import counted
from ..data.arcs import Arc
from ..model.matrix import Matrix
from ..model.record import Model
from ..model.statements import Statement, statements_of


def title(tree: Model) -> str:
    return (tree.counts and tree.counts.name) or "Staged tree"


def facts(tree: Model) -> list[str]:
    if not tree.fitted:
        return ["no data", counted(tree.n_parameters, "parameter")]
    return [counted(tree.n, "row"), f"BIC {tree.bic:,.1f}"]


def leading_statements(tree: Model) -> dict[Arc, Statement]:
    """The best-supported statement of each edge that has one. Those with data throughout come first."""
    edges = (edge for edge, label in tree.aldag().edges.items() if label != "total")
    found = {edge: min(statements_of(Matrix(tree, *edge)), key=_weakness) for edge in edges}
    return dict(sorted(found.items(), key=lambda item: _weakness(item[1])))


def _weakness(statement: Statement) -> tuple[bool, float]:
    return statement.n_empty > 0, -(statement.rows or 0)
