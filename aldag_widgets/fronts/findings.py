"""`Findings` and `Effect`."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from ..analysis import effects
from ..analysis.findings import frames, prose
from ..analysis.findings.finding import Finding
from ..analysis.findings.results import full_text, results_section
from ..analysis.findings.variables import WEAKER
from ..common.errors import check_choice
from ..data.levels import Level
from ..draw.document import document_markup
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
    def left_out(self) -> tuple[Level, ...]:
        """The levels of the target whose rows were left out at the user's wish."""
        return tuple(self._record.tree.levels[self.target][code] for code in self._record.outcome.left_out)

    @property
    def drivers(self) -> pd.DataFrame:
        """A row for each driver, with the largest adjusted difference first.

        Each compares the levels `from` with the levels `to`. `raw` is the difference in observed shares.
        `adjusted`, from `low` to `high`, and `ratio` come from one logistic regression on all the drivers.
        """
        return frames.driver_frame(self._record)

    @property
    def by_level(self) -> pd.DataFrame:
        """The rows and the observed share at each level of each driver."""
        return frames.level_frame(self._record)

    @property
    def variables(self) -> pd.DataFrame:
        """A row for every variable but the target, with its `verdict`.

        That is "driver", "weaker when adjusted", "undecided" or "ruled out". For a variable that is no
        driver, `at_most` is the largest adjusted difference that the rows allow.
        """
        return frames.variable_frame(self._record)

    @property
    def indirect(self) -> tuple[str, ...]:
        """The variables that go with the outcome, but clearly less so once the drivers are held fixed."""
        return tuple(self._record.named(WEAKER))

    @property
    def groups(self) -> pd.DataFrame:
        """The target's stages as rules, with the highest observed `share` first.

        `expected` is the share to expect in new rows. It and the 95% interval allow for the search.
        """
        return frames.group_frame(self._record)

    @property
    def exceptions(self) -> tuple[str, ...]:
        """A sentence for each context in which a driver matters clearly less than in the other rows."""
        return tuple(prose.exception(self._record, contrast) for contrast in self._record.exceptions)

    @property
    def text(self) -> str:
        """A results section in Markdown: a paragraph, tables, the method and the caveats."""
        return full_text(self._record)

    @property
    def html(self) -> str:
        """The same as `text` in plain HTML, to paste into a word processor."""
        return str(document_markup(results_section(self._record)))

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
        return self._record.estimate.difference

    @property
    def low(self) -> float:
        """The lower end of the difference's 95% interval."""
        return self._record.estimate.interval[0]

    @property
    def high(self) -> float:
        """Its upper end."""
        return self._record.estimate.interval[1]

    @property
    def ratio(self) -> float:
        """The treated's share over the control's."""
        return self._record.estimate.ratio

    @property
    def ratio_interval(self) -> tuple[float, float]:
        """At 95%."""
        return self._record.estimate.ratio_interval

    @property
    def rows(self) -> float:
        """The treated and control rows in strata that have both."""
        return self._record.estimate.rows

    @property
    def coverage(self) -> float:
        """`rows`, as a share of all treated and control rows."""
        return self._record.estimate.coverage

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
