"""Buttons, lists and pagers as markup. Each sends its action to the panel's `_on_<name>` method."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar

from ...data.levels import Level, Levels
from ...draw.html import Html, action, h, join, pressed
from ...search.methods import METHODS

T = TypeVar("T")

METHOD_NAMES = {name: method.label for name, method in METHODS.items()}
_STRIDE = 1 << 16  # packs a variable and a level into one option value
_ICONS = {
    "first": "M2 1h2v10H2zM11 1v10L4 6z",
    "back": "M9 1 4 6l5 5-1.4 1L1.5 6 7.6 0z",
    "play": "M2.5 1v10l8-5z",
    "pause": "M2 1h3v10H2zM7 1h3v10H7z",
    "forward": "M3 1l5 5-5 5 1.4 1 6.1-6L4.4 0z",
    "expand": "M0 0h5v1.5H1.5V5H0zM12 0v5h-1.5V1.5H7V0zM0 12V7h1.5v3.5H5V12zM12 12H7v-1.5h3.5V7H12z",
    "last": "M8 1h2v10H8zM1 1v10l7-5z",
}


@cache
def icon(name: str) -> Html:
    return h("svg", h("path", d=_ICONS[name], fill="currentColor"), width=12, height=12, aria_hidden="true")


def button(label: Any, name: str, *arguments: Any, **attributes: Any) -> Html:
    return h("button", label, type="button", data_act=action(name, *arguments), **attributes)


def icon_button(label: Any, description: str, name: str, *arguments: Any, **attributes: Any) -> Html:
    return button(label, name, *arguments, title=description, aria_label=description, **attributes)


@lru_cache(maxsize=4096)
def _option(label: str, value: int, selected: bool) -> Html:
    return h("option", label, value=value, selected=selected)


def select(
    label: str,
    options: Iterable[object],
    chosen: int | None,
    name: str,
    *arguments: Any,
    prompt: str | None = None,
) -> Html:
    """Sends the position of the choice; -1 for the `prompt`, which stands first."""
    items = [] if prompt is None else [h("option", prompt, value=-1, selected=chosen is None)]
    items += [_option(str(text), i, i == chosen) for i, text in enumerate(options)]
    return h("select", items, aria_label=label, data_change=action(name, *arguments))


def checkbox(label: Any, checked: bool, name: str, *arguments: Any, **attributes: Any) -> Html:
    box = h("input", type="checkbox", checked=checked, data_change=action(name, *arguments), **attributes)
    return h("label", box, label)


def text_field(label: str, value: object, hint: str, name: str, *arguments: Any) -> Html:
    change = action(name, *arguments)
    return h("input", type="text", value=str(value), placeholder=hint, aria_label=label, data_change=change)


def quiet_select(
    label: str, options: Iterable[object], chosen: int | None, name: str, *arguments: Any
) -> Html:
    """Return a list that reads as part of a sentence."""
    return h("span.ag-quiet", select(label, options, chosen, name, *arguments))


def disclosure(label: str, is_open: bool, name: str, *arguments: Any) -> Html:
    """Return the line that unfolds details. They are drawn only once they are wanted."""
    return button(label, name, *arguments, cls="ag-disclosure", aria_expanded=pressed(is_open))


def gauge() -> Html:
    """Return an unseen element that fills its pane, and sends "size" with its width and height."""
    return h("div.ag-gauge", data_measure=action("size"))


def position_of(items: Sequence[T], item: T | None) -> int | None:
    return items.index(item) if item is not None and item in items else None


def row(*children: Any) -> Html:
    return h("div.ag-row", *children)


def paged(
    items: Sequence[T], page: int, size: int, noun: str, name: str, remark: str = ""
) -> tuple[Sequence[T], Html]:
    """One page of `items`, and a pager that counts them all; none if one page holds them."""
    pages = math.ceil(len(items) / size)
    if pages <= 1:
        return items, Html()
    page = min(page, pages - 1)
    first, last = page * size, min((page + 1) * size, len(items))
    return items[first:last], h(
        "span.ag-pager",
        icon_button("‹", f"Previous {noun}", name, page - 1, disabled=page == 0),
        icon_button("›", f"Next {noun}", name, page + 1, disabled=page == pages - 1),
        h("span.ag-muted", f"{noun} {first + 1:,}–{last:,} of {len(items):,}{remark}"),
    )


def context_picker(
    levels: Levels, names: Sequence[str], chosen: Mapping[str, Level], prompt: str, name: str
) -> Html:
    """Chosen levels as removable tags, and a list to add one. Apply what it sends with `picked`."""
    tags = [
        button(f"{v} is {chosen[v]} ×", name, v, -1, cls="ag-tag", title="Remove")
        for v in names
        if v in chosen
    ]
    order = list(levels)
    groups = [
        h(
            "optgroup",
            (
                h("option", f"{v} is {level}", value=order.index(v) * _STRIDE + code)
                for code, level in enumerate(levels[v])
            ),
            label=v,
        )
        for v in names
        if v not in chosen
    ]
    options = h("option", prompt, value=-1, selected=True), groups
    return join(
        tags, bool(groups) and h("select", options, aria_label=prompt, data_change=action(name, None))
    )


def picked(levels: Levels, chosen: Mapping[str, Level], removed: str | None, value: int) -> dict[str, Level]:
    if value < 0:
        return {name: level for name, level in chosen.items() if name != removed}
    position, code = divmod(value, _STRIDE)
    name = list(levels)[position]
    return {**chosen, name: levels[name][code]}
