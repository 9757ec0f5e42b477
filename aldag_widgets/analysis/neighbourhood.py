"""Which variables to show of a graph that is too large to read."""

from __future__ import annotations

from ..model.record import Model
from .tables import edge_strengths


def neighbourhood(tree: Model, centre: str | None, size: int) -> set[str]:
    """Return about `size` variables, taken edge by edge.

    The centre's own edges come first, and then the strongest that touch what is already chosen. Without a
    centre, the strongest edges are taken wherever they are.
    """
    strengths = edge_strengths(tree) if tree.fitted else dict.fromkeys(tree.aldag().edges, 0.0)
    edges = sorted(strengths, key=lambda edge: (centre not in edge, -strengths[edge]))
    chosen = {centre} if centre else set()
    while len(chosen) < size:
        edges = [edge for edge in edges if not chosen.issuperset(edge)]
        if not edges:
            break
        touching = (edge for edge in edges if centre and chosen.intersection(edge))
        chosen.update(next(touching, edges[0]))
    others = [name for name in tree.variables if name not in chosen]
    vacancies = max(size - len(chosen), 0)
    return chosen | set(others[:vacancies])
