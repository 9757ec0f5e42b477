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
LEVEL_COLOURS: tuple[str, ...] = ("#2f5d8a", "#b9cfe4", "#6f9a8d", "#e0c58f")
SEQUENTIAL_COLOURS: dict[int, tuple[str, ...]] = {  # by the number of ordered levels
    2: ("#b9cfe4", "#2f5d8a"),
    3: ("#c9dbec", "#76a0c7", "#2f5d8a"),
    4: ("#d3e2f0", "#95b7d7", "#5889b8", "#274f77"),
}
OTHER_LEVELS = "#c4cad1"


class LabelStyle(NamedTuple):
    colour: str
    dash: tuple[float, ...]
    name: str
    meaning: str  # answers LEGEND_TITLE
    brief: str = ""  # follows "Matters"


LEGEND_TITLE = "Does an arrow’s source matter to its target?"
LABEL_STYLES: dict[Label, LabelStyle] = {
    "total": LabelStyle("ink", (), "total", "yes, in every case", "always"),
    "context": LabelStyle("context", (9, 4), "context-specific", "not in some contexts", "at times"),
    "partial": LabelStyle("partial", (2.5, 3), "partial", "some levels act alike", "for some levels"),
    "context/partial": LabelStyle("both", (10, 3, 2.5, 3), "context/partial", "both of these", "both"),
    "local": LabelStyle("local", (16, 3), "local", "scattered cases act alike", "patchily"),
}


CHANCE_WIDTH, CHANCE_OPACITY = 1.0, 0.35  # of an edge that could be chance
LEFT_OUT_STYLE = LabelStyle("gap", (1, 4), "left out", "the data show it, the model does not")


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
