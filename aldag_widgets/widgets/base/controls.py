"""Buttons, lists and pagers as HTML.

Each control sends an *action*, which is a name and some arguments, to the panel's method `_on_<name>`. For
example, a click on `button("Adopt", "adopt", "BN")` calls `_on_adopt("BN")`. A list, a checkbox or a text
field adds its new value as the last argument.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar

from ...data.levels import Level, Levels
from ...draw.html import Html, action, aria_state, h, join
from ...search.methods import METHODS

T = TypeVar("T")

METHOD_NAMES = {name: method.label for name, method in METHODS.items()}
# An option's value is one number, so a variable and a level are sent as position * _STRIDE + code.
_STRIDE = 1 << 16
# SVG paths, in a square of 12 pixels.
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
    """Return a small picture in the colour of the text."""
    return h("svg", h("path", d=_ICONS[name], fill="currentColor"), width=12, height=12, aria_hidden="true")


def button(label: Any, name: str, *arguments: Any, **attributes: Any) -> Html:
    """Return a button that sends the action `name` with its arguments."""
    return h("button", label, type="button", data_act=action(name, *arguments), **attributes)


def icon_button(label: Any, description: str, name: str, *arguments: Any, **attributes: Any) -> Html:
    """Return a button whose label is a sign. The description is its tooltip, and is read aloud."""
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
    """Return a drop-down list that sends the action `name` with the position of the chosen option.

    `chosen` is the position that is selected now, and `label` is for screen readers. The `prompt` stands
    above the options, and sends -1.
    """
    items = [] if prompt is None else [h("option", prompt, value=-1, selected=chosen is None)]
    items += [_option(str(text), i, i == chosen) for i, text in enumerate(options)]
    return h("select", items, aria_label=label, data_change=action(name, *arguments))


def checkbox(label: Any, checked: bool, name: str, *arguments: Any, **attributes: Any) -> Html:
    """Return a labelled checkbox that sends whether it is ticked."""
    box = h("input", type="checkbox", checked=checked, data_change=action(name, *arguments), **attributes)
    return h("label", box, label)


def text_field(label: str, value: object, hint: str, name: str, *arguments: Any) -> Html:
    """Return a field that sends its text once the user has changed it."""
    change = action(name, *arguments)
    return h("input", type="text", value=str(value), placeholder=hint, aria_label=label, data_change=change)


def quiet_select(
    label: str, options: Iterable[object], chosen: int | None, name: str, *arguments: Any
) -> Html:
    """Return a list that reads as part of a sentence."""
    return h("span.ag-quiet", select(label, options, chosen, name, *arguments))


def disclosure(label: str, is_open: bool, name: str, *arguments: Any) -> Html:
    """Return a line to click that folds or unfolds some details. The caller draws them while it is open."""
    return button(label, name, *arguments, cls="ag-disclosure", aria_expanded=aria_state(is_open))


def gauge() -> Html:
    """Return an invisible element by which the browser measures a panel.

    The element fills its pane. When it appears or changes size, the panel's `_on_size` is called with its
    width and height in pixels.
    """
    return h("div.ag-gauge", data_measure=action("size"))


def position_of(items: Sequence[T], item: T | None) -> int | None:
    """Return the position of an item, or None if it is not among the items."""
    return items.index(item) if item is not None and item in items else None


def row(*children: Any) -> Html:
    """Return a line of controls, which wraps where it must."""
    return h("div.ag-row", *children)


def paged(
    items: Sequence[T], page: int, size: int, *, noun: str, name: str = "page", remark: str = ""
) -> tuple[Sequence[T], Html]:
    """Return one page of the items, and a pager that sends the action `name` with the page to turn to.

    The pager is empty if one page holds all the items.
    """
    pages = math.ceil(len(items) / size)
    if pages <= 1:
        return items, Html()
    page = min(page, pages - 1)
    start = page * size
    stop = min(start + size, len(items))
    pager = h(
        "span.ag-pager",
        icon_button("‹", f"Previous {noun}", name, page - 1, disabled=page == 0),
        icon_button("›", f"Next {noun}", name, page + 1, disabled=page == pages - 1),
        h("span.ag-muted", f"{noun} {start + 1:,}–{stop:,} of {len(items):,}{remark}"),
    )
    return items[start:stop], pager


def tag(label: str, name: str, *arguments: Any, title: str = "Remove") -> Html:
    """Return something that the user has chosen, as a button that takes it away."""
    return button(f"{label} ×", name, *arguments, cls="ag-tag", title=title)


def context_picker(
    levels: Levels, variables: Sequence[str], chosen: Mapping[str, Level], prompt: str, name: str
) -> Html:
    """Return the controls that build a context: a tag for each chosen level, and a list to add one.

    Both send the action `name` with two arguments, `removed` and `value`. Pass these on to
    `context_after_pick`.
    """
    tags = []
    groups = []
    for variable in variables:
        if variable in chosen:
            tags.append(tag(f"{variable} is {chosen[variable]}", name, variable, -1))
        else:
            groups.append(_level_options(levels, variable))
    if not groups:
        return join(tags)
    first = h("option", prompt, value=-1, selected=True)
    return join(tags, h("select", first, groups, aria_label=prompt, data_change=action(name, None)))


def _level_options(levels: Levels, variable: str) -> Html:
    """Return a group with an option for each level of a variable."""
    offset = list(levels).index(variable) * _STRIDE
    options = (
        h("option", f"{variable} is {level}", value=offset + code)
        for code, level in enumerate(levels[variable])
    )
    return h("optgroup", options, label=variable)


def context_after_pick(
    levels: Levels, chosen: Mapping[str, Level], removed: str | None, value: int
) -> dict[str, Level]:
    """Return the context `chosen` after an action of `context_picker`.

    A click on a tag sends its variable as `removed` and -1 as `value`, and takes that variable out. A choice
    from the list sends None and a `value` that encodes a variable and a level, and adds that level.
    """
    if value < 0:
        return {name: level for name, level in chosen.items() if name != removed}
    position, code = divmod(value, _STRIDE)
    name = list(levels)[position]
    return {**chosen, name: levels[name][code]}
