"""Staged trees, their ALDAGs, and what can be read from them."""
