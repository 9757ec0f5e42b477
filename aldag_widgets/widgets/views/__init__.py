"""The views of an exploration, and the parts that several of them share.

Views never call each other. Each writes to the exploration, and redraws when that changes.
"""
