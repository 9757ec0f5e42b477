"""Dirichlet priors on stages, as pure functions of (stages, levels) arrays."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Floats
from .staging import Staging


def stage_priors(staging: Staging, levels: int, size: float) -> Floats:
    """Return the Dirichlet parameter that each level of a stage gets, as a (stages, 1) array.

    Every context and level has an equal share of the prior's `size`, so a stage that holds m of the
    M contexts gets a = size * m / (M * levels).
    """
    return np.asarray(size * staging.sizes[:, None] / (staging.stages.size * levels), dtype=float)


def log_marginals(counts: Floats, priors: Floats) -> Floats:
    """Return each stage's log marginal likelihood under a symmetric Dirichlet prior.

    With counts c over k levels, n = Σ c, and the parameter a for each level, it is

        lnΓ(k a) - lnΓ(k a + n) + Σ lnΓ(a + c) - k lnΓ(a).

    `counts` has the shape (..., levels), and `priors` has the shape (..., 1).
    """
    from scipy.special import gammaln

    levels = counts.shape[-1]
    per_level = priors[..., 0]
    of_totals = gammaln(levels * per_level) - gammaln(levels * per_level + counts.sum(axis=-1))
    return np.asarray(of_totals + gammaln(priors + counts).sum(axis=-1) - levels * gammaln(per_level))


def credible_intervals(posterior: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Return the lower and upper ends of the equal-tailed credible interval of each probability.

    Under Dirichlet(a), the probability of level j has the distribution Beta(a_j, Σ a - a_j).
    """
    from scipy.special import betaincinv

    if posterior.shape[1] == 1:
        return np.ones_like(posterior), np.ones_like(posterior)
    rest = posterior.sum(axis=1, keepdims=True) - posterior
    lower = betaincinv(posterior, rest, (1 - confidence) / 2)
    upper = betaincinv(posterior, rest, (1 + confidence) / 2)
    return lower, upper
