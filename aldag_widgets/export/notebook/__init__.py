"""A notebook that replays an exploration. It carries its count table, so it runs from any folder.

Users' names appear in code cells only, and there only as Python literals.
"""

from .cells import notebook_text, render

__all__ = ["notebook_text", "render"]
