"""How a tree was learned."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .scores import Score, score_name

STARTS = {
    "saturated": "the saturated tree",
    "independent": "the independent tree",
    "dag": "a learned DAG",
    "given dag": "the given DAG",
    "tree": "the given tree",
}
SEARCH_OPTIONS = ("method", "score", "variables", "pool_empty")  # what `Search` takes beside its start


@dataclass(frozen=True)
class Origin:
    """The options that a search ran with. `start` says what `start="auto"` chose."""

    method: str
    start: str  # "saturated", "independent", "dag", "given dag" or "tree"
    score: Score = "bic"
    pool_empty: bool = False
    variables: tuple[str, ...] | None = None  # the ones searched, if not all
    max_parents: int | None = None

    def __str__(self) -> str:
        method = "best staging" if self.method == "best" else self.method.upper()
        score = "" if self.score == "bic" else f" by {score_name(self.score)}"
        if not isinstance(self.score, str):
            score = f" with penalty {self.score:g}"
        return f"{method}{score} from {STARTS[self.start]}"


def search_options(origin: Origin) -> dict[str, Any]:
    return {name: getattr(origin, name) for name in SEARCH_OPTIONS}
