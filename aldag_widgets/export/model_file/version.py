"""The name and the present version of the file format."""

from __future__ import annotations

from typing import Any

FORMAT = "aldag-widgets"
VERSION = 3  # A new version needs a step in migration.py, and a fixture of its own.

Json = dict[str, Any]
