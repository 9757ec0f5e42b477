"""The layered layout of a DAG, which places the variables in rows with all edges pointing down.

`lay_out` in layered.py runs the steps. plan.py chooses the size of the labels and the row of each node,
layers.py orders each row, positions.py spaces it out, and handles.py finds where to click each edge.

A *row*, or layer, is a row of nodes in the picture. A *lane* is the place that an edge takes in a row that it
passes through. A *port* is the point at which an edge meets a node.
"""
