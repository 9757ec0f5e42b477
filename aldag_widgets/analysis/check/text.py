"""The check as lines of text, for reprs and the command."""

from __future__ import annotations

from ...common.text import counted
from ...model.record import Model
from ...model.statements import sentence
from ...model.verdicts import CANNOT_CHECK
from .verdicts import Verdict, check_of


def summary_line(tree: Model) -> str:
    """Return the result of the check in one sentence, or that a tree without data cannot be checked."""
    return f"Check: {check_of(tree).summary}." if tree.fitted else CANNOT_CHECK


def verdict_line(verdict: Verdict) -> str:
    """Return a statement or an edge, followed by its verdict."""
    if verdict.statement is not None:
        return sentence(verdict.statement, verdict.text, full=True)
    return f"{' → '.join(verdict.edge)}. {verdict.text}"


def check_lines(tree: Model, most: int) -> list[str]:
    """Return the summary, and a line for each of the `most` worst failures."""
    failures = check_of(tree).failures if tree.fitted else []
    lines = [summary_line(tree)]
    lines += [f"  {verdict_line(verdict)}" for verdict in failures[:most]]
    if len(failures) > most:
        lines.append(f"  … and {counted(len(failures) - most, 'more failure')}")
    return lines
