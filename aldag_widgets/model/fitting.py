"""Fitting a tree's stages to other data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..common.errors import AldagError
from ..common.notes import Note, Remedy
from ..data.counts import Counts
from ..data.options import DataOptions
from ..data.prepare import count
from .record import Model


def fit(tree: Model, data: Any, smoothing: float | None, options: DataOptions) -> Model:
    smoothing = tree.smoothing if smoothing is None else smoothing
    return Model(tree.levels, tree.stagings, count_for(tree, data, options), smoothing, tree.scope)


def count_for(tree: Model, data: Any, options: DataOptions) -> Counts:
    """Count `data` over the tree's own variables and levels."""
    if isinstance(data, Counts) and dict(data.select(tree.variables).levels) != tree.levels:
        raise AldagError("The tree and the data have different levels.")
    counts = count(data, **reading_options(tree, tree.variables, options))
    for name in tree.variables:
        if counts.levels[name] != tree.levels[name]:
            note = Note(
                "unknown level", f"{name!r} has missing values, and this tree has no level for them.", (name,)
            )
            choices = Remedy("missing", "drop"), Remedy("missing", "level")
            raise AldagError(note.advising("Use {}, or learn a tree with {}.", *choices))
    return replace(counts, codebook=replace(counts.codebook, fine=counts.codebook.fine | tree.fine))


def reading_options(tree: Model, names: Sequence[str], options: DataOptions) -> dict[str, Any]:
    """Read new data as the tree's own was read."""
    codebook = tree.codebook
    own = dict(codebook.reading)
    for option in {"na_values", "recode", "bins"} & own.keys():
        own[option] = {
            name: value
            for name, value in own[option].items()
            if name in names or name in own.get("where", ()) or name in own.get("split", ())
        }
    return {
        **own,
        "ordered": [name for name in names if name in codebook.ordered],
        "titles": {name: codebook.titles[name] for name in names if name in codebook.titles},
        **options,
        # A number of bins is no match for the tree's own breaks.
        **({"bins": own["bins"]} if "bins" in own and not isinstance(options.get("bins"), dict) else {}),
        "columns": names,
        "levels": {name: tree.levels[name] for name in names},
        "skips": codebook.skips,
        "again": True,
    }
