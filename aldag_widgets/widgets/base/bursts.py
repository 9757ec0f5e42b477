"""Sending the changes of several widgets so that the browser paints once, and soon."""

from __future__ import annotations

import asyncio
import time
from contextlib import ExitStack
from typing import Any

Changes = dict[tuple[Any, str], object]  # by widget and trait
_PAINTED = 0.12  # seconds


def send_changes(changes: Changes, answering: bool = False) -> None:
    """When `answering` a click, one message carries all the markup, and the traits follow after the paint.

    The traits remain the truth: they serve a reloaded page, and panels that the message does not reach.
    """
    due = {place: value for place, value in changes.items() if getattr(*place) != value}
    markup = {panel: value for (panel, trait), value in due.items() if trait == "_html"}
    if answering and markup and (loop := _running_loop()):
        by_id = {_trait(panel, "_id"): value for panel, value in markup.items()}
        next(iter(markup)).send({"markup": by_id})
        time.sleep(0)  # lets the kernel's sending thread go first
        held = ExitStack()
        for panel in markup:
            held.enter_context(panel.hold_sync())
            # The browser hears of a trait only if it differs, and the markup may be back where it was then.
            due[panel, "_revision"] = _trait(panel, "_revision") + 1
        loop.call_later(_PAINTED, held.close)
    for (widget, trait), value in due.items():
        widget.set_trait(trait, value)


def _trait(widget: Any, name: str) -> Any:
    return widget.get_state(name)[name]


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
