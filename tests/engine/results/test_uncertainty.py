"""Maximum entropy as maximum likelihood: its other directions, standard errors and tests."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import log_softmax

import maxent_nb as mx

FACES, WOLF = np.arange(1.0, 7.0), np.array([3246, 3449, 2897, 2841, 3635, 3932])
FLAWS = np.column_stack([FACES, [1, 1, -2, -2, 1, 1]])
KINDS = ("hessian", "opg", "sandwich")


@pytest.mark.parametrize("method", ["bhhh", "bhhh2", "steepest", "dfp", "bfgs"])
def test_every_direction_solves_and_refuses_as_newton_does(method):
    features, counts = np.column_stack([FLAWS, FLAWS.sum(axis=1)]), [1, 5, 2, 9, 20, 30]
    solution = mx.solve(features, mx.Observed(counts), method=method)
    assert_allclose(solution.p, mx.solve(features, mx.Observed(counts)).p, atol=1e-8)
    assert solution.n_iter > 2 and np.ptp(solution.bounds) < 1e-9
    assert mx.solve(features, mx.Observed([3, 4, 0, 0, 5, 9]), method=method).excluded.tolist() == [
        2,
        3,
    ]
    with pytest.raises(mx.ConvergenceError):
        mx.solve(features, mx.Observed(counts), method=method, max_iter=1)
    with pytest.raises(ValueError if "bhhh" in method else mx.InfeasibleError):
        mx.solve(FACES, 7, method=method)
    with pytest.raises(ValueError, match="smooth dual"):
        mx.solve(FACES, mx.Between(4, 5), method=method)


def test_wolfs_die_agrees_with_its_likelihood():
    throws = np.repeat(np.arange(6), WOLF)
    direct = mx.maximize_likelihood(lambda m: log_softmax(-FLAWS @ m)[throws], [0, 0])
    solution = pickle.loads(pickle.dumps(mx.solve(FLAWS, mx.Observed(WOLF))))
    assert_allclose(
        [*solution.multipliers, solution.uncertainty.loglike],
        [*direct.params, direct.loglike],
        rtol=1e-6,
    )
    for kind in KINDS:
        assert_allclose(
            solution.uncertainty.covariance(kind), direct.covariance(kind), rtol=1e-4, atol=1e-11
        )
    assert_allclose(
        solution.uncertainty.expect(FACES, "sandwich").standard_error,
        stats.sem(FACES[throws], ddof=0),
    )
    test = mx.likelihood_ratio(mx.solve(FACES, mx.Observed(WOLF)), solution)
    assert test.degrees_of_freedom == 1
    assert_allclose(test.statistic, 2 * 20_000 * (1.7901024 - 1.7852248), atol=0.01)


def test_intervals_and_the_test_have_their_stated_levels():
    rng, truth, outcomes = np.random.default_rng(0), mx.solve(FACES, 4.2), []
    for counts in rng.multinomial(300, truth.p, 500):
        small, large = (mx.solve(features, mx.Observed(counts)) for features in (FACES, FLAWS))
        low, high = small.uncertainty.expect(FACES == 6).interval()
        z = (small.multipliers - truth.multipliers) / small.uncertainty.standard_errors()
        outcomes.append(
            [
                low < truth.p[5] < high,
                abs(z[0]) < 1.96,
                mx.likelihood_ratio(small, large).p_value > 0.05,
            ]
        )
    assert_allclose(np.mean(outcomes, axis=0), 0.95, atol=0.025)


@pytest.mark.parametrize("centre", [3, 1e5])
def test_a_sample_fitted_by_two_moments_has_the_normals_errors(centre):
    x = np.random.default_rng(0).normal(centre, 2, 500)
    found, variance = mx.from_samples(x, 2, support=(-np.inf, np.inf)).uncertainty, x.var()
    assert_allclose(found.loglike, stats.norm(x.mean(), x.std()).logpdf(x).sum())
    assert_allclose(found.standard_errors()[1], np.sqrt(2 / 500) / (2 * variance), rtol=1e-6)
    assert_allclose(found.expect(lambda x: x).standard_error, np.sqrt(variance / 500), rtol=1e-6)


def test_the_order_of_a_density_can_be_tested():
    rng = np.random.default_rng(0)
    for x, significant in (
        (rng.normal(size=400), False),
        (rng.normal(size=400) + rng.choice([-2, 2], 400), True),
    ):
        test = mx.likelihood_ratio(mx.from_samples(x, 2), mx.from_samples(x, 4))
        assert test.degrees_of_freedom == 2 and (test.p_value < 0.01) == significant


def test_what_has_no_standard_errors_says_why():
    for targets, words in (
        (4.5, "Observed counts"),
        (mx.Observed(WOLF / 7), "whole numbers"),
        (mx.Observed([0] * 5 + [9]), "boundary"),
    ):
        with pytest.raises(ValueError, match=words):
            mx.solve(FACES, targets).uncertainty
    larger = mx.solve(FLAWS, mx.Observed(WOLF))
    for smaller, words in (
        (mx.solve(FACES**2, mx.Observed(WOLF)), "special case"),
        (mx.solve(FACES, mx.Observed(WOLF[::-1])), "same data"),
        (larger, "nothing to test"),
    ):
        with pytest.raises(ValueError, match=words):
            mx.likelihood_ratio(smaller, larger)
