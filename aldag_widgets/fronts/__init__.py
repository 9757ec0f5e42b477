"""The public classes and functions, with the help that users read.

Each public class is a *front*: it holds one plain record of a lower layer, and calls functions on it.
"""
