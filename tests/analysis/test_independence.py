from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import aldag_widgets as aw

from .. import paper


def test_an_independence_that_the_graph_does_not_show():
    levels = {name: [0, 1] for name in "ZXYW"}
    tree = aw.StagedTree.from_stages(levels, {"X": [0, 0], "Y": [0, 0, 1, 2], "W": [0, 1, 0, 1, 2, 2, 2, 2]})
    assert not tree.aldag().d_separated("X", "W")
    assert tree.independent("X", "W") is True
    cases = [tree.explain_independence(*question).case for question in (("X", "Z"), ("X", "W"), ("X", "Y"))]
    assert cases == ["graph", "stages", "not implied"]
    assert tree.independent("X", "Y", context={"Z": 0})
    assert not tree.independent("X", "W", given="Y")
    with pytest.raises(aw.AldagError, match="two parts"):
        tree.independent("X", "W", given="X")


def is_independent_by_enumeration(joint, a, b, given, fixed):
    """The variables are positions in a path, and those in `fixed` are at their first level."""
    abc, ac, bc, only_c = (Counter() for _ in range(4))
    for path, p in joint.items():
        if all(path[i] == "l0" for i in fixed):
            x, y, z = (tuple(path[i] for i in part) for part in (a, b, given))
            abc[x, y, z] += p
            ac[x, z] += p
            bc[y, z] += p
            only_c[z] += p
    return all(p * only_c[z] == ac[x, z] * bc[y, z] for (x, y, z), p in abc.items())


def test_independence_agrees_with_exact_enumeration():
    cases = Counter()
    for seed in range(40):
        tree, _ = paper.random_tree(seed, variables=5, most_levels=2 + (seed % 4 == 0))
        if seed % 2:  # CSBHC leaves many independences that hold in one context only
            tree = aw.learn(paper.random_data(seed, 400, variables=5, most_levels=2), levels=tree.levels)
        random = np.random.default_rng(seed)

        def draw(name, stage, tree=tree, random=random):
            weights = random.integers(1, 10**6, len(tree.levels[name])).tolist()
            return [Fraction(weight, sum(weights)) for weight in weights]

        table = paper.joint(tree, draw)
        for _ in range(30):
            roles = random.permutation(["a", "b", *random.choice(list("abccdd--"), 3)])
            a, b, c, d = (np.flatnonzero(roles == role).tolist() for role in "abcd")
            expected = is_independent_by_enumeration(table, a, b, given=c, fixed=d)
            answer = tree.explain_independence(
                *([f"V{i}" for i in part] for part in (a, b, c)), {f"V{i}": "l0" for i in d}
            )
            assert answer.holds == expected, (seed, answer)
            cases[answer.case] += 1
    assert min(cases[case] for case in ("graph", "stages", "not implied")) >= 15


def test_independence_of_large_sets():
    names = [f"x{i}" for i in range(60)]
    parents = {name: names[i - 1 : i] for i, name in enumerate(names)}
    tree = aw.StagedTree.from_stages(
        dict.fromkeys(names, ("a", "b", "c")), dict.fromkeys(names[1:], (0, 0, 1)), parents
    )
    assert not tree.independent(names[:30], names[31:])
    assert not tree.independent("x10", "x11", given=names[:10] + names[12:])
