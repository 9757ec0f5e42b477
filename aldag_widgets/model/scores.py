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
TINY = 1e-300  # It is added before a logarithm, so that 0 log 0 = 0 without a branch.
_AIC_PENALTY = 2.0
_Z_95 = 1.959963984540054  # The 97.5% quantile of the standard normal distribution.


def probabilities(counts: Floats, smoothing: float) -> Floats:
    """Return the estimated probabilities for a (stages, levels) array of counts.

    With counts c over k levels and the smoothing s, they are p = (c + s) / (Σ c + k s). A stage with neither
    counts nor smoothing gets the uniform distribution.
    """
    padded = counts + smoothing
    padded[~padded.any(axis=-1)] = 1
    return np.asarray(padded / padded.sum(axis=-1, keepdims=True))


def loglik(counts: Floats, smoothing: float) -> float:
    """Return the multinomial log-likelihood Σ c ln p of a (stages, levels) array of counts c."""
    return float((counts * np.log(probabilities(counts, smoothing) + TINY)).sum())


def penalty(score: Score, n: float) -> float:
    """Return what a parameter costs in the score -2 loglik + penalty * parameters.

    That is ln n for the BIC, 2 for the AIC, and a numeric score itself. The Bayesian score is refused.
    """
    check_penalised(score)
    if not isinstance(score, str):
        return float(score)
    if score.lower() == "aic":
        return _AIC_PENALTY
    if n < 1:
        raise AldagError(f"The weights add up to {n:g}, and BIC needs counts. Scale them to the sample size.")
    return math.log(n)


def check_penalised(score: Score) -> None:
    """Refuse a score that is not the BIC, the AIC, or a penalty of at least 0."""
    if not isinstance(score, str):
        check_not_negative("A numeric score, the penalty per parameter,", score)
        return
    check_choice("score", score.lower(), ("bic", "aic", "bayes"))
    if score.lower() == "bayes":
        note = Note("clash", "Only BHC, in a fixed order, searches by the Bayesian score.")
        raise AldagError(note.advising("Use {}, or another score.", Remedy("method", "bhc")))


def score_name(score: Score) -> str:
    """Return what a sentence calls a score."""
    if not isinstance(score, str):
        return "score"
    return "Bayes score" if score == "bayes" else score.upper()


def check_not_negative(what: str, value: object) -> float:
    """Return a finite number of at least 0 as a float, and refuse anything else."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise AldagError(f"{what} must be a number of at least 0, not {value!r}.")
    return float(value)


def checked_prior(prior: object) -> float | None:
    """Return the size of a prior as a float, or None if there is none. It must be above 0."""
    if prior is None:
        return None
    size = check_not_negative("prior", prior)
    if size == 0:
        raise AldagError("prior must be above 0. It is the size of an imagined sample.")
    return size


def check_confidence(confidence: float) -> None:
    """Refuse a confidence level that does not lie between 0 and 1."""
    if not 0 < confidence < 1:
        raise AldagError(f"confidence must lie between 0 and 1, such as 0.95, not {confidence!r}.")


def interval(hits: float, rows: float, z: float = _Z_95) -> tuple[float, float]:
    """Return Wilson's score interval for one share, by default at 95%.

    This is `wilson` for plain numbers, for which NumPy would take twenty times as long.
    """
    centre = hits + z * z / 2
    half_width = z * math.sqrt(hits * max(rows - hits, 0) / (rows + TINY) + z * z / 4)
    denominator = rows + z * z
    return max(centre - half_width, 0) / denominator, min((centre + half_width) / denominator, 1)


def wilson(counts: Floats, confidence: float = 0.95) -> tuple[Floats, Floats]:
    """Return the lower and upper ends of Wilson's score interval for each cell of (stages, levels).

    For a count c out of n, and the normal quantile z, the ends are

        (c + z² / 2 ± z sqrt(c (n - c) / n + z² / 4)) / (n + z²).

    A stage without data gets the interval [0, 1].
    """
    check_confidence(confidence)
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    n = counts.sum(axis=-1, keepdims=True)
    centre = (counts + z * z / 2) / (n + z * z)
    half_width = z * np.sqrt(counts * (n - counts) / np.maximum(n, TINY) + z * z / 4) / (n + z * z)
    lower = np.where(counts == 0, 0.0, centre - half_width)
    upper = np.where(counts == n, 1.0, centre + half_width)
    return lower, upper
