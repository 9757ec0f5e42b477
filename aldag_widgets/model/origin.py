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
# How a sentence names a method, unless by its initials, and the start that goes without saying for it.
_METHOD_WORDS = {"best": "best staging", "grow": "growing"}
_IMPLIED_STARTS = {"grow": "independent"}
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
        words = [_METHOD_WORDS.get(self.method, self.method.upper())]
        if not isinstance(self.score, str):
            words.append(f"with penalty {self.score:g}")
        elif self.score != "bic":
            words.append(f"by {score_name(self.score)}")
        if self.prior is not None:
            words.append(f"with prior {self.prior:g}")
        if self.caution != 1 and self.method in _IMPLIED_STARTS:
            words.append(f"with caution {self.caution:g}")
        if self.start != _IMPLIED_STARTS.get(self.method):
            words.append(f"from {STARTS[self.start]}")
        text = " ".join(words)
        return f"{text}, repaired" if self.repaired else text


def search_options(origin: Origin) -> dict[str, Any]:
    return {name: getattr(origin, name) for name in SEARCH_OPTIONS}
