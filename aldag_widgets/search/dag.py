"""Hill-climbing and tabu search over DAGs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..common.arrays import Bools
from ..common.errors import AldagError, check_choice, check_whole
from ..common.limits import check_contexts
from ..common.progress import Progress, track
from ..data.arcs import Arc, check_forward, check_required, parents_of, topological_order
from ..data.counts import Counts
from ..data.levels import known_name, shape_of
from ..model import scores
from .families import Families, FamilyScore, Penalised
from .tiers import Tiers, check_tiers, gates_first, sorted_by_tier, tier_of

_TIE = 1e-6  # arcs that differ only in direction have equal gains, up to rounding
_PATIENCE = 20  # moves without a new best that tabu search makes
_KICK_WORK = 400_000_000  # cells read; about a fifth of a second


class _Walk:
    """A DAG that changes by one arc at a time. `arcs[i, j]` is the arc from i to j."""

    def __init__(
        self, families: Families, allowed: Bools, required: Bools, most: int, progress: Progress
    ) -> None:
        self._families, self._allowed, self._required, self._most = families, allowed, required, most
        self._progress = progress
        size = len(allowed)
        self._scores, self._gains = np.zeros(size), np.zeros((size, size))
        self.arcs = required.copy()
        for child in range(size):
            self._rescore(child)

    @property
    def score(self) -> float:
        return float(self._scores.sum())

    def _rescore(self, child: int) -> None:
        parents = tuple(self.arcs[:, child].nonzero()[0].tolist())
        score, gains = self._families.gains(child, parents)
        free = np.where(
            self.arcs[:, child],
            ~self._required[:, child],
            self._allowed[:, child] & (len(parents) < self._most),
        )
        self._scores[child], self._gains[:, child] = score, np.where(free, gains, -np.inf)

    def go_to(self, arcs: Bools) -> None:
        changed = (arcs != self.arcs).any(axis=0).nonzero()[0]
        self.arcs = arcs
        for child in changed.tolist():
            self._rescore(child)

    def _neighbour(self, visited: set[bytes], least: float) -> Bools | None:
        """The best DAG one addition, removal or reversal away that is new and gains more than `least`."""
        arcs = self.arcs
        detours = np.asarray(_detours(arcs))
        toggles = np.where((arcs | detours).T, -np.inf, self._gains)
        reversals = np.where(arcs & ~detours, self._gains + self._gains.T, -np.inf)
        gains = np.stack([toggles, reversals]).ravel()
        while (top := gains.max()) > least:
            choice = int((gains >= top - _TIE).argmax())
            reverse, parent, child = np.unravel_index(choice, (2, *arcs.shape))
            after = arcs.copy()
            after[parent, child] = not arcs[parent, child]
            after[child, parent] = bool(reverse)
            if after.tobytes() not in visited:
                return after
            gains[choice] = -np.inf
        return None

    def climb(self, patience: int) -> None:
        """Go to the best DAG found. With `patience`, walk on past a local optimum, to new DAGs only."""
        best, least, waited = self.arcs, self.score, 0
        visited = {best.tobytes()}
        while (after := self._neighbour(visited, -np.inf if waited < patience else _TIE)) is not None:
            self.go_to(after)
            visited.add(after.tobytes())
            waited += 1
            if self.score < least - _TIE:
                best, least, waited = after, self.score, 0
            self._progress.advance()
        self.go_to(best)

    def _retry(self, shaken: Bools, patience: int = 0) -> bool:
        """Climb from `shaken`. Stays there unless it is worse, and says whether it is better."""
        best, least = self.arcs, self.score
        shaken = (shaken & self._allowed) | self._required
        if (
            (shaken == best).all()
            or not self._families.can_hold(shaken, self._most)
            or _detours(shaken) is None
        ):
            return False
        self.go_to(shaken)
        self.climb(patience)
        if self.score > least + _TIE:
            self.go_to(best)
        return self.score < least - _TIE

    def shake(self, nodes: Sequence[int]) -> None:
        """Leave local optima that differ from a better DAG by many arcs at one variable."""
        while sum(self._retry(_as_root(self.arcs, node)) for node in nodes):
            pass

    def kick(self, nodes: Sequence[int]) -> None:
        """Disturb a few neighbours at once, from a fixed seed. Large problems get fewer tries."""
        random = np.random.default_rng(0)
        for _ in range(min(len(nodes), 12) ** 2 if np.tril(self._allowed, -1).any() else 0):
            if self._families.work > _KICK_WORK:
                break
            arcs, node = self.arcs, int(random.choice(nodes))
            for _ in range(3):
                near = np.flatnonzero(arcs[node] | arcs[:, node])
                arcs = (_as_root, _as_leaf, _alone)[random.integers(3)](arcs, node)
                node = int(random.choice(near)) if len(near) else node
            self._retry(arcs, patience=4)

    def follow_columns(self) -> None:
        """Where the data cannot tell an arc's direction, let it run from the earlier column to the later."""
        arcs, turning = self.arcs.copy(), True
        while turning:
            turning = False
            for parent, child in np.argwhere(np.tril(arcs & ~self._required & self._allowed.T)):
                # Turning an arc keeps the model if its ends have the same other parents.
                if (arcs[:, parent] != arcs[:, child]).sum() == 1:
                    arcs[parent, child], arcs[child, parent], turning = False, True, True
        self.arcs = arcs


def _as_root(arcs: Bools, node: int) -> Bools:
    """All arcs at `node` pointing away from it."""
    turned = arcs.copy()
    turned[node] |= arcs[:, node]
    turned[:, node] = False
    return turned


def _as_leaf(arcs: Bools, node: int) -> Bools:
    return _as_root(arcs.T, node).T


def _alone(arcs: Bools, node: int) -> Bools:
    others = np.arange(len(arcs)) != node
    return np.asarray(arcs & others & others[:, None])


def _detours(arcs: Bools) -> Bools | None:
    """True where a path of two arcs or more runs from i to j. None if there is a cycle."""
    size = len(arcs)
    parents: list[list[int]] = [[] for _ in range(size)]
    for parent, child in zip(*(ends.tolist() for ends in arcs.nonzero())):
        parents[child].append(parent)
    waiting, near, far = arcs.sum(axis=1).tolist(), [0] * size, [0] * size  # the last two are sets, as bits
    done = [node for node in range(size) if not waiting[node]]
    for node in done:  # grows while it is read: from the leaves up
        for parent in parents[node]:
            near[parent] |= 1 << node
            far[parent] |= near[node] | far[node]
            waiting[parent] -= 1
            if not waiting[parent]:
                done.append(parent)
    if len(done) < size:
        return None
    packed = np.frombuffer(b"".join([bits.to_bytes((size + 7) // 8, "little") for bits in far]), np.uint8)
    return np.unpackbits(packed.reshape(size, -1), axis=1, count=size, bitorder="little").view(bool)


def search_dag(
    counts: Counts,
    method: str = "tabu",
    score: scores.Score | FamilyScore = "bic",
    *,
    ordered: bool = False,
    target: str | None = None,
    required: Sequence[Arc] = (),
    forbidden: Sequence[Arc] = (),
    max_parents: int | None = None,
    tiers: Tiers = (),
    kicks: bool = True,
) -> dict[str, tuple[str, ...]]:
    """Each variable's parents, with the variables in an order that suits them."""
    check_choice("DAG search", method, ("tabu", "hc"))
    counts = counts if ordered else counts.select(sorted_by_tier(counts.variables, tiers))
    names = counts.variables
    for gate, name in gates_first(counts, target, tiers) if max_parents != 0 else ():
        free = (gate, name) not in forbidden and not any(
            name in arc for arc in required if arc not in counts.gate_arcs()
        )
        if free and not (ordered and names.index(gate) > names.index(name)):
            required = [*required, (gate, name)]
    most = len(names) if max_parents is None else check_whole("max_parents", max_parents, 0)
    needed, allowed = _matrix(required, names), ~_matrix(forbidden, names)
    for child, parents in parents_of(required, names).items():
        check_contexts(
            child, shape_of(counts.levels, parents), len(counts.levels[child]), "Require fewer arcs."
        )
    check_required(required, forbidden, most)
    topological_order(parents_of(required, names))
    if ordered:
        check_forward(required, names)
        allowed = np.triu(allowed)
    check_tiers(required, tiers)
    rank = np.array([tier_of(name, tiers) for name in names])
    allowed &= rank[:, None] <= rank
    if target is not None:
        allowed[names.index(known_name(target, names))] = False
    for parent, child in np.argwhere(needed & ~allowed):
        raise AldagError(
            f"The required arc {names[parent]} → {names[child]} leaves the target. Drop one of the two."
        )

    with track("Searching DAGs: moves") as progress:
        scorer = Penalised(scores.penalty(score, counts.n)) if not isinstance(score, FamilyScore) else score
        walk = _Walk(Families(counts, scorer), allowed, needed, most, progress)
        walk.climb(_PATIENCE if method == "tabu" else 0)
        if method == "tabu":
            nodes = [node for node, name in enumerate(names) if len(counts.levels[name]) > 1]
            walk.shake(nodes)
            if kicks:
                walk.kick(nodes)
        if isinstance(scorer, Penalised):  # other scores tell directions apart
            walk.follow_columns()
    arcs = [(names[parent], names[child]) for parent, child in np.argwhere(walk.arcs)]
    return parents_of(arcs, topological_order(parents_of(arcs, names), target))


def _matrix(arcs: Sequence[Arc], names: Sequence[str]) -> Bools:
    parents = parents_of(arcs, names)
    return np.array([[parent in parents[child] for child in names] for parent in names])
