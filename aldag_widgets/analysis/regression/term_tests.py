"""The score, likelihood-ratio and Wald tests of one term of a regression."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..evidence.statistics import chi_squared_tail
from .fitting import Regression
from .sample import Term

# A variable can enter in up to three *forms*: as a linear trend, as a curve, or as a factor with a
# coefficient for each level. The forms share the significance level in these parts, and the key is how many
# of them are tried. The parts were tuned on simulated data.
_FORM_WEIGHTS = {1: (1.0,), 2: (0.8, 0.2), 3: (0.75, 0.2, 0.05)}
# The normal prior on the coefficients shrinks the likelihood-ratio statistic. Its p-value may therefore be
# this many times the cutoff. The factor was tuned on simulated data.
_PRIOR_SLACK = 2


class ScoreTest(NamedTuple):
    """The score test of one term that a regression lacks."""

    p_value: float  # It has been divided by `weight`, to allow for the other forms that were tried.
    term: Term
    df: int
    weight: float = 1.0  # This form's part of the significance level.


def score_test_of_term(fit: Regression, term: Term) -> ScoreTest:
    """Return Rao's score test of a term that the regression lacks. `Score.test` gives the formula."""
    p_value, df = fit.score(term.names).test(term.basis)
    return ScoreTest(p_value, term, df)


def score_test(fit: Regression, name: str) -> ScoreTest:
    """Return the score test of the best form of a variable that the regression lacks.

    By the weighted Bonferroni rule, its p-value is the least p / weight over the forms.
    """
    score = fit.score((name,))
    forms = fit.sample.forms(name)
    tests = []
    for term, weight in zip(forms, _FORM_WEIGHTS[len(forms)]):
        p_value, df = score.test(term.basis)
        tests.append(ScoreTest(min(p_value / weight, 1), term, df, weight))
    return min(tests, key=lambda test: test.p_value)


def is_confirmed(fit: Regression, test: ScoreTest, cutoff: float) -> bool:
    """Return whether a score test passes a cutoff, and the likelihood-ratio test agrees with it.

    The score test alone is anti-conservative when a level has few rows. The likelihood-ratio statistic is
    the fall in the penalised deviance when the term is added.
    """
    if test.p_value > cutoff:
        return False
    statistic = fit.deviance - fit.plus(test.term).deviance
    return chi_squared_tail(statistic, test.df) / test.weight <= _PRIOR_SLACK * cutoff


def wald_p_value(fit: Regression, name: str) -> float:
    """Return the p-value of Wald's test that all the levels of a variable have one coefficient.

    The statistic is (Cβ)' (CVC')⁻¹ (Cβ), where C takes the differences between neighbouring levels, and V
    is the covariance of their coefficients β.
    """
    block = fit.main_effect_block(name)
    contrasts = np.diff(np.eye(block.stop - block.start), axis=0)
    differences = contrasts @ fit.coefficients[block]
    covariance = contrasts @ fit.covariance[block, block] @ contrasts.T
    statistic = differences @ np.linalg.solve(covariance, differences)
    return chi_squared_tail(float(statistic), df=len(contrasts))
