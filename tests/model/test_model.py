import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.stats import entropy

import aldag_widgets as aw
from aldag_widgets.model.folding import fold

from .. import paper
from ..figures import BN, FIGURES, figure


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
        names = tree.variables
        sizes = [len(levels) for levels in tree.levels.values()]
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
    assert saturated.aic == pytest.approx(10365.034, abs=0.005)  # By hand: the BIC less 31 × 5.69667.
    assert aw.StagedTree.from_dag(BN, titanic) == figure("titanic_bn")[0]
    independent = aw.StagedTree.independent_model(titanic)
    assert independent.aldag().edges == {}
    entropies = [entropy(titanic[name].value_counts()) for name in titanic]
    assert independent.loglik == pytest.approx(-2201 * sum(entropies))


def test_a_dag_orders_the_variables(titanic):
    tree = aw.StagedTree.from_dag([("Age", "Class")], titanic)
    assert tree.variables == ("Gender", "Survived", "Age", "Class")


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
        if matrix.label != "local":
            for column in matrix.matching_columns:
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
