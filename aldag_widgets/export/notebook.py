"""A notebook that replays an exploration. It carries its count table, so it runs from any folder."""

from __future__ import annotations

import itertools
import pprint
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..common.arrays import whole_if_possible
from ..common.errors import TooLargeError
from ..common.text import counted
from ..data.prepare import count_frame, free_name
from ..data.raw import ATTRS_KEY
from ..exploration.state import State
from ..model.origin import Origin, search_options
from ..model.record import Model
from ..model.staging import Staging
from ..search.methods import method_of, start_kind
from ..search.moves import Move, new_stagings
from ..search.stepping import Stepping, start_search

_FOLDED_FROM = 40  # lines of a cell


def render(subject: Model | State) -> str:
    """Users' names appear in code cells only, and there only as Python literals."""
    state = subject if isinstance(subject, State) else State(subject)
    subtree_lines = []
    if state.tree.whole is not None:  # Its verdicts are those of the whole tree.
        subtree_lines = _subtree_lines(state.tree)
        state = State(_outermost(state.tree))
    tree = state.tree
    search = state.history.begun
    cells = [
        (
            "markdown",
            "# A staged-tree exploration\n\nRun all cells to rebuild the model and open it in the Explorer.",
        ),
        ("code", ("import pandas as pd\n\n" if tree.fitted else "") + "import aldag_widgets as aw"),
        (
            "markdown",
            "## The data\n\nThe levels, and how often each combination was seen."
            if tree.fitted
            else "## The levels",
        ),
        ("code", _data(tree)),
        ("markdown", "## The starting tree"),
        (
            "code",
            _start(
                search.start if search else tree,
                search.origin if search else tree.origin,
                state.history.position > 0,
            ),
        ),
    ]
    if search and search.history:
        intro = (
            f"## The search\n\n{counted(len(search.history), 'move')}. Any chosen by hand are spelled out."
        )
        cells += [("markdown", intro), ("code", "\n".join(_moves(search)))]
    cells += [
        ("markdown", "## The result"),
        ("code", "\n".join([*subtree_lines, "tree = exploration.tree", "print(tree)"])),
        ("code", "\n".join([*_settings(state), "aw.Explorer(exploration)"])),
    ]
    return notebook_text(cells)


def _outermost(tree: Model) -> Model:
    return tree if tree.whole is None else _outermost(tree.whole)


def _subtree_lines(tree: Model) -> list[str]:
    """Return the code that goes from the whole tree to this dependence subtree."""
    if tree.whole is None:
        return []
    line = f"exploration = aw.Exploration(exploration.tree.dependence_subtree({tree.variables[-1]!r}))"
    return [*_subtree_lines(tree.whole), line]


def notebook_text(cells: Iterable[tuple[str, str]]) -> str:
    """A valid notebook from ("markdown" or "code", source) pairs. Long code cells start folded."""
    import nbformat

    book = nbformat.v4.new_notebook()
    book.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for number, (kind, source) in enumerate(cells):
        new: Any = nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
        book.cells.append(new(source, id=f"cell-{number}"))
        if source.count("\n") > _FOLDED_FROM:
            book.cells[-1].metadata["jupyter"] = {"source_hidden": True}
    nbformat.validate(book)
    return f"{nbformat.writes(book)}\n"


def _block(name: str, brackets: str, lines: Iterable[str]) -> str:
    return "\n".join([f"{name} = {brackets[0]}", *(f"    {line}" for line in lines), brackets[1]])


def _dict(name: str, values: Mapping[str, Any]) -> str:
    return _block(name, "{}", (f"{key!r}: {list(value)!r}," for key, value in values.items()))


def _data(tree: Model) -> str:
    levels = _dict("levels", tree.levels)
    if not tree.fitted:
        return levels
    frame, weights = count_frame(tree.data().merged())
    codes = np.column_stack([frame[name].cat.codes for name in tree.variables]).tolist()
    amounts = zip(*(whole_if_possible(frame[name].to_numpy()).tolist() for name in weights.values()))
    rows = (repr([*row, *amount]).replace(" ", "") + "," for row, amount in zip(codes, amounts))
    return "\n".join(
        [
            levels,
            "# The position of each variable's level, then the count.",
            _block(
                "rows",
                "[]",
                textwrap.wrap(" ".join(rows), 100, break_long_words=False, break_on_hyphens=False),
            ),
            "counts = pd.DataFrame(",
            "    [[labels[code] for labels, code in zip(levels.values(), row)] + row[len(levels):]",
            "     for row in rows],",
            f"    columns=[*levels, {', '.join(map(repr, weights.values()))}],",
            "    dtype=object,",
            ")",
            "# The codebook: how raw answers became these levels, and which questions were skipped.",
            f"counts.attrs[{ATTRS_KEY!r}] = {pprint.pformat(frame.attrs[ATTRS_KEY], sort_dicts=False)}",
        ]
    )


def _start(start: Model, origin: Origin | None, moves: bool) -> str:
    data = f"weights={free_name('count', start.levels)!r}" + (
        f", smoothing={start.smoothing!r}" * bool(start.smoothing)
    )
    if start.counts and start.counts.people is not None:
        data += f", sampling_weights={free_name('weight', start.levels)!r}"
    kind = start_kind(start) if start.fitted else "tree"
    lines = []
    if kind == "tree":
        stagings = [start.staging(name) for name in start.variables]
        sets = ", sets=True" * any(staging.sets for staging in stagings)
        lines.append(_dict("parents", {s.variable: s.parents for s in stagings}))
        lines.append(_dict("stages", {s.variable: s.stages.ravel().tolist() for s in stagings}))
        lines.append(
            f"start = aw.StagedTree.from_stages(levels, stages, parents{sets})"
            + f".fit(counts, {data})" * start.fitted
        )
    else:
        call = {
            "saturated": "saturated(",
            "independent": "independent_model(",
            "given dag": "from_dag(dag, ",
        }[kind]
        if start.scope and kind == "given dag":
            lines.append(
                _block("dag", "[]", (f"{(p, child)!r}," for child in start.scope for p in start.scope[child]))
            )
        lines.append(f"start = aw.StagedTree.{call}counts, list(levels), levels=levels, {data})")
    if start.origin is not None:
        lines.append(_origin_line(start, start.origin))
    options = ""
    # A large tree that is not built from its DAG has nothing to keep a splitting method within bounds.
    is_unbounded = (
        origin is not None and method_of(origin).can_split and not method_of(origin).chooses_parents
    )
    if origin is not None and (moves or kind != "tree" or not is_unbounded):
        options = "".join(
            f", {name}={value!r}"
            for name, value in search_options(origin).items()
            if name == "method" or value != getattr(Origin, name)
        )
    return "\n".join([*lines, f"exploration = aw.Exploration(start{options})"])


def _origin_line(tree: Model, origin: Origin) -> str:
    """Return the code that gives a tree its origin, and with it its prior and its target."""
    usual = Origin(origin.method, origin.start)
    options = [f"{origin.method!r}", f"{origin.start!r}"]
    options += [f"{name}={value!r}" for name, value in vars(origin).items() if value != getattr(usual, name)]
    arguments = f"aw.Origin({', '.join(options)})"
    if tree.scope is not None:
        arcs = [(parent, child) for child, parents in tree.scope.items() for parent in parents]
        arguments += f", dag={arcs!r}"
    return f"start = start.with_origin({arguments})"


def _moves(search: Stepping) -> Iterator[str]:
    """A loop for each run of best moves, and a line for each other move."""
    # The notebook's tree has a DAG to stay within only if it is built from one, or has an origin.
    first = search.start
    scope = first.scope if first.origin or start_kind(first) == "given dag" else None
    start = Model(first.levels, first.stagings, first.counts, first.smoothing, scope)
    lines: list[str | None] = []
    try:
        replay = start_search(start, **search_options(search.origin))
    except TooLargeError:
        yield from map(_step, search.history)
        return
    for move in search.history:
        best = replay.candidates(1) == [move]
        lines.append(None if best else _step(move))
        replay.step(None if best else move)
    for line, run in itertools.groupby(lines):
        if line is not None:
            yield from map(str, run)
        elif (length := len(list(run))) == 1:
            yield "exploration.step()  # the best move"
        else:
            yield f"for _ in range({length}):  # the best moves\n    exploration.step()"


def _step(move: Move) -> str:
    return "exploration.repair()" if move.kind == "repair" else f"exploration.step({_move(move)})"


def _move(move: Move) -> str:
    if move.staging is not None:
        return f"aw.Move.restage({', '.join(map(_staging, new_stagings(move)))})"
    kind = "split" if move.kind == "transfer" and not move.others else move.kind
    arguments = [
        move.variable,
        *([move.parent] if move.parent else []),
        *([list(move.levels)] if kind == "branch" else []),
        dict(move.context),
        *map(dict, move.others),
    ]
    return f"aw.Move.{kind}({', '.join(map(repr, arguments))})"


def _staging(staging: Staging) -> str:
    """Python for a staging, by way of a tree that has no other."""
    name, sets = staging.variable, ", sets=True" * staging.sets
    stages, parents = {name: staging.stages.ravel().tolist()}, {name: list(staging.parents)}
    tree = f"aw.StagedTree.from_stages(levels, {stages!r}, dict.fromkeys(levels, ()) | {parents!r}{sets})"
    return f"{tree}.staging({name!r})"


def _settings(state: State) -> Iterator[str]:
    search, selection = state.history.begun, state.selection
    for move in search.forbidden if search else ():
        yield f"exploration.forbid({_move(move)})"
    if search and search.focus:
        yield f"exploration.focus({search.focus!r})"
    if (resamples := state.resamples) and resamples.seed is not None:
        options = f"seed={resamples.seed}, relearn_dag={resamples.relearned_dag}"
        yield f"exploration.bootstrap({resamples.n}, {options})"
    if selection.edge:
        yield f"exploration.select_edge{selection.edge!r}"
    if selection.variable:
        yield f"exploration.select_variable({selection.variable!r})"
    if state.target and state.tree.fitted:
        target, event, left_out = state.outcome
        levels = state.tree.levels[target]
        arguments = f"{target!r}, {[levels[code] for code in event]!r}"
        if left_out:
            arguments += f", leave_out={[levels[code] for code in left_out]!r}"
        yield f"exploration.select_outcome({arguments})"
