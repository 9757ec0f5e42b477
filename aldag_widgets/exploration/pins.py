"""Trees that are kept to compare with."""

from __future__ import annotations

import itertools

from ..analysis.comparison import same_data
from ..common.errors import AldagError, unknown
from ..model.record import Model


class Pins:
    def __init__(self) -> None:
        self.trees: dict[str, Model] = {}

    def free_name(self, base: str, tree: Model) -> str:
        """`base`, numbered if another tree has that name."""
        names = itertools.chain([base], (f"{base} ({i})" for i in itertools.count(2)))
        return next(name for name in names if self.trees.get(name, tree) == tree)

    def add(self, name: str, tree: Model, current: Model) -> None:
        if not same_data(tree, current):
            raise AldagError("Only a tree with the same variables and data can be pinned.")
        self.trees[name] = tree

    def get(self, name: str) -> Model:
        if name not in self.trees:
            raise unknown("pinned tree", name, self.trees)
        return self.trees[name]

    def remove(self, name: str) -> None:
        self.get(name)
        del self.trees[name]

    def keep_comparable(self, current: Model) -> None:
        self.trees = {name: t for name, t in self.trees.items() if current.fitted and same_data(t, current)}
