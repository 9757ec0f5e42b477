"""What a search method is: one object that declares its options and abilities, and does the work."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from ..data.counts import Counts
from ..model.construct import varying
from ..model.origin import Origin
from ..model.record import Model
from ..model.staging import Staging
from .climber import Proposal, Proposer
from .moves import Move
from .tiers import Tiers


class VariableSearch(ABC):
    """A method's search on one variable of a tree.

    The `proposer` finds proposals on plain arrays, and `move` words them in the tree's names and levels.
    """

    proposer: Proposer

    @abstractmethod
    def move(self, tree: Model, proposal: Proposal) -> Move:
        """Return a proposal as a move in levels. `tree` has the stages that the search has reached."""


class Method(ABC):
    """A way to search for stages. Other code asks a method what it can do, and never for its name."""

    name: str  # As `method=` takes it.
    label: str  # As a menu shows it.
    # Whether it can part contexts that share a stage. Otherwise it only joins stages.
    can_split: bool
    # Whether it chooses the parents and the order of the variables itself, so that it needs no DAG.
    chooses_parents: bool = False
    # The options that steer it, beyond those that every method takes.
    options: tuple[str, ...] = ()
    # Whether it takes score="bayes", and with that a prior.
    takes_prior: bool = False
    # Whether it takes another score than the BIC, and `pool_empty`.
    takes_score: bool = True
    # Whether its moves can reach only few stagings, as CSBHC's do, so that another method may find more.
    is_narrow: bool = False

    @abstractmethod
    def prepared(self, tree: Model, origin: Origin) -> Model:
        """Return the tree that the search begins with, or refuse one that is too large."""

    @abstractmethod
    def search_of(self, tree: Model, variable: str, origin: Origin) -> VariableSearch:
        """Return a search on one variable that can be stepped."""

    @abstractmethod
    def run(self, tree: Model, origin: Origin) -> list[Staging]:
        """Return the stagings in which the search ends, without the moves that lead there."""

    @abstractmethod
    def order_search(
        self, counts: Counts, origin: Origin, tiers: Tiers, smoothing: float
    ) -> Callable[[], tuple[str, ...]]:
        """Return a function that finds an order of the variables, or refuse a search that is too large."""

    @abstractmethod
    def move_name(self) -> str:
        """Return what a sentence calls one of the method's moves."""

    @abstractmethod
    def score_name(self, origin: Origin) -> str:
        """Return what a sentence calls the score that the method lowers."""

    @abstractmethod
    def score(self, start: Model, tree: Model, moves: Sequence[Move], origin: Origin) -> float:
        """Return the score of `tree`, which these moves have made of `start`."""

    @abstractmethod
    def gain(self, move: Move, before: Model, after: Model, origin: Origin) -> float:
        """Return by how much a move lowers the score."""

    @abstractmethod
    def reach(self, tree: Model, variable: str) -> tuple[str, ...]:
        """Return the variables that could be parents of `variable` once the search has run."""


def searched_variables(tree: Model, origin: Origin) -> list[str]:
    """Return the variables that a search works on, in the tree's order."""
    chosen = tree.variables if origin.variables is None else origin.variables
    return [name for name in varying(tree.levels, tree.variables) if name in chosen]
