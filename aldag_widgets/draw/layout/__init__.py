"""The layered layout of a DAG: a plan of rows, an order within each row, positions, and edge routes."""
