"""A walk among DAGs by single arcs: hill-climbing, tabu search, and ways out of local optima.

A DAG is a matrix in which `arcs[i, j]` says whether there is an arc from variable i to variable j.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..common.arrays import Bools
from ..common.progress import Progress
from .families import Families

_TIE = 1e-6  # Arcs that differ only in direction have equal gains, up to rounding.
# A kick is a restart from a randomly disturbed DAG (see `Walk.kick`). These settings are tuned.
_MOST_KICKS = 144
_MOST_KICK_WORK = 400_000_000  # In cells read. That takes about a fifth of a second.
_NODES_A_KICK = 3
_PATIENCE_AFTER_KICK = 4


class Walk:
    """A DAG that changes by one arc at a time. It starts with the required arcs, and keeps them."""

    def __init__(
        self, families: Families, allowed: Bools, required: Bools, most_parents: int, progress: Progress
    ) -> None:
        self._families = families
        self._allowed = allowed
        self._required = required
        self._most_parents = most_parents
        self._progress = progress
        self.arcs = required.copy()
        size = len(allowed)
        self._scores = np.zeros(size)  # The score of each variable's family.
        self._gains = np.zeros((size, size))  # The gain of adding or removing each arc.
        for child in range(size):
            self._rescore(child)

    @property
    def score(self) -> float:
        """The score of the present DAG, of which less is better."""
        return float(self._scores.sum())

    def _rescore(self, child: int) -> None:
        """Work out the score of a variable's family, and the gains of the arcs into it."""
        is_parent = self.arcs[:, child]
        parents = tuple(is_parent.nonzero()[0].tolist())
        score, gains = self._families.gains(child, parents)
        can_join = self._allowed[:, child] & (len(parents) < self._most_parents)
        can_change = np.where(is_parent, ~self._required[:, child], can_join)
        self._scores[child] = score
        self._gains[:, child] = np.where(can_change, gains, -np.inf)

    def _go_to(self, arcs: Bools) -> None:
        changed = (arcs != self.arcs).any(axis=0).nonzero()[0]
        self.arcs = arcs
        for child in changed.tolist():
            self._rescore(child)

    def _best_neighbour(self, visited: set[bytes], least_gain: float) -> Bools | None:
        """Return the best DAG that is one addition, removal or reversal away, and is not in `visited`.

        Return None if no such DAG gains more than `least_gain`.
        """
        arcs = self.arcs
        detours = np.asarray(_detours(arcs))
        # An arc closes a cycle if a path runs the other way, and a reversal does if the arc has a detour.
        toggles = np.where((arcs | detours).T, -np.inf, self._gains)
        reversals = np.where(arcs & ~detours, self._gains + self._gains.T, -np.inf)
        gains = np.stack([toggles, reversals]).ravel()
        while (top := gains.max()) > least_gain:
            choice = int((gains >= top - _TIE).argmax())
            is_reversal, parent, child = np.unravel_index(choice, (2, *arcs.shape))
            neighbour = arcs.copy()
            neighbour[parent, child] = not arcs[parent, child]
            neighbour[child, parent] = bool(is_reversal)
            if neighbour.tobytes() not in visited:
                return neighbour
            gains[choice] = -np.inf
        return None

    def climb(self, patience: int) -> None:
        """Walk to new DAGs while that pays, and end in the best one found.

        With `patience` this is tabu search, which makes that many moves past a local optimum.
        """
        best_arcs = self.arcs
        best_score = self.score
        moves_since_best = 0
        visited = {best_arcs.tobytes()}
        while True:
            least_gain = -np.inf if moves_since_best < patience else _TIE
            neighbour = self._best_neighbour(visited, least_gain)
            if neighbour is None:
                break
            self._go_to(neighbour)
            visited.add(neighbour.tobytes())
            moves_since_best += 1
            if self.score < best_score - _TIE:
                best_arcs = neighbour
                best_score = self.score
                moves_since_best = 0
            self._progress.advance()
        self._go_to(best_arcs)

    def _restart_from(self, arcs: Bools, patience: int = 0) -> bool:
        """Climb from other arcs, and go back if the result is worse. Return whether it is better."""
        old_arcs = self.arcs
        old_score = self.score
        arcs = (arcs & self._allowed) | self._required
        if (arcs == old_arcs).all() or not self._families.can_hold(arcs, self._most_parents):
            return False
        if _detours(arcs) is None:  # The arcs have a cycle.
            return False
        self._go_to(arcs)
        self.climb(patience)
        if self.score > old_score + _TIE:
            self._go_to(old_arcs)
        return self.score < old_score - _TIE

    def shake(self, nodes: Sequence[int]) -> None:
        """Restart with each node as a root, until that no longer helps.

        This leaves local optima that differ from a better DAG by many arcs at one variable.
        """
        has_improved = True
        while has_improved:
            has_improved = False
            for node in nodes:
                if self._restart_from(_as_root(self.arcs, node)):
                    has_improved = True

    def kick(self, nodes: Sequence[int]) -> None:
        """Restart several times, each time with the arcs of a few neighbouring nodes disturbed at random.

        The seed is fixed. Large data get fewer restarts, and a search in a fixed order gets none.
        """
        is_order_fixed = not np.tril(self._allowed, -1).any()
        if is_order_fixed:
            return
        random = np.random.default_rng(0)
        for _ in range(min(len(nodes) ** 2, _MOST_KICKS)):
            if self._families.work > _MOST_KICK_WORK:
                break
            self._restart_from(_disturbed(self.arcs, nodes, random), _PATIENCE_AFTER_KICK)

    def follow_columns(self) -> None:
        """Point each arc from the earlier data column to the later, where that gives an equivalent DAG."""
        arcs = self.arcs.copy()
        may_turn = ~self._required & self._allowed.T
        has_turned = True
        while has_turned:
            has_turned = False
            for parent, child in np.argwhere(np.tril(arcs & may_turn)):
                # Turning an arc keeps the model if its ends have the same other parents.
                if (arcs[:, parent] != arcs[:, child]).sum() == 1:
                    arcs[parent, child] = False
                    arcs[child, parent] = True
                    has_turned = True
        self.arcs = arcs


def _disturbed(arcs: Bools, nodes: Sequence[int], random: np.random.Generator) -> Bools:
    """Return the arcs with each node on a short random path made a root, made a leaf, or cut off."""
    changes = (_as_root, _as_leaf, _cut_off)
    node = int(random.choice(nodes))
    for _ in range(_NODES_A_KICK):
        neighbours = np.flatnonzero(arcs[node] | arcs[:, node])
        change = changes[random.integers(len(changes))]
        arcs = change(arcs, node)
        if len(neighbours):
            node = int(random.choice(neighbours))
    return arcs


def _as_root(arcs: Bools, node: int) -> Bools:
    """Return the arcs with all those at `node` pointing away from it."""
    turned = arcs.copy()
    turned[node] |= arcs[:, node]
    turned[:, node] = False
    return turned


def _as_leaf(arcs: Bools, node: int) -> Bools:
    """Return the arcs with all those at `node` pointing into it."""
    return _as_root(arcs.T, node).T


def _cut_off(arcs: Bools, node: int) -> Bools:
    """Return the arcs without those at `node`."""
    is_other = np.arange(len(arcs)) != node
    return np.asarray(arcs & is_other & is_other[:, None])


def _detours(arcs: Bools) -> Bools | None:
    """Return where a path of two arcs or more runs from i to j, or None if the arcs have a cycle."""
    size = len(arcs)
    parents: list[list[int]] = [[] for _ in range(size)]
    tails, heads = arcs.nonzero()
    for parent, child in zip(tails.tolist(), heads.tolist()):
        parents[child].append(parent)

    # For speed, a set of nodes is held as the bits of an integer.
    children = [0] * size
    further_descendants = [0] * size
    n_children_to_do = arcs.sum(axis=1).tolist()
    done = [node for node in range(size) if not n_children_to_do[node]]
    for node in done:  # The list grows while it is read, from the leaves up.
        for parent in parents[node]:
            children[parent] |= 1 << node
            further_descendants[parent] |= children[node] | further_descendants[node]
            n_children_to_do[parent] -= 1
            if not n_children_to_do[parent]:
                done.append(parent)
    if len(done) < size:
        return None
    return _bits_as_matrix(further_descendants)


def _bits_as_matrix(rows: list[int]) -> Bools:
    """Return the square matrix whose rows are the bits of these integers, the lowest bit first."""
    size = len(rows)
    bytes_a_row = (size + 7) // 8
    packed = np.frombuffer(b"".join([bits.to_bytes(bytes_a_row, "little") for bits in rows]), np.uint8)
    return np.unpackbits(packed.reshape(size, -1), axis=1, count=size, bitorder="little").view(bool)
