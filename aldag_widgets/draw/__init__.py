"""Layouts, colours, scenes and HTML fragments: drawn once, for widgets, reprs and exports."""
