"""What goes with an outcome, who is most at risk, how sure that is, and what to write.

A *driver* is a variable that a logistic regression selects as associated with the outcome. A *group* is a
stage of the target. An *arm* is one of the two sets of a variable's levels that are compared. `Finding`, in
finding.py, brings the parts together.
"""
