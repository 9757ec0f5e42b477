"""Which variables to show of a graph that is too large to read."""

from __future__ import annotations

from ..model.record import Model
from .tables import edge_strengths


def neighbourhood(tree: Model, centre: str | None, size: int) -> set[str]:
    """The centre's own neighbours, then outwards along the strongest edges; without one, those edges."""
    strengths = edge_strengths(tree) if tree.fitted else dict.fromkeys(tree.aldag().edges, 0.0)
    edges = sorted(strengths, key=lambda edge: (centre not in edge, -strengths[edge]))
    chosen = {centre} if centre else set()
    while len(chosen) < size and (edges := [edge for edge in edges if not chosen.issuperset(edge)]):
        touching = (edge for edge in edges if centre and chosen.intersection(edge))
        chosen.update(next(touching, edges[0]))
    rest = [name for name in tree.variables if name not in chosen]
    return chosen | set(rest[: max(size - len(chosen), 0)])
