"""One view a file. Views write to their exploration and redraw from it; they never call each other."""
