"""The public class `Findings`, which says what goes with an outcome."""

from __future__ import annotations

import math

import pandas as pd

from ..analysis.findings import frames, prose
from ..analysis.findings.finding import Finding
from ..analysis.findings.results import full_text, results_section
from ..analysis.findings.variables import WEAKER
from ..common.errors import check_choice
from ..data.levels import Level
from ..draw.document import document_markup
from ..draw.findings import static_findings
from ..draw.pages import drivers_scene, groups_scene
from ..draw.scene import Scene
from .figure import Figure, with_stylesheet
from .front import Front


class _Picture(Figure):
    """A figure of the findings, which can be exported with `to_svg`, `to_tikz` and `plot`."""

    def __init__(self, scene: Scene) -> None:
        self._finished_scene = scene

    def _scene(self, verdicts: bool = True) -> Scene:
        return self._finished_scene


class Findings(Front[Finding]):
    """An account of which variables go with one outcome, for whom, and how surely.

    Get one from `tree.findings()`. Print it to read the whole account as text.

    The *outcome* is one or more levels of the target variable. A *driver* is a variable that goes with the
    outcome while the other drivers are held fixed. Shares are observed shares, among the rows that have an
    answer for the target. The findings describe associations, and do not show what causes what.

    Examples
    --------
    >>> tree = aw.learn(aw.datasets.titanic(), method="grow", target="Survived")
    >>> findings = tree.findings("Survived", "Yes")
    >>> round(float(findings.share), 2)
    0.32
    >>> list(findings.drivers["variable"])
    ['Gender', 'Age', 'Class']
    """

    @property
    def target(self) -> str:
        """The name of the variable that is explained."""
        return self._record.target

    @property
    def levels(self) -> tuple[Level, ...]:
        """The levels of the target that count as the outcome."""
        return self._target_levels(self._record.outcome.event)

    @property
    def left_out(self) -> tuple[Level, ...]:
        """The levels of the target whose rows were excluded with `leave_out`."""
        return self._target_levels(self._record.outcome.left_out)

    def _target_levels(self, codes: tuple[int, ...]) -> tuple[Level, ...]:
        levels = self._record.tree.levels[self.target]
        return tuple(levels[code] for code in codes)

    @property
    def share(self) -> float:
        """The overall share of rows that have the outcome, from 0 to 1."""
        return self._record.hits / (self._record.rows or math.nan)

    @property
    def drivers(self) -> pd.DataFrame:
        """A table with a row for each driver, the one with the largest adjusted difference first.

        The adjusted figures all come from one logistic regression on the drivers. The main columns are:

        - `from`, `to`: the two levels, or ranges of levels, that are compared.
        - `share_from`, `share_to`, `raw`: the observed shares of the outcome there, and their difference.
        - `adjusted`, `low`, `high`: the difference with the other drivers held fixed, and its 95% interval.
        - `ratio`: the ratio of the two adjusted shares.
        - `reversed`: whether adjusting turns a clear difference round.
        - `together_with`: the other drivers on which this driver's difference depends.
        - `stand_ins`: near-duplicates of this driver, which could take its place.
        """
        return frames.driver_frame(self._record)

    @property
    def by_level(self) -> pd.DataFrame:
        """A table of the number of `rows` and the observed `share` at each level of each driver."""
        return frames.level_frame(self._record)

    @property
    def variables(self) -> pd.DataFrame:
        """A table with a row for every variable but the target. Its `verdict` is one of these:

        - "driver": the variable is in the regression.
        - "weaker when adjusted": it goes with the outcome, but clearly less once the drivers are held fixed.
        - "ruled out": the data exclude a large difference.
        - "undecided": the data neither show a difference nor exclude a large one.

        For a variable that is not a driver, `at_most` is the largest adjusted difference that the data allow.
        """
        return frames.variable_frame(self._record)

    @property
    def indirect(self) -> tuple[str, ...]:
        """The variables that go with the outcome, but clearly less so once the drivers are held fixed."""
        return tuple(self._record.named(WEAKER))

    @property
    def groups(self) -> pd.DataFrame:
        """A table of the groups of rows that the tree tells apart, with the highest observed `share` first.

        Each group is a stage of the target, and its `rule` says who is in it. The search chose the groups
        for their high and low shares, so those are a little too extreme. `expected` is the share to expect
        in new rows. The 95% interval, from `low` to `high`, allows for the search too.
        """
        return frames.group_frame(self._record)

    @property
    def exceptions(self) -> tuple[str, ...]:
        """A sentence for each context in which a driver matters clearly less than in the other rows."""
        return tuple(prose.exception(self._record, contrast) for contrast in self._record.exceptions)

    @property
    def text(self) -> str:
        """The findings as a results section in Markdown: a paragraph, tables, the method and the caveats."""
        return full_text(self._record)

    @property
    def html(self) -> str:
        """The same results section as `text`, in plain HTML that can be pasted into a word processor."""
        return str(document_markup(results_section(self._record)))

    def figure(self, part: str = "groups") -> Figure:
        """Return a figure of the groups or of the drivers, sized to fit a page.

        Parameters
        ----------
        part : {"groups", "drivers"}, default "groups"
            The part of the findings to draw.

        Returns
        -------
        Figure
            An object that shows itself in a notebook. Export it with `to_svg`, `to_tikz` or `plot`.
        """
        check_choice("part", part, ("groups", "drivers"))
        if part == "groups":
            return _Picture(groups_scene(self._record))
        return _Picture(drivers_scene(self._record))

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return with_stylesheet(static_findings(self._record))
