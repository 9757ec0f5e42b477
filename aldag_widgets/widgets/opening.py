"""The two functions that open an Explorer: `explore` and `explain`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..common.errors import AldagError
from ..common.options import without_none
from ..data.arcs import Arc
from ..data.options import Bins
from ..exploration.state import State
from ..fronts.exploration import Exploration
from ..fronts.front import front_of
from ..fronts.options import documented, options_of_call
from ..fronts.search import Search
from ..fronts.tree import StagedTree
from ..model.origin import SEARCH_OPTIONS
from ..model.scores import Score
from ..search.learning import for_explaining
from .explorer import DEFAULT_HEIGHT, Explorer, select_opening_edge
from .setup.recipe import Recipe


@documented
def explore(
    data: Any = None,
    order: Sequence[str] | str | None = None,
    method: str | None = None,
    start: Any = None,
    weights: str | None = None,
    missing: str | None = None,
    *,
    run: bool | None = None,
    height: int = DEFAULT_HEIGHT,
    target: str | None = None,
    score: Score | None = None,
    smoothing: float | None = None,
    variables: Sequence[str] | None = None,
    pool_empty: bool | None = None,
    max_parents: int | None = None,
    required: Iterable[Arc] | None = None,
    forbidden: Iterable[Arc] | None = None,
    tiers: Iterable[Iterable[str]] | None = None,
    caution: float | None = None,
    prior: float | None = None,
    columns: Sequence[str] | None = None,
    na_values: Iterable[Any] | Mapping[str, Iterable[Any]] | None = None,
    levels: Mapping[str, Iterable[Any]] | None = None,
    ordered: Sequence[str] | None = None,
    bins: int | str | Mapping[str, Bins] | None = None,
    sampling_weights: str | None = None,
    recode: Mapping[str, Mapping[Any, Any]] | None = None,
    where: Mapping[str, Any] | None = None,
    rename: Mapping[str, str] | str | None = None,
    titles: Mapping[str, str] | None = None,
    split: Mapping[str, str] | None = None,
    join_case: bool | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    sheet: str | None = None,
    **options: Any,
) -> Explorer:
    """Learn from a frame or a file, and open the Explorer.

    Parameters
    ----------
    data : path, frame, StagedTree, Search or Exploration, optional
        The last three are shown as they stand. With none, the Explorer offers examples and an upload.
    {learn arguments}
    run : bool, optional
        Whether to go to the search's end first. By default, only when learning from data.
    height : int
        In pixels.
    {search options}
    {table options}

    Returns
    -------
    Explorer

    Examples
    --------
    >>> explorer = aw.explore(aw.datasets.titanic(), target="Survived")
    >>> explorer.tree.variables[-1]
    'Survived'
    >>> explorer.close()
    """
    options = options_of_call(locals(), besides=["data", "run", "height"])
    if isinstance(data, StagedTree | Search | Exploration) or data is None:
        return _explore_without_learning(data, options, run, height)
    recipe, exploration = _learned(data, options, run)
    select_opening_edge(exploration)
    return Explorer(exploration, height=height, _recipe=recipe)


def explain(data: Any, target: str, level: Any = None, *, leave_out: Any = None, **options: Any) -> Explorer:
    """Grow a model for one outcome, and open the Explorer on its findings.

    Parameters
    ----------
    data : path or frame
    target : str
        The column to explain.
    level : optional
        Its level, levels or range, as in `tree.findings`.
    leave_out : optional
        Its levels whose rows are not to count, such as "did not drive".
    **options
        As in `explore`, but by default `method="grow"`, `missing="auto"` and `bins="auto"`.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> explorer = aw.explain(aw.datasets.titanic(), "Survived")
    >>> round(explorer.tree.findings().share, 2)
    0.32
    >>> explorer.close()
    """
    options = for_explaining(options) | {"target": target}
    if isinstance(data, StagedTree | Search | Exploration) or data is None:
        raise AldagError(
            "explain learns from data. For a tree, call tree.findings(target), or aw.explore(tree)."
        )
    height = options.pop("height", DEFAULT_HEIGHT)
    recipe, exploration = _learned(data, options, options.pop("run", None))
    exploration.select_outcome(target, level, leave_out=leave_out)
    select_opening_edge(exploration)
    return Explorer(exploration, height=height, _recipe=recipe)


def _explore_without_learning(
    source: StagedTree | Search | Exploration | None, options: dict[str, Any], run: bool | None, height: int
) -> Explorer:
    """Return an Explorer of something that exists already, or an empty one."""
    allowed = SEARCH_OPTIONS if isinstance(source, StagedTree) else ()
    if misplaced := options.keys() - set(allowed):
        name = next(iter(misplaced))
        raise AldagError(f"{name}= applies when learning from data. Pass the data, or leave it out.")
    if source is None:
        return Explorer(height=height)
    exploration = source if isinstance(source, Exploration) else Exploration(source, **options)
    if run:
        exploration.run()
    if exploration is not source:  # The user's own exploration keeps its selection.
        select_opening_edge(exploration)
    return Explorer(exploration, height=height)


def _learned(data: Any, options: dict[str, Any], run: bool | None) -> tuple[Recipe, Exploration]:
    """Return the recipe for the data, and an exploration of its search."""
    recipe = Recipe.of(data, without_none(options))
    search = recipe.search(run=run is not False)
    return recipe, front_of(Exploration, State(search))
