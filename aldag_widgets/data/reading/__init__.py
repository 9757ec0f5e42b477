"""Reading files, and the frames of libraries such as Polars and DuckDB, into raw tables."""
