import numpy as np
import pytest

import aldag_widgets as aw
from aldag_widgets.data.ordering import evident_order, levels_text
from aldag_widgets.fronts.front import inner
from aldag_widgets.model.branching import leaves
from aldag_widgets.model.matrix import GroupedMatrix, Matrix
from aldag_widgets.model.rules import box_cells, cover

from .. import paper

CUTS = ["≤1", "(1, 2]", "(2, 3]", "(3, 4]", ">4", "(missing)"]


def lies_in(context, box):
    return all(context[name] in np.ravel(levels) for name, levels in box.items())


def rows_in(data, box):
    return np.all([data[name].isin(np.ravel(levels)) for name, levels in box.items()], axis=0)


@pytest.mark.parametrize("seed", range(20))
def test_a_cover_is_exact_and_leaves_are_a_partition(seed):
    labels = np.random.default_rng(seed).choice(3, (2, 4, 3), p=[0.7, 0.2, 0.1])
    boxes = cover(labels == 0, "abc")
    assert (np.any([box_cells(box, "abc", labels.shape) for box in boxes], axis=0) == (labels == 0)).all()
    parts = [box_cells(box, "abc", labels.shape) for box in leaves(labels, "abc")]
    assert (np.sum(parts, axis=0) == 1).all()
    assert all(np.ptp(labels[part]) == 0 for part in parts)


def test_a_box_is_one_rule():
    box = {"a": (1,), "c": (0, 2)}
    assert cover(box_cells(box, "abc", (2, 4, 3)), "abc") == [box]


@pytest.mark.parametrize("seed", range(20))
def test_statements_with_sets_are_true_complete_and_counted(seed):
    plain, stages = paper.random_tree(seed, most_levels=4)
    data = paper.random_data(seed, most_levels=4)
    tree = aw.StagedTree.from_stages(plain.levels, stages, sets=True).fit(data)
    for edge, label in tree.aldag().edges.items():
        matrix = tree.staging_matrix(*edge)
        assert bool(matrix.statements) == (label != "total")
        assert all(statement.holds_in(tree) for statement in matrix.statements)
        if label != "local":
            for column in matrix.matching_columns:
                assert any(lies_in(column, statement.context) for statement in matrix.statements)
        for statement in matrix.statements:
            boxes = statement.contexts or [{**statement.context, statement.parent: statement.levels}]
            assert statement.rows == np.any([rows_in(data, box) for box in boxes], axis=0).sum()
        grouped = GroupedMatrix(inner(tree), *edge)
        full = Matrix(inner(tree), *edge)
        assert grouped.rows.sum() == len(data)
        assert set(map(tuple, grouped.cells.T)) == set(map(tuple, full.cells.T))


@pytest.mark.parametrize(
    ("levels", "codes", "text"),
    [
        (range(7), [3, 4, 5, 6], "3 or more"),
        (range(7), [0, 1], "1 or less"),
        (range(7), [2, 3, 4], "2 to 4"),
        (range(7), [0, 1, 5], "1 or less, or 5"),
        (CUTS, [0, 1], "≤2"),
        (CUTS, [1, 2], "(1, 3]"),
        (CUTS, [3, 4, 5], ">3, or (missing)"),
        ("abc", [0, 2], "a or c"),
        ("abcdefg", range(5), "neither f nor g"),
        ("abcdefg", range(6), "not g"),
    ],
)
def test_sets_of_levels_in_words(levels, codes, text):
    levels = list(levels)
    assert levels_text(levels, codes, evident_order(levels)) == text


def test_only_rising_numbers_are_evidently_in_order():
    cases = [[0, 1, 2], ["1", "2", "Refused"], [2, 0, 1], ["a", "b"], [False, True], CUTS]
    assert list(map(evident_order, cases)) == [3, 2, 0, 0, 0, 5]
