"""The options that several calls share, described once for all their docstrings."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SECTIONS = {
    "{search options}": """\
target : str, optional
    A variable to keep last. In a DAG search it gets no children.
score : {"bic", "aic", "bayes"} or float, default "bic"
    What the search lowers; "bayes" is for BHC. A number is the penalty per parameter.
smoothing : float, default 0
    A count added to each level of each stage.
variables : list of str, optional
    Search only these variables' stages.
pool_empty : bool, default False
    Put the contexts without data into one stage, and leave it alone.
max_parents : int, optional
    The most parents of a variable in a learned DAG, or when growing.
required, forbidden : list of (parent, child), optional
    Arcs that a learned DAG or a grown tree must have, and must not.
tiers : list of lists of str, optional
    What comes before what, such as [["sex", "age"], ["income"]]. Variables in no tier come last.
caution : float, default 1
    Multiplies what a split costs when growing. More gives fewer stages.
prior : float, optional
    The prior's size for `score="bayes"`, which BHC takes. By default the most levels of any variable.""",
    "{learn arguments}": """\
order : list of str or "best", optional
    A list also selects the columns. By default their own order, or the DAG's if the search starts from one.
method : {"csbhc", "bhc", "hc", "best", "grow"}, default "csbhc"
    The search for stages. "grow" chooses parents and stages together, and is the one to trust on surveys.
start : str, DAG or StagedTree, default "auto"
    "saturated", "independent", "dag" (a learned one), a given DAG, or a tree. "auto" is "saturated" up
    to 128 contexts for the last variable, and "dag" beyond; "grow" starts from "independent".
weights : str, optional
    The count column of a count table.
missing : {"drop", "level", "auto"}, default "drop"
    Drop the rows with a missing value, or make it a level. "auto" drops rows while that loses at most 5%,
    makes other gaps a level, and marks questions that were skipped as "(not asked)".""",
    "{table options}": """\
columns : list of str, optional
    The columns to use; by default all that can be variables.
na_values : list, or dict of lists by column, optional
    Codes that mean missing.
levels : dict, optional
    Each column's levels, in order. Unused ones stay.
ordered : list of str, optional
    Columns whose levels stand in an order. Numbers, cuts and ordered categoricals do by themselves.
bins : int, "auto" or dict, default 2
    The quantile bins of numeric columns. "auto" cuts finely, at round values and the median. A dict gives
    each column one of these, a list of breaks, or None for no cut; its key "*" stands for the others.
sampling_weights : str, optional
    The column of a survey's weights. Unlike counts, they do not add to the sample's size.
recode : dict, optional
    For a column, a dict of old and new levels. Levels that get one name are joined; None is missing.
where : dict, optional
    Keep the rows in which each column has this level, one of a list, or lies in a range such as ">30".
rename : dict or "titles", optional
    New names for columns, or their questions as names. The other options then use the new names.
titles : dict, optional
    The question behind a column, for hovering and reports. Stata, SPSS and survey exports bring their own.
split : dict, optional
    For a column of several answers, their separator. {"heard": ";"} gives yes/no columns like "heard: Web".
join_case : bool, default True
    Join spellings that differ in letter case, letter width or a final full stop.
encoding, sep, decimal : str, optional
    Of a text file; detected by default.
header : int, optional
    The number of the header's row, from 1, or 0 for none; detected by default.
sheet : str, optional
    Of a workbook; by default the first with a table.
**options
    No others are taken. A misspelt name gets a suggestion.""",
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
