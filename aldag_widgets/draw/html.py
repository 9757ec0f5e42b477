"""Functions that build HTML safely. A plain string is always escaped, and an `Html` string never is."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape
from typing import Any

# XML cannot hold most control characters, lone surrogates, or the last two code points of the first plane.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_VOID_TAGS = frozenset({"input", "br"})  # These have no content and no closing tag.
_compact_json = json.JSONEncoder(separators=(",", ":")).encode


class Html(str):
    """A string that is markup already, and so is not escaped again."""

    __slots__ = ()


@lru_cache(maxsize=8192)  # Each redraw writes the same names again.
def _escaped(value: str) -> str:
    return escape(_UNWRITABLE.sub("\ufffd", value))


def text(value: object) -> str:
    """Return a value as escaped text, which is safe in an element and in a quoted attribute."""
    return _escaped(str(value))


def _markup(children: Iterable[Any]) -> str:
    parts: list[str] = []
    for child in children:
        if type(child) is Html:
            parts.append(child)
        elif isinstance(child, str):
            parts.append(_escaped(child))
        elif child is not None and child is not False:
            parts.append(_markup(child) if hasattr(child, "__iter__") else text(child))
    return "".join(parts)


def join(*children: Any) -> Html:
    """Return the children one after another.

    A child is markup, text, or an iterable of children. None and False are left out.
    """
    return Html(_markup(children))


@lru_cache(maxsize=1024)
def _name_and_opening(tag: str, extra_classes: str | None) -> tuple[str, str]:
    """Return an element's name, and its opening tag up to and including its classes."""
    name, *classes = tag.split(".")
    if extra_classes:
        classes.append(extra_classes)
    if not classes:
        return name, f"<{name}"
    return name, f'<{name} class="{_escaped(" ".join(classes))}"'


def h(tag: str, *children: Any, cls: Any = None, **attributes: Any) -> Html:
    """Return an HTML element, whose children are as for `join`.

    For example, `h("p.note", "a < b")` gives `<p class="note">a &lt; b</p>`. The tag may name several
    classes, as in "div.a.b", and `cls` adds more. An underscore in an attribute's name becomes a hyphen, as
    in `aria_label`. An attribute whose value is None or False is left out.
    """
    name, opening = _name_and_opening(tag, cls)
    for key, value in attributes.items():
        if value is None or value is False:
            continue
        if value is True:
            written = ""
        elif isinstance(value, float):
            written = f"{value:.1f}"
        else:
            written = _escaped(str(value))
        opening += f' {key.replace("_", "-")}="{written}"'
    if name in _VOID_TAGS:
        return Html(f"{opening}>")
    return Html(f"{opening}>{_markup(children)}</{name}>")


def action(name: str, *arguments: Any) -> str:
    """Return an action as JSON, to be the value of an attribute such as `data-act`.

    For example, `action("go", 3)` gives `["go",3]`. When the user clicks an element that has this as its
    `data-act`, the widget's method `_on_go(3)` is called.
    """
    return _compact_json([name, *arguments])


def aria_state(state: bool) -> str:
    """Return a state as ARIA attributes spell it."""
    return "true" if state else "false"


def clickable(name: str, *arguments: Any, live: bool) -> dict[str, Any]:
    """Return the attributes that make an element send an action, by mouse or by keyboard.

    There are none unless the element is `live`, which means that a widget is there to answer.
    """
    if not live:
        return {}
    return {"data_act": action(name, *arguments), "role": "button", "tabindex": 0}


def foldable(path: Sequence[int], *, is_open: bool, live: bool) -> dict[str, Any]:
    """Return the attributes that make a click fold or unfold the branch of a tree at `path`.

    There are none unless the picture is `live`.
    """
    if not live:
        return {}
    return {
        "data_act": action("fold", path, not is_open),
        "tabindex": 0,
        "role": "button",
        "aria_expanded": aria_state(is_open),
    }
