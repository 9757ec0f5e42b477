"""The record that every layer works on: levels, a staging for each variable, and counts."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from ..common.arrays import Bools, Floats, frozen, group_sums
from ..common.errors import AldagError
from ..common.notes import Note
from ..data.arcs import Parents
from ..data.codebook import Codebook
from ..data.counts import Counts
from ..data.intervals import with_few_digits
from ..data.levels import Context, Levels, context_ranges, known_name, range_labels
from ..data.options import Skip
from ..data.ordering import evident_order, levels_text
from . import bayes, scores
from .graph import Graph
from .origin import Origin
from .staging import Staging, within

T = TypeVar("T")
_REMEMBERED = 100


class Model:
    """A staged tree. Read its fields and never set them: trees share their parts.

    Its probabilities follow from the `stagings`, the `counts`, the `smoothing` and the `prior`, and
    its `codebook` says how raw rows become its levels. The `origin` records the search that found the
    stages. `scope` is the DAG that the tree came from, and searches stay within its parents.
    """

    def __init__(
        self,
        levels: Levels,
        stagings: Mapping[str, Staging],
        counts: Counts | None = None,
        smoothing: float = 0.0,
        scope: Parents | None = None,
        origin: Origin | None = None,
        prior: float | None = None,
    ) -> None:
        self.levels, self.stagings = dict(levels), dict(stagings)
        self.variables = tuple(levels)
        self.counts, self.scope, self.origin = counts, scope, origin
        self.codebook = counts.codebook if counts else Codebook()
        self.prior = prior  # The size of the Dirichlet prior, if the tree has one.
        self.smoothing = scores.check_not_negative("smoothing", smoothing)
        self.fits: dict[str, tuple[Floats, float]] = {}  # filled by `fit_of`
        self.whole: Model | None = None  # the tree that this one is a dependence subtree of
        # These are shared with the trees made from this one.
        self._tables: dict[tuple[str, ...], Floats] = {}
        self._memory: dict[Hashable, Any] = {}

    def with_stagings(self, *stagings: Staging, origin: Origin | None = None) -> Model:
        """Return a tree that shares all else with this one. A new `origin` brings its own prior, or none."""
        changed = {staging.variable: staging for staging in stagings}
        tree = copy.copy(self)
        tree.stagings = self.stagings | changed
        tree.fits = {name: fit for name, fit in self.fits.copy().items() if name not in changed}
        tree.whole = None
        if origin is not None:
            tree.origin = origin
            tree.prior = self.prior_size(origin.prior) if origin.score == "bayes" else None
        return tree

    def remembered(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """A result that depends on the data and on `key` alone, such as a staging. The latest are kept."""
        value: T | None = self._memory.pop(key, None)
        if value is None:
            value = work_out()
        self._memory[key] = value
        if len(self._memory) > 3 * len(self.variables) + _REMEMBERED:
            self._memory.pop(next(iter(self._memory.copy())), None)  # another thread may be adding to it
        return value

    # Structure

    def staging(self, variable: str) -> Staging:
        """For a name that a user gave."""
        return self.stagings[known_name(variable, self.levels)]

    def ordered(self, variable: str) -> int:
        """How many of its first levels stand in an order; 0 if none do."""
        return self.counts.in_order(variable) if self.counts else evident_order(self.levels[variable])

    @property
    def fine(self) -> frozenset[str]:
        """The variables that were cut finely."""
        return self.codebook.fine.intersection(self.levels)

    def title(self, variable: str) -> str:
        return self.codebook.titles.get(variable, "")

    def skip(self, variable: str) -> Skip | None:
        skip = self.codebook.skips.get(variable)
        return skip if skip and skip.gate in self.levels else None

    def level_words(self, variable: str, codes: Iterable[int]) -> str:
        return levels_text(self.levels[variable], codes, self.ordered(variable))

    def shown_words(self, variable: str, codes: Iterable[int]) -> str:
        """Return `level_words` with few digits, for the screen."""
        return with_few_digits(self.level_words(variable, codes), self.levels[variable])

    def earlier(self, variable: str) -> tuple[str, ...]:
        return self.variables[: self.variables.index(variable)]

    def aldag(self, context: Context | None = None) -> Graph:
        codes = context_ranges(self.levels, context)
        edges = {
            (parent, child): label
            for child, staging in self.stagings.items()
            for parent, label in within(staging, codes).labels.items()
        }
        return Graph(self.variables, edges, range_labels(self.levels, codes))

    @property
    def n_parameters(self) -> int:
        return sum(s.n_stages * (len(self.levels[name]) - 1) for name, s in self.stagings.items())

    # Counts

    @property
    def fitted(self) -> bool:
        return self.counts is not None

    @property
    def n(self) -> float:
        return self.counts.n if self.counts else 0

    @property
    def respondents(self) -> float:
        """`n`, unless there are sampling weights."""
        return self.counts.respondents if self.counts else 0

    def stage_people(self, variable: str) -> Floats:
        """The respondents in each stage."""
        counts, staging = self.data(), self.stagings[variable]
        if counts.people is None:
            return np.asarray(self.stage_counts(variable).sum(axis=1))
        return np.bincount(
            staging.stages.ravel()[counts.index(staging.parents)], counts.people, staging.n_stages
        ).astype(float)

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.counts.notes if self.counts else ()

    def data(self) -> Counts:
        if self.counts is None:
            raise AldagError("This tree has no data. Call tree.fit(data), which returns a fitted tree.")
        return self.counts

    def table(self, names: tuple[str, ...]) -> Floats:
        """Counts with one axis a variable."""
        if names not in self._tables:
            self._tables[names] = frozen(self.data().table(names))
        return self._tables[names]

    def family_table(self, variable: str) -> Floats:
        """Counts with an axis for each parent, and the variable's own last."""
        return self.table((*self.stagings[variable].parents, variable))

    def context_rows(self, variable: str) -> Floats:
        """The count in each context of the variable's parents."""
        return np.asarray(self.family_table(variable).sum(axis=-1))

    def fit_of(self, variable: str) -> tuple[Floats, float]:
        """The (stages, levels) counts of a variable, and their log-likelihood."""
        if variable not in self.fits:
            staging = self.stagings[variable]
            table = self.family_table(variable).reshape(staging.stages.size, -1)
            counts = frozen(group_sums(table, staging.stages, staging.n_stages))
            self.fits[variable] = counts, scores.loglik(counts, self.smoothing)
        return self.fits[variable]

    def stage_counts(self, variable: str) -> Floats:
        return self.fit_of(variable)[0]

    def has_data(self, variable: str) -> Bools:
        """For each stage."""
        return np.asarray(self.stage_counts(variable).any(axis=1))

    def probabilities(self, variable: str) -> Floats:
        """Posterior means, if the tree has a prior."""
        return scores.probabilities(self.posterior(variable), self.smoothing)

    def prior_size(self, given: float | None) -> float:
        """By default the most levels of any variable, as in cegpy."""
        return given or float(max(map(len, (self.whole or self).levels.values())))

    def _priors(self, variable: str, size: float) -> Floats:
        return bayes.stage_priors(self.stagings[variable], len(self.levels[variable]), size)

    def posterior(self, variable: str) -> Floats:
        """The stages' counts, and their prior's if there is one."""
        counts, size = self.stage_counts(variable), self.prior
        return counts if size is None else counts + self._priors(variable, size)

    def stage_intervals(self, variable: str, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Wilson's, or credible ones if the tree has a prior."""
        bounds = scores.wilson(self.stage_counts(variable), confidence)
        return bounds if self.prior is None else bayes.credible(self.posterior(variable), confidence)

    def marginal_loglik(self, prior: float | None) -> float:
        size = self.prior_size(prior)
        return sum(
            float(bayes.log_marginals(self.stage_counts(name), self._priors(name, size)).sum())
            for name in self.levels
        )

    # Scores

    @property
    def loglik(self) -> float:
        return sum(self.fit_of(name)[1] for name in self.levels)

    def score(self, score: scores.Score, prior: float | None = None) -> float:
        if score == "bayes":
            return -2 * self.marginal_loglik(prior)
        return -2 * self.loglik + self.n_parameters * scores.penalty(score, self.n)

    @property
    def bic(self) -> float:
        return self.score("bic")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Model)
            and list(self.levels.items()) == list(other.levels.items())
            and self.stagings == other.stagings
        )

    def __hash__(self) -> int:
        return hash(tuple(self.stagings.values()))
