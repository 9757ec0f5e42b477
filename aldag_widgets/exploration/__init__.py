"""The state that views share: a history, a selection, a scenario, pins and resamples."""
