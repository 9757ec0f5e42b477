"""Checking a tree against its own data.

A *check* (`TreeCheck`) has a *test* (`TableTest`) of each claim of the tree, and gives each a `Verdict`.
"""
