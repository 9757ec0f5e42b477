"""What is asked of a tree: probabilities, independence, comparisons and stability."""
