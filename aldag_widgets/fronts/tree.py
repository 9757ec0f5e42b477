"""`StagedTree`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import pandas as pd

from ..analysis import independence, new_data, queries, tables
from ..analysis.check.frames import statement_frame
from ..analysis.check.question import IndependenceTest, ask_data
from ..analysis.check.tree_check import all_statements, check_of, summary_line
from ..analysis.effects import asked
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
from .aldag import ALDAG, Drawn
from .chain import ChainEventGraph
from .check import Check
from .figure import Figure
from .findings import Effect, Findings
from .front import Front, front_of
from .matrix import StagingMatrix
from .options import documented

Order = Sequence[str] | None

_REPR_LINES = 36


class StagedTree(Front[Model], Figure):
    """A staged tree: a staging for each variable, and the counts that it was fitted to.

    Make one with `aw.learn`, or with the class methods. Trees are immutable. Two are equal if their
    variables, levels and stages are, whatever their data.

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
        super().__init__(Model(levels, stagings, counts, smoothing, scope).with_stagings(origin=origin))

    # Making trees

    @classmethod
    @documented
    def saturated(
        cls, data: Any, order: Order = None, *, smoothing: float = 0.0, **options: Unpack[DataOptions]
    ) -> StagedTree:
        """The tree with every context in a stage of its own.

        Parameters
        ----------
        {data}
        {order and smoothing}
        {data options}

        Returns
        -------
        StagedTree

        Examples
        --------
        >>> aw.StagedTree.saturated(aw.datasets.titanic()).n_parameters
        31
        """
        return front_of(cls, construct.saturated(count(data, order, **options), smoothing))

    @classmethod
    @documented
    def independent_model(
        cls, data: Any, order: Order = None, *, smoothing: float = 0.0, **options: Unpack[DataOptions]
    ) -> StagedTree:
        """The tree with one stage for each variable.

        Parameters
        ----------
        {data}
        {order and smoothing}
        {data options}

        Returns
        -------
        StagedTree
        """
        return front_of(cls, construct.independent(count(data, order, **options), smoothing))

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
        """The tree of a Bayesian network.

        Parameters
        ----------
        dag : list of arcs, graph or str
            Pairs (parent, child), a networkx or pgmpy graph, a bnlearn model string, or a BIF file.
        {data}
        {order and smoothing}
        {data options}

        Returns
        -------
        StagedTree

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
        """A tree without data, from stage vectors.

        Parameters
        ----------
        levels : dict
            Each variable's levels, with the variables in order.
        stages : dict
            For each variable, a label for each context of all earlier variables, the last one fastest.
        parents : dict, optional
            Variables whose vector runs over these parents only.
        sets : bool
            Let its statements use sets and ranges of levels, as those of a grown tree do.

        Returns
        -------
        StagedTree

        Examples
        --------
        >>> tree = aw.StagedTree.from_stages({"X": ["a", "b", "c"], "Y": [0, 1]}, {"Y": [1, 1, 2]})
        >>> tree.aldag().edges
        {('X', 'Y'): 'partial'}
        """
        return front_of(cls, construct.from_vectors(levels, stages, parents, sets))

    @documented
    def fit(self, data: Any, *, smoothing: float | None = None, **options: Unpack[DataOptions]) -> StagedTree:
        """Fit the same stages to other data, which is cut and read as this tree's was.

        Parameters
        ----------
        {data}
        smoothing : float, optional
            By default this tree's.
        {data options}

        Returns
        -------
        StagedTree
        """
        return front_of(StagedTree, fitting.fit(self._record, data, smoothing, options))

    def with_origin(self, origin: Origin, dag: Iterable[Arc] | None = None) -> StagedTree:
        """Return the same tree, recorded as the result of a search. Exported notebooks use this.

        Parameters
        ----------
        origin : Origin
            The search's options. With `score="bayes"`, the tree takes its prior from them.
        dag : list of (parent, child), optional
            The DAG that the search started from, and within which later searches stay.

        Returns
        -------
        StagedTree
        """
        return front_of(StagedTree, with_origin(self._record, origin, dag))

    # What it is

    @property
    def variables(self) -> tuple[str, ...]:
        """The names, in the tree's order."""
        return self._record.variables

    @property
    def levels(self) -> dict[str, tuple[Level, ...]]:
        """Each variable's levels."""
        return dict(self._record.levels)

    @property
    def ordered(self) -> tuple[str, ...]:
        """The variables whose levels stand in an order."""
        return tuple(name for name in self.variables if self._record.ordered(name))

    @property
    def fitted(self) -> bool:
        """Whether the tree has data."""
        return self._record.fitted

    @property
    def n(self) -> float:
        """The number of rows; 0 before `fit`."""
        return self._record.respondents

    @property
    def effective_n(self) -> float:
        """What scores, tests and intervals rest on: Kish's effective size with sampling weights, else `n`."""
        return self._record.n

    @property
    def titles(self) -> dict[str, str]:
        """The question behind each variable that has one."""
        return {name: title for name in self.variables if (title := self._record.title(name))}

    @property
    def smoothing(self) -> float:
        """The count that is added to each level of each stage."""
        return self._record.smoothing

    @property
    def origin(self) -> Origin | None:
        """The method and start that gave this tree, if a search did."""
        return self._record.origin

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the data: rows dropped, columns cut or left out."""
        return tuple(map(str, self._record.notes))

    @property
    def loglik(self) -> float:
        """The log-likelihood of the tree's own data."""
        return self._record.loglik

    @property
    def n_parameters(self) -> int:
        """The sum over the variables of stages * (levels - 1)."""
        return self._record.n_parameters

    @property
    def bic(self) -> float:
        """-2 loglik + parameters * log(rows). Lower is better."""
        return self._record.bic

    @property
    def aic(self) -> float:
        """-2 loglik + 2 parameters. Lower is better."""
        return self._record.score("aic")

    def marginal_loglik(self, prior: float | None = None) -> float:
        """The log marginal likelihood, which is the score that cegpy reports.

        Parameters
        ----------
        prior : float, optional
            Its size. By default the search's, or else the most levels of any variable.

        Returns
        -------
        float
        """
        return self._record.marginal_loglik(checked_prior(prior) or self._record.prior)

    def chain_event_graph(self, *, empty_paths: bool = True) -> ChainEventGraph:
        """The tree with every two vertices joined whose futures are alike.

        Parameters
        ----------
        empty_paths : bool
            Whether to keep the levels that no row of a stage has, which have probability zero.

        Returns
        -------
        ChainEventGraph

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).chain_event_graph().positions
        {'Class': 1, 'Gender': 4, 'Survived': 8, 'Age': 5}
        """
        return ChainEventGraph(Chain(self._record, empty_paths))

    def staging(self, variable: str) -> Staging:
        """The stages of one variable, over its parents.

        Parameters
        ----------
        variable : str

        Returns
        -------
        Staging
        """
        return self._record.staging(variable)

    def stage_vector(self, variable: str) -> list[int]:
        """The paper's stage vector. For small trees.

        Parameters
        ----------
        variable : str

        Returns
        -------
        list of int
            The stage, from 0, of each context of all earlier variables, the last one fastest.
        """
        return tables.stage_vector(self._record, self.staging(variable))

    def stage_table(self, variable: str, confidence: float | None = None) -> pd.DataFrame:
        """A row for each stage of a variable.

        Parameters
        ----------
        variable : str
        confidence : float, optional
            Add intervals at this level, such as 0.95: Wilson's, or credible ones after `score="bayes"`.

        Returns
        -------
        pandas.DataFrame
            `contexts`, `count`, and `P(level)`, `low(level)` and `high(level)` for each level.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).stage_table("Gender")["count"].tolist()
        [325, 285, 706, 885]
        """
        return tables.stage_table(self._record, self.staging(variable), confidence)

    def rules(self, variable: str) -> pd.DataFrame:
        """Each stage of a variable as an exact rule.

        Parameters
        ----------
        variable : str

        Returns
        -------
        pandas.DataFrame
            A row for each stage: its `rule`, its `rows`, and `P(level)` for each level.

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic(), method="bhc").rules("Gender")["rule"].tolist()
        ['Class is 1st or 2nd', 'Class is 3rd', 'Class is Crew']
        """
        return tables.rule_table(self._record, self.staging(variable))

    def staging_matrix(self, parent: str, child: str, *, full: bool = False) -> StagingMatrix:
        """The matrix behind an edge, with its label and statements.

        Parameters
        ----------
        parent, child : str
            The parent comes earlier. There need be no edge.
        full : bool
            The paper's form, over all earlier variables.

        Returns
        -------
        StagingMatrix

        Examples
        --------
        >>> matrix = aw.learn(aw.datasets.titanic()).staging_matrix("Survived", "Age")
        >>> matrix.statements[1].claim
        'Age does not depend on Survived when Class is 3rd'
        """
        return StagingMatrix(self, parent, child, full)

    def aldag(self, context: Context | None = None) -> ALDAG:
        """The labelled graph.

        Parameters
        ----------
        context : dict, optional
            Variables and levels to fix. The graph is then the one that remains.

        Returns
        -------
        ALDAG

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).aldag({"Class": "3rd"}).edges
        {('Gender', 'Survived'): 'total'}
        """
        return front_of(ALDAG, Drawn(self._record.aldag(context), self._record))

    def statement_table(self) -> pd.DataFrame:
        """The statements of all edges.

        Returns
        -------
        pandas.DataFrame
            `parent`, `child`, `kind`, `context`, `rows`, the numbers of `contexts` and of those
            `without_data`, the `statement`, and the check's `verdict`, `p_value`, `difference` and `size`.
        """
        return statement_frame(all_statements(self._record))

    def edge_strengths(self) -> dict[Arc, float]:
        """How much each edge carries.

        Returns
        -------
        dict
            For each (parent, child), their mutual information in bits, given the child's other parents.
        """
        return tables.edge_strengths(self._record)

    def dependence_subtree(self, variable: str) -> StagedTree:
        """The tree over a variable's parents and itself.

        Parameters
        ----------
        variable : str

        Returns
        -------
        StagedTree
            Only its last staging has meaning.
        """
        return front_of(StagedTree, construct.dependence_subtree(self._record, variable))

    # The tree and its data

    def check(self) -> Check:
        """Hold the tree against its own data: its edges, its statements, and the edges that it lacks.

        Returns
        -------
        Check

        Examples
        --------
        >>> aw.learn(aw.datasets.titanic()).check().edges["verdict"].unique().tolist()
        ['supported']
        """
        check_of(self._record)
        return Check(self._record)

    def findings(self, target: str | None = None, level: Any = None, *, leave_out: Any = None) -> Findings:
        """What goes with an outcome, who is most at risk, and text to paste.

        Parameters
        ----------
        target : str, optional
            By default the search's target, or else the last variable.
        level : level, list of levels or a range such as "8 or more", optional
            By default about the top third of ordered levels, the rarer of two, or else the commonest.
        leave_out : level or list of levels, optional
            Levels of the target, such as "did not drive", whose rows are not to count.

        Returns
        -------
        Findings

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic(), method="grow", target="Survived")
        >>> tree.findings().drivers["variable"][0]
        'Gender'
        """
        return Findings(finding_of(self._record, outcome_of(self._record, target, level, leave_out)))

    def effect(
        self,
        outcome: Mapping[str, Any] | str,
        treatment: str,
        levels: Any = None,
        adjust: Names | None = None,
    ) -> Effect:
        """The adjusted difference that a variable makes, from observed shares.

        Parameters
        ----------
        outcome : dict or str
            The target and its level, as in ``{"released": "No"}``. With a name alone, the level is that
            of `findings`.
        treatment : str
        levels : (treated, control), optional
            Each is a level, a list of levels, a range such as "3 or more", or None for those that the
            other leaves. One level alone is compared with all others.
        adjust : str or list of str, optional
            By default the treatment's parents.

        Returns
        -------
        Effect

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic())
        >>> round(tree.effect({"Survived": "Yes"}, "Gender", ("Female", "Male")).difference, 3)
        0.54
        """
        return Effect(asked(self._record, outcome, treatment, levels, adjust))

    def repair(self) -> StagedTree:
        """Grow anew the variables that fail the check. The others, and the order, stay as they are.

        Returns
        -------
        StagedTree
            Dependences that are too weak to pay for a stage can remain left out.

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
        """Ask the data, whatever the model says, whether `a` is independent of `b`.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        IndependenceTest
            Its size is in shares of `a`.

        Examples
        --------
        >>> tree = aw.learn(aw.datasets.titanic())
        >>> tree.test_independence("Survived", "Gender", context={"Class": "1st"}).size
        '“Survived is No” falls from 66% to 3% as Gender goes from Male to Female'
        """
        return ask_data(self._record, a, b, given, context)

    # Questions

    @documented
    def probability(
        self, event: Mapping[str, Any], given: Context | None = None, *, do: Context | None = None
    ) -> float:
        """The model's probability of an event.

        Parameters
        ----------
        event : dict
            Variables and their levels. A list of levels means any of them.
        {given and do}

        Returns
        -------
        float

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
        """The model's distribution of one variable, or the joint one of several.

        Parameters
        ----------
        variables : str or list of str
        {given and do}

        Returns
        -------
        pandas.Series
            Probabilities, indexed by level.
        """
        return queries.distribution(self._record, variables, given, do)

    @documented
    def predict(self, data: Any, variable: str, **options: Unpack[DataOptions]) -> pd.Series[Any]:
        """The likeliest level of a variable for each row.

        Parameters
        ----------
        {rows to predict}
        {data options}

        Returns
        -------
        pandas.Series
            A categorical, with the frame's index.
        """
        return new_data.predict(self._record, data, variable, options)

    @documented
    def predict_proba(self, data: Any, variable: str, **options: Unpack[DataOptions]) -> pd.DataFrame:
        """The distribution of a variable for each row.

        Parameters
        ----------
        {rows to predict}
        {data options}

        Returns
        -------
        pandas.DataFrame
            A column for each level.
        """
        return new_data.predict_proba(self._record, data, variable, options)

    def sample(self, n: int, seed: int | None = None) -> pd.DataFrame:
        """Draw rows from the model.

        Parameters
        ----------
        n : int
            The number of rows.
        seed : int, optional

        Returns
        -------
        pandas.DataFrame
            Of categoricals.
        """
        return new_data.sample(self._record, n, seed)

    @documented
    def log_likelihood(self, data: Any, **options: Unpack[DataOptions]) -> float:
        """The log-likelihood of other data under this tree's probabilities.

        Parameters
        ----------
        {data}
        {data options}

        Returns
        -------
        float
            -inf, with a warning, if a row has probability 0.
        """
        return new_data.log_likelihood(self._record, fitting.count_for(self._record, data, options))

    @documented
    def independent(self, a: Names, b: Names, given: Names = (), context: Context | None = None) -> bool:
        """Whether the model implies an independence, for all values of its probabilities.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        bool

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
        """As `independent`, and says whether the graph shows it, and whether the data agree.

        Parameters
        ----------
        {independence question}

        Returns
        -------
        Independence
        """
        return independence.decide_and_test(self._record, a, b, given, context)

    # Files

    def save(self, path: PathLike) -> None:
        """Write the model and its count table as JSON, for `aw.load`.

        Parameters
        ----------
        path : path
        """
        write(path, model_file.dumps(self._record))

    @documented
    def to_html(self, path: PathLike | None = None) -> str | None:
        """An interactive report in one file, which works offline.

        Parameters
        ----------
        {path}
        """
        return deliver(report.render(self._record), path)

    @documented
    def to_notebook(self, path: PathLike | None = None) -> str | None:
        """A notebook that rebuilds this tree from its count table.

        Parameters
        ----------
        {path}
        """
        return deliver(notebook.render(self._record), path)

    @documented
    def to_bif(self, path: PathLike | None = None) -> str | None:
        """The minimal Bayesian network with its probabilities, as BIF.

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
    return figures.svg(tree_scene(tree, _REPR_LINES))
