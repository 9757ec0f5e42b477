"""Colours and the plain words for labels."""

from __future__ import annotations

from typing import NamedTuple

from ..model.labels import Label
from ..model.staging import Staging

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"

# Named colours, (light, dark). In a page each is the CSS variable --aldag-NAME.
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
ON_STAGE = "#1f2328"  # the stage colours are light in both themes

_STAGES = (
    "#8ecae6", "#ffc971", "#a7d98b", "#f4a6c0", "#c3b1ec", "#f7ec7a",
    "#7fd8c9", "#ff9f80", "#c9b79c", "#9fb4ff", "#d4e157", "#e6a8f0",
)  # fmt: skip


class LabelStyle(NamedTuple):
    """How the edges with one label are drawn, and what the label means in plain words."""

    colour: str
    dash: tuple[float, ...]
    name: str
    meaning: str  # A template that takes the names of the parent and the child.

    def explain(self, parent: str = "the parent", child: str = "the child") -> str:
        return self.meaning.format(parent=parent, child=child)


LABEL_STYLES: dict[Label, LabelStyle] = {
    "total": LabelStyle("ink", (), "total", "In every context, {child} depends on {parent}."),
    "context": LabelStyle(
        "context", (9, 4), "context", "In some contexts, {child} does not depend on {parent}."
    ),
    "partial": LabelStyle(
        "partial", (2.5, 3), "partial", "Some levels of {parent}, but not all, are alike for {child}."
    ),
    "context/partial": LabelStyle(
        "both",
        (10, 3, 2.5, 3),
        "context/partial",
        "In some contexts, {child} does not depend on {parent}; "
        "in others, only some levels of {parent} are alike.",
    ),
    "local": LabelStyle(
        "local", (16, 3), "local", "Different levels of {parent} are alike for {child} only across contexts."
    ),
}

CHANCE_WIDTH, CHANCE_OPACITY = 1.0, 0.35  # of an edge that could be chance
LEFT_OUT_STYLE = LabelStyle("gap", (1, 4), "left out", "The data show a dependence that the model lacks.")


def faded(colour: str) -> str:
    """As it looks on white at `CHANCE_OPACITY`; not every format has transparency."""
    channels = bytes.fromhex(concrete(colour)[1:])
    return "#" + bytes(round(255 - CHANCE_OPACITY * (255 - value)) for value in channels).hex()


def concrete(colour: str, dark: bool = False) -> str:
    return COLOURS[colour][dark] if colour in COLOURS else colour


def css_variables(dark: bool) -> str:
    return f"--aldag-dark:{dark:d};" + "".join(
        f"--aldag-{name}:{pair[dark]};" for name, pair in COLOURS.items()
    )


def stage_colour(staging: Staging, stage: int, repeated: bool = False) -> str | None:
    """None for a stage of one context. `repeated`: the picture repeats each context over non-parents."""
    if not repeated and staging.sizes[stage] == 1:
        return None
    slot = int(staging.colours[stage])
    # Stages that only the picture shares take colours from the far end, where joined ones come last.
    return _STAGES[(slot if slot >= 0 else -int(staging.names[stage])) % len(_STAGES)]
