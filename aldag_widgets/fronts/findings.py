"""`Findings` and `Effect`."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from ..analysis import effects
from ..analysis.findings import prose
from ..analysis.findings.finding import Finding
from ..common.errors import check_choice
from ..data.levels import Level
from ..draw.findings import static_findings
from ..draw.html import Html, h
from ..draw.pages import drivers_scene, groups_scene
from ..draw.scene import Scene
from ..draw.style import stylesheet
from .figure import Figure
from .front import Front


class _Drawn(NamedTuple):
    scene: Scene


class _Picture(Front[_Drawn], Figure):
    def _scene(self, verdicts: bool = True) -> Scene:
        return self._record.scene


class Findings(Front[Finding]):
    """What goes with one outcome. Made by `tree.findings()`; printed, it is the `text`.

    Shares are observed ones, of the rows that have an answer for the target.
    """

    @property
    def target(self) -> str:
        """The variable that is explained."""
        return self._record.target

    @property
    def levels(self) -> tuple[Level, ...]:
        """Those of the target that count as the outcome."""
        return tuple(self._record.tree.levels[self.target][code] for code in self._record.outcome.event)

    @property
    def share(self) -> float:
        """Of the outcome, in all rows."""
        return self._record.hits / (self._record.rows or float("nan"))

    @property
    def drivers(self) -> pd.DataFrame:
        """Strongest first. Each compares `from` with `to`: the ends of a scale, or the clearest pair.

        `raw` is the difference in shares. `adjusted`, from `low` to `high`, holds other drivers fixed.
        """
        return self._record.driver_frame()

    @property
    def indirect(self) -> tuple[str, ...]:
        """The variables that go with the outcome, but add nothing clear to the drivers."""
        return tuple(self._record.indirect)

    @property
    def groups(self) -> pd.DataFrame:
        """The target's stages as rules, with the highest observed share first, and its 95% interval."""
        return self._record.group_frame()

    @property
    def exceptions(self) -> tuple[str, ...]:
        """Where a driver makes no difference, if the check says that this holds."""
        return tuple(ruling.statement.claim for ruling in self._record.exceptions if ruling.statement)

    @property
    def text(self) -> str:
        """Three paragraphs to paste: findings, data and method, and caveats."""
        return prose.full_text(self._record)

    def figure(self, part: str = "groups") -> Figure:
        """A picture that fits a page.

        Parameters
        ----------
        part : {"groups", "drivers"}

        Returns
        -------
        An object with `to_svg`, `to_tikz` and `plot`.
        """
        check_choice("part", part, ("groups", "drivers"))
        return _Picture(_Drawn((groups_scene if part == "groups" else drivers_scene)(self._record)))

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return str(h("div.aldag", h("style", Html(stylesheet())), static_findings(self._record)))


class Effect(Front[effects.Adjusted]):
    """A difference in observed shares, averaged over strata. Made by `tree.effect`.

    Figures are NaN if no stratum has both treated and control rows.
    """

    @property
    def difference(self) -> float:
        """The treated's share of the outcome, less the control's."""
        return self._record.gap.difference

    @property
    def low(self) -> float:
        """The lower end of the difference's 95% interval."""
        return self._record.gap.interval[0]

    @property
    def high(self) -> float:
        """Its upper end."""
        return self._record.gap.interval[1]

    @property
    def ratio(self) -> float:
        """The treated's share over the control's."""
        return self._record.gap.ratio

    @property
    def ratio_interval(self) -> tuple[float, float]:
        """At 95%."""
        return self._record.gap.ratio_interval

    @property
    def rows(self) -> float:
        """The treated and control rows in strata that have both."""
        return self._record.gap.rows

    @property
    def coverage(self) -> float:
        """`rows`, as a share of all treated and control rows."""
        return self._record.gap.coverage

    @property
    def adjusted_for(self) -> tuple[str, ...]:
        """The variables whose contexts are the strata."""
        return self._record.fixed

    @property
    def by_context(self) -> pd.DataFrame:
        """The same within each stratum, the largest first."""
        return effects.context_frame(self._record)

    def __repr__(self) -> str:
        return f"{effects.effect_words(self._record)} {effects.assumptions(self._record)}"
