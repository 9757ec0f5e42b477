"""Fitting a tree's stages to other data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..common.errors import AldagError
from ..common.notes import Note, Remedy
from ..data.counts import Counts
from ..data.options import DataOptions
from ..data.prepare import count
from .record import Model


def fit(tree: Model, data: Any, smoothing: float | None, options: DataOptions) -> Model:
    """Return a tree with the same stages on other data. A `smoothing` of None keeps that of the tree."""
    smoothing = tree.smoothing if smoothing is None else smoothing
    return Model(tree.levels, tree.stagings, count_for(tree, data, options), smoothing, tree.scope)


def count_for(tree: Model, data: Any, options: DataOptions) -> Counts:
    """Return the counts of `data` over the tree's variables and levels."""
    if isinstance(data, Counts) and dict(data.select(tree.variables).levels) != tree.levels:
        raise AldagError("The tree and the data have different levels.")
    counts = count(data, **reading_options(tree, tree.variables, options))
    for name in tree.variables:
        if counts.levels[name] != tree.levels[name]:
            text = f"{name!r} has missing values, and this tree has no level for them."
            note = Note("unknown level", text, (name,))
            remedies = (Remedy("missing", "drop"), Remedy("missing", "level"))
            raise AldagError(note.advising("Use {}, or learn a tree with {}.", *remedies))
    return replace(counts, codebook=replace(counts.codebook, fine=counts.codebook.fine | tree.fine))


def reading_options(tree: Model, names: Sequence[str], options: DataOptions) -> dict[str, Any]:
    """Return the options that read these columns of new data as the tree's data were read.

    The given `options` override the tree's, except for the columns and their levels.
    """
    codebook = tree.codebook
    recorded = _limited_to_columns(codebook.reading, names)
    reading: dict[str, Any] = {
        **recorded,
        "ordered": [name for name in names if name in codebook.ordered],
        "titles": {name: codebook.titles[name] for name in names if name in codebook.titles},
        **options,
    }
    if "bins" in recorded and not isinstance(options.get("bins"), dict):
        # A number of bins would give other breaks than the tree's.
        reading["bins"] = recorded["bins"]
    return {
        **reading,
        "columns": names,
        "levels": {name: tree.levels[name] for name in names},
        "skips": codebook.skips,
        "is_new_data": True,
    }


def _limited_to_columns(reading: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    """Return reading options without their entries for columns that will not be read."""
    columns = {*names, *reading.get("where", ()), *reading.get("split", ())}
    limited = dict(reading)
    for option in ("na_values", "recode", "bins"):
        if option in reading:
            limited[option] = {name: value for name, value in reading[option].items() if name in columns}
    return limited
