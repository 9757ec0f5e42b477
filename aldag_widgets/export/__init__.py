"""Files out: the model, a report, a notebook, figures and networks."""
