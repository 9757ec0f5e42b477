"""The names by which the layers above use the check of a tree."""

from .highlights import leading, standing, telling_event
from .statements import all_statements, judged_statements, statements_with_verdicts
from .text import summary_line
from .verdicts import TreeCheck, Verdict, check_of, verdict_on_edge

__all__ = [
    "TreeCheck",
    "Verdict",
    "all_statements",
    "check_of",
    "judged_statements",
    "leading",
    "standing",
    "statements_with_verdicts",
    "summary_line",
    "telling_event",
    "verdict_on_edge",
]
