"""Fonts, colours, and the look and plain words of each edge label."""

from __future__ import annotations

from typing import NamedTuple

from ..model.labels import Label
from ..model.staging import Staging

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"

# The sizes of text in pictures are in pixels, and tuned by eye.
TITLE_SIZE = 13
BODY_SIZE = 12
LABEL_SIZE = 11
SMALL_SIZE = 10
TINY_SIZE = 9
TEXT_MARGIN = 8  # From the left border of a figure to its title and its remarks.
REMARK_HEIGHT = 16  # Each line below a figure takes this much.

# Each named colour has a light and a dark form. In a page it is the CSS variable --aldag-NAME.
COLOURS = {
    "ink": ("#1f2328", "#e8eaed"),
    "muted": ("#626a73", "#a6adb5"),
    "faint": ("#c5cbd2", "#565c64"),
    "paper": ("#ffffff", "#111111"),
    "panel": ("#f3f5f7", "#24272b"),
    "accent": ("#ffd54a", "#8a6d00"),
    "wash": ("#fff5d1", "#352d0e"),
    "bar": ("#5ba3d0", "#3f8cbd"),
    "context": ("#d1410c", "#ff8555"),
    "partial": ("#0072b2", "#56b4e9"),
    "both": ("#9c3d9f", "#dc93e0"),
    "local": ("#00895f", "#2fcf9b"),
    "alarm": ("#b3261e", "#ff8a80"),
    "gap": ("#a86a00", "#f0b84d"),
}
ON_STAGE = "#1f2328"  # Text on a stage is always dark, since stage colours are light in both themes.

_STAGE_COLOURS = (
    "#8ecae6", "#ffc971", "#a7d98b", "#f4a6c0", "#c3b1ec", "#f7ec7a",
    "#7fd8c9", "#ff9f80", "#c9b79c", "#9fb4ff", "#d4e157", "#e6a8f0",
)  # fmt: skip


class LabelStyle(NamedTuple):
    """A record of how the edges with one label are drawn, and of what the label means in plain words."""

    colour: str
    dash: tuple[float, ...]
    name: str
    meaning: str  # A template that takes the names of the parent and the child.

    def explain(self, parent: str = "the parent", child: str = "the child") -> str:
        """Return what the label means for these two variables."""
        return self.meaning.format(parent=parent, child=child)


LABEL_STYLES: dict[Label, LabelStyle] = {
    "total": LabelStyle(
        colour="ink",
        dash=(),
        name="total",
        meaning="In every context, {child} depends on {parent}.",
    ),
    "context": LabelStyle(
        colour="context",
        dash=(9, 4),
        name="context",
        meaning="In some contexts, {child} does not depend on {parent}.",
    ),
    "partial": LabelStyle(
        colour="partial",
        dash=(2.5, 3),
        name="partial",
        meaning="Some levels of {parent}, but not all, are alike for {child}.",
    ),
    "context/partial": LabelStyle(
        colour="both",
        dash=(10, 3, 2.5, 3),
        name="context/partial",
        meaning="In some contexts, {child} does not depend on {parent}; "
        "in others, only some levels of {parent} are alike.",
    ),
    "local": LabelStyle(
        colour="local",
        dash=(16, 3),
        name="local",
        meaning="Different levels of {parent} are alike for {child} only across contexts.",
    ),
}
LEFT_OUT_STYLE = LabelStyle(
    colour="gap",
    dash=(1, 4),
    name="left out",
    meaning="The data show a dependence that the model lacks.",
)

EDGE_WIDTH = 1.8  # An edge is this many pixels wide, in the widget and in figures.

# An edge that could be chance is thin and pale. Both are tuned by eye.
CHANCE_WIDTH = 1.0
CHANCE_OPACITY = 0.35

_WHITE = 255  # Each channel of white has this value.


def faded(colour: str) -> str:
    """Return a colour as it looks on white at `CHANCE_OPACITY`, since not every format has transparency."""
    channels = bytes.fromhex(concrete(colour).removeprefix("#"))
    blended = bytes(round(_WHITE - CHANCE_OPACITY * (_WHITE - value)) for value in channels)
    return f"#{blended.hex()}"


def concrete(colour: str, dark: bool = False) -> str:
    """Return the hex code of a named colour. A hex code is returned as it is."""
    if colour not in COLOURS:
        return colour
    light_form, dark_form = COLOURS[colour]
    return dark_form if dark else light_form


def css_variables(dark: bool) -> str:
    """Return the CSS declarations of all named colours, in the light or the dark theme."""
    colours = "".join(f"--aldag-{name}:{concrete(name, dark)};" for name in COLOURS)
    return f"--aldag-dark:{dark:d};{colours}"


def stage_colour(staging: Staging, stage: int, repeated: bool = False) -> str | None:
    """Return the colour of a stage, or None if it holds a single context.

    `repeated` says that the picture also branches on variables that are not parents. Each context then
    appears at several vertices, so every stage gets a colour.
    """
    if not repeated and staging.sizes[stage] == 1:
        return None
    slot = int(staging.colours[stage])
    if slot < 0:
        # A stage of one context has no colour of its own. It takes one from the end of the palette,
        # since joined stages take theirs from the beginning.
        slot = -int(staging.names[stage])
    return _STAGE_COLOURS[slot % len(_STAGE_COLOURS)]
