"""Choosing data and options without code."""
