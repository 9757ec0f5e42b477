"""Writing to the terminal: text that is safe to print, and messages on standard error."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any

from ..search.learning import Plan, plan
from .flags import as_flag

# These are all of Unicode's control characters but the line feed, \x0a.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Return text with its control characters escaped, so that a name in the data cannot steer a terminal."""
    return _CONTROL_CHARACTER.sub(lambda match: repr(match[0]).strip("'"), text)


def say(message: str) -> None:
    """Print a message on standard error, after the name of the command."""
    print(f"aldag: {printable(message)}", file=sys.stderr)


def plan_aloud(file: str | Path, options: dict[str, Any]) -> Plan:
    """Return the plan of a search, after printing the notes on what was done to the data."""
    planned = plan(file, **options)
    for note in planned.counts.notes:
        say(f"note: {note.worded(as_flag)}")
    return planned
