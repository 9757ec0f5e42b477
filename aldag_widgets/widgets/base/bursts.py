"""Sending the answer to a click as one message, so that the browser paints once.

A click usually changes several panels. If each sent its own markup, the browser would lay the page out for
one while the next was still on its way. docs/performance.md has the time that one message saves.
"""

from __future__ import annotations

import asyncio
import time
from contextlib import ExitStack
from typing import Any

Changes = dict[tuple[Any, str], object]  # The new value for each pair of a widget and the name of a trait.
_SECONDS_TO_PAINT = 0.12  # Tuned. The browser has usually painted the early message after this long.


def send_changes(changes: Changes, answers_click: bool = False) -> None:
    """Set the traits that have changed.

    In answer to a click, all the new markup first goes out in one early message, and the browser hears of
    the traits after it has painted. The traits are still needed: a reloaded page is drawn from them.
    """
    changed = {
        (widget, trait): value
        for (widget, trait), value in changes.items()
        if getattr(widget, trait) != value
    }
    markup = {panel: value for (panel, trait), value in changed.items() if trait == "_html"}
    loop = _running_loop()
    if answers_click and markup and loop:
        _send_early(markup)
        _hold_traits_back(list(markup), loop)
    for (widget, trait), value in changed.items():
        widget.set_trait(trait, value)


def _send_early(markup: dict[Any, object]) -> None:
    """Send the markup of all these panels through the first of them, whose script hands it to the others."""
    messenger = next(iter(markup))
    messenger.send({"markup": {_trait(panel, "_id"): value for panel, value in markup.items()}})
    time.sleep(0)  # This lets the kernel's sending thread go first.


def _hold_traits_back(panels: list[Any], loop: asyncio.AbstractEventLoop) -> None:
    """Keep the panels from sending their traits until the browser has had time to paint."""
    held = ExitStack()
    for panel in panels:
        held.enter_context(panel.hold_sync())
        # A second click may put the markup back as it was, and an unchanged trait draws nothing. The
        # revision always changes, so the browser always ends on the markup that the trait holds.
        panel.set_trait("_revision", _trait(panel, "_revision") + 1)
    loop.call_later(_SECONDS_TO_PAINT, held.close)


def _trait(widget: Any, name: str) -> Any:
    return widget.get_state(name)[name]


def _running_loop() -> asyncio.AbstractEventLoop | None:
    """Return the kernel's event loop, or None on a thread that has none."""
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
