"""The options that several calls share, described once for all their docstrings."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ..common.options import Option
from ..data.options import DATA_OPTIONS
from ..search.options import START_OPTIONS, STEERING_OPTIONS

Function = TypeVar("Function", bound=Callable[..., Any])

_HELP_WIDTH = 100


def _entries(options: Mapping[str, Option]) -> str:
    """Return the entries of some options, as the "Parameters" section of a docstring has them."""
    lines = []
    for name, declared in options.items():
        lines.append(f"{name} : {declared.kind}")
        lines += textwrap.wrap(declared.help, _HELP_WIDTH, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


# `learn` takes these two by position, and `read_table` describes them in its own way.
_POSITIONAL = {name: DATA_OPTIONS[name] for name in ("weights", "missing")}
_BY_KEYWORD = {name: declared for name, declared in DATA_OPTIONS.items() if name not in _POSITIONAL}
_NO_OTHERS = "**options\n    No others are taken. A misspelt name gets a suggestion."

_SECTIONS = {
    "{learn arguments}": _entries(START_OPTIONS | _POSITIONAL),
    "{search options}": _entries(STEERING_OPTIONS),
    "{table options}": f"{_entries(_BY_KEYWORD)}\n{_NO_OTHERS}",
    "{data}": """\
data : path or frame
    A CSV, Excel, Parquet, Stata or SPSS file, or a pandas, Polars, Arrow, DuckDB, Dask or Spark frame.""",
    "{data options}": """\
**options
    Those of `read_table`, such as `weights`, `missing`, `na_values` and `bins`.""",
    "{order and smoothing}": """\
order : list of str, optional
    The columns to use, in the tree's order.
smoothing : float, default 0
    A count added to each level of each stage.""",
    "{given and do}": """\
given : dict, optional
    Variables and the levels that are observed.
do : dict, optional
    Variables and the levels that are set by intervention. This takes the arrows as causes.""",
    "{rows to predict}": """\
data : path or frame
    Each row is predicted from whichever of the other variables it has.
variable : str""",
    "{independence question}": """\
a, b : str or list of str
    The two sides.
given : str or list of str, optional
    Variables that are held fixed, at each of their levels in turn.
context : dict, optional
    Variables that are held at one level.""",
    "{resampling}": """\
n : int, default 200
    The number of resamples.
seed : int, default 0
    The result depends on it alone.
n_jobs : int, optional
    joblib's; `joblib.parallel_config` chooses the backend.
relearn_dag : bool, optional
    Give each resample its own starting DAG. By default, if the tree's was learned.""",
    "{candidates}": """\
limit : int or None, default 10
    How many at most.
variable : str, optional
    By default the one whose turn it is.

Returns
-------
list of Move
    With their gains.""",
    "{path and verdicts}": """\
path : path, optional
    The file to write.
{verdicts}

Returns
-------
str or None
    The text, if there is no `path`.""",
    "{verdicts}": """\
verdicts : bool, default True
    Show the check: a line under the picture, and pale edges where they could be chance.""",
    "{path}": """\
path : path, optional
    The file to write.

Returns
-------
str or None
    The text, if there is no `path`.""",
}


def documented(function: Function) -> Function:
    """Fill in the sections that a docstring names in braces."""
    text = inspect.cleandoc(function.__doc__ or "")
    for name, section in _SECTIONS.items():
        text = text.replace(name, section)
    function.__doc__ = text
    return function


def given(arguments: Mapping[str, Any], *besides: str) -> dict[str, Any]:
    """The options in a call's `locals()` that are not None, with those that `**options` caught."""
    named = {k: v for k, v in arguments.items() if v is not None and k not in (*besides, "options")}
    return named | dict(arguments["options"])
