"""A bar chart for each variable, under a scenario."""

from __future__ import annotations

import pandas as pd

from ...analysis.effects import adjusted, assumptions, context_frame, effect_words, signed, span
from ...analysis.marginals import Marginals, marginals
from ...analysis.outcome import answers
from ...analysis.queries import EMPTY_STAGES, labelled
from ...common.arrays import Floats
from ...common.errors import AldagError, TooLargeError
from ...common.text import condition, counted, percent
from ...data.levels import context_ranges
from ...draw.html import Html, h, join, pressed
from ...draw.scene import text_width
from ...draw.stages import share_text
from ...model.record import Model
from ...model.scores import interval, wilson
from ..base.controls import button, quiet_select, row
from ..base.panel import View

_CONTEXTS = 8
_FAR_OFF = 3.29  # Standard errors, for a 99.9% interval: a screen compares many shares.


def _far_off(share: float, hits: float, rows: float) -> bool:
    """Return whether a fitted share lies over a point outside what the rows allow."""
    low, high = interval(hits, rows, _FAR_OFF)
    return not low - 0.01 <= share <= high + 0.01


class WhatIfView(View):
    """Click a level to condition on it, or to set it. `exploration.suppose` does the same."""

    _css_class = "aldag-what-if"

    def _reset(self) -> None:
        self._intervening = False
        self._usual: tuple[Model, Marginals] | None = None

    @property
    def distributions(self) -> dict[str, pd.Series[float]]:
        """What the bars show."""
        given, do, names = self.exploration.given, self.exploration.interventions, self._model.variables
        try:
            return {name: self.tree.distribution(name, given, do=do) for name in names}
        except TooLargeError:
            return {
                name: labelled(self._model, [name], shares)
                for name, shares in self._marginals().shares.items()
            }

    def _marginals(self) -> Marginals:
        tree, given, do = self._model, self.exploration.given, self.exploration.interventions
        return marginals(tree, given, do) if given or do else self._plain()

    def _plain(self) -> Marginals:
        if self._usual is None or self._usual[0] is not self._model:
            self._usual = self._model, marginals(self._model)
        return self._usual[1]

    def _watched(self) -> object:
        return self.exploration.given, self.exploration.interventions, self._state.chosen

    def _draw(self) -> Html:
        tree, given, do = self._model, self.exploration.given, self.exploration.interventions
        try:
            usual, found = self._plain().shares, self._marginals()
        except AldagError as error:  # the search has moved on to a tree in which it cannot happen
            return row(h("span.ag-warn", str(error)), button("Clear", "clear"))
        counts = tree.data()
        rows = counts.matching(context_ranges(tree.levels, given | do))
        names = sorted(tree.variables, key=lambda name: name != self._state.target)
        supposing = bool(given or do)
        cards = (
            self._card(name, found.shares[name], usual[name], counts.tally_of(name, rows), supposing)
            for name in names
        )
        modes = ["condition on it", "set it by intervention"]
        return join(
            h(
                "div.ag-heading",
                h(
                    "h4",
                    f"What if {condition(given | do)}?" if supposing else "What if …?",
                    aria_live="polite",
                ),
                button("Clear", "clear", disabled=not supposing),
            ),
            h(
                "p.ag-choices",
                h(
                    "span",
                    "Click a level to ",
                    quiet_select("A click will", modes, int(self._intervening), "mode"),
                ),
            ),
            self._key_to_marks(found, float(counts.unweighted().weights[rows].sum())),
            self._effect(),
            h("div.ag-cards", cards),
        )

    def _key_to_marks(self, found: Marginals, rows: float) -> Html:
        """Return a sentence on the bars and dots, and any caveat. The rest is a hover away."""
        scenario = self._state.scenario
        model = f"the model, from {found.draws:,.0f} draws" if found.draws else "the model"
        which = " with these levels" if scenario.fixed else ""
        sentences = [f"Bars are {model}, and dots the {counted(rows, 'row')}{which}."]
        details = "The line through a dot is its 95% interval. A tick is the bar without the scenario."
        if scenario.given:
            details += f" What is given has probability {found.evidence:.2g}."
        if scenario.do:
            sentences.append("Setting a level takes the arrows as causes.")
        if scenario.fixed and found.guessed:
            sentences.append(EMPTY_STAGES)
        return h("p.ag-muted.ag-scenario", " ".join(sentences), title=details)

    def _effect(self) -> Html:
        """Of each intervention by itself, on the target."""
        outcome, boxes = self._state.outcome, []
        for name, level in self.exploration.interventions.items():
            if name == outcome.target or len(answers(self._model, name)) < 2:
                continue
            found = adjusted(self._model, outcome, name, level)
            lines = (
                h(
                    "tr",
                    h("td.ag-wide", line["context"]),
                    h("td.ag-number", f"{signed(line['difference'])} ({span((line['low'], line['high']))})"),
                    h("td.ag-number.ag-muted", counted(round(line["rows"]), "row")),
                )
                for line in context_frame(found, _CONTEXTS).to_dict("records")
            )
            table = bool(found.fixed) and h(
                "details", h("summary", "In its largest contexts"), h("table.ag-table", lines)
            )
            whole = "In all rows, as observed: " if self.exploration.given else "As observed: "
            boxes.append(
                h(
                    "div.ag-box",
                    h("b", whole),
                    effect_words(found),
                    " ",
                    h("span.ag-muted", assumptions(found)),
                    table,
                )
            )
        return join(boxes)

    def _card(self, name: str, shares: Floats, otherwise: Floats, seen: Floats, changed: bool) -> Html:
        given, do = (
            context_ranges(self._model.levels, c)
            for c in (self.exploration.given, self.exploration.interventions)
        )
        bars, rows, open_ = [], float(seen.sum()), name not in given | do
        low, high = wilson(seen)
        for code, (level, share, usual) in enumerate(zip(self._model.levels[name], shares, otherwise)):
            tick = changed and h("i.ag-tick", style=f"left:{usual:.1%}")
            dot = bool(rows and open_) and join(
                h("i.ag-interval", style=f"left:{low[code]:.1%};width:{high[code] - low[code]:.1%}"),
                h("i.ag-dot", style=f"left:{seen[code] / rows:.1%}"),
            )
            bar = h("span.ag-bar", h("i", style=f"width:{share:.1%}"), tick, dot)
            far = open_ and not do and _far_off(share, seen[code], rows)
            observed = h(
                "span",
                open_ and (percent(seen[code] / rows) if rows else "–"),
                cls="ag-doubt ag-badge" if far else "ag-muted",
                title=f"Observed: {share_text(seen[code], rows)}{', far from the model' if far else ''}",
            )
            title = f"{name} is {level}: {share:.1%}" + f" (otherwise {usual:.1%})" * changed
            chosen = pressed(code in (given | do).get(name, ()))
            bars.append(
                button(
                    join(h("span", str(level)), bar, h("span", percent(share)), observed),
                    "level",
                    name,
                    code,
                    title=title,
                    aria_pressed=chosen,
                )
            )
        state = " (set)" if name in do else " (given)" if name in given else ""
        widest = max(text_width(str(level), 13) for level in self._model.levels[name])
        style = f"--names:{min(max(widest, 70), 135):.0f}px"
        head = h(
            "div.ag-card-head",
            h("span", h("b", name, title=self._model.title(name) or None), h("span.ag-muted", state)),
            h("span", "fitted"),
            h("span", "observed"),
        )
        return h("div.ag-card", head, bars, style=style)

    def _on_mode(self, number: int) -> None:
        self._intervening = bool(number)

    def _on_level(self, name: str, code: int) -> None:
        given, do, level = (
            self.exploration.given,
            self.exploration.interventions,
            self._model.levels[name][code],
        )
        target, other = (do, given) if self._intervening else (given, do)
        other.pop(name, None)
        if name not in target or str(target.pop(name)) != str(level):  # a second click takes it back
            target[name] = level
        self.exploration.suppose(given, do)

    def _on_clear(self) -> None:
        self.exploration.suppose()
