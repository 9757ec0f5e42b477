"""One offline HTML file: the ALDAG in vis-network, with each edge's matrix and each variable's subtree."""

from .page import render

__all__ = ["render"]
