"""Likelihoods, penalties and intervals, as pure functions of count arrays."""

from __future__ import annotations

import math
from numbers import Real
from statistics import NormalDist

import numpy as np

from ..common.arrays import Floats
from ..common.errors import AldagError, check_choice
from ..common.notes import Note, Remedy

Score = str | float
TINY = 1e-300  # added before a logarithm, so that 0 log 0 = 0 without a branch


def probabilities(counts: Floats, smoothing: float) -> Floats:
    """(n + s) / (total + s * levels) for each row of (stages, levels). Uniform where a row is empty."""
    padded = counts + smoothing
    padded[~padded.any(axis=-1)] = 1
    return padded / padded.sum(axis=-1, keepdims=True)  # type: ignore[no-any-return]


def loglik(counts: Floats, smoothing: float) -> float:
    """The sum of n log p over a (stages, levels) array."""
    return float((counts * np.log(probabilities(counts, smoothing) + TINY)).sum())


def penalty(score: Score, n: float) -> float:
    """What a parameter costs in `-2 loglik + penalty * parameters`."""
    if isinstance(score, str):
        check_choice("score", score.lower(), ("bic", "aic", "bayes"))
        if score.lower() == "bayes":
            note = Note("clash", "Only BHC, in a fixed order, searches by the Bayesian score.")
            raise AldagError(note.advising("Use {}, or another score.", Remedy("method", "bhc")))
        if score.lower() == "aic":
            return 2.0
        if n < 1:
            raise AldagError(
                f"The weights add up to {n:g}, and BIC needs counts. Scale them to the sample size."
            )
        return math.log(n)
    return check_not_negative("A numeric score, the penalty per parameter,", score)


def score_name(score: Score) -> str:
    return "Bayes score" if score == "bayes" else score.upper() if isinstance(score, str) else "score"


def check_not_negative(what: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise AldagError(f"{what} must be a number of at least 0, not {value!r}.")
    return float(value)


def checked_prior(prior: object) -> float | None:
    if prior is not None and not check_not_negative("prior", prior):
        raise AldagError("prior must be above 0. It is the size of an imagined sample.")
    return None if prior is None else check_not_negative("prior", prior)


def interval(hits: float, rows: float, z: float = 1.959963984540054) -> tuple[float, float]:
    """Wilson's interval for one share, by default at 95%. `wilson` would take twenty times as long."""
    half = z * math.sqrt(hits * max(rows - hits, 0) / (rows + TINY) + z * z / 4)
    return max(hits + z * z / 2 - half, 0) / (rows + z * z), min(
        (hits + z * z / 2 + half) / (rows + z * z), 1
    )


def wilson(counts: Floats, confidence: float = 0.95) -> tuple[Floats, Floats]:
    """Wilson's score interval for each cell of (stages, levels). It is [0, 1] for an empty row."""
    if not 0 < confidence < 1:
        raise AldagError(f"confidence must lie between 0 and 1, such as 0.95, not {confidence!r}.")
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    n = counts.sum(axis=-1, keepdims=True)
    centre = (counts + z * z / 2) / (n + z * z)
    half = z * np.sqrt(counts * (n - counts) / np.maximum(n, TINY) + z * z / 4) / (n + z * z)
    return np.where(counts == 0, 0.0, centre - half), np.where(counts == n, 1.0, centre + half)
