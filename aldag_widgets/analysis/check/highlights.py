"""Which of a check's verdicts to show a reader first."""

from __future__ import annotations

from ...model.record import Model
from ...model.verdicts import CONTRADICTED, HOLDS, TOO_FEW
from .verdicts import Verdict, check_for, check_of, verdict_on_edge


def telling_event(tree: Model, child: str, parent: str | None = None) -> tuple[int, ...] | None:
    """Return the levels of `child` whose share is most worth showing, or None if the data suggest none.

    They come from the worst contradicted statement, or else from the edge with the smallest p-value. With a
    `parent`, only its edge is looked at.
    """
    if not tree.fitted:
        return None
    check = check_for(tree, child)
    if parent is None:
        contradicted = [verdict for verdict in check.contradicted if verdict.edge[1] == child]
        edges = [verdict for verdict in check.edges.values() if verdict.edge[1] == child]
        edges.sort(key=lambda verdict: verdict.test.p_value)
    else:
        contradicted = [verdict for verdict in check.contradicted if verdict.edge == (parent, child)]
        edges = [verdict_on_edge(tree, (parent, child))]
    for verdict in (*contradicted, *edges):
        if verdict.test.contrast:
            return verdict.test.contrast.event
    return None


def standing(verdict: Verdict) -> tuple[bool, bool, bool, float]:
    """Return a key that sorts statements for a reader: contradicted ones first, and vacuous ones last."""
    assert verdict.statement is not None
    return (
        verdict.word != CONTRADICTED,
        verdict.test.vacuous,
        verdict.word == TOO_FEW,
        -(verdict.statement.rows or 0),
    )


def leading(tree: Model) -> list[Verdict]:
    """Return the verdict on the best statement of each edge, with the statements that hold first.

    An edge is passed over if it could be chance, has a contradicted statement, or comes from the
    questionnaire's skip logic. So is an edge whose best statement is vacuous.
    """
    check = check_of(tree)
    failing = {verdict.edge for verdict in (*check.chance, *check.contradicted)}
    verdicts = []
    for edge, edge_verdict in check.edges.items():
        if edge in failing or edge_verdict.test.skip_logic:
            continue
        best = min(check.statements(edge), key=standing, default=None)
        if best is not None and not best.test.vacuous:
            verdicts.append(best)
    return sorted(verdicts, key=lambda verdict: (verdict.word != HOLDS, standing(verdict), verdict.edge))
