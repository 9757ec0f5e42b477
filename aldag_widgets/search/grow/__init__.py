"""Growing a staging: start with one stage, split it while that pays, and join what is alike."""
