"""Dirichlet priors on stages, as pure functions of (stages, levels) arrays."""

from __future__ import annotations

import numpy as np

from ..common.arrays import Floats
from .staging import Staging


def stage_priors(staging: Staging, levels: int, size: float) -> Floats:
    """(stages, 1): what each level of a stage gets. Each context and level has an equal share of `size`."""
    return np.asarray(size * staging.sizes[:, None] / (staging.stages.size * levels), dtype=float)


def log_marginals(counts: Floats, priors: Floats) -> Floats:
    """lnΓ(Σa) - lnΓ(Σa + Σc) + Σ (lnΓ(a + c) - lnΓ(a)), from (..., levels) and (..., 1) to (...)."""
    from scipy.special import gammaln

    levels, each = counts.shape[-1], priors[..., 0]
    whole = gammaln(levels * each) - gammaln(levels * each + counts.sum(axis=-1))
    return np.asarray(whole + gammaln(priors + counts).sum(axis=-1) - levels * gammaln(each))


def credible(posterior: Floats, level: float) -> tuple[Floats, Floats]:
    """Equal-tailed intervals of each level's beta marginal."""
    from scipy.special import betaincinv

    if posterior.shape[1] == 1:
        return np.ones_like(posterior), np.ones_like(posterior)
    rest = posterior.sum(axis=1, keepdims=True) - posterior
    return betaincinv(posterior, rest, (1 - level) / 2), betaincinv(posterior, rest, (1 + level) / 2)
