"""The saved model and exploration: JSON, as docs/outputs.md describes it."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import Any, cast

import numpy as np

from ..analysis.bootstrap import Resamples
from ..analysis.outcome import Outcome, outcome_of
from ..common.arrays import Ints, first_appearance, frozen, whole_if_possible
from ..common.errors import AldagError, check_choice, check_whole
from ..common.limits import check_contexts
from ..common.notes import as_record, from_record
from ..common.progress import track
from ..data.arcs import check_forward
from ..data.codebook import Codebook
from ..data.counts import Counts
from ..data.levels import Levels, declared_levels, known_names, shape_of
from ..data.reading.files import existing_file
from ..exploration.scenario import supposition
from ..exploration.state import State
from ..model.construct import dependence_subtree
from ..model.origin import STARTS, Origin
from ..model.record import Model
from ..model.scores import checked_prior
from ..model.staging import Staging, make_staging
from ..search.methods import checked_origin
from ..search.moves import Move
from ..search.stepping import Stepping
from .files import PathLike
from .migration import migrated

FORMAT, VERSION = "aldag-widgets", 3
Json = dict[str, Any]


def _document(subject: Model | State) -> Json:
    tree = subject if isinstance(subject, Model) else subject.tree
    return {
        "format": FORMAT,
        "version": VERSION,
        "variables": [{"name": name, "levels": levels} for name, levels in tree.levels.items()],
        "tree": _tree(tree),
        "exploration": None if isinstance(subject, Model) else _exploration(subject),
        "data": tree.counts and _data(tree.counts.merged()),
        # A dependence subtree has the verdicts that its last variable has in the whole tree.
        "whole": tree.whole and _document(tree.whole),
    }


def loads(text: str) -> Model | State:
    """Return what `dumps` wrote, in this release or an earlier one."""
    return _read(migrated(json.loads(text)))


def dumps(subject: Model | State) -> str:
    """Return the text of a saved file."""
    document = _document(subject)
    parts = (
        f' "{key}": {json.dumps(value, ensure_ascii=False, allow_nan=False)}'
        for key, value in document.items()
    )
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _data(counts: Counts) -> Json:
    return {
        "name": counts.name,
        "notes": list(map(as_record, counts.notes)),
        "dropped": counts.dropped,
        **counts.codebook.as_record(),
        "people": None if counts.people is None else whole_if_possible(counts.people).tolist(),
        "rows": counts.n,
        "codes": {name: codes.tolist() for name, codes in counts.codes.items()},
        "counts": whole_if_possible(counts.weights).tolist(),
    }


def _tree(tree: Model) -> Json:
    return {
        "stagings": [_staging(tree.staging(name)) for name in tree.variables],
        "smoothing": tree.smoothing,
        "prior": tree.prior,
        "network": tree.scope,
        "origin": tree.origin and asdict(tree.origin),
    }


def _staging(staging: Staging) -> Json:
    return {
        "variable": staging.variable,
        "parents": staging.parents,
        "stages": staging.names[staging.stages.ravel()].tolist(),
        "colours": staging.colours.tolist(),
        "sets": staging.sets,
    }


def _move(move: Move) -> Json:
    plain = {
        name: getattr(move, name) for name in ("kind", "variable", "parent", "context", "others", "levels")
    }
    return plain | {
        "staging": move.staging and _staging(move.staging),
        "more": list(map(_staging, move.more)),
    }


def _exploration(state: State) -> Json:
    history, search, selection = state.history, state.history.begun, state.selection
    return {
        "start": _tree(search.start if search else state.tree),
        "search": search and asdict(search.origin),
        "moves": [_move(move) for move in history.moves],
        "position": history.position,
        "forbidden": [_move(move) for move in (search.forbidden if search else ())],
        "focus": search and search.focus,
        "edge": selection.edge,
        "variable": selection.variable,
        "column": selection.column,
        "outcome": state.chosen and _outcome(state.tree, state.chosen),
        "given": state.scenario.given,
        "do": state.scenario.do,
        "pinned": {name: _tree(tree) for name, tree in state.pins.trees.items()},
        "resamples": state.resamples and _resamples(state.resamples),
    }


def _outcome(tree: Model, outcome: Outcome) -> list[Any]:
    """Return the target, the levels that count as the outcome, and those that are left out."""
    levels = tree.levels[outcome.target]
    return [
        outcome.target,
        [levels[code] for code in outcome.event],
        [levels[code] for code in outcome.left_out],
    ]


def _resamples(resamples: Resamples) -> Json:
    found = [
        _staging(staging) | {"times": times}
        for seen in resamples.stagings.values()
        for staging, times in seen.items()
    ]
    return {
        "tree": _tree(resamples.tree),
        "seed": resamples.seed,
        "relearned_dag": resamples.relearned_dag,
        "stagings": found,
    }


def read(path: PathLike) -> Model | State:
    file = existing_file(path)
    try:
        document = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        raise AldagError(
            f"{file.name} is damaged, or is no saved model: it is not whole JSON ({error})."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise AldagError(
            f"{file.name} is not a model saved by {FORMAT}. For a table of data, use aw.read_table."
        )
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise AldagError(
            f"{file.name} has format version {version}, which is newer than this release reads "
            f"({VERSION}). Upgrade {FORMAT}."
        )
    try:
        _expect(version in range(1, VERSION + 1), "its version is unknown")
        return _read(migrated(document))
    except KeyError as error:
        raise AldagError(f"{file.name} is damaged: the entry {error} is missing.") from None
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError) as error:
        raise AldagError(f"{file.name} is damaged: {error}") from None


def _expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise AldagError(f"{otherwise}.")


def _integers(values: Any, length: int, what: str) -> Ints:
    array = np.array(values)
    _expect(
        array.shape == (length,) and array.dtype.kind == "i", f"{what} should be {length:,} whole numbers"
    )
    return array


def _read(document: Json) -> Model | State:
    levels = {
        entry["name"]: declared_levels(entry["name"], entry["levels"]) for entry in document["variables"]
    }
    _expect(0 < len(levels) == len(document["variables"]), "its variables are missing or repeated")
    counts = None if document["data"] is None else _read_data(document["data"], levels)
    tree = _read_tree(document["tree"], levels, counts)
    if document["whole"] is not None:
        whole = _read(document["whole"])
        _expect(
            isinstance(whole, Model) and dependence_subtree(whole, tree.variables[-1]) == tree,
            "its tree is no dependence subtree of its whole",
        )
        tree.whole = cast(Model, whole)
    saved = document["exploration"]
    return tree if saved is None else _read_exploration(saved, tree)


def _read_exploration(saved: Json, tree: Model) -> State:
    levels, counts = tree.levels, tree.counts
    start = _read_tree(saved["start"], levels, counts)
    if start == tree:
        start.whole = tree.whole
    search = None
    if saved["search"] is not None:
        search = Stepping(start, _read_origin(saved["search"], tree.variables))
        search.turn_to(saved["focus"])
        for move in saved["forbidden"]:
            search.forbid(_read_move(move, levels))
    state = State(search or start)
    with track("Replaying moves", len(saved["moves"])) as progress:
        for move in saved["moves"]:
            state.history.step(_read_move(move, levels))
            progress.advance()
    state.history.go_to(saved["position"])
    _expect(state.tree == tree, "its moves do not lead to its tree")
    if saved["edge"] is not None:
        state.selection.choose_edge(tree, *saved["edge"])
        state.selection.choose_column(tree, saved["column"])
    state.selection.choose_variable(tree, saved["variable"])
    state.selection.by_user = False
    state.chosen = saved.get("outcome") and outcome_of(tree, *saved["outcome"])
    state.scenario = supposition(levels, saved["given"], saved["do"])
    for name, pinned in saved["pinned"].items():
        state.pins.add(name, _read_tree(pinned, levels, counts), tree)
    state.resamples = saved["resamples"] and _read_resamples(saved["resamples"], tree)
    return state


def _read_resamples(saved: Json, tree: Model) -> Resamples:
    seen: dict[str, Counter[Staging]] = {name: Counter() for name in tree.variables}
    for entry in saved["stagings"]:
        seen[entry["variable"]][_read_staging(entry, tree.levels)] += check_whole("times", entry["times"], 1)
    totals = {counter.total() for counter in seen.values()}
    _expect(len(totals) == 1 and 0 not in totals, "its resamples do not add up")
    seed = None if saved["seed"] is None else check_whole("seed", saved["seed"], 0)
    return Resamples(
        _read_tree(saved["tree"], tree.levels, tree.counts), seen, bool(saved["relearned_dag"]), seed
    )


def _read_data(data: Json, levels: Levels) -> Counts:
    weights = np.array(data["counts"], dtype=float)
    _expect(
        weights.ndim == 1 and weights.any() and (weights >= 0).all(),
        "its counts should be numbers of at least 0",
    )
    _expect(
        math.isclose(weights.sum(), data["rows"]) and np.isfinite(weights).all(),
        "its counts do not add up to its rows",
    )
    codes = {}
    for name in levels:
        column = _integers(data["codes"][name], len(weights), f"the codes of {name!r}")
        _expect(column.min() >= 0 and column.max() < len(levels[name]), f"a code of {name!r} has no level")
        codes[name] = column.astype(np.int16)
    people = None if data["people"] is None else np.array(data["people"], dtype=float)
    _expect(
        people is None or (people.shape == weights.shape and (people > 0).all()),
        "its respondents do not fit its counts",
    )
    return Counts(
        levels,
        codes,
        weights,
        name=str(data["name"]),
        notes=tuple(map(from_record, data["notes"])),
        dropped=float(data["dropped"]),
        codebook=Codebook.from_record({part.name: data[part.name] for part in fields(Codebook)}),
        people=people,
    )


def _read_tree(saved: Json, levels: Levels, counts: Counts | None) -> Model:
    order = known_names([entry["variable"] for entry in saved["stagings"]], levels)
    _expect(len(order) == len(levels), "a variable has no staging")
    levels = {name: levels[name] for name in order}
    stagings = {entry["variable"]: _read_staging(entry, levels) for entry in saved["stagings"]}
    network = saved["network"] and {name: _earlier(saved["network"][name], name, order) for name in order}
    origin = saved["origin"] and _read_origin(saved["origin"], order)
    return Model(
        levels,
        stagings,
        counts=counts and counts.select(order),
        smoothing=saved["smoothing"],
        scope=network,
        origin=origin,
        prior=checked_prior(saved["prior"]),
    )


def _earlier(names: Any, variable: str, order: Sequence[str]) -> tuple[str, ...]:
    parents = known_names(names, order)
    check_forward(zip(parents, (*parents[1:], variable)), order)
    return parents


def _read_origin(saved: Mapping[str, Any], variables: Sequence[str]) -> Origin:
    check_choice("start", saved["start"], STARTS)
    return checked_origin(Origin(**saved), variables)


def _read_staging(saved: Json, levels: Levels) -> Staging:
    name = saved["variable"]
    parents = _earlier(saved["parents"], name, tuple(levels))
    shape = shape_of(levels, parents)
    check_contexts(name, shape, len(levels[name]), "")
    names = _integers(saved["stages"], math.prod(shape), f"the stages of {name!r}")
    staging = make_staging(name, parents, names.reshape(shape))
    colours = _integers(saved["colours"], staging.n_stages, f"the colours of {name!r}")
    return replace(
        staging,
        names=frozen(names[first_appearance(names)[1]]),
        colours=colours,
        sets=bool(saved.get("sets")),
    )


def _read_move(saved: Json, levels: Levels) -> Move:
    check_choice(
        "kind of move", saved["kind"], ("independence", "join", "transfer", "branch", "restage", "repair")
    )
    return Move(
        saved["kind"],
        saved["variable"],
        saved["parent"],
        saved["context"],
        tuple(saved["others"]),
        saved["staging"] and _read_staging(saved["staging"], levels),
        levels=tuple(saved.get("levels", ())),
        more=tuple(_read_staging(staging, levels) for staging in saved.get("more", ())),
    )
