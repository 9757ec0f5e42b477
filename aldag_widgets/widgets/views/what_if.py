"""The what-if view, which has a bar chart for each variable under a scenario.

A *scenario* fixes the levels of some variables. Those in `given` are conditioned on, and those in `do` are
set by intervention.
"""

from __future__ import annotations

import pandas as pd

from ...analysis.effects import (
    EffectCounts,
    assumptions,
    context_frame,
    effect_counts,
    effect_words,
    interval_text,
    points_text,
)
from ...analysis.marginals import Marginals, marginals
from ...analysis.outcome import answers
from ...analysis.queries import EMPTY_STAGES, as_series
from ...common.errors import AldagError, TooLargeError
from ...common.text import condition, counted
from ...data.levels import context_ranges
from ...draw.html import Html, h, join
from ...model.record import Model
from ..base.controls import button, quiet_select, row
from ..base.panel import View
from .what_if_cards import card

_MOST_CONTEXTS = 8  # An effect is listed for this many contexts.
_MODES = ("condition on it", "set it by intervention")


class WhatIfView(View):
    """A bar chart of each variable. A click on a level conditions on it or sets it, as `suppose` does."""

    _css_class = "aldag-what-if"

    def _reset(self) -> None:
        self._intervening = False  # Whether a click sets a level by intervention, or conditions on it.
        self._usual: tuple[Model, Marginals] | None = None  # A tree, and its marginals without a scenario.

    @property
    def distributions(self) -> dict[str, pd.Series[float]]:
        """The distribution of each variable under the scenario, as the bars show it."""
        given, do = self._state.scenario
        try:
            return {name: self.tree.distribution(name, given, do=do) for name in self._model.variables}
        except TooLargeError:
            estimates = self._marginals().shares
            return {name: as_series(self._model, [name], shares) for name, shares in estimates.items()}

    def _marginals(self) -> Marginals:
        """Return the marginal distributions under the scenario."""
        given, do = self._state.scenario
        return marginals(self._model, given, do) if given or do else self._usual_marginals()

    def _usual_marginals(self) -> Marginals:
        """Return the marginal distributions without a scenario. They are kept until the tree changes."""
        if self._usual is None or self._usual[0] is not self._model:
            self._usual = self._model, marginals(self._model)
        return self._usual[1]

    def _watched(self) -> object:
        return self.exploration.given, self.exploration.interventions, self._state.chosen

    def _draw(self) -> Html:
        """Return the scenario, the effects of its interventions, and a chart of each variable."""
        tree = self._model
        scenario = self._state.scenario
        try:
            usual = self._usual_marginals()
            supposed = self._marginals()
        except AldagError as error:  # The search has moved on to a tree in which the scenario cannot happen.
            return row(h("span.ag-warn", str(error)), button("Clear", "clear"))
        data = tree.data()
        matching = data.matching(context_ranges(tree.levels, scenario.fixed))
        target_first = sorted(tree.variables, key=lambda name: name != self._state.target)
        cards = (
            card(
                tree,
                scenario,
                name,
                fitted=supposed.shares[name],
                usual=usual.shares[name],
                counts=data.tally_of(name, matching),
            )
            for name in target_first
        )
        mode = quiet_select("A click will", _MODES, int(self._intervening), "mode")
        return join(
            self._heading(),
            h("p.ag-choices", h("span", "Click a level to ", mode)),
            self._key_to_marks(supposed, rows=float(data.unweighted().weights[matching].sum())),
            self._effects(),
            h("div.ag-cards", cards),
        )

    def _heading(self) -> Html:
        fixed = self._state.scenario.fixed
        question = f"What if {condition(fixed)}?" if fixed else "What if …?"
        clear = button("Clear", "clear", disabled=not fixed)
        return h("div.ag-heading", h("h4", question, aria_live="polite"), clear)

    def _key_to_marks(self, supposed: Marginals, rows: float) -> Html:
        """Return a sentence on the bars and dots, and any caveat. The tooltip explains the other marks."""
        scenario = self._state.scenario
        model = f"the model, from {supposed.draws:,.0f} draws" if supposed.draws else "the model"
        which = " with these levels" if scenario.fixed else ""
        sentences = [f"Bars are {model}, and dots the {counted(rows, 'row')}{which}."]
        details = "The line through a dot is its 95% interval. A tick is the bar without the scenario."
        if scenario.given:
            details += f" What is given has probability {supposed.evidence:.2g}."
        if scenario.do:
            sentences.append("Setting a level takes the arrows as causes.")
        if scenario.fixed and supposed.guessed:
            sentences.append(EMPTY_STAGES)
        return h("p.ag-muted.ag-scenario", " ".join(sentences), title=details)

    def _effects(self) -> Html:
        """Return a paragraph for each intervention, with the effect that it alone has on the target."""
        outcome = self._state.outcome
        scenario = self._state.scenario
        lead = "In all rows, as observed: " if scenario.given else "As observed: "
        boxes = []
        for name, level in scenario.do.items():
            if name == outcome.target or len(answers(self._model, name)) < 2:
                continue
            effect = effect_counts(self._model, outcome, name, level)
            caveat = h("span.ag-muted", assumptions(effect))
            boxes.append(
                h("div.ag-box", h("b", lead), effect_words(effect), " ", caveat, _by_context(effect))
            )
        return join(boxes)

    def _on_mode(self, number: int) -> None:
        """Choose what a click on a level does. `number` is a position in `_MODES`."""
        self._intervening = bool(number)

    def _on_level(self, name: str, code: int) -> None:
        """Fix a variable at the level with this code, in place of any other. A second click frees it."""
        level = self._model.levels[name][code]
        given = self.exploration.given
        do = self.exploration.interventions
        chosen = do if self._intervening else given
        was_chosen = name in chosen and str(chosen[name]) == str(level)
        given.pop(name, None)
        do.pop(name, None)
        if not was_chosen:
            chosen[name] = level
        self.exploration.suppose(given, do)

    def _on_clear(self) -> None:
        self.exploration.suppose()


def _by_context(effect: EffectCounts) -> Html:
    """Return a folded table of an effect in its largest contexts, if it is adjusted for anything."""
    if not effect.fixed:
        return Html()
    lines = []
    for context in context_frame(effect, _MOST_CONTEXTS).to_dict("records"):
        difference = (
            f"{points_text(context['difference'])} ({interval_text((context['low'], context['high']))})"
        )
        rows = counted(round(context["rows"]), "row")
        cells = (
            h("td.ag-wide", context["context"]),
            h("td.ag-number", difference),
            h("td.ag-number.ag-muted", rows),
        )
        lines.append(h("tr", cells))
    return h("details", h("summary", "In its largest contexts"), h("table.ag-table", lines))
