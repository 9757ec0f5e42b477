import itertools

import numpy as np
import pytest

import aldag_widgets as aw
from aldag_widgets.draw.layout.layered import lay_out
from aldag_widgets.draw.scene import Size


@pytest.mark.parametrize("pane", [None, Size(400, 430), Size(220, 400)])
@pytest.mark.parametrize("seed", range(12))
def test_no_edge_runs_through_a_node_and_no_nodes_overlap(seed, pane):
    random = np.random.default_rng(seed)
    names = tuple(f"{i} " + "word " * random.integers(4) for i in range(random.integers(2, 40)))
    arcs = tuple(arc for arc in itertools.combinations(names, 2) if random.random() < 3.5 / len(names))
    layout = lay_out(names, arcs, pane)
    centres = np.array([(node.x, node.y) for node in layout.nodes.values()])
    sizes = np.array([(node.width, node.height) for node in layout.nodes.values()])
    for first, second in itertools.combinations(range(len(names)), 2):
        distance = np.abs(centres[first] - centres[second])
        assert (distance >= (sizes[first] + sizes[second]) / 2).any()
    assert len(centres) == len(names)
    assert (sizes > 0).all()
    for route in layout.routes.values():
        points = np.concatenate([np.linspace(a, b, 6) for a, b in itertools.pairwise(route.points)])
        is_inside = (np.abs(points[:, None] - centres) < sizes / 2 - 1e-3).all(axis=2)
        assert not is_inside.any()
        assert ((points >= 0) & (points <= (layout.width, layout.height))).all()


def test_a_tree_shaped_graph_has_no_crossings():
    names = tuple("abcdefg")
    layout = lay_out(names, (("a", "b"), ("a", "c"), ("c", "d"), ("b", "e"), ("c", "f"), ("b", "g")))
    x = {name: node.x for name, node in layout.nodes.items()}
    assert all((x[left] < x[right]) == (x["b"] < x["c"]) for left in "eg" for right in "df")


@pytest.mark.parametrize("pane", [Size(400, 430), Size(220, 400), Size(600, 900)])
@pytest.mark.parametrize("method", ["csbhc", "grow"])
def test_fifteen_variables_fill_the_pane_with_readable_labels(pane, method):
    tree = aw.learn(aw.datasets.medical_care(), method=method)
    layout = lay_out(tree.variables, tuple(tree.aldag().edges), pane)
    assert (layout.width, layout.height) == pane
    assert layout.font_size >= 11
    corners = [(n.x + side * n.width / 2, n.y) for n in layout.nodes.values() for side in (-1, 1)]
    points = np.array(corners + [point for route in layout.routes.values() for point in route.points])
    assert (np.ptp(points, axis=0) > 0.85 * np.array(pane)).all()
