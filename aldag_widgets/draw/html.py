"""Building markup. A plain string is always text; only `Html` passes as it is."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape
from typing import Any

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML
_VOID = frozenset({"input", "br"})
_compact_json = json.JSONEncoder(separators=(",", ":")).encode


class Html(str):
    __slots__ = ()


@lru_cache(maxsize=8192)  # each redraw writes the same names again
def _escaped(value: str) -> str:
    return escape(_UNWRITABLE.sub("\ufffd", value))


def text(value: object) -> str:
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
    """Children are markup, text, or iterables of them. None and False are left out."""
    return Html(_markup(children))


@lru_cache(maxsize=1024)
def _opening(tag: str, extra: str | None) -> tuple[str, str]:
    name, *classes = tag.split(".")
    classes += [extra] if extra else []
    return name, f'<{name} class="{_escaped(" ".join(classes))}"' if classes else f"<{name}"


def h(tag: str, *children: Any, cls: Any = None, **attributes: Any) -> Html:
    """An element. "div.a.b" gives classes, `cls` adds more, and `aria_label` is written aria-label."""
    name, written = _opening(tag, cls)
    for key, value in attributes.items():
        if value is not None and value is not False:
            shown = (
                "" if value is True else f"{value:.1f}" if isinstance(value, float) else _escaped(str(value))
            )
            written += f' {key.replace("_", "-")}="{shown}"'
    return Html(f"{written}>" if name in _VOID else f"{written}>{_markup(children)}</{name}>")


def action(name: str, *arguments: Any) -> str:
    """The value of `data-act`: what a widget's Python side is sent when the element is used."""
    return _compact_json([name, *arguments])


def pressed(state: bool) -> str:
    return "true" if state else "false"
