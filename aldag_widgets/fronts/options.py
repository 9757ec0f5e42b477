"""The options that several calls share, described once for all their docstrings."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from ..common.options import Option
from ..data.options import DATA_OPTIONS
from ..model.origin import ORIGIN_OPTIONS, SEARCH_OPTIONS
from ..search.options import START_OPTIONS, STEERING_OPTIONS

Function = TypeVar("Function", bound=Callable[..., Any])

_HELP_WIDTH = 100  # Descriptions are wrapped to about the width of the docstrings around them.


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
_OF_SEARCH = {name: declared for name, declared in ORIGIN_OPTIONS.items() if name in SEARCH_OPTIONS}

_NO_OTHERS = """\
**options
    No other options are accepted. A misspelt name raises an error that suggests the right one."""
_PATH = """\
path : str or Path, optional
    The file to write. If it is not given, the text is returned instead."""
_VERDICTS = """\
verdicts : bool, default True
    Whether to show how the model fares against its data (see `StagedTree.check`). A line under the
    picture sums up the check, and edges that could be chance are drawn pale."""
_RETURNS_TEXT = """\
Returns
-------
str or None
    The text, or None if it was written to `path`."""

_SECTIONS = {
    "{learn arguments}": _entries(START_OPTIONS | _POSITIONAL),
    "{search options}": _entries(STEERING_OPTIONS),
    "{stepping options}": _entries(_OF_SEARCH),
    "{table options}": f"{_entries(_BY_KEYWORD)}\n{_NO_OTHERS}",
    "{path}": f"{_PATH}\n\n{_RETURNS_TEXT}",
    "{verdicts}": _VERDICTS,
    "{path and verdicts}": f"{_PATH}\n{_VERDICTS}\n\n{_RETURNS_TEXT}",
    "{data}": """\
data : path or data frame
    The data, with a column for each variable. It can be a CSV, Excel, Parquet, Stata or SPSS file, or a
    pandas, Polars, Arrow, DuckDB, Dask or Spark frame.""",
    "{data options}": """\
**options
    Options for reading the data, such as `weights`, `missing`, `na_values` and `bins`. See
    `aw.read_table` for all of them.""",
    "{order and smoothing}": """\
order : list of str, optional
    The columns to use, in the order in which the tree branches on them. By default all are used.
smoothing : float, default 0
    A count that is added to each level of each stage before the probabilities are estimated.""",
    "{given and do}": """\
given : dict, optional
    The variables to condition on, each with its observed level, such as ``{"Class": "1st"}``.
do : dict, optional
    The variables to set by intervention, each with its level. This assumes that the order of the
    variables is causal and that there is no hidden common cause, which the data cannot confirm.""",
    "{rows to predict}": """\
data : path or data frame
    The rows to predict. Each row is predicted from whichever of the other variables it has values for.
variable : str
    The variable to predict.""",
    "{independence question}": """\
a, b : str or list of str
    The two variables, or sets of variables, whose independence is in question.
given : str or list of str, optional
    The variables to condition on. The independence must hold at every combination of their levels.
context : dict, optional
    Variables that are held at one level each, such as ``{"Class": "3rd"}``. The independence need only
    hold there.""",
    "{resampling}": """\
n : int, default 200
    The number of resamples.
seed : int, default 0
    The seed of the random draws. The same seed gives the same result, whatever `n_jobs` is.
n_jobs : int, optional
    The number of jobs that joblib runs in parallel, or -1 for one on each core. Use
    `joblib.parallel_config` to choose the backend.
relearn_dag : bool, optional
    Whether each resample learns its own starting DAG. By default it does if the tree's starting DAG was
    learned, and does not if that DAG was given.""",
    "{candidates}": """\
limit : int or None, default 10
    The largest number of moves to return. None returns all of them.
variable : str, optional
    The variable whose stages the moves change. By default it is the one that the search would change next.

Returns
-------
list of Move
    The moves. The `gain` of each is the amount by which it would lower the score.""",
}


def documented(function: Function) -> Function:
    """Fill in the shared sections that the docstring of a function or class names in braces."""
    text = inspect.cleandoc(function.__doc__ or "")
    for name, section in _SECTIONS.items():
        text = text.replace(name, section)
    function.__doc__ = text
    return function


def options_of_call(arguments: Mapping[str, Any], besides: Iterable[str]) -> dict[str, Any]:
    """Return the options of a call: its arguments that are not None, and all that `**options` caught.

    `arguments` is the call's `locals()`, taken before it has made any other local variable. `besides`
    names the arguments that are no options.
    """
    left_out = {*besides, "options"}
    named = {name: value for name, value in arguments.items() if value is not None and name not in left_out}
    return named | dict(arguments["options"])
