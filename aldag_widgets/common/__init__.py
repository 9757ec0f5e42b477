"""Errors, limits, progress and wording that every layer uses."""
