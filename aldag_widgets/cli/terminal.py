"""What the command says on standard error."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any

from ..search.learning import Plan, plan
from .flags import as_flag


def printable(text: str) -> str:
    """A name must not reach the terminal as a control sequence."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


def say(message: str) -> None:
    print(f"aldag: {printable(message)}", file=sys.stderr)


def plan_aloud(file: str | Path, options: dict[str, Any]) -> Plan:
    planned = plan(file, **options)
    for note in planned.counts.notes:
        say(f"note: {note.worded(as_flag)}")
    return planned
