import itertools
import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import aldag_widgets as aw
from aldag_widgets.model.folding import fold

from . import paper
from .figures import FIGURES, TITANIC, figure

BN = [
    ("Class", "Gender"),
    ("Class", "Survived"),
    ("Gender", "Survived"),
    ("Class", "Age"),
    ("Survived", "Age"),
]


@pytest.mark.parametrize("name", FIGURES)
def test_the_papers_figures(name, titanic):
    tree, edges, bic = figure(name)
    assert tree.aldag().edges == edges
    if bic:
        assert tree.fit(titanic).bic == pytest.approx(bic, abs=0.005)


def test_labels_agree_with_the_papers_algorithm():
    seen = set()
    for seed in range(300):
        tree, stages = paper.random_tree(seed, most_levels=4)
        names, sizes = tree.variables, [len(levels) for levels in tree.levels.values()]
        expected = {
            (names[j], name): label
            for i, name in enumerate(names)
            for j, label in paper.labels(sizes[:i], stages[name]).items()
        }
        assert tree.aldag().edges == expected, seed
        assert all(tree.stage_vector(name) == paper.canonical(stages[name]) for name in names)
        seen.update(expected.values())
    assert len(seen) == 5


def test_constructors_and_scores(titanic, saturated):
    assert (saturated.n, saturated.n_parameters) == (2201, 31)
    assert saturated.bic == pytest.approx(10541.63, abs=0.005)
    assert saturated.aic == pytest.approx(-2 * saturated.loglik + 62)
    assert aw.StagedTree.from_dag(BN, titanic) == figure("titanic_bn")[0]
    independent = aw.StagedTree.independent_model(titanic)
    assert independent.aldag().edges == {}
    marginals = [titanic[name].value_counts() for name in titanic]
    assert independent.loglik == pytest.approx(sum((c * np.log(c / 2201)).sum() for c in marginals))


def test_a_dag_orders_the_variables(titanic):
    assert aw.StagedTree.from_dag([("Age", "Class")], titanic).variables == (
        "Gender",
        "Survived",
        "Age",
        "Class",
    )


def test_trees_are_values(titanic, learned):
    bare = figure("titanic_hc")[0]
    assert bare.fit(titanic).fitted
    assert not bare.fitted
    learned.levels.clear()
    learned.aldag().edges.clear()
    assert len(learned.levels) == 4
    assert len(learned.aldag().edges) == 6
    with pytest.raises(ValueError, match="read-only"):
        learned.staging("Age").stages[0] = 1


def test_stage_table(learned):
    table = learned.stage_table("Age", confidence=0.95)
    assert table["count"].sum() == 2201
    crew = table[table["contexts"].str.contains("Class=Crew, Gender=Male")].iloc[0]
    assert (crew["count"], crew["P(Adult)"], crew["low(Child)"]) == (882, 1, 0)
    assert crew["high(Child)"] == pytest.approx(1.96**2 / (882 + 1.96**2), rel=1e-3)


def test_intervals_are_wilsons(learned):
    from scipy.stats import binomtest

    row = learned.stage_table("Gender", confidence=0.9).iloc[0]
    expected = binomtest(180, 325).proportion_ci(0.9, "wilson")
    assert (row["low(Male)"], row["high(Male)"]) == pytest.approx(tuple(expected))


def test_staging_matrix_and_its_statements(learned):
    matrix = learned.staging_matrix("Survived", "Age")
    assert (matrix.label, matrix.shape, len(matrix.matching_columns)) == ("context", (2, 8), 5)
    assert matrix.to_frame("count")["3rd"].to_numpy().sum() == 706
    assert (matrix.to_frame(matching=True).nunique() == 1).all()
    assert set(matrix.to_frame("evidence")[("1st", "Female")]) == {""}
    assert "Age does not depend on Survived when Class is 3rd (706 rows)." in map(str, matrix.statements)
    assert matrix.statement_table()["rows"].tolist() == [862, 706, 180, 106]


def test_both_kinds_of_evidence_are_told_apart(learned):
    evidence = learned.staging_matrix("Class", "Age").to_frame("evidence")
    assert evidence[("Female", "No")].tolist() == ["context"] * 4
    assert evidence[("Female", "Yes")].tolist() == ["", "partial", "partial", ""]
    assert learned.staging_matrix("Class", "Gender").matching_columns == []


def test_a_local_statement(titanic):
    (statement,) = figure("titanic_hc")[0].fit(titanic).staging_matrix("Gender", "Survived").statements
    assert statement.contexts == ({"Class": "3rd", "Gender": "Female"}, {"Class": "1st", "Gender": "Male"})
    assert statement.rows == 376


def test_a_claim_without_data_says_so(titanic):
    tree = aw.learn(titanic, ["Class", "Gender", "Age", "Survived"])
    crew = tree.staging_matrix("Age", "Survived").statements[0]
    assert str(crew).endswith("when Class is Crew (885 rows; no data in 2 of its 4 contexts).")


@pytest.mark.parametrize("seed", range(25))
def test_full_matrices_are_the_papers_and_statements_are_true_and_complete(seed):
    tree, stages = paper.random_tree(seed)
    vector = paper.canonical(stages["V3"])
    for parent in ("V2", "V1", "V0"):
        columns = paper.mat(vector, len(tree.levels[parent]))
        assert (tree.staging_matrix(parent, "V3", full=True).to_frame().T - 1).to_numpy().tolist() == columns
        vector = paper.vec_transposed(columns)
        matrix = tree.staging_matrix(parent, "V3")
        assert all(statement.holds_in(tree) for statement in matrix.statements)
        for column in matrix.matching_columns if matrix.label != "local" else ():
            assert any(s.context.items() <= column.items() for s in matrix.statements)


@pytest.mark.parametrize("seed", range(20))
def test_folded_contexts_cover_exactly_the_chosen_cells(seed):
    chosen = np.random.default_rng(seed).random((2, 3, 2, 2)) < 0.75
    covered = np.zeros_like(chosen)
    for codes in fold(chosen, "abcd"):
        covered[tuple(codes.get(name, slice(None)) for name in "abcd")] = True
    assert (covered == chosen).all()


def test_dependence_subtree(titanic):
    tree = aw.StagedTree.from_dag(BN, titanic)
    subtree = tree.dependence_subtree("Age")
    assert (subtree.variables, subtree.n) == (("Class", "Survived", "Age"), 2201)
    pd.testing.assert_frame_equal(subtree.stage_table("Age"), tree.stage_table("Age"))
    assert tree.dependence_subtree("Class").variables == ("Class",)


def test_d_separation():
    aldag = figure("titanic_bn")[0].aldag()
    assert aldag.d_separated("Gender", "Age", given=["Class", "Survived"])
    assert not aldag.d_separated("Gender", "Age", given="Class")


def test_the_aldag_within_a_context(learned):
    inside = learned.aldag(context={"Class": "3rd"})
    assert inside.edges == {("Gender", "Survived"): "total"}
    assert inside.d_separated("Gender", "Age")


def test_edge_strength_is_conditional_mutual_information(titanic, saturated):
    def entropy(*names):
        shares = titanic.groupby(list(names), observed=True).size() / len(titanic)
        return -(shares * np.log2(shares)).sum()

    expected = (
        entropy("Class", "Gender")
        + entropy("Class", "Survived")
        - entropy("Class")
        - entropy("Class", "Gender", "Survived")
    )
    assert saturated.edge_strengths()["Gender", "Survived"] == pytest.approx(expected)


def test_compare_and_the_likelihood_ratio(titanic, saturated, learned):
    from scipy.stats import chi2_contingency

    table = aw.compare(BN=aw.StagedTree.from_dag(BN, titanic), CSBHC=learned)
    assert table["BIC"].round(2).tolist() == [10502.28, 10484.11]
    assert table.loc["CSBHC", ["total", "context", "context/partial"]].tolist() == [3, 2, 1]
    pair = titanic[["Gender", "Age"]]
    test = aw.likelihood_ratio_test(aw.StagedTree.saturated(pair), aw.StagedTree.independent_model(pair))
    expected = chi2_contingency(
        pd.crosstab(pair.Gender, pair.Age), correction=False, lambda_="log-likelihood"
    )
    assert (test.statistic, test.p_value, test.df) == pytest.approx(tuple(expected[:3]))
    assert "same data" in repr(test)
    assert aw.likelihood_ratio_test(learned, saturated).df == 11
    order = ["Class", "Gender", "Age", "Survived"]  # 12 stages fewer, 2 of them without data
    assert (
        aw.likelihood_ratio_test(aw.learn(titanic, order), aw.StagedTree.saturated(titanic, order)).df == 10
    )
    with pytest.raises(aw.AldagError, match="not nested"):
        aw.likelihood_ratio_test(learned, aw.StagedTree.from_dag(BN, titanic))
    with pytest.warns(aw.DataWarning, match="different data"):
        aw.compare([learned, aw.learn(titanic[::2])])


def test_reprs(learned):
    assert "BIC 10,484.11" in repr(learned)
    assert "Survived → Age: context" in repr(learned.aldag())
    assert "5 stages" in repr(learned.staging("Age"))
    assert "Class is 3rd" in learned.staging_matrix("Survived", "Age")._repr_html_()
    assert all(
        ">Survived<" in thing._repr_svg_() for thing in (learned, learned.aldag(), figure("titanic_hc")[0])
    )


def test_many_variables_cost_little():
    random = np.random.default_rng(0)
    data = pd.DataFrame(random.integers(3, size=(300, 80))).add_prefix("x")
    tree = aw.learn(data, start=list(itertools.pairwise(data.columns)), score=0)
    assert len(tree.aldag().edges) == 79
    assert 0 < tree.probability({"x79": 0}, {"x0": 1}) < 1
    assert "folded" in tree._repr_svg_()
    with pytest.raises(aw.TooLargeError, match="full=True"):
        tree.staging_matrix("x78", "x79", full=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: aw.learn(d).staging("age"), "no variable 'age'. Did you mean 'Age'"),
        (lambda d: aw.learn(d, ["Class", "Sex"]), "no column 'Sex'.*'Gender'"),
        (lambda d: aw.learn(d, ["Class", "Age", "Class"]), "'Class' is repeated"),
        (lambda d: aw.learn(d, "Class"), 'list of columns or "best"'),
        (lambda d: aw.learn(d, start=[("Age", "Class"), ("Class", "Age")]), "cycle: .*Age → Class.*Remove"),
        (lambda d: aw.learn(d, list(d), start=[("Age", "Class")]), "against the order"),
        (lambda d: aw.learn(d, start=[("Age", "Fare")]), "no variable 'Fare'"),
        (lambda d: aw.learn(d, start="saturate"), "Did you mean 'saturated'"),
        (lambda d: aw.learn(d, method="cbhc"), "Did you mean 'csbhc'"),
        (lambda d: aw.learn(d, targt="Age"), "Did you mean 'target'"),
        (lambda d: aw.learn(d, score=-1), "at least 0"),
        (lambda d: aw.learn(d, smoothing=math.nan), "at least 0"),
        (lambda d: aw.learn(d[:0]), "empty: it has no rows"),
        (lambda d: aw.learn(pd.DataFrame()), "empty: it has no columns"),
        (lambda d: aw.learn([1, 2]), "path or a data frame"),
        (lambda d: aw.learn(d).staging_matrix("Age", "Class"), "does not come before"),
        (lambda d: aw.learn(d).probability({"Class": "4th"}), "no Class level '4th'"),
        (lambda d: aw.StagedTree.from_stages(TITANIC, {"Gender": [0, 1]}), "has 2 entries, but needs 4"),
        (lambda d: figure("titanic_hc")[0].bic, r"tree.fit\(data\)"),
        (lambda d: figure("growth_subtree")[0].fit(d), "no column 'EMP'"),
        (lambda d: aw.learn(d[d.Class != "Crew"]).fit(d), "'Crew', which is not among its levels"),
    ],
)
def test_errors_name_the_cause(titanic, call, message):
    with pytest.raises(aw.AldagError, match=message):
        call(titanic)


@pytest.mark.parametrize(
    "options",
    [
        {"start": "saturated"},
        {"start": "independent", "method": "hc"},
        {"start": "saturated", "order": "best"},
    ],
)
def test_a_huge_tree_is_refused_before_it_is_allocated(options):
    data = pd.DataFrame(np.random.default_rng(0).integers(20, size=(500, 6))).astype("category")
    tracemalloc.start()
    with pytest.raises(aw.TooLargeError, match=r'contexts.*start="dag"'):
        aw.learn(data, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000
