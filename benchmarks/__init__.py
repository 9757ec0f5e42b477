"""Benchmarks: `python -m benchmarks SHARED [SECTION ...]`."""
