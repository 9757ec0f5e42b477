"""Files and the frames of other engines to raw tables."""
