"""The saved model and exploration: JSON, as docs/outputs.md describes it."""

from .reading import loads, read
from .writing import dumps

__all__ = ["dumps", "loads", "read"]
