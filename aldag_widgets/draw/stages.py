"""How a stage is shown, wherever it appears: its chip, its probability bar and its tooltip."""

from __future__ import annotations

import numpy as np

from ..common.text import counted, percent, short_names
from ..model import scores
from ..model.record import Model
from .html import Html, h, join
from .scene import Box, Line, Scene, Shape, text_width, to_svg
from .theme import LEVEL_COLOURS, RARE_LEVELS, stage_colour

FEW_LEVELS = 4  # with more, only the likeliest level gets its figure and its interval


class StagePainter:
    """The stages of one variable of a tree."""

    def __init__(self, tree: Model, variable: str) -> None:
        self.staging, self.levels = tree.staging(variable), tree.levels[variable]
        self.fitted, self._short = tree.fitted, short_names(self.levels, 18)
        if tree.fitted:
            self._counts, self._shares = tree.stage_counts(variable), tree.probabilities(variable)
            # With more levels than colours, the commonest get one each.
            common = sorted(
                np.argsort(-self._counts.sum(axis=0), kind="stable")[: len(LEVEL_COLOURS)].tolist()
            )
            self._colours = dict(zip(common, LEVEL_COLOURS))

    def _told(self, stage: int) -> list[int]:
        return (
            list(range(len(self.levels)))
            if len(self.levels) <= FEW_LEVELS
            else [int(self._shares[stage].argmax())]
        )

    def has_data(self, stage: int) -> bool:
        return self.fitted and bool(self._counts[stage].any())

    def rows(self, stage: int) -> float:
        return float(self._counts[stage].sum())

    def figures(self, stage: int) -> str:
        """The probabilities in a few letters."""
        if not self.has_data(stage):
            return "no data" if self.fitted else ""
        told = self._told(stage)
        if len(told) < len(self.levels):
            return f"{self._short[told[0]]}: {percent(self._shares[stage, told[0]])}"
        return " · ".join(map(percent, self._shares[stage]))

    def figures_width(self) -> float:
        """What `figures` takes at most, in pixels, unless most levels are very rare."""
        if len(self.levels) <= FEW_LEVELS:
            return max(31 * len(self.levels) + 6, 42)
        return 38 + max(text_width(level, 11) for level in self._short)

    def tooltip(self, stage: int) -> str:
        head = f"Stage {self.staging.names[stage]} of {self.staging.variable}"
        if not self.has_data(stage):
            return f"{head}: no data" if self.fitted else head
        low, high = scores.wilson(self._counts[stage])
        likeliest = sorted(self._shares[stage].argsort()[::-1][:12].tolist())
        lines = [
            f"{self.levels[i]}: {self._shares[stage, i]:.1%} ({low[i]:.1%} to {high[i]:.1%})"
            for i in likeliest
        ]
        lines += [f"and {len(self.levels) - 12} rarer levels"] * (len(self.levels) > 12)
        return "\n".join([f"{head}, {counted(self.rows(stage), 'row')}; 95% intervals in brackets", *lines])

    def bar(self, stage: int, x: float, y: float, width: float) -> list[Shape]:
        """A bar of height 12. Under the right end of a level's part, a line spans its 95% interval."""
        if not self.has_data(stage):
            return [Box(x, y, width, 8, None, "faint")] if self.fitted else []
        shares = self._shares[stage].tolist()
        low, high = scores.wilson(self._counts[stage])
        told = self._told(stage)[: len(self.levels) - 1]  # the last part always ends at the bar's end
        shapes: list[Shape] = []
        left = x
        for code, share in enumerate(shares):
            if share:
                shapes.append(Box(left, y, share * width, 8, self._colours.get(code, RARE_LEVELS)))
            if code in told:
                start, end = left + low[code] * width, min(left + high[code] * width, x + width)
                level = y + 10.5 + 1.5 * (told.index(code) % 2)
                shapes.append(Line([(start, level), (max(end, start + 1), level)], "ink", 1.3))
            left += share * width
        return shapes

    def bar_html(self, stage: int, width: int = 66) -> Html:
        return to_svg(Scene(width + 1, 13, self.bar(stage, 0.5, 0.5, width)), live=True)

    def chip(self, stage: int) -> Html:
        colour = stage_colour(self.staging, stage)
        style = colour and f"background:{colour}"
        return h("span.ag-chip", int(self.staging.names[stage]), cls=colour and "ag-shared", style=style)

    def swatches(self) -> list[tuple[str, str]]:
        """Which colour is which level."""
        rest = len(self.levels) - len(self._colours)
        named = [(colour, str(self.levels[code])) for code, colour in self._colours.items()]
        return [*named, *[(RARE_LEVELS, counted(rest, "rarer level"))] * bool(rest)]

    def key(self) -> Html:
        if not self.fitted:
            return Html()
        swatches = (h("span.ag-swatch", h("i", style=f"background:{c}"), name) for c, name in self.swatches())
        return join(f"{self.staging.variable}: ", swatches)
