"""Limits on the ratio of each weight to its base weight."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, linprog

import maxent_nb as mx
from tools.stress.problems import draw_cloud

pytestmark = pytest.mark.filterwarnings("ignore::maxent_nb.NearDependenceWarning")
FACES = np.arange(1.0, 7.0)


def problem(seed):
    """Draw features with one dependent column, a prior, limits and the scores of a tilt."""
    rng = np.random.default_rng(seed)
    n = int(10 ** rng.uniform(1, 3))
    features, prior = draw_cloud(rng, n, rng.integers(1, 9)), rng.lognormal(size=n)
    scores = features @ rng.normal(size=features.shape[1])
    limits = rng.choice([0, 0.2, 0.5, 0.9]), rng.choice([1.1, 2, 5])
    return (
        np.column_stack([features, 2 * features[:, 0] + 1]),
        prior / prior.sum(),
        limits,
        scores / scores.std(),
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_clipped_tilt_is_recovered_from_its_means(seed):
    features, prior, limits, scores = problem(seed)

    def clipped(shift):
        return prior * np.exp(np.minimum(scores - shift, 9)).clip(*limits)

    p = clipped(brentq(lambda shift: clipped(shift).sum() - 1, -99, 99, xtol=1e-14))
    solution = mx.solve(features, p @ features, prior=7 * prior, ratio_limits=limits)
    assert_allclose(solution.p, p, atol=1e-7)
    assert_allclose(solution.predict(features, prior=7 * prior), solution.p, atol=1e-10)
    assert_allclose(solution.bounds, p @ np.log(p / prior), atol=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_a_refusal_has_a_proof_and_two_ways_forward(seed):
    features, prior, limits, scores = problem(seed)
    targets = np.average(features, axis=0, weights=prior * np.exp(6 * scores.clip(-1.5, 1.5)))
    limits = max(limits[0], 0.5), min(limits[1], 2)
    with pytest.raises(mx.InfeasibleError, match="would work") as caught:
        mx.solve(features, targets, prior=prior, ratio_limits=limits)
    error, box = caught.value, np.outer(prior, limits)

    def program(cost, columns):
        return linprog(
            cost,
            A_eq=np.vstack([np.ones(len(prior)), features.T[columns]]),
            b_eq=[1, *targets[columns]],
            bounds=box,
        )

    assert error.certificate @ targets > -program(-features @ error.certificate, []).fun
    for j in error.conflict:
        assert program(0 * prior, [k for k in error.conflict if k != j]).success
    assert mx.solve(features, targets, prior=prior, ratio_limits=error.ratio_limits).miss < 1e-9
    assert mx.solve(features, error.nearest, prior=prior, ratio_limits=limits).miss < 1e-9


def test_agrees_with_cvxpy_beside_uncertain_targets():
    features, p = np.random.default_rng(0).normal(size=(80, 3)), cp.Variable(80)
    means = features.T @ p
    objective = cp.sum(cp.rel_entr(p, 1 / 80)) + cp.square((means[2] - 0.5) / 0.3) / 2
    rules = [cp.sum(p) == 1, means[0] == 0.1, means[1] >= 0.3, p >= 0.6 / 80, p <= 1.7 / 80]
    optimum = cp.Problem(cp.Minimize(objective), rules).solve(solver="CLARABEL")

    solution = mx.solve(
        features, [0.1, mx.Between(lower=0.3), mx.Noisy(0.5, 0.3)], ratio_limits=(0.6, 1.7)
    )
    assert_allclose([solution.objective, *solution.bounds], optimum, atol=1e-6)
    assert_allclose([solution.p.min(), solution.p.max()], [0.6 / 80, 1.7 / 80])


def test_limits_that_do_not_bind_change_nothing():
    plain, limited = mx.solve(FACES, 4.5), mx.solve(FACES, 4.5, ratio_limits=(0.1, None))
    assert_allclose([*limited.p, limited.log_partition], [*plain.p, plain.log_partition])


def test_targets_on_the_very_edge_of_the_limits():
    assert_allclose(mx.solve(FACES, 4.25, ratio_limits=(0.5, 1.5)).p, np.repeat([0.5, 1.5], 3) / 6)
    assert_allclose(mx.solve(FACES, 5, ratio_limits=(0, 2)).p, np.repeat([0, 2], 3) / 6, atol=1e-8)


def test_a_boundary_needs_a_lower_limit_of_zero():
    features, targets = np.column_stack([FACES == 1, FACES]), [0, 4.4]
    solution = mx.solve(features, targets, ratio_limits=(0, 1.6))
    assert solution.excluded.tolist() == [0] and solution.p[5] == pytest.approx(1.6 / 6)
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(features, targets, ratio_limits=(0.1, 3))
    assert caught.value.ratio_limits[0] == 0


def test_targets_that_no_limits_could_meet_get_the_usual_refusal():
    with pytest.raises(mx.InfeasibleError, match="between 1 and 6") as caught:
        mx.solve(FACES, 7, ratio_limits=(0.5, 2))
    assert caught.value.ratio_limits is None


@pytest.mark.parametrize("limits", [(2, 3), (0.2, 0.9), (-1, 2), (np.nan, 2), 3, (0, 1, 2)])
def test_malformed_limits(limits):
    with pytest.raises(ValueError, match="ratio_limits must"):
        mx.solve(FACES, 4.5, ratio_limits=limits)


def test_limits_on_ten_powers_are_refused_with_limits_that_work():
    """The multipliers are about 1e7 and cancel, which hides the last digits of the miss."""
    x = np.random.default_rng(0).random(5000)
    features, p = x[:, None] ** np.arange(1, 11), np.exp(-3 * x) / np.exp(-3 * x).sum()
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(features, p @ features, ratio_limits=(0, 2.82))
    wider = caught.value.ratio_limits
    assert 2.82 < wider[1] < 5000 * p.max()
    solution = mx.solve(features, p @ features, ratio_limits=wider)
    assert_allclose(solution.p @ features, p @ features, atol=1e-9)
    assert 5000 * solution.p.max() <= wider[1] * (1 + 1e-9)


@pytest.mark.parametrize("gap", [1e-5, 1e-8])
@pytest.mark.parametrize("seed", [1, 4, 5, 14, 24])
def test_near_twin_columns_with_almost_every_weight_at_a_limit(seed, gap):
    rng = np.random.default_rng(seed)
    features = rng.normal(size=(30, 6))
    features[:, -1] = features[:, 0] + gap * features[:, -1]
    scores = 2 * features @ rng.normal(size=6)

    def weights(shift):
        return np.exp(scores - shift).clip(0.5, 10) / 30

    p = weights(brentq(lambda shift: weights(shift).sum() - 1, -50, 50, xtol=1e-15))
    solution = mx.solve(features, p @ features, ratio_limits=(0.5, 10))
    assert_allclose(solution.p @ features, p @ features, rtol=0, atol=2e-9)
    assert_allclose(solution.p, p, atol=1e-5)
