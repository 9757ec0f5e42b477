"""Tests and sizes of a dependence, as pure functions of tables of shape (strata, groups, outcomes).

"Groups" are the levels that are compared, and "outcomes" those whose shares may differ. An "event" is a set
of outcomes, and its "hits" are the rows that have one of them.
"""
