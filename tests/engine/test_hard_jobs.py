"""Small copies of the jobs that need a factored Hessian, or a root of low rank."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax

import maxent_nb as mx
from tools.bench import data


@pytest.mark.parametrize("noisy", [True, False])
def test_rounded_counts_on_a_street_grid(noisy):
    uses, prior, counts = data.street_grid(14, 40)
    read = counts.round()
    totals = mx.Noisy(read, 0.3) if noisy else mx.Between(read - 0.5, read + 0.5)
    fit = mx.solve_measure(uses, totals, prior=prior, progress=False)
    pull, over = fit.multipliers, fit.amounts @ uses - read
    assert_allclose(fit.amounts, prior * np.exp(-uses @ pull), rtol=1e-7)
    if noisy:
        assert_allclose(over, 0.09 * pull, atol=1e-4)
    else:
        assert np.abs(over).max() < 0.5001
        assert_allclose(over[pull != 0], np.sign(pull[pull != 0]) / 2, atol=1e-4)


def test_decay_curves_with_ranges():
    features, lower, upper = data.decay_curves(400, 60)
    fit = mx.solve(features, mx.Between(lower, upper), progress=False)
    means, pull, slack = fit.p @ features, fit.multipliers, 1e-8 * features.std(axis=0)
    assert (lower - slack <= means).all() and (means <= upper + slack).all()
    assert (np.abs(means - np.where(pull > 0, upper, lower)) <= slack)[pull != 0].all()


@pytest.mark.filterwarnings("ignore::maxent_nb.NearDependenceWarning")
def test_nearly_dependent_curves_under_a_steep_tilt():
    x = np.linspace(0, 1, 40)
    features = np.exp(-np.outer(x, np.geomspace(0.1, 30, 18)))
    targets = softmax(40 * np.sin(7 * x)) @ features
    assert_allclose(mx.solve(features, targets).p @ features, targets, atol=1e-9)
