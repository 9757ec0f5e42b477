"""The record of how a tree was learned: the method, the start and the options of its search."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..common.options import Flag, declared_in, option
from ..data.arcs import Arc
from .scores import Score, score_name

STARTS = {
    "saturated": "the saturated tree",
    "independent": "the independent tree",
    "dag": "a learned DAG",
    "given dag": "the given DAG",
    "tree": "the given tree",
}
# `str(origin)` needs these facts about the methods, and this layer cannot import the methods themselves.
_METHOD_WORDS = {"best": "best staging", "grow": "growing"}  # Other methods go by their initials.
_IMPLIED_STARTS = {"grow": "independent"}  # A method's usual start is not mentioned.
_CAUTIOUS_METHODS = ("grow",)  # Only these methods use `caution`.


@dataclass(frozen=True)
class Origin:
    """The options that a search ran with. `start` says what `start="auto"` chose.

    Its fields are the options of `learn` that have the same names.
    """

    method: str
    start: str  # A key of STARTS.
    score: Score = option(
        "bic",
        '{"bic", "aic", "bayes"} or float, default "bic"',
        'What the search lowers. A number is the penalty per parameter, and "bayes" is for BHC.',
        Flag("score", "bic|aic|bayes|PENALTY"),
    )
    pool_empty: bool = option(
        False,
        "bool, default False",
        "Put the contexts without data into one stage, and leave it alone.",
        Flag("switch"),
    )
    variables: tuple[str, ...] | None = option(
        None,
        "list of str, optional",
        "Search only these variables' stages.",
        Flag("names", "A,B"),
    )
    max_parents: int | None = option(
        None,
        "int, optional",
        "The most parents of a variable in a learned DAG, or when growing.",
        Flag("whole", "N"),
    )
    required: tuple[Arc, ...] = option(
        (),
        "list of (parent, child), optional",
        "Arcs that a learned DAG or a grown tree must have.",
        Flag("repeated names", "PARENT,CHILD"),
    )
    forbidden: tuple[Arc, ...] = option(
        (),
        "list of (parent, child), optional",
        "Arcs that a learned DAG or a grown tree must not have.",
        Flag("repeated names", "PARENT,CHILD"),
    )
    caution: float = option(
        1.0,
        "float, default 1",
        "Multiplies what a split costs when growing. More gives fewer stages.",
        Flag("number", "X"),
    )
    target: str | None = option(
        None,
        "str, optional",
        "A variable to keep last. In a DAG search it gets no children.",
        Flag("text", "NAME"),
        compare=False,
    )
    repaired: bool = field(default=False, compare=False)  # Whether the tree was repaired after the search.
    prior: float | None = option(
        None,
        "float, optional",
        "The size of the prior of the Bayesian score. By default it is the most levels of any variable.",
        Flag("number", "SIZE"),
    )

    def __str__(self) -> str:
        words = [_METHOD_WORDS.get(self.method, self.method.upper())]
        if not isinstance(self.score, str):
            words.append(f"with penalty {self.score:g}")
        elif self.score != "bic":
            words.append(f"by {score_name(self.score)}")
        if self.prior is not None:
            words.append(f"with prior {self.prior:g}")
        if self.caution != 1 and self.method in _CAUTIOUS_METHODS:
            words.append(f"with caution {self.caution:g}")
        if self.start != _IMPLIED_STARTS.get(self.method):
            words.append(f"from {STARTS[self.start]}")
        text = " ".join(words)
        return f"{text}, repaired" if self.repaired else text


ORIGIN_OPTIONS = declared_in(Origin)
# What `Search` takes beside the tree that it starts from.
SEARCH_OPTIONS = ("method", *(name for name in ORIGIN_OPTIONS if name != "target"))


def search_options(origin: Origin) -> dict[str, Any]:
    """Return the options that would start the same search from another tree."""
    return {name: getattr(origin, name) for name in SEARCH_OPTIONS}
