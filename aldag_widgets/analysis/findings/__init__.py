"""What goes with an outcome, who is most at risk, how sure that is, and what to write."""
