"""The staged tree: an immutable staging for each variable, and the counts it was fitted to."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..common.arrays import Bools, Floats, frozen, group_sums
from ..common.errors import AldagError
from ..common.limits import check_contexts
from ..data.arcs import Arc, Parents
from ..data.counts import Counts
from ..data.levels import Context, Level, Levels, context_codes, context_labels, known_name, shape_of
from ..data.options import DataOptions
from ..data.prepare import count
from . import construct, independence, new_data, queries, scores, tables
from .aldag import ALDAG, Names
from .matrix import StagingMatrix
from .origin import Origin
from .outputs import Figure, PathLike, output, text_output
from .staging import Staging, spread, within
from .statements import Statement, statement_frame

Order = Sequence[str] | None


class StagedTree(Figure):
    """A staged tree. Make one with `aw.learn`, or with the class methods."""

    def __init__(
        self,
        levels: Levels,
        stagings: Mapping[str, Staging],
        counts: Counts | None = None,
        smoothing: float = 0.0,
        scope: Parents | None = None,
        origin: Origin | None = None,
    ) -> None:
        self._levels, self._stagings = dict(levels), dict(stagings)
        self._counts = counts
        self._smoothing = scores.check_not_negative("smoothing", smoothing)
        self._scope = scope  # the DAG that the tree came from: searches stay within its parents
        self._origin = origin
        self._tables: dict[tuple[str, ...], Floats] = {}  # shared with the trees made from this one
        self._fits: dict[str, tuple[Floats, float]] = {}

    # Making trees

    @classmethod
    def saturated(
        cls, data: Any, order: Order = None, *, smoothing: float = 0.0, **options: Unpack[DataOptions]
    ) -> StagedTree:
        """Every context in a stage of its own."""
        counts = count(data, order, **options)
        stagings = construct.saturated_stagings(counts.levels, construct.all_earlier(counts.variables))
        return cls(counts.levels, stagings, counts, smoothing)

    @classmethod
    def independent_model(
        cls, data: Any, order: Order = None, *, smoothing: float = 0.0, **options: Unpack[DataOptions]
    ) -> StagedTree:
        """One stage for each variable."""
        counts = count(data, order, **options)
        stagings = construct.saturated_stagings(counts.levels, dict.fromkeys(counts.levels, ()))
        return cls(counts.levels, stagings, counts, smoothing)

    @classmethod
    def from_dag(
        cls,
        dag: Any,
        data: Any,
        order: Order = None,
        *,
        smoothing: float = 0.0,
        **options: Unpack[DataOptions],
    ) -> StagedTree:
        """The tree of a Bayesian network: arcs, a networkx or pgmpy graph, a model string or a BIF path."""
        counts = count(data, order, **options)
        return cls._of_network(counts, construct.dag_family(dag, counts, order is not None), smoothing)

    @classmethod
    def _of_network(cls, counts: Counts, parents: Parents, smoothing: float) -> StagedTree:
        counts = counts.select(tuple(parents))
        stagings = construct.saturated_stagings(counts.levels, parents, "Give it fewer parents.")
        return cls(counts.levels, stagings, counts, smoothing, parents)

    @classmethod
    def from_stages(
        cls,
        levels: Mapping[str, Iterable[Any]],
        stages: Mapping[str, Any],
        parents: Mapping[str, Sequence[str]] | None = None,
    ) -> StagedTree:
        """A tree without data. A stage vector runs over all earlier variables, the last one fastest, or
        over the variable's entry in `parents`."""
        return cls(*construct.stagings_from_vectors(levels, stages, parents))

    def fit(self, data: Any, *, smoothing: float | None = None, **options: Unpack[DataOptions]) -> StagedTree:
        """A tree with the same stages, fitted to `data`."""
        counts = new_data.count_for(self, data, options)
        smoothing = self._smoothing if smoothing is None else smoothing
        return StagedTree(self._levels, self._stagings, counts, smoothing, self._scope)

    # What it is

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self._levels)

    @property
    def levels(self) -> dict[str, tuple[Level, ...]]:
        return dict(self._levels)

    @property
    def fitted(self) -> bool:
        return self._counts is not None

    @property
    def n(self) -> float:
        """The number of rows; 0 before `fit`."""
        return self._counts.n if self._counts else 0

    @property
    def smoothing(self) -> float:
        return self._smoothing

    @property
    def origin(self) -> Origin | None:
        """The method and start that gave this tree, if a search did."""
        return self._origin

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the data: rows dropped, columns cut or left out."""
        return self._counts.notes if self._counts else ()

    @property
    def loglik(self) -> float:
        return sum(self._fit(name)[1] for name in self._levels)

    @property
    def n_parameters(self) -> int:
        return sum(s.n_stages * (len(self._levels[name]) - 1) for name, s in self._stagings.items())

    @property
    def bic(self) -> float:
        """-2 loglik + parameters * log(rows). Lower is better."""
        return self._score("bic")

    @property
    def aic(self) -> float:
        return self._score("aic")

    def staging(self, variable: str) -> Staging:
        return self._stagings[known_name(variable, self._levels)]

    def stage_vector(self, variable: str) -> list[int]:
        """The paper's stage vector, over all earlier variables. For small trees."""
        staging = self.staging(variable)
        over = construct.varying(self._levels, self._earlier(staging.variable))
        shape = shape_of(self._levels, over)
        check_contexts(
            variable, shape, 1, "Use staging(), which holds the same stages over the parents only."
        )
        return spread(staging, over, shape).ravel().tolist()

    def stage_table(self, variable: str, confidence: float | None = None) -> pd.DataFrame:
        """A row for each stage: contexts, count, probabilities and, with `confidence`, their intervals."""
        return tables.stage_table(self, self.staging(variable), confidence)

    def staging_matrix(self, parent: str, child: str, *, full: bool = False) -> StagingMatrix:
        """The matrix behind an edge. `full` gives the paper's form, over all earlier variables."""
        return StagingMatrix(self, parent, child, full)

    def aldag(self, context: Context | None = None) -> ALDAG:
        """The labelled graph; with `context`, the one that remains when those levels are fixed."""
        codes = context_codes(self._levels, context)
        edges = {
            (parent, child): label
            for child, staging in self._stagings.items()
            for parent, label in within(staging, codes)._labels.items()
        }
        return ALDAG(self._levels, edges, context_labels(self._levels, codes))

    def statement_table(self) -> pd.DataFrame:
        """The statements of all edges."""
        return statement_frame(self._statements())

    def _statements(self) -> list[Statement]:
        return [s for edge in self.aldag().edges for s in self.staging_matrix(*edge).statements]

    def edge_strengths(self) -> dict[Arc, float]:
        """For each edge, the mutual information in bits of its ends, given the child's other parents."""
        return tables.edge_strengths(self)

    def dependence_subtree(self, variable: str) -> StagedTree:
        """The tree over a variable's parents and itself. Only its last staging has meaning."""
        staging = self.staging(variable)
        levels = {name: self._levels[name] for name in (*staging.parents, staging.variable)}
        above = {name: levels[name] for name in staging.parents}
        stagings = construct.saturated_stagings(above, construct.all_earlier(staging.parents))
        counts = self._counts and self._counts.select(tuple(levels)).merged()
        return StagedTree(levels, {**stagings, staging.variable: staging}, counts, self._smoothing)

    # Questions

    def probability(
        self, event: Mapping[str, Any], given: Context | None = None, *, do: Context | None = None
    ) -> float:
        """P(event | given). A list of levels in `event` means any of them. `do` intervenes."""
        return queries.probability(self, event, given, do)

    def distribution(
        self, variables: Names, given: Context | None = None, *, do: Context | None = None
    ) -> pd.Series[float]:
        """The conditional distribution of one variable, or the joint one of several."""
        return queries.distribution(self, variables, given, do)

    def predict(self, data: Any, variable: str, **options: Unpack[DataOptions]) -> pd.Series[Any]:
        """The likeliest level for each row, given whichever of the other variables the row has."""
        return new_data.predict(self, data, variable, options)

    def predict_proba(self, data: Any, variable: str, **options: Unpack[DataOptions]) -> pd.DataFrame:
        return new_data.predict_proba(self, data, variable, options)

    def sample(self, n: int, seed: int | None = None) -> pd.DataFrame:
        return new_data.sample(self, n, seed)

    def log_likelihood(self, data: Any, **options: Unpack[DataOptions]) -> float:
        """The log-likelihood of other data under this tree's probabilities."""
        return new_data.log_likelihood(self, new_data.count_for(self, data, options))

    def explain_independence(
        self, a: Names, b: Names, given: Names = (), context: Context | None = None
    ) -> independence.Independence:
        """As `independent`, and says whether the graph shows it."""
        return independence.decide(self, a, b, given, context)

    def independent(self, a: Names, b: Names, given: Names = (), context: Context | None = None) -> bool:
        """Whether `a` and `b` are independent given `given`, within `context`, for all parameters."""
        return self.explain_independence(a, b, given, context).holds

    # Files

    def save(self, path: PathLike) -> None:
        """Write the model and its count table as JSON. `aw.load` reads it."""
        output("json", self, path)

    def to_html(self, path: PathLike | None = None) -> str | None:
        """An interactive report in one file, which works offline."""
        return text_output("html", self, path)

    def to_notebook(self, path: PathLike | None = None) -> str | None:
        """A notebook that rebuilds this tree."""
        return text_output("ipynb", self, path)

    def to_bif(self, path: PathLike | None = None) -> str | None:
        """The minimal Bayesian network, with its probabilities."""
        return text_output("bif", self, path)

    def __eq__(self, other: object) -> bool:
        """The same variables, levels and stages, whatever the data."""
        return (
            isinstance(other, StagedTree)
            and list(self._levels.items()) == list(other._levels.items())
            and self._stagings == other._stagings
        )

    def __hash__(self) -> int:
        return hash(tuple(self._stagings.values()))

    def __repr__(self) -> str:
        return "\n".join([tables.summary(self), *self.notes])

    # For the rest of the package

    def _earlier(self, variable: str) -> tuple[str, ...]:
        return self.variables[: self.variables.index(variable)]

    def _data(self) -> Counts:
        if self._counts is None:
            raise AldagError("This tree has no data. Call tree.fit(data), which returns a fitted tree.")
        return self._counts

    def _table(self, names: tuple[str, ...]) -> Floats:
        if names not in self._tables:
            self._tables[names] = frozen(self._data().table(names))
        return self._tables[names]

    def _context_rows(self, variable: str) -> Floats:
        """The count in each context of the variable's parents."""
        return self._table((*self._stagings[variable].parents, variable)).sum(axis=-1)  # type: ignore[no-any-return]

    def _fit(self, variable: str) -> tuple[Floats, float]:
        """The (stages, levels) counts of a variable, and their log-likelihood."""
        if variable not in self._fits:
            staging = self._stagings[variable]
            table = self._table((*staging.parents, variable)).reshape(staging.stages.size, -1)
            counts = frozen(group_sums(table, staging.stages, staging.n_stages))
            self._fits[variable] = counts, scores.loglik(counts, self._smoothing)
        return self._fits[variable]

    def _has_data(self, variable: str) -> Bools:
        """For each stage."""
        return np.asarray(self._fit(variable)[0].any(axis=1))

    def _probabilities(self, variable: str) -> Floats:
        return scores.probabilities(self._fit(variable)[0], self._smoothing)

    def _score(self, score: scores.Score) -> float:
        return -2 * self.loglik + self.n_parameters * scores.penalty(score, self.n)

    def _with(self, *stagings: Staging, origin: Origin | None = None) -> StagedTree:
        """A tree that shares all else with this one."""
        changed = {staging.variable: staging for staging in stagings}
        tree = copy.copy(self)
        tree._stagings = self._stagings | changed
        tree._fits = {name: fit for name, fit in self._fits.copy().items() if name not in changed}
        tree._origin = origin or self._origin
        return tree
