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
from ...data.levels import context_codes
from ...draw.html import Html, h, join, pressed
from ...draw.scene import text_width
from ...draw.stages import far_off, share_text
from ...model.record import Model
from ...model.scores import wilson
from ..base.controls import button, row
from ..base.panel import View

_CONTEXTS = 8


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
        shares, remarks = found.shares, []
        remarks += [f"Setting: {condition(do)}. This takes the arrows as causes."] * bool(do)
        remarks += [f"Given that {condition(given)} (probability {found.evidence:.2g})."] * bool(given)
        remarks += [EMPTY_STAGES] * (found.guessed and bool(remarks))
        counts = tree.data()
        rows = counts.matching(context_codes(tree.levels, given | do))
        seen = {name: counts.tally_of(name, rows) for name in tree.variables}
        total = counted(float(counts.unweighted().weights[rows].sum()), "row")
        total += " with these levels" * bool(remarks)
        hint = "Bars are the model" + (f", estimated from {found.draws:,.0f} draws" if found.draws else "")
        hint += f". Dots are what was seen in the {total}, with 95% intervals. "
        hint += (
            "A tick marks a bar’s length without the scenario."
            if remarks
            else "Click a level, and all follow."
        )
        names = sorted(tree.variables, key=lambda name: name != self._state.target)
        return join(
            row(
                "A click on a level will",
                button("condition on it", "mode", False, aria_pressed=pressed(not self._intervening)),
                button("set it by intervention", "mode", True, aria_pressed=pressed(self._intervening)),
                h("span.ag-grow"),
                button("Clear", "clear", disabled=not remarks),
            ),
            h("p.ag-scenario", h("b", " ".join(remarks)), " ", h("span.ag-muted", hint), aria_live="polite"),
            self._effect(),
            h(
                "div.ag-cards",
                (self._card(name, shares[name], usual[name], seen[name], bool(remarks)) for name in names),
            ),
        )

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
                    "div.ag-preview",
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
            context_codes(self._model.levels, c)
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
            far = far_off(share, seen[code], rows) and not do
            observed = h(
                "span.ag-seen", open_ and share_text(seen[code], rows), cls="ag-alarm" if far else None
            )
            title = f"{name} is {level}: {share:.1%}" + f" (otherwise {usual:.1%})" * changed
            chosen = pressed((given | do).get(name) == code)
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
            h("span", "model"),
            h("span", "seen"),
        )
        return h("div.ag-card", head, bars, style=style)

    def _on_mode(self, intervening: bool) -> None:
        self._intervening = intervening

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
