"""Searches over stagings, DAGs and orders."""
