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
# A tree remembers this many results, and a few more for each variable. Both numbers are tuned.
_REMEMBERED = 100
_REMEMBERED_PER_VARIABLE = 3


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
        self.levels = dict(levels)
        self.stagings = dict(stagings)
        self.variables = tuple(levels)
        self.counts = counts
        self.scope = scope
        self.origin = origin
        self.codebook = counts.codebook if counts else Codebook()
        self.prior = prior  # The size of the Dirichlet prior, if the tree has one.
        self.smoothing = scores.check_not_negative("smoothing", smoothing)
        self.fits: dict[str, tuple[Floats, float]] = {}  # The cached results of `fit_of`.
        self.whole: Model | None = None  # The tree that this one is a dependence subtree of.
        # The caches of `table` and `remembered` are shared with the trees made from this one.
        self._tables: dict[tuple[str, ...], Floats] = {}
        self._memory: dict[Hashable, Any] = {}

    def with_stagings(self, *stagings: Staging, origin: Origin | None = None) -> Model:
        """Return a copy of the tree in which these stagings replace those of their variables.

        A new `origin` also sets the prior. The copy then has one only if the origin's score is "bayes".
        """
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
        """Return the result of `work_out`, which is called only if `key` is not among the latest ones.

        The result must depend on the data and on `key` alone, since trees share what they remember.
        """
        value: T | None = self._memory.pop(key, None)
        if value is None:
            value = work_out()
        self._memory[key] = value
        if len(self._memory) > _REMEMBERED + _REMEMBERED_PER_VARIABLE * len(self.variables):
            oldest = next(iter(self._memory.copy()))  # Another thread may be adding to the original.
            self._memory.pop(oldest, None)
        return value

    # Structure

    def staging(self, variable: str) -> Staging:
        """Return the staging of a variable that a user named, or refuse an unknown name."""
        return self.stagings[known_name(variable, self.levels)]

    def ordered(self, variable: str) -> int:
        """Return how many of a variable's first levels stand in an order, which is 0 if none do."""
        return self.counts.in_order(variable) if self.counts else evident_order(self.levels[variable])

    @property
    def fine(self) -> frozenset[str]:
        """The numeric variables that bins="auto" cut into many narrow intervals."""
        return self.codebook.fine.intersection(self.levels)

    def title(self, variable: str) -> str:
        """Return the title of a variable, which is empty if it has none."""
        return self.codebook.titles.get(variable, "")

    def skip(self, variable: str) -> Skip | None:
        """Return the rule by which a question is skipped, if the question that decides it is in the tree."""
        skip = self.codebook.skips.get(variable)
        return skip if skip and skip.gate in self.levels else None

    def level_words(self, variable: str, codes: Iterable[int]) -> str:
        """Return some levels of a variable in words, with runs of ordered levels as ranges."""
        return levels_text(self.levels[variable], codes, self.ordered(variable))

    def shown_words(self, variable: str, codes: Iterable[int]) -> str:
        """Return `level_words` with the breaks of intervals rounded, for the screen."""
        return with_few_digits(self.level_words(variable, codes), self.levels[variable])

    def earlier(self, variable: str) -> tuple[str, ...]:
        """Return the variables that come before this one."""
        return self.variables[: self.variables.index(variable)]

    def aldag(self, context: Context | None = None) -> Graph:
        """Return the asymmetry-labeled DAG of the tree, or of its part within a context."""
        codes = context_ranges(self.levels, context)
        edges = {
            (parent, child): label
            for child, staging in self.stagings.items()
            for parent, label in within(staging, codes).labels.items()
        }
        return Graph(self.variables, edges, range_labels(self.levels, codes))

    @property
    def n_parameters(self) -> int:
        """The number of free parameters: stages * (levels - 1), summed over the variables."""
        return sum(staging.n_stages * (len(self.levels[name]) - 1) for name, staging in self.stagings.items())

    # Counts

    @property
    def fitted(self) -> bool:
        """Whether the tree has data."""
        return self.counts is not None

    @property
    def n(self) -> float:
        """The total weight of the rows, which is 0 without data."""
        return self.counts.n if self.counts else 0

    @property
    def respondents(self) -> float:
        """The number of respondents, which is `n` unless there are sampling weights."""
        return self.counts.respondents if self.counts else 0

    def stage_people(self, variable: str) -> Floats:
        """Return the number of respondents in each stage."""
        counts = self.data()
        if counts.people is None:
            return np.asarray(self.stage_counts(variable).sum(axis=1))
        staging = self.stagings[variable]
        stage_of_row = staging.stages.ravel()[counts.index(staging.parents)]
        return np.bincount(stage_of_row, counts.people, minlength=staging.n_stages).astype(float)

    @property
    def notes(self) -> tuple[Note, ...]:
        """The notes that were made while the data were read."""
        return self.counts.notes if self.counts else ()

    def data(self) -> Counts:
        """Return the counts, or raise an error if the tree has none."""
        if self.counts is None:
            raise AldagError("This tree has no data. Call tree.fit(data), which returns a fitted tree.")
        return self.counts

    def table(self, names: tuple[str, ...]) -> Floats:
        """Return the counts with an axis for each of these variables."""
        if names not in self._tables:
            self._tables[names] = frozen(self.data().table(names))
        return self._tables[names]

    def family_table(self, variable: str) -> Floats:
        """Return the counts with an axis for each parent, and a last one for the variable."""
        return self.table((*self.stagings[variable].parents, variable))

    def context_rows(self, variable: str) -> Floats:
        """Return the count in each context of the variable's parents."""
        return np.asarray(self.family_table(variable).sum(axis=-1))

    def fit_of(self, variable: str) -> tuple[Floats, float]:
        """Return the (stages, levels) counts of a variable, and their log-likelihood."""
        if variable not in self.fits:
            staging = self.stagings[variable]
            table = self.family_table(variable).reshape(staging.stages.size, -1)
            counts = frozen(group_sums(table, staging.stages, staging.n_stages))
            self.fits[variable] = counts, scores.loglik(counts, self.smoothing)
        return self.fits[variable]

    def stage_counts(self, variable: str) -> Floats:
        """Return the counts of a variable by (stage, level)."""
        return self.fit_of(variable)[0]

    def has_data(self, variable: str) -> Bools:
        """Return for each stage whether any row falls into it."""
        return np.asarray(self.stage_counts(variable).any(axis=1))

    def probabilities(self, variable: str) -> Floats:
        """Return the (stages, levels) probabilities, which are posterior means if the tree has a prior."""
        return scores.probabilities(self.posterior(variable), self.smoothing)

    def prior_size(self, given: float | None) -> float:
        """Return the size of the prior, which is `given` unless that is None.

        The default is the largest number of levels of any variable, as in cegpy. A dependence subtree takes
        the default of its whole tree.
        """
        tree = self.whole or self
        return given or float(max(len(levels) for levels in tree.levels.values()))

    def _priors(self, variable: str, size: float) -> Floats:
        return bayes.stage_priors(self.stagings[variable], len(self.levels[variable]), size)

    def posterior(self, variable: str) -> Floats:
        """Return the counts of the stages, plus the parameters of the prior if the tree has one."""
        counts = self.stage_counts(variable)
        if self.prior is None:
            return counts
        return counts + self._priors(variable, self.prior)

    def stage_intervals(self, variable: str, confidence: float = 0.95) -> tuple[Floats, Floats]:
        """Return Wilson's intervals for the probabilities, or credible intervals if the tree has a prior."""
        counts = self.stage_counts(variable)
        if self.prior is None:
            return scores.wilson(counts, confidence)
        scores.check_confidence(confidence)
        return bayes.credible_intervals(self.posterior(variable), confidence)

    def marginal_loglik(self, prior: float | None) -> float:
        """Return the log marginal likelihood: `bayes.log_marginals`, summed over all stages."""
        size = self.prior_size(prior)
        return sum(
            float(bayes.log_marginals(self.stage_counts(name), self._priors(name, size)).sum())
            for name in self.levels
        )

    # Scores

    @property
    def loglik(self) -> float:
        """The log-likelihood Σ n ln p, summed over the variables, their stages and their levels."""
        return sum(self.fit_of(name)[1] for name in self.levels)

    def score(self, score: scores.Score, prior: float | None = None) -> float:
        """Return a score of the tree, of which less is better.

        The Bayesian score is -2 log marginal likelihood. The others are -2 loglik + penalty * parameters.
        """
        if score == "bayes":
            return -2 * self.marginal_loglik(prior)
        return -2 * self.loglik + self.n_parameters * scores.penalty(score, self.n)

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, -2 loglik + parameters * ln n."""
        return self.score("bic")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Model)
            and list(self.levels.items()) == list(other.levels.items())
            and self.stagings == other.stagings
        )

    def __hash__(self) -> int:
        return hash(tuple(self.stagings.values()))
