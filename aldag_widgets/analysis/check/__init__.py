"""Holding a tree against its own data."""
