"""What the views are built from: the panel, its worker, controls and the graph canvas."""
