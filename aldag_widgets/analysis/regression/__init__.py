"""Logistic regression on a count table: its terms, its fit, its tests, and the shares that it implies.

A *driver* is a variable that has been selected for the regression. A *scale* is a variable with at least
three ordered levels. An *arm* is one of the two sets of a variable's levels that are compared.
"""
