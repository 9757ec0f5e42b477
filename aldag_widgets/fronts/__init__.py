"""The public classes and functions. Each holds a record of a lower layer, and calls functions on it."""
