"""Each sampler against its distribution, and sampled fits against exact ones."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import maxent_nb as mx

LEVEL = 1e-3  # of each distribution test


def gamma_three(x):
    return stats.gamma(3).logpdf(x) + 7  # known only up to a constant


def test_accept_reject():
    draws = mx.accept_reject(gamma_three, stats.cauchy(2, 2), 30_000, rng=0)
    assert stats.kstest(draws[:, 0], stats.gamma(3).cdf).pvalue > LEVEL
    with pytest.raises(mx.SamplingError, match="accepted"):
        mx.accept_reject(gamma_three, stats.norm(0, 1e7), 100, rng=0)
    with pytest.raises(ValueError, match="Return -inf"):
        mx.accept_reject(lambda x: np.where(x > 0, 0, np.nan), stats.norm(), 10)


def test_metropolis_with_a_symmetric_move_and_a_lopsided_one():
    def stretch(x, rng):
        factor = rng.lognormal(size=x.shape)
        return x * factor, np.log(factor[:, 0])

    start = np.ones((4000, 1))
    for move in (3.0, stretch):
        chains = mx.metropolis(gamma_three, start, 80, move=move, rng=0)
        assert stats.kstest(chains.draws[-1, :, 0], stats.gamma(3).cdf).pvalue > LEVEL
        assert 0.2 < chains.acceptance < 0.8
    assert (start == 1).all()


def test_antithetic_draws_keep_their_distribution_and_cancel():
    draws = mx.antithetic(np.random.default_rng(0).normal(size=(1000, 3)), each=True)
    assert draws.shape == (8000, 3) and stats.kstest(draws[5000:6000, 0], "norm").pvalue > LEVEL
    assert_allclose([*draws.mean(axis=0), (draws[:, 0] * draws[:, 1]).mean()], 0, atol=1e-15)


def test_joint_draws_from_a_correlated_normal():
    joint = mx.solve_density(
        [lambda x, y: x * x, lambda x, y: x * y, lambda x, y: y * y],
        [1, 0.9, 1],
        support=[(-7, 7)] * 2,
    )
    draws = joint.rvs(10_000, rng=0)
    assert stats.kstest(draws @ [1, -1], stats.norm(0, np.sqrt(0.2)).cdf).pvalue > LEVEL
    assert joint.rvs(rng=0).shape == (2,) and joint.rvs((3, 4), rng=0).shape == (3, 4, 2)
    assert_array_equal(joint.rvs(5, random_state=1), joint.rvs(5, rng=1))


def test_joint_draws_from_a_corner_of_four_dimensions():
    joint = mx.solve_density([lambda x: x.sum(axis=1)], [0.8], support=[(0, 1)] * 4)
    rate = joint.multipliers[0]
    assert (
        stats.kstest(
            joint.rvs(3000, rng=0).ravel(), stats.truncexpon(rate, scale=1 / rate).cdf
        ).pvalue
        > LEVEL
    )


def ring(bits):
    spins = 2 * bits - 1
    return np.hstack([spins, spins * np.roll(spins, 1, axis=1)])


def test_twelve_spins_agree_with_the_exact_fit_within_the_stated_errors():
    states, rng = np.array(list(product([0, 1], repeat=12))), np.random.default_rng(0)
    targets = np.append(rng.uniform(-0.2, 0.2, 12), rng.uniform(0.1, 0.3, 12))
    exact, scores = mx.solve(ring(states), targets), []

    def aligned(bits):
        return np.abs(bits.sum(axis=1) - 6)

    for seed in range(30):
        fit = mx.solve_by_sampling(ring, targets, [stats.bernoulli(0.5)] * 12, draws=8000, rng=seed)
        pairs = (
            (fit.log_partition, exact.log_partition),
            (fit.expect(aligned), exact.expect(aligned(states))),
        )
        scores.append(
            [
                *(fit.multipliers - exact.multipliers) / fit.standard_errors,
                *((e.estimate - true) / e.standard_error for e, true in pairs),
            ]
        )
    assert fit.status == "estimate" and np.abs(scores).max() < 4.5
    assert_allclose(np.std(scores), 1, atol=0.1)
    assert_allclose(np.std(scores, axis=0)[-2:], 1, atol=0.35)


def test_twenty_dimensions_with_a_prior_and_named_features():
    prior = stats.multivariate_normal(np.zeros(20))
    fit = mx.solve_by_sampling(
        lambda x: {"sum": x.sum(axis=1), "twice": 2 * x.sum(axis=1)},
        {"twice": 8, "sum": 4},
        prior,
        prior=prior,
        rng=0,
    )
    assert abs(fit.multipliers["sum"] + 0.2) < 4 * fit.standard_errors["sum"] < 0.01


@pytest.mark.parametrize("correlation", [0.6, 0.99])
def test_a_collapse_is_an_error_and_not_a_proof(correlation):
    with pytest.raises(mx.SamplingError, match="effective size has collapsed"):
        mx.solve_by_sampling(
            lambda bits: ring(bits)[:, 40:].mean(axis=1),
            [correlation],
            [stats.bernoulli(0.5)] * 40,
            draws=20_000,
            rng=0,
        )


def test_a_proposal_with_light_tails_earns_a_warning():
    with pytest.warns(mx.PrecisionWarning, match="too light"):
        mx.accept_reject(stats.cauchy.logpdf, stats.norm(), 20, rng=0)
