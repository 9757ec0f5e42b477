"""Logistic regression on a count table: its terms, its fit, its tests, and the shares that it implies."""
