"""The benchmarks behind docs/performance.md. Run them with `python -m benchmarks [FOLDER] [SECTION ...]`.

Each section is a function that prints Markdown tables. It takes a `Shared`, which reads the data sets and the
recorded results of R from FOLDER.
"""
