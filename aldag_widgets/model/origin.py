"""How a tree was learned."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..data.arcs import Arc
from .scores import Score, score_name

STARTS = {
    "saturated": "the saturated tree",
    "independent": "the independent tree",
    "dag": "a learned DAG",
    "given dag": "the given DAG",
    "tree": "the given tree",
}
# What `Search` takes beside its start.
SEARCH_OPTIONS = (
    "method",
    "score",
    "variables",
    "pool_empty",
    "max_parents",
    "required",
    "forbidden",
    "caution",
    "prior",
)


@dataclass(frozen=True)
class Origin:
    """The options that a search ran with. `start` says what `start="auto"` chose."""

    method: str
    start: str  # "saturated", "independent", "dag", "given dag" or "tree"
    score: Score = "bic"
    pool_empty: bool = False
    variables: tuple[str, ...] | None = None  # the ones searched, if not all
    max_parents: int | None = None
    required: tuple[Arc, ...] = ()
    forbidden: tuple[Arc, ...] = ()
    caution: float = 1.0  # of growing
    target: str | None = field(default=None, compare=False)
    repaired: bool = field(default=False, compare=False)  # after the search
    prior: float | None = None  # its size, for the score "bayes"

    def __str__(self) -> str:
        method = "best staging" if self.method == "best" else self.method.upper()
        score = "" if self.score == "bic" else f" by {score_name(self.score)}"
        if not isinstance(self.score, str):
            score = f" with penalty {self.score:g}"
        score += "" if self.prior is None else f" with prior {self.prior:g}"
        if self.method == "grow":
            method, score = "growing", f" with caution {self.caution:g}" * (self.caution != 1)
        start = "" if (self.method, self.start) == ("grow", "independent") else f" from {STARTS[self.start]}"
        return f"{method}{score}{start}{', repaired' * self.repaired}"


def score_label(origin: Origin) -> str:
    return "score" if origin.method == "grow" else score_name(origin.score)


def search_options(origin: Origin) -> dict[str, Any]:
    return {name: getattr(origin, name) for name in SEARCH_OPTIONS}
