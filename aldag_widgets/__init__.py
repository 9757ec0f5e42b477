"""Explore categorical data with staged trees and asymmetry-labeled DAGs (ALDAGs).

A staged tree is a model that can say that one variable matters to another only in some contexts. Its ALDAG
is a graph of the variables, in which the label of each edge says what kind of dependence it stands for.

After ``import aldag_widgets as aw``, these are the places to start:

- `aw.explain(data, target)` shows what goes with one outcome, in a Jupyter notebook.
- `aw.explore(data)` learns a model of all the variables, and opens it in a Jupyter notebook.
- `aw.learn(data)` returns such a model as a `StagedTree`, and needs no notebook.
- `aw.datasets` has small data sets to try them on.

The names in `__all__` are the public interface. The modules behind them are private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from .analysis.check.question import IndependenceTest
from .analysis.comparison import LikelihoodRatio
from .analysis.independence import Independence
from .common.errors import AldagError, DataWarning, TooLargeError
from .data import datasets
from .fronts.aldag import ALDAG
from .fronts.chain import ChainEventGraph
from .fronts.check import Check
from .fronts.comparing import compare, distance, likelihood_ratio_test
from .fronts.effect import Effect
from .fronts.exploration import Exploration
from .fronts.findings import Findings
from .fronts.learning import learn, learn_dag
from .fronts.matrix import StagingMatrix
from .fronts.reading import load, read_table
from .fronts.search import Search
from .fronts.stability import Stability, bootstrap
from .fronts.tree import StagedTree
from .model.origin import Origin
from .model.staging import Staging
from .model.statements import Statement
from .search.moves import Move

if TYPE_CHECKING:
    from .widgets import (
        ALDAGView,
        CheckView,
        CompareView,
        CSBHCStepper,
        Explorer,
        FindingsView,
        IndependenceView,
        StabilityView,
        StageEditor,
        StagingMatrixView,
        SubtreeView,
        TreeView,
        WhatIfView,
        explain,
        explore,
    )

__all__ = [
    "ALDAG",
    "ALDAGView",
    "AldagError",
    "CSBHCStepper",
    "ChainEventGraph",
    "Check",
    "CheckView",
    "CompareView",
    "DataWarning",
    "Effect",
    "Exploration",
    "Explorer",
    "Findings",
    "FindingsView",
    "Independence",
    "IndependenceTest",
    "IndependenceView",
    "LikelihoodRatio",
    "Move",
    "Origin",
    "Search",
    "Stability",
    "StabilityView",
    "StageEditor",
    "StagedTree",
    "Staging",
    "StagingMatrix",
    "StagingMatrixView",
    "Statement",
    "SubtreeView",
    "TooLargeError",
    "TreeView",
    "WhatIfView",
    "bootstrap",
    "compare",
    "datasets",
    "distance",
    "explain",
    "explore",
    "learn",
    "learn_dag",
    "likelihood_ratio_test",
    "load",
    "read_table",
]


def __getattr__(name: str) -> Any:
    """Load the widgets on first use, so that the rest runs without Jupyter's libraries."""
    if name in __all__:
        return getattr(importlib.import_module(".widgets", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
