"""`Check`."""

from __future__ import annotations

import pandas as pd

from ..analysis.check import frames
from ..analysis.check.text import check_lines
from ..analysis.check.tree_check import check_of
from ..model.record import Model

_SHOWN_FAILURES = 10


class Check:
    """A tree held against its own data. Made by `tree.check()`; printed, it lists what fails, worst first.

    Each table has a `verdict`, its `p_value`, the clearest `difference` between two observed shares, and
    that `size` in words. False discoveries are controlled at 5% over all pairs of variables.
    """

    def __init__(self, record: Model) -> None:
        self._tree = record

    @property
    def edges(self) -> pd.DataFrame:
        """A row for each edge, from `parent` to `child`: "supported" or "could be chance"."""
        return frames.edge_frame(self._tree)

    @property
    def statements(self) -> pd.DataFrame:
        """A row for each statement: "holds", "too few rows" or "contradicted"."""
        checked = check_of(self._tree)
        return frames.statement_frame(
            (r.statement, r) for edge in checked.edges for r in checked.statements(edge) if r.statement
        )

    @property
    def left_out(self) -> pd.DataFrame:
        """The absent edges that the data show, largest first. Those that are `slight` raise no alarm."""
        return frames.left_out_frame(self._tree)

    @property
    def passed(self) -> bool:
        """Whether no edge could be chance, no statement is contradicted, and nothing sizeable is left out."""
        return not check_of(self._tree).failures

    def __repr__(self) -> str:
        return "\n".join(check_lines(self._tree, _SHOWN_FAILURES))
