"""Trees that are kept to compare with."""

from __future__ import annotations

from ..analysis.comparison import same_data
from ..common.errors import AldagError, unknown
from ..model.record import Model


class Pins:
    """The pinned trees by name. All of them have the same variables and data as the current tree."""

    def __init__(self) -> None:
        self.trees: dict[str, Model] = {}

    def free_name(self, base: str, tree: Model) -> str:
        """Return `base` as the name for a tree, with a number added if a different tree has that name."""
        name = base
        number = 1
        while name in self.trees and self.trees[name] != tree:
            number += 1
            name = f"{base} ({number})"
        return name

    def add(self, name: str, tree: Model, current: Model) -> None:
        """Pin a tree, which must have the same variables and data as the current one."""
        if not same_data(tree, current):
            raise AldagError("Only a tree with the same variables and data can be pinned.")
        self.trees[name] = tree

    def get(self, name: str) -> Model:
        """Return the tree with a name, and refuse a name that is not pinned."""
        if name not in self.trees:
            raise unknown("pinned tree", name, self.trees)
        return self.trees[name]

    def remove(self, name: str) -> None:
        """Unpin the tree with a name, and refuse a name that is not pinned."""
        self.get(name)
        del self.trees[name]

    def keep_comparable(self, current: Model) -> None:
        """Unpin the trees whose data differ from those of a new current tree."""
        if current.fitted:
            self.trees = {name: tree for name, tree in self.trees.items() if same_data(tree, current)}
        else:
            self.trees = {}
