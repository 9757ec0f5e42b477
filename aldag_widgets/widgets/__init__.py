"""The Jupyter widgets. Views write to their `Exploration` and redraw from it; they never call each other."""

from .compare_view import CompareView
from .editor import StageEditor
from .explorer import Explorer, explore
from .graph_view import ALDAGView
from .independence_view import IndependenceView
from .matrix_view import StagingMatrixView
from .stability_view import StabilityView
from .stepper import CSBHCStepper
from .tree_views import SubtreeView, TreeView
from .what_if_view import WhatIfView

__all__ = [
    "ALDAGView",
    "CSBHCStepper",
    "CompareView",
    "Explorer",
    "IndependenceView",
    "StabilityView",
    "StageEditor",
    "StagingMatrixView",
    "SubtreeView",
    "TreeView",
    "WhatIfView",
    "explore",
]
