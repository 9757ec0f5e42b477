"""Reading a saved tree or exploration. A file may be damaged, so its entries are checked as they are read."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, cast

import numpy as np

from ...analysis.bootstrap import Resamples
from ...analysis.outcome import outcome_of
from ...common.arrays import Ints, first_appearance, frozen
from ...common.errors import AldagError, check_choice, check_whole
from ...common.limits import check_contexts
from ...common.notes import from_record
from ...common.progress import track
from ...data.arcs import check_forward
from ...data.codebook import Codebook
from ...data.counts import Counts
from ...data.levels import Levels, declared_levels, known_names, shape_of
from ...data.reading.files import existing_file
from ...exploration.scenario import checked_scenario
from ...exploration.state import State
from ...model.construct import dependence_subtree
from ...model.origin import STARTS, Origin
from ...model.record import Model
from ...model.scores import checked_prior
from ...model.staging import Staging, make_staging
from ...search.methods import checked_origin
from ...search.moves import Move
from ...search.stepping import Stepping
from ..files import PathLike
from .migration import migrated
from .version import FORMAT, VERSION, Json

_MOVE_KINDS = ("independence", "join", "transfer", "branch", "restage", "repair")


def loads(text: str) -> Model | State:
    """Return what `dumps` wrote, in this release or an earlier one."""
    return _read_document(migrated(json.loads(text)))


def read(path: PathLike) -> Model | State:
    """Return the tree or the exploration in a file, or raise an `AldagError` that says what is wrong."""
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
        return _read_document(migrated(document))
    except KeyError as error:
        raise AldagError(f"{file.name} is damaged: the entry {error} is missing.") from None
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError) as error:
        raise AldagError(f"{file.name} is damaged: {error}") from None


def _expect(condition: object, otherwise: str) -> None:
    """Raise an error with the message `otherwise` if the condition fails. `read` adds the file's name."""
    if not condition:
        raise AldagError(f"{otherwise}.")


def _read_integers(values: Any, length: int, what: str) -> Ints:
    array = np.array(values)
    is_right = array.shape == (length,) and array.dtype.kind == "i"
    _expect(is_right, f"{what} should be {length:,} whole numbers")
    return array


def _read_document(document: Json) -> Model | State:
    """Return the tree or the exploration in a document of the present version."""
    variables = document["variables"]
    levels = {entry["name"]: declared_levels(entry["name"], entry["levels"]) for entry in variables}
    _expect(0 < len(levels) == len(variables), "its variables are missing or repeated")
    counts = None if document["data"] is None else _read_data(document["data"], levels)
    tree = _read_tree(document["tree"], levels, counts)
    if document["whole"] is not None:
        whole = _read_document(document["whole"])
        is_subtree = isinstance(whole, Model) and dependence_subtree(whole, tree.variables[-1]) == tree
        _expect(is_subtree, "its tree is no dependence subtree of its whole")
        tree.whole = cast(Model, whole)
    if document["exploration"] is None:
        return tree
    return _read_exploration(document["exploration"], tree)


def _read_exploration(saved: Json, tree: Model) -> State:
    """Return the exploration that stands at `tree`, with all that the user had chosen in the views."""
    state = _replayed(saved, tree)
    if saved["edge"] is not None:
        state.selection.choose_edge(tree, *saved["edge"])
        state.selection.choose_column(tree, saved["column"])
    state.selection.choose_variable(tree, saved["variable"])
    state.selection.by_user = False
    state.chosen = outcome_of(tree, *saved["outcome"]) if saved.get("outcome") else None
    state.scenario = checked_scenario(tree.levels, saved["given"], saved["do"])
    for name, pinned in saved["pinned"].items():
        state.pins.add(name, _read_tree(pinned, tree.levels, tree.counts), tree)
    state.resamples = _read_resamples(saved["resamples"], tree) if saved["resamples"] else None
    return state


def _replayed(saved: Json, tree: Model) -> State:
    """Return an exploration that has made the saved moves from the saved start. They must lead to `tree`."""
    start = _read_tree(saved["start"], tree.levels, tree.counts)
    if start == tree:
        start.whole = tree.whole
    search = None
    if saved["search"] is not None:
        search = Stepping(start, _read_origin(saved["search"], tree.variables))
        search.turn_to(saved["focus"])
        for move in saved["forbidden"]:
            search.forbid(_read_move(move, tree.levels))
    state = State(search or start)
    with track("Replaying moves", len(saved["moves"])) as progress:
        for move in saved["moves"]:
            state.history.step(_read_move(move, tree.levels))
            progress.advance()
    state.history.go_to(saved["position"])
    _expect(state.tree == tree, "its moves do not lead to its tree")
    return state


def _read_resamples(saved: Json, tree: Model) -> Resamples:
    """Return the resamples. Every variable must have been learned equally often."""
    tallies: dict[str, Counter[Staging]] = {name: Counter() for name in tree.variables}
    for entry in saved["stagings"]:
        tally = tallies[entry["variable"]]
        staging = _read_staging(entry, tree.levels)
        tally[staging] += check_whole("times", entry["times"], 1)
    totals = {tally.total() for tally in tallies.values()}
    _expect(len(totals) == 1 and 0 not in totals, "its resamples do not add up")
    seed = None if saved["seed"] is None else check_whole("seed", saved["seed"], 0)
    resampled = _read_tree(saved["tree"], tree.levels, tree.counts)
    return Resamples(resampled, tallies, relearned_dag=bool(saved["relearned_dag"]), seed=seed)


def _read_data(saved: Json, levels: Levels) -> Counts:
    """Return the count table, with its notes and its codebook."""
    weights = np.array(saved["counts"], dtype=float)
    are_counts = weights.ndim == 1 and weights.any() and (weights >= 0).all()
    _expect(are_counts, "its counts should be numbers of at least 0")
    add_up = math.isclose(weights.sum(), saved["rows"]) and np.isfinite(weights).all()
    _expect(add_up, "its counts do not add up to its rows")
    codes = {}
    for name in levels:
        column = _read_integers(saved["codes"][name], len(weights), f"the codes of {name!r}")
        _expect(column.min() >= 0 and column.max() < len(levels[name]), f"a code of {name!r} has no level")
        codes[name] = column.astype(np.int16)
    people = None
    if saved["people"] is not None:
        people = np.array(saved["people"], dtype=float)
        _expect(people.shape == weights.shape and (people > 0).all(), "its respondents do not fit its counts")
    return Counts(
        levels,
        codes,
        weights,
        name=str(saved["name"]),
        notes=tuple(map(from_record, saved["notes"])),
        dropped=float(saved["dropped"]),
        codebook=Codebook.from_record({part.name: saved[part.name] for part in fields(Codebook)}),
        people=people,
    )


def _read_tree(saved: Json, levels: Levels, counts: Counts | None) -> Model:
    """Return a tree. Its stagings give its order of the variables, since a pinned tree may have its own."""
    order = known_names([entry["variable"] for entry in saved["stagings"]], levels)
    _expect(len(order) == len(levels), "a variable has no staging")
    levels = {name: levels[name] for name in order}
    stagings = {entry["variable"]: _read_staging(entry, levels) for entry in saved["stagings"]}
    scope = None
    if saved["network"]:
        scope = {name: _read_parents(saved["network"][name], name, order) for name in order}
    origin = _read_origin(saved["origin"], order) if saved["origin"] else None
    return Model(
        levels,
        stagings,
        counts=counts.select(order) if counts else None,
        smoothing=saved["smoothing"],
        scope=scope,
        origin=origin,
        prior=checked_prior(saved["prior"]),
    )


def _read_parents(names: Any, variable: str, order: Sequence[str]) -> tuple[str, ...]:
    """Return a variable's parents. They must be known, stand in the `order`, and come before the variable."""
    parents = known_names(names, order)
    check_forward(zip(parents, (*parents[1:], variable)), order)
    return parents


def _read_origin(saved: Mapping[str, Any], variables: Sequence[str]) -> Origin:
    check_choice("start", saved["start"], STARTS)
    return checked_origin(Origin(**saved), variables)


def _read_staging(saved: Json, levels: Levels) -> Staging:
    """Return a staging whose stages have the names and the colours that they had when it was saved."""
    variable = saved["variable"]
    parents = _read_parents(saved["parents"], variable, tuple(levels))
    shape = shape_of(levels, parents)
    check_contexts(variable, shape, len(levels[variable]), "")
    stage_names = _read_integers(saved["stages"], math.prod(shape), f"the stages of {variable!r}")
    staging = make_staging(variable, parents, stage_names.reshape(shape))
    colours = _read_integers(saved["colours"], staging.n_stages, f"the colours of {variable!r}")
    _, first_contexts = first_appearance(stage_names)
    names = frozen(stage_names[first_contexts])
    return replace(staging, names=names, colours=colours, sets=bool(saved.get("sets")))


def _read_move(saved: Json, levels: Levels) -> Move:
    """Return a move. The entries "levels" and "more" are optional, since older files lack them."""
    check_choice("kind of move", saved["kind"], _MOVE_KINDS)
    return Move(
        kind=saved["kind"],
        variable=saved["variable"],
        parent=saved["parent"],
        context=saved["context"],
        others=tuple(saved["others"]),
        staging=_read_staging(saved["staging"], levels) if saved["staging"] else None,
        levels=tuple(saved.get("levels", ())),
        more=tuple(_read_staging(staging, levels) for staging in saved.get("more", ())),
    )
