"""The check as lines of text, for reprs and the command."""

from __future__ import annotations

from ...common.text import counted
from ...model.record import Model
from ...model.statements import sentence
from .tree_check import Verdict, check_of, summary_line


def verdict_line(verdict: Verdict) -> str:
    if verdict.statement is not None:
        return sentence(verdict.statement, verdict.text, full=True)
    return f"{' → '.join(verdict.edge)}. {verdict.text}"


def check_lines(tree: Model, most: int) -> list[str]:
    """The summary, and the worst failures."""
    failures = check_of(tree).failures if tree.fitted else []
    more = [f"  … and {counted(len(failures) - most, 'more failure')}"] * (len(failures) > most)
    return [summary_line(tree), *(f"  {verdict_line(verdict)}" for verdict in failures[:most]), *more]
