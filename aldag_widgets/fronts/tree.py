"""The public class `StagedTree`, the model that all the rest is about."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import pandas as pd

from ..analysis import independence, new_data, queries, tables
from ..analysis.check.frames import statement_frame
from ..analysis.check.question import IndependenceTest, ask_data
from ..analysis.check.tree_check import all_statements, check_of, summary_line
from ..analysis.effects import effect_from_arguments
from ..analysis.findings.finding import finding_of
from ..analysis.outcome import outcome_of
from ..analysis.repair import repaired
from ..data.arcs import Arc, Parents
from ..data.counts import Counts
from ..data.levels import Context, Level, Levels
from ..data.options import DataOptions
from ..data.prepare import count
from ..draw.scene import Scene
from ..draw.tree import tree_scene
from ..export import figures, model_file, networks, notebook, report
from ..export.files import PathLike, deliver, write
from ..model import construct, fitting
from ..model.chain import Chain
from ..model.graph import Names
from ..model.origin import Origin
from ..model.record import Model
from ..model.scores import checked_prior
from ..model.staging import Staging
from ..search.methods import with_origin
from .aldag import ALDAG, GraphAndTree
from .chain import ChainEventGraph
from .check import Check
from .effect import Effect
from .figure import Figure
from .findings import Findings
from .front import Front, front_of
from .matrix import StagingMatrix
from .options import documented

Order = Sequence[str] | None

_THUMBNAIL_LINES = (
    36  # A tree's picture in a notebook has about this many lines, so that it fits on a screen.
)


class StagedTree(Front[Model], Figure):
    """A staged tree: a model of the joint distribution of categorical variables.

    The variables stand in an order. A *context* of a variable is a combination of levels of the variables
    before it. Contexts in which the variable has the same distribution form a *stage*, and the division of
    a variable's contexts into stages is its *staging*. A variable's *parents* are the earlier variables on
    which its stage depends.

    Make a tree with `aw.learn`, or with `saturated`, `independent_model`, `from_dag` or `from_stages`. You
    do not need to call the constructor. A tree never changes, so methods such as `fit` return a new one.
    Two trees are equal if they have the same variables, levels and stages, whatever their data.

    Examples
    --------
    >>> tree = aw.learn(aw.datasets.titanic())
    >>> tree.aldag().edges["Survived", "Age"]
    'context'
    """

    def __init__(
        self,
        levels: Levels,
        stagings: Mapping[str, Staging],
        counts: Counts | None = None,
        smoothing: float = 0.0,
        scope: Parents | None = None,
        origin: Origin | None = None,
    ) -> None:
        model = Model(levels, stagings, counts, smoothing, scope)
        super().__init__(model.with_stagings(origin=origin))

    # Making trees

    @classmethod
    @documented
    def saturated(
        cls, data: Any, order: Order = None, *, smoothing: float = 0.0, **options: Unpack[DataOptions]
    ) -> StagedTree:
        """Fit the saturated tree, in which every context has a stage of its own.

        This tree assumes no independence at all. It is the usual start for a search that joins stages.

        Parameters
        ----------
        {data}
        {order and smoothing}
        {data options}

        Returns
        -------
        StagedTree
            The fitted tree.

        Examples
        --------
        >>> aw.StagedTree.saturated(aw.datasets.titanic()).n_parameters
        31
        """
        counts = count(data, order, **options)
        return front_of(cls, construct.saturated(counts, smoothing))

    @classmethod
    @documented
    def independent_model(
        cls, data: Any, order: Order = None, *, smoothing: float = 0.0, **options: Unpack[DataOptions]
    ) -> StagedTree:
        """Fit the tree in which all variables are independent, so that each has a single stage.

        Parameters
        ----------
        {data}
        {order and smoothing}
        {data options}

        Returns
        -------
        StagedTree
            The fitted tree.
        """
        counts = count(data, order, **options)
        return front_of(cls, construct.independent(counts, smoothing))

    @classmethod
    @documented
    def from_dag(
        cls,
        dag: Any,
        data: Any,
        order: Order = None,
        *,
        smoothing: float = 0.0,
        **options: Unpack[DataOptions],
    ) -> StagedTree:
        """Fit the tree that is equivalent to a Bayesian network.

        Each variable gets a stage for each combination of levels of its parents in the network.

        Parameters
        ----------
        dag : list of (parent, child), graph or str
            The structure of the network. It can be a list of arcs, a networkx or pgmpy graph, a bnlearn
            model string such as "[A][B|A]", or the path of a BIF file.
        {data}
        {order and smoothing}
        {data options}

        Returns
        -------
        StagedTree
            The fitted tree.

        Examples
        --------
        >>> tree = aw.StagedTree.from_dag([("Class", "Survived")], aw.datasets.titanic())
        >>> tree.staging("Survived").n_stages
        4
        """
        counts = count(data, order, **options)
        parents = construct.dag_family(dag, counts, order is not None)
        return front_of(cls, construct.of_network(counts, parents, smoothing))

    @classmethod
    def from_stages(
        cls,
        levels: Mapping[str, Iterable[Any]],
        stages: Mapping[str, Any],
        parents: Mapping[str, Sequence[str]] | None = None,
        *,
        sets: bool = False,
    ) -> StagedTree:
        """Build a tree from stages that you write down, without any data.

        Parameters
        ----------
        levels : dict
            The list of levels of each variable. The order of the keys is the order of the variables.
        stages : dict
            The stage vector of each variable. It has an entry for each combination of levels of all the
            earlier variables, with the last of them changing fastest. Contexts with equal entries share a
            stage. A variable with only one context, such as the first, can be left out.
        parents : dict, optional
            A list of parents for some of the variables. The stage vector of such a variable runs over
            these parents only, which keeps it short.
        sets : bool, default False
            Whether the tree's statements may speak of sets and ranges of levels, as those of a tree that
            was learned with ``method="grow"`` do.

        Returns
        -------
        StagedTree
            A tree without probabilities. Call its `fit` method to estimate them.

        Examples
        --------
        >>> tree = aw.StagedTree.from_stages({"X": ["a", "b", "c"], "Y": [0, 1]}, {"Y": [1, 1, 2]})
        >>> tree.aldag().edges
        {('X', 'Y'): 'partial'}
        """
        return front_of(cls, construct.from_vectors(levels, stages, parents, sets))

    @documented
    def fit(self, data: Any, *, smoothing: float | None = None, **options: Unpack[DataOptions]) -> StagedTree:
        """Estimate the probabilities of this tree's stages from data.

        If this tree already has data, the new data are read in the same way, and numeric columns are cut at
        the same points.

        The new tree is estimated by maximum likelihood, with any `smoothing`. A prior from
        ``score="bayes"`` is not carried over. To keep it, use ``tree.fit(data).with_origin(tree.origin)``.

        Parameters
        ----------
        {data}
        smoothing : float, optional
            A count that is added to each level of each stage. By default it is this tree's `smoothing`.
        {data options}

        Returns
        -------
        StagedTree
            A new tree with the same stages. This tree is not changed.
        """
        return front_of(StagedTree, fitting.fit(self._record, data, smoothing, options))

    def with_origin(self, origin: Origin, dag: Iterable[Arc] | None = None) -> StagedTree:
        """Return the same tree, recorded as the result of a search.

        Exported notebooks use this to restore how a tree was learned. You will rarely need it yourself.

        Parameters
        ----------
        origin : Origin
            The options of the search. If its score is "bayes", the tree takes its prior from them.
        dag : list of (parent, child), optional
            The DAG that the search started from. Later searches stay within it.

        Returns
        -------
        StagedTree
            A new tree with the same stages and data.
        """
        return front_of(StagedTree, with_origin(self._record, origin, dag))

    # Describing the tree

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the tree's order."""
        return self._record.variables

    @property
    def levels(self) -> dict[str, tuple[Level, ...]]:
        """A dict that gives the levels, or categories, of each variable."""
        return dict(self._record.levels)

    @property
    def ordered(self) -> tuple[str, ...]:
        """The variables whose levels have a natural order, such as scales and ranges of numbers."""
        return tuple(name for name in self.variables if self._record.ordered(name))

    @property
    def fitted(self) -> bool:
        """Whether the tree has been fitted to data. Without data it has stages, but no probabilities."""
        return self._record.fitted

    @property
    def n(self) -> float:
        """The number of rows that the tree was fitted to. It is 0 for a tree without data."""
        return self._record.respondents

    @property
    def effective_n(self) -> float:
        """The sample size that scores, tests and intervals rest on.

        With sampling weights w, it is Kish's effective sample size, ``sum(w) ** 2 / sum(w ** 2)``. Without
        them it equals `n`.
        """
        return self._record.n

    @property
    def titles(self) -> dict[str, str]:
        """A dict that gives the long title, such as the survey question, of each variable that has one."""
        titles = {name: self._record.title(name) for name in self.variables}
        return {name: title for name, title in titles.items() if title}

    @property
    def smoothing(self) -> float:
        """The count that is added to each level of each stage before the probabilities are estimated."""
        return self._record.smoothing

    @property
    def origin(self) -> Origin | None:
        """The method, start and options of the search that gave this tree, or None if no search did."""
        return self._record.origin

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences that say what was done to the data, such as dropping rows or cutting numeric columns."""
        return tuple(map(str, self._record.notes))

    @property
    def loglik(self) -> float:
        """The log-likelihood of the data that the tree was fitted to. See also `log_likelihood`."""
        return self._record.loglik

    @property
    def n_parameters(self) -> int:
        """The number of free parameters, which is the sum of ``stages * (levels - 1)`` over the variables."""
        return self._record.n_parameters

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, ``-2 * loglik + n_parameters * log(effective_n)``.

        A lower value is better.
        """
        return self._record.bic

    @property
    def aic(self) -> float:
        """Akaike's information criterion, ``-2 * loglik + 2 * n_parameters``. A lower value is better."""
        return self._record.score("aic")

    def marginal_loglik(self, prior: float | None = None) -> float:
        """Return the log marginal likelihood of the tree's data under a Dirichlet prior.

        Each context and level of a variable gets an equal share of the prior. This is the score that the
        package cegpy reports.

        Parameters
        ----------
        prior : float, optional
            The size of the prior, as a number of imaginary rows. By default it is the size that the search
            used, or else the largest number of levels of any variable.

        Returns
        -------
        float
            The log marginal likelihood. A higher value is better.
        """
        return self._record.marginal_loglik(checked_prior(prior) or self._record.prior)

    def chain_event_graph(self, *, empty_paths: bool = True) -> ChainEventGraph:
        """Return the chain event graph, which merges the vertices of the tree that have the same future.

        Parameters
        ----------
        empty_paths : bool, default True
            Whether to keep the edges for levels that no row of a stage has. Their probability is zero.

        Returns
        -------
        ChainEventGraph
            The graph, which a notebook shows as a picture unless it is very large.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).chain_event_graph().positions
        {'Class': 1, 'Gender': 4, 'Survived': 8, 'Age': 5}
        """
        return ChainEventGraph(Chain(self._record, empty_paths))

    def staging(self, variable: str) -> Staging:
        """Return the division of a variable's contexts into stages.

        Parameters
        ----------
        variable : str
            The name of the variable.

        Returns
        -------
        Staging
            An object with the variable's `parents`, and an array `stages` that has an axis for each parent.
        """
        return self._record.staging(variable)

    def stage_vector(self, variable: str) -> list[int]:
        """Return the stage of every context of a variable, as the vector that `from_stages` takes.

        The vector has an entry for each combination of levels of all the earlier variables, so it suits
        small trees only. `staging` holds the same information more compactly.

        Parameters
        ----------
        variable : str
            The name of the variable.

        Returns
        -------
        list of int
            The stages, numbered from 0. The levels of the last earlier variable change fastest.
        """
        return tables.stage_vector(self._record, self.staging(variable))

    def stage_table(self, variable: str, confidence: float | None = None) -> pd.DataFrame:
        """Return a table of a variable's stages, with the variable's distribution in each.

        Parameters
        ----------
        variable : str
            The name of the variable.
        confidence : float, optional
            If it is given, intervals with this confidence, such as 0.95, are added. They are Wilson
            intervals, or credible intervals if the tree was learned with ``score="bayes"``.

        Returns
        -------
        pandas.DataFrame
            A row for each stage, with its `contexts`, its `count` of rows, and a column `P(level)` for the
            probability of each level. The intervals are in the columns `low(level)` and `high(level)`.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).stage_table("Gender")["count"].tolist()
        [325, 285, 706, 885]
        """
        return tables.stage_table(self._record, self.staging(variable), confidence)

    def rules(self, variable: str) -> pd.DataFrame:
        """Describe each stage of a variable by a rule that says exactly which contexts are in it.

        Parameters
        ----------
        variable : str
            The name of the variable.

        Returns
        -------
        pandas.DataFrame
            A row for each stage, with its `rule`, its number of `rows`, and a column `P(level)` for the
            probability of each level.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic(), method="bhc").rules("Gender")["rule"].tolist()
        ['Class is 1st or 2nd', 'Class is 3rd', 'Class is Crew']
        """
        return tables.rule_table(self._record, self.staging(variable))

    def staging_matrix(self, parent: str, child: str, *, full: bool = False) -> StagingMatrix:
        """Return the table of stages that explains why an edge has its label.

        It has a row for each level of the parent, and a column for each context of the other parents.

        Parameters
        ----------
        parent, child : str
            The two variables. The parent must come before the child, but there need not be an edge
            between them.
        full : bool, default False
            Whether the columns run over all the other earlier variables, and not only over the child's
            parents.

        Returns
        -------
        StagingMatrix
            The matrix, with the edge's `label` and the `statements` of independence behind it.

        Examples
        --------
        >>> matrix = aw.learn(aw.datasets.titanic()).staging_matrix("Survived", "Age")
        >>> matrix.statements[1].claim
        'Age does not depend on Survived when Class is 3rd'
        """
        return StagingMatrix(self, parent, child, full)

    def aldag(self, context: Context | None = None) -> ALDAG:
        """Return the tree's asymmetry-labeled DAG (ALDAG).

        The graph has an edge into each variable from each of its parents. The label of an edge says whether
        the dependence holds everywhere, or only in part. See `aw.ALDAG` for the five labels.

        Parameters
        ----------
        context : dict, optional
            Variables to hold fixed, each with its level. The graph then has only the edges that still
            make a difference in that context.

        Returns
        -------
        ALDAG
            The graph, which a notebook shows as a picture.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).aldag({"Class": "3rd"}).edges
        {('Gender', 'Survived'): 'total'}
        """
        graph = self._record.aldag(context)
        return front_of(ALDAG, GraphAndTree(graph, tree=self._record))

    def statement_table(self) -> pd.DataFrame:
        """Return a table of the statements of independence behind the labels of all edges.

        Returns
        -------
        pandas.DataFrame
            A row for each statement. `parent` and `child` name its edge, `statement` gives it in words,
            and `kind` and `context` say what it claims and where. It covers a number of `rows` and of
            `contexts`, and `without_data` counts the contexts that have no rows. The columns `verdict`,
            `p_value`, `difference` and `size` come from the check, and `aw.Check` describes them.
        """
        return statement_frame(all_statements(self._record))

    def edge_strengths(self) -> dict[Arc, float]:
        """Measure the strength of each edge by its conditional mutual information.

        This is I(parent; child | the child's other parents). It is computed from the observed frequencies of
        the contexts and the fitted probabilities of the stages.

        Returns
        -------
        dict
            The strength of each edge in bits, keyed by the pair (parent, child).
        """
        return tables.edge_strengths(self._record)

    def dependence_subtree(self, variable: str) -> StagedTree:
        """Return the small tree that has only a variable and its parents.

        It shows all the stages of the variable, and stays readable when the whole tree is too large to draw.

        Parameters
        ----------
        variable : str
            The name of the variable.

        Returns
        -------
        StagedTree
            A tree whose last variable is `variable`, with the same stages as here. The parents have a
            stage for every context, which says nothing about the model.
        """
        return front_of(StagedTree, construct.dependence_subtree(self._record, variable))

    # Asking the data

    def check(self) -> Check:
        """Test the tree's claims against the data that it was fitted to.

        A search only lowers a score, so its result can be wrong. The check asks whether each edge could be
        chance, whether the data contradict any statement of independence, and whether they show a dependence
        for which the tree has no edge.

        Returns
        -------
        Check
            The verdicts. Print it for a summary, or read its `passed`, `edges`, `statements` and `left_out`.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).check().edges["verdict"].unique().tolist()
        ['supported']
        """
        check_of(self._record)  # The check runs now, so that a tree without data is refused by this call.
        return Check(self._record)

    def findings(self, target: str | None = None, level: Any = None, *, leave_out: Any = None) -> Findings:
        """Find out which variables go with an outcome, and in which groups it is most and least common.

        Parameters
        ----------
        target : str, optional
            The variable to explain. By default it is the target that the tree was learned for, or else the
            last variable.
        level : level, list of levels or str, optional
            The levels of the target that count as the outcome. An ordered target also takes a range, such
            as "8 or more". By default the outcome is the rarer of two levels, or about the top third of an
            ordered target. For other targets it is usually the commonest level.
        leave_out : level or list of levels, optional
            Levels of the target, such as "did not drive", whose rows are excluded.

        Returns
        -------
        Findings
            The drivers of the outcome, the groups, and a text that can be pasted into a report.

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic(), method="grow", target="Survived")
        >>> tree.findings().drivers["variable"][0]
        'Gender'
        """
        outcome = outcome_of(self._record, target, level, leave_out)
        return Findings(finding_of(self._record, outcome))

    def effect(
        self,
        outcome: Mapping[str, Any] | str,
        treatment: str,
        levels: Any = None,
        adjust: Names | None = None,
    ) -> Effect:
        """Estimate the difference that a treatment makes to an outcome, with other variables held fixed.

        The estimate compares observed shares within strata, and does not use the tree's stages. It is a
        causal effect only if the treatment comes before the outcome, and nothing outside `adjust` influences
        both of them.

        Parameters
        ----------
        outcome : dict or str
            The target and its level, such as ``{"Survived": "Yes"}``. If only a name is given, the level
            is chosen as in `findings`.
        treatment : str
            The variable whose levels are compared.
        levels : (treated, control) or level, optional
            The two sides of the comparison. Each is a level, a list of levels, a range such as "3 or more",
            or None for all the levels that the other side does not have. A single level is compared with
            all the others. By default the treated levels are chosen as `findings` chooses an outcome.
        adjust : str or list of str, optional
            The variables to hold fixed. By default they are the treatment's parents, without the target.

        Returns
        -------
        Effect
            The adjusted difference and ratio, with their 95% intervals.

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic())
        >>> round(tree.effect({"Survived": "Yes"}, "Gender", ("Female", "Male")).difference, 3)
        0.54
        """
        return Effect(effect_from_arguments(self._record, outcome, treatment, levels, adjust))

    def repair(self) -> StagedTree:
        """Learn the stages of the variables that fail the check again, with the method "grow".

        The other variables keep their stages, and the order stays the same. The result can still fail the
        check, because a difference can be real and yet too small for the search to give it its own stage.

        Returns
        -------
        StagedTree
            The repaired tree. This tree is not changed.

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.medical_care())
        >>> len(tree.repair().check().left_out) < len(tree.check().left_out)
        True
        """
        return front_of(StagedTree, repaired(self._record))

    @documented
    def test_independence(
        self, a: Names, b: Names, given: Names = (), context: Context | None = None
    ) -> IndependenceTest:
        """Test in the data whether `a` is independent of `b`.

        The test uses the counts alone, and ignores the tree's stages. Its p-value is not adjusted for any
        other tests that you make. To ask what the model implies instead, use `independent`.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        IndependenceTest
            The `verdict` and the `p_value`. Its `size` says in words how the shares of `a` change with `b`.

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic())
        >>> tree.test_independence("Survived", "Gender", context={"Class": "1st"}).size
        '“Survived is No” falls from 66% to 3% as Gender goes from Male to Female'
        """
        return ask_data(self._record, a, b, given, context)

    # Asking the model

    @documented
    def probability(
        self, event: Mapping[str, Any], given: Context | None = None, *, do: Context | None = None
    ) -> float:
        """Return the probability of an event under the model.

        Parameters
        ----------
        event : dict
            The variables of the event, each with its level. A list of levels stands for any one of them.
        {given and do}

        Returns
        -------
        float
            The probability, from 0 to 1.

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic())
        >>> round(tree.probability({"Survived": "Yes"}, given={"Class": "1st"}), 3)
        0.625
        """
        return queries.probability(self._record, event, given, do)

    @documented
    def distribution(
        self, variables: Names, given: Context | None = None, *, do: Context | None = None
    ) -> pd.Series[float]:
        """Return the distribution of a variable, or the joint distribution of several, under the model.

        Parameters
        ----------
        variables : str or list of str
            The variable or variables whose distribution is wanted.
        {given and do}

        Returns
        -------
        pandas.Series
            The probabilities, indexed by level or by combination of levels.
        """
        return queries.distribution(self._record, variables, given, do)

    @documented
    def predict(self, data: Any, variable: str, **options: Unpack[DataOptions]) -> pd.Series[Any]:
        """Predict the most probable level of a variable for each row of some data.

        Parameters
        ----------
        {rows to predict}
        {data options}

        Returns
        -------
        pandas.Series
            The predicted levels, as a categorical. If `data` is a pandas frame, the series has its index.
        """
        return new_data.predict(self._record, data, variable, options)

    @documented
    def predict_proba(self, data: Any, variable: str, **options: Unpack[DataOptions]) -> pd.DataFrame:
        """Predict the probability of each level of a variable for each row of some data.

        Parameters
        ----------
        {rows to predict}
        {data options}

        Returns
        -------
        pandas.DataFrame
            A row for each row of `data`, and a column for each level. Each row adds up to 1.
        """
        return new_data.predict_proba(self._record, data, variable, options)

    def sample(self, n: int, seed: int | None = None) -> pd.DataFrame:
        """Draw random rows from the model.

        Parameters
        ----------
        n : int
            The number of rows to draw.
        seed : int, optional
            The seed of the random draws. Give one to get the same rows each time.

        Returns
        -------
        pandas.DataFrame
            The rows, with a categorical column for each variable.
        """
        return new_data.sample(self._record, n, seed)

    @documented
    def log_likelihood(self, data: Any, **options: Unpack[DataOptions]) -> float:
        """Return the log-likelihood of some data, such as held-out rows, under this tree's probabilities.

        Parameters
        ----------
        {data}
        {data options}

        Returns
        -------
        float
            The sum of the log probabilities of the rows. If a row has probability 0, the result is -inf
            and a warning is given. Fitting the tree with ``smoothing=1`` avoids that.
        """
        counts = fitting.count_for(self._record, data, options)
        return new_data.log_likelihood(self._record, counts)

    @documented
    def independent(self, a: Names, b: Names, given: Names = (), context: Context | None = None) -> bool:
        """Return whether the model implies that `a` is independent of `b`.

        The answer follows from the stages alone. To ask the data instead, use `test_independence`.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        bool
            True if the independence holds whatever the probabilities of the stages are.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).independent("Age", "Gender", context={"Class": "3rd"})
        True
        """
        return independence.decide(self._record, a, b, given, context).holds

    @documented
    def explain_independence(
        self, a: Names, b: Names, given: Names = (), context: Context | None = None
    ) -> independence.Independence:
        """Say whether the model implies that `a` is independent of `b`, why, and whether the data agree.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        Independence
            An object whose `holds` is the answer of `independent`. Its `case` is "graph" if the graph shows
            the independence, "stages" if only the stages do, and otherwise "not implied". Its `data` is the
            result of `test_independence`.
        """
        return independence.decide_and_test(self._record, a, b, given, context)

    # Files

    def save(self, path: PathLike) -> None:
        """Save the tree to a JSON file, which `aw.load` can open.

        The file holds every combination of levels that occurs in the data, with its count. Share it only
        with those who may see the data.

        Parameters
        ----------
        path : str or Path
            The file to write. An existing file is replaced.
        """
        write(path, model_file.dumps(self._record))

    @documented
    def to_html(self, path: PathLike | None = None) -> str | None:
        """Export an interactive report on the tree, as one HTML file that works offline.

        Parameters
        ----------
        {path}
        """
        return deliver(report.render(self._record), path)

    @documented
    def to_notebook(self, path: PathLike | None = None) -> str | None:
        """Export a Jupyter notebook that rebuilds this tree.

        The notebook holds the data as a table of counts, so it runs without the original file.

        Parameters
        ----------
        {path}
        """
        return deliver(notebook.render(self._record), path)

    @documented
    def to_bif(self, path: PathLike | None = None) -> str | None:
        """Export the smallest Bayesian network that holds this model, with its probabilities.

        The format is the Bayesian Interchange Format (BIF), which pgmpy and pyAgrum can read.

        Parameters
        ----------
        {path}
        """
        return deliver(networks.bif(self._record), path)

    def _scene(self, verdicts: bool = True) -> Scene:
        return tree_scene(self._record, verdicts=verdicts)

    def _repr_svg_(self) -> str:
        return thumbnail(self._record)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StagedTree) and self._record == other._record

    def __hash__(self) -> int:
        return hash(self._record)

    def __repr__(self) -> str:
        return "\n".join([tables.summary(self._record), *self.notes, summary_line(self._record)])


def thumbnail(tree: Model) -> str:
    """Return the short SVG picture of a tree that a notebook shows as its output."""
    return figures.svg(tree_scene(tree, _THUMBNAIL_LINES))
