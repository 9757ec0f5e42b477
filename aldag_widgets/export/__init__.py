"""Exporting a model as a saved file, a report, a notebook, a figure or a network."""
