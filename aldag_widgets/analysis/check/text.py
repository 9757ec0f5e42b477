"""The check as lines of text, for reprs and the command."""

from __future__ import annotations

from ...common.text import counted
from ...model.record import Model
from ...model.statements import sentence
from .audit import Ruling, audit, summary_line


def ruling_line(ruling: Ruling) -> str:
    if ruling.statement is not None:
        return sentence(ruling.statement, ruling.verdict, full=True)
    return f"{' → '.join(ruling.edge)}. {ruling.verdict}"


def check_lines(tree: Model, most: int) -> list[str]:
    """The summary, and the worst failures."""
    failures = audit(tree).failures if tree.fitted else []
    more = [f"  … and {counted(len(failures) - most, 'more failure')}"] * (len(failures) > most)
    return [summary_line(tree), *(f"  {ruling_line(ruling)}" for ruling in failures[:most]), *more]
