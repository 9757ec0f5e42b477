"""The Jupyter widgets."""

from .explorer import Explorer
from .opening import explain, explore
from .views.check import CheckView
from .views.compare import CompareView
from .views.editor import StageEditor
from .views.findings import FindingsView
from .views.graph.view import ALDAGView
from .views.independence import IndependenceView
from .views.matrix import StagingMatrixView
from .views.stability import StabilityView
from .views.stepper import CSBHCStepper
from .views.trees import SubtreeView, TreeView
from .views.what_if import WhatIfView

__all__ = [
    "ALDAGView",
    "CSBHCStepper",
    "CheckView",
    "CompareView",
    "Explorer",
    "FindingsView",
    "IndependenceView",
    "StabilityView",
    "StageEditor",
    "StagingMatrixView",
    "SubtreeView",
    "TreeView",
    "WhatIfView",
    "explain",
    "explore",
]
