"""The public class `Check`, the verdicts of the data on a tree."""

from __future__ import annotations

import pandas as pd

from ..analysis.check import frames
from ..analysis.check.text import check_lines
from ..analysis.check.tree_check import check_of
from ..model.record import Model

_SHOWN_FAILURES = 10  # A printed check lists this many, so that it fits on a screen.


class Check:
    """The result of testing a tree's claims against the data that it was fitted to.

    Get one from `tree.check()`. Print it to see what fails, with the worst first.

    The tables `edges`, `statements` and `left_out` share four columns. `verdict` is the conclusion, and
    `p_value` is that of the test behind it. `difference` is the clearest difference between two observed
    shares, and `size` describes that difference in words.

    The false discovery rate is held to 5% by the Benjamini-Hochberg procedure. It counts all pairs of
    variables, because the search looked at all of them.
    """

    def __init__(self, record: Model) -> None:
        self._tree = record

    @property
    def edges(self) -> pd.DataFrame:
        """A table with a row for each edge, from `parent` to `child`.

        The verdict is "supported" if the parent matters while the child's other parents are held fixed.
        It is "could be chance" if noise would give as large a difference.
        """
        return frames.edge_frame(self._tree)

    @property
    def statements(self) -> pd.DataFrame:
        """A table with a row for each statement of independence that the edges' labels rest on.

        The verdict is "holds" if the data rule out a large difference, and "contradicted" if they show a
        difference that is not slight. It is "too few rows" if they do neither.
        """
        check = check_of(self._tree)
        verdicts = [verdict for edge in check.edges for verdict in check.statements(edge)]
        return frames.statement_frame(
            (verdict.statement, verdict) for verdict in verdicts if verdict.statement
        )

    @property
    def left_out(self) -> pd.DataFrame:
        """A table of the dependences that the data show but the tree has no edge for, the largest first.

        The column `slight` marks those that are too small to make the check fail.
        """
        return frames.left_out_frame(self._tree)

    @property
    def passed(self) -> bool:
        """Whether the tree passes the check.

        It passes if no edge could be chance, no statement is contradicted, and any dependence that is left
        out is slight.
        """
        return not check_of(self._tree).failures

    def __repr__(self) -> str:
        return "\n".join(check_lines(self._tree, _SHOWN_FAILURES))
