"""Files and frames to level codes and counts."""
