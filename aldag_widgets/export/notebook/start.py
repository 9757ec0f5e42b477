"""Writing the notebook's code that defines the data, builds the starting tree, and begins an exploration."""

from __future__ import annotations

import pprint
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...common.arrays import whole_if_possible
from ...data.arcs import Arc
from ...data.prepare import count_frame, free_name
from ...data.raw import ATTRS_KEY
from ...model.origin import Origin, search_options
from ...model.record import Model
from ...search.methods import method_of, start_kind

_ROWS_LINE_LENGTH = 100  # The rows of the count table are wrapped at this many letters.
_CONSTRUCTORS = {"saturated": "saturated", "independent": "independent_model", "given dag": "from_dag"}


def _assignment(name: str, brackets: str, lines: Iterable[str]) -> str:
    """Return the code that assigns a list or a dictionary, whose lines are indented between the brackets."""
    return "\n".join([f"{name} = {brackets[0]}", *(f"    {line}" for line in lines), brackets[1]])


def _dict_of_lists(name: str, values: Mapping[str, Iterable[Any]]) -> str:
    return _assignment(name, "{}", (f"{key!r}: {list(value)!r}," for key, value in values.items()))


def data_code(tree: Model) -> str:
    """Return the code that defines `levels` and, if the tree has data, the frame `counts`."""
    levels = _dict_of_lists("levels", tree.levels)
    if not tree.fitted:
        return levels
    frame, weight_options = count_frame(tree.data().merged())
    weight_names = list(weight_options.values())
    code_rows = np.column_stack([frame[name].cat.codes for name in tree.variables]).tolist()
    weight_columns = [whole_if_possible(frame[name].to_numpy()).tolist() for name in weight_names]
    rows = [[*codes, *weights] for codes, *weights in zip(code_rows, *weight_columns)]
    lines = [
        levels,
        "# The position of each variable's level, then the count.",
        _assignment("rows", "[]", _packed(rows)),
        "counts = pd.DataFrame(",
        "    [[labels[code] for labels, code in zip(levels.values(), row)] + row[len(levels):]",
        "     for row in rows],",
        f"    columns=[*levels, {', '.join(map(repr, weight_names))}],",
        "    dtype=object,",
        ")",
        "# The codebook: how raw answers became these levels, and which questions were skipped.",
        f"counts.attrs[{ATTRS_KEY!r}] = {pprint.pformat(frame.attrs[ATTRS_KEY], sort_dicts=False)}",
    ]
    return "\n".join(lines)


def _packed(rows: Iterable[list[float]]) -> list[str]:
    """Return lines that hold as many rows as fit. A row is written without spaces, so that none is broken."""
    text = " ".join(repr(row).replace(" ", "") + "," for row in rows)
    return textwrap.wrap(text, _ROWS_LINE_LENGTH, break_long_words=False, break_on_hyphens=False)


def start_code(start: Model, origin: Origin | None, has_moves: bool) -> str:
    """Return the code that defines `start`, and an `exploration` of it with the options of `origin`."""
    kind = start_kind(start) if start.fitted else "tree"
    lines = _from_stages(start) if kind == "tree" else _from_constructor(start, kind)
    if start.origin is not None:
        lines.append(_origin_line(start, start.origin))
    arguments = ["start"]
    if origin is not None:
        # A tree that is spelled out stage by stage has no DAG to limit a method that splits stages, so its
        # search could be too large. The options are then written only if there are moves to replay.
        method = method_of(origin)
        is_unbounded = kind == "tree" and method.can_split and not method.chooses_parents
        if has_moves or not is_unbounded:
            arguments += _search_arguments(origin)
    lines.append(f"exploration = aw.Exploration({', '.join(arguments)})")
    return "\n".join(lines)


def _from_stages(start: Model) -> list[str]:
    """Return the code that builds a tree by spelling out each of its stagings."""
    stagings = {name: start.staging(name) for name in start.variables}
    parents = {name: staging.parents for name, staging in stagings.items()}
    stages = {name: staging.stages.ravel().tolist() for name, staging in stagings.items()}
    arguments = ["levels", "stages", "parents"]
    if any(staging.sets for staging in stagings.values()):
        arguments.append("sets=True")
    line = f"start = aw.StagedTree.from_stages({', '.join(arguments)})"
    if start.fitted:
        line += f".fit(counts, {', '.join(_fitting_arguments(start))})"
    return [_dict_of_lists("parents", parents), _dict_of_lists("stages", stages), line]


def _from_constructor(start: Model, kind: str) -> list[str]:
    """Return the code that builds a saturated tree, the independent one, or that of a DAG."""
    lines = []
    arguments = ["counts", "list(levels)", "levels=levels", *_fitting_arguments(start)]
    if kind == "given dag":
        lines.append(_assignment("dag", "[]", (f"{arc!r}," for arc in _scope_arcs(start))))
        arguments.insert(0, "dag")
    lines.append(f"start = aw.StagedTree.{_CONSTRUCTORS[kind]}({', '.join(arguments)})")
    return lines


def _fitting_arguments(start: Model) -> list[str]:
    """Return the arguments that say how the frame `counts` is weighted and smoothed."""
    arguments = [f"weights={free_name('count', start.levels)!r}"]
    if start.smoothing:
        arguments.append(f"smoothing={start.smoothing!r}")
    if start.counts and start.counts.people is not None:
        arguments.append(f"sampling_weights={free_name('weight', start.levels)!r}")
    return arguments


def _search_arguments(origin: Origin) -> list[str]:
    """Return the method, and each other option of the search that differs from its default."""
    return [
        f"{name}={value!r}"
        for name, value in search_options(origin).items()
        if name == "method" or value != getattr(Origin, name)
    ]


def _origin_line(tree: Model, origin: Origin) -> str:
    """Return the code that gives a tree its origin, and with it its prior and its target."""
    default = Origin(origin.method, origin.start)
    options = [repr(origin.method), repr(origin.start)]
    options += [
        f"{name}={value!r}" for name, value in vars(origin).items() if value != getattr(default, name)
    ]
    arguments = f"aw.Origin({', '.join(options)})"
    if tree.scope is not None:
        arguments += f", dag={_scope_arcs(tree)!r}"
    return f"start = start.with_origin({arguments})"


def _scope_arcs(tree: Model) -> list[Arc]:
    """Return the arcs of the DAG that a tree came from."""
    scope = tree.scope or {}
    return [(parent, child) for child, parents in scope.items() for parent in parents]
