"""Files out: the model, a report, a notebook, figures and networks."""

from ..model.outputs import WRITERS
from .formats import writers

WRITERS.update(writers())
