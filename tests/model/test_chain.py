import itertools

import networkx as nx
import numpy as np
import pytest

import aldag_widgets as aw
from aldag_widgets.draw.chain import ChainPicture
from aldag_widgets.draw.scene import Text, flattened, text_width
from aldag_widgets.fronts.front import inner
from tests.data.test_surveys import survey


def random_tree(seed):
    random = np.random.default_rng(seed)
    levels = {name: list("xyz"[: random.integers(2, 4)]) for name in "abcde"}
    parents = {name: [p for p in "abcde"[:at] if random.random() < 0.6] for at, name in enumerate(levels)}
    sizes = {name: int(np.prod([len(levels[p]) for p in parents[name]])) for name in levels}
    return aw.StagedTree.from_stages(
        levels, {name: random.integers(3, size=sizes[name]).tolist() for name in levels}, parents
    )


def literal_positions(tree):
    """Count each variable's positions, by going backwards through the full tree."""
    counts = {}
    below = None
    for at, name in reversed(list(enumerate(tree.variables))):
        contexts = itertools.product(*(tree.levels[v] for v in tree.variables[:at]))
        stages = tree.stage_vector(name)
        below = {
            context: (stage, below and tuple(below[(*context, level)] for level in tree.levels[name]))
            for context, stage in zip(contexts, stages, strict=True)
        }
        counts[name] = len(set(below.values()))
    return counts


@pytest.mark.parametrize("seed", range(25))
def test_positions_are_those_of_the_full_tree(seed):
    tree = random_tree(seed)
    chain = tree.chain_event_graph()
    assert chain.positions == literal_positions(tree)
    graph = chain.to_networkx()
    assert len(list(nx.all_simple_edge_paths(graph, "w0", "sink"))) == np.prod(
        [len(x) for x in tree.levels.values()]
    )


def test_rows_flow_through_it(learned):
    chain = learned.chain_event_graph(empty_paths=False)
    assert set(chain.position_table().groupby("variable").rows.sum()) == {2201}
    assert min(rows for *_, rows in chain.to_networkx().edges(data="probability")) > 0
    assert chain.position_table().query("rule == 'Class is Crew'").rows.tolist() == [885]
    assert chain.to_dot().count("->") == len(inner(chain).bundles)


def test_a_skipped_question_is_passed_over():
    tree = aw.learn(survey()[["smokes", "brand", "region"]], missing="auto", method="bhc")
    graph = tree.chain_event_graph().to_networkx()
    after = {level: graph.nodes[end]["variable"] for _, end, level in graph.out_edges("w0", data="level")}
    assert after == {"yes": "brand", "no": "region"}
    assert "(not asked)" not in {level for *_, level in graph.edges(data="level")}


def test_no_labels_collide():
    scene = ChainPicture(inner(aw.learn(aw.datasets.health_insurance()).chain_event_graph())).parts()[1]
    labels = [
        shape for shape in flattened(scene.shapes) if isinstance(shape, Text) and shape.anchor == "start"
    ]
    assert len(labels) > 50
    for a, b in itertools.permutations(labels, 2):
        assert abs(a.y - b.y) >= 10 or not a.x <= b.x < a.x + text_width(a.text, a.size)


def test_a_huge_tree_is_never_built():
    levels = {f"v{i}": ["x", "y"] for i in range(60)}
    names = list(levels)

    def tree(reach):
        parents = {
            name: names[at - reach : at - reach + 1] if at >= reach else [] for at, name in enumerate(names)
        }
        return aw.StagedTree.from_stages(levels, {v: [0, 1] if parents[v] else [0] for v in names}, parents)

    assert sum(tree(1).chain_event_graph().positions.values()) == 119
    with pytest.raises(aw.TooLargeError, match="dependence subtree"):
        tree(30).chain_event_graph()


def test_distances_are_those_of_r(titanic, learned):
    assert aw.distance(learned, aw.StagedTree.independent_model(titanic)) == 18
    assert aw.distance(aw.StagedTree.saturated(titanic), learned) == 11
    assert aw.distance(learned, learned) == 0
    with pytest.raises(aw.AldagError, match="same variables, order"):
        aw.distance(learned, aw.learn(titanic, target="Class"))
