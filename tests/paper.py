"""Slow, literal versions of the paper's algorithms, on full stage vectors, and random cases for them."""

import itertools
import math
from collections import Counter, defaultdict

import numpy as np
import pandas as pd

import aldag_widgets as aw


def mat(vector, m):
    """Return the columns of the matrix with m rows that the vector fills column by column."""
    return [vector[k : k + m] for k in range(0, len(vector), m)]


def vec_transposed(columns):
    """Return the entries of a matrix row by row."""
    return [column[u] for u in range(len(columns[0])) for column in columns]


def canonical(vector):
    """Return a stage vector with its stages numbered as they first appear."""
    seen = {}
    return [seen.setdefault(stage, len(seen)) for stage in vector]


def labels(sizes, vector):
    """Return the label by each parent's position, by Algorithm 2 with 1 < c < m for context/partial."""
    label_by_parent = {}
    for j in reversed(range(len(sizes))):
        m = sizes[j]
        columns = mat(vector, m)
        c = [len(set(column)) for column in columns]
        if max(c) == 1:
            vector = [column[0] for column in columns]
            continue
        if min(c) == m:
            r = sum(len({column[u] for column in columns}) for u in range(m))
            label_by_parent[j] = "local" if r != len(set(vector)) else "total"
        elif min(c) == 1:
            label_by_parent[j] = "context/partial" if any(1 < k < m for k in c) else "context"
        else:
            label_by_parent[j] = "partial"
        vector = vec_transposed(columns)
    return label_by_parent


def scorer(data, variable, penalty=None, smoothing=0):
    """Return the variable's share of the score as a function of its stage vector, straight from the rows."""
    earlier = list(data.columns[: list(data.columns).index(variable)])
    number = {c: i for i, c in enumerate(itertools.product(*(data[v].cat.categories for v in earlier)))}
    cells = Counter((number[row[:-1]], row[-1]) for row in data[[*earlier, variable]].itertuples(index=False))
    levels = len(data[variable].cat.categories)
    penalty = math.log(len(data)) if penalty is None else penalty

    def score(vector):
        counts = defaultdict(Counter)
        for (context, level), n in cells.items():
            counts[vector[context]][level] += n
        loglik = sum(
            n * math.log((n + smoothing) / (c.total() + smoothing * levels))
            for c in counts.values()
            for n in c.values()
        )
        return -2 * loglik + penalty * len(set(vector)) * (levels - 1)

    return score


def join(vector, stages):
    """Return the vector with these stages as one."""
    return [min(stages) if stage in stages else stage for stage in vector]


def column_moves(sizes, vector):
    """Yield CSBHC's moves in the order of Algorithm 3's scan."""
    scanned = vector
    for j in reversed(range(len(sizes))):
        columns = mat(scanned, sizes[j])
        yield from (join(vector, set(column)) for column in columns)
        scanned = vec_transposed(columns)


def pair_moves(sizes, vector):
    """Return BHC's moves, which join two stages."""
    return (join(vector, pair) for pair in itertools.combinations(sorted(set(vector)), 2))


def single_moves(sizes, vector):
    """Yield HC's moves, which put one context into any stage or a new one."""
    for context, stage in itertools.product(range(len(vector)), range(max(vector) + 2)):
        yield [*vector[:context], stage, *vector[context + 1 :]]


MOVES = {"csbhc": column_moves, "bhc": pair_moves, "hc": single_moves}


def climb(method, sizes, vector, score):
    """Make the first of the best moves until none lowers the score, and return the stage vector."""
    while True:
        vector = canonical(vector)
        best = None
        least = score(vector)
        for candidate in MOVES[method](sizes, vector):
            value = score(candidate)
            if value < least - 1e-9:
                best = candidate
                least = value
        if best is None:
            return vector
        vector = best


def partitions(n):
    """Yield every stage vector of length n."""
    if n == 0:
        yield []
        return
    for head in partitions(n - 1):
        yield from ([*head, stage] for stage in range(max(head, default=-1) + 2))


def random_tree(seed, variables=4, most_levels=3):
    """Return a tree and its stage vectors. Some parents are absent, and few or many stages are drawn."""
    random = np.random.default_rng(seed)
    levels = {
        f"V{i}": [f"l{k}" for k in range(random.integers(2, most_levels + 1))] for i in range(variables)
    }
    sizes = [len(values) for values in levels.values()]
    stages = {}
    for i, name in enumerate(levels):
        shape = [size if random.random() < 0.75 else 1 for size in sizes[:i]]
        drawn = random.integers(max(2, int(math.prod(shape) * random.choice([0.3, 1, 4]))), size=shape)
        stages[name] = np.broadcast_to(drawn, sizes[:i]).ravel().tolist()
    return aw.StagedTree.from_stages(levels, stages), stages


def joint(tree, draw):
    """Return {levels: probability} for the whole tree. `draw(variable, stage)` gives a distribution."""
    table = {(): 1}
    for name, levels in tree.levels.items():
        vector = tree.stage_vector(name)
        shares = {stage: draw(name, stage) for stage in sorted(set(vector))}
        table = {
            (*path, level): p * shares[stage][k]
            for (path, p), stage in zip(table.items(), vector)
            for k, level in enumerate(levels)
        }
    return table


def random_data(seed, rows=150, **shape):
    """Return rows from a random tree, few enough that some contexts are empty."""
    tree, _ = random_tree(seed, **shape)
    random = np.random.default_rng(seed + 1000)
    table = joint(tree, lambda name, stage: random.dirichlet(np.ones(len(tree.levels[name]))))
    paths = list(table)
    drawn = random.choice(len(paths), rows, p=list(table.values()))
    return pd.DataFrame([paths[i] for i in drawn], columns=list(tree.variables)).astype("category")
