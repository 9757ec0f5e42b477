"""The `aldag` command."""

from .commands import main

__all__ = ["main"]
