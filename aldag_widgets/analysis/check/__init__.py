"""Checking a tree against its own data.

A *check* (`TreeCheck`) has a *test* (`TableTest`) of each claim of the tree, and gives each a `Verdict`.

The claims are the tree's edges, its statements of independence, and its absent edges. A contradicted
statement raises an *alarm*, and so does an absent edge that matters by more than a slight difference.
"""
