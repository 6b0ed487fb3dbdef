"""Outliers, near dependence and tangent regions, where a careless check passes a wrong answer."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit

import maxent_nb as mx
from tools.stress.outlier_problems import outlier_case
from tools.stress.outliers import ORDER, answer_faults, judge_seed

BLURRED_RIMS = [804, 1758]  # rounding leaves a sliver of the ball inside the hull
ONE_POINT_FACES = [1672]  # the face's states are all alike, so their covariance is only rounding
STIFF_BALLS = [1485, 1856, 2608, 2618]  # a far state with a tiny weight holds one mean in place


@pytest.mark.parametrize(
    "seed", [*range(2 * len(ORDER)), *BLURRED_RIMS, *ONE_POINT_FACES, *STIFF_BALLS]
)
def test_a_slice_of_the_stress_run(seed):
    assert judge_seed(seed)[2:] == ("right", [])


def test_the_judge_catches_a_wrong_mean():
    case = outlier_case(np.random.default_rng(0), "exact")
    solution = mx.solve(case.features, case.lower, log_prior=case.log_prior)
    assert "a mean is wrong" in answer_faults(case, replace(solution, p=np.roll(solution.p, 1)))


@pytest.mark.parametrize("zones", [10, 100])
def test_a_huge_cost_for_no_path(zones):
    rng = np.random.default_rng(0)
    places = 30 * rng.random((zones, 2))
    cost = np.linalg.norm(places[:, None] - places, axis=2)
    origins = rng.integers(10, 900, zones)
    margins = {0: origins, 1: rng.permutation(origins)}
    no_path = (rng.random(cost.shape) < 0.03) & (cost > 0)
    cost[no_path] = 1e20
    marked, zeroed = (
        mx.fit_table(seed, margins, cost=cost, mean_cost=10).table
        for seed in (np.ones_like(cost), ~no_path)
    )
    assert_allclose(np.average(cost, weights=marked), 10, rtol=1e-7)
    assert_allclose(marked, zeroed, rtol=1e-6, atol=1e-12)


def test_a_prior_that_meets_nearly_dependent_targets_is_kept():
    rng = np.random.default_rng(7)
    features = expit(np.outer(np.arange(100), rng.normal(size=100)) + rng.normal(size=100))
    with warnings.catch_warnings(action="ignore", category=mx.NearDependenceWarning):
        solution = mx.solve(features, np.full(100, 0.01) @ features)
    assert_allclose(solution.p, 0.01, rtol=1e-6)
    assert solution.bounds[0] <= 1e-12


def dummies(rng, rows, *sizes):
    return np.hstack([np.eye(size)[rng.integers(size, size=rows)] for size in sizes])


def test_a_ball_that_touches_a_face_leaves_the_prior_on_it():
    rng = np.random.default_rng(7)
    features, prior = dummies(rng, 20_000, 3), rng.lognormal(0, 0.3, 20_000)
    solution = mx.solve(features, [mx.Ball([1 - 1e-14, -0.1], 0.1), 0], prior=prior)
    on_face = prior * features[:, 0]
    assert_allclose(solution.p, on_face / on_face.sum(), atol=1e-11)


def test_ranges_outside_by_rounding_are_on_the_boundary():
    features = dummies(np.random.default_rng(0), 5000, 2, 3, 3)
    face = features[:, [3, 5]].all(axis=1)
    share, one = features[face, 0].mean(), 1 + 1e-14
    lower = [share - 5e-4, 0.95 - share, -np.inf, one, -4.7e-4, one, -4.7e-4, -0.47]
    upper = [share, 1 - share, np.inf, np.inf, 0.47, 1.047, 0.47, 4.7e-4]
    solution = mx.solve(features, mx.Between(lower, upper))
    assert solution.status == "boundary"
    assert_array_equal(solution.excluded, np.flatnonzero(~face))


def test_a_ball_beside_a_range_that_is_outside_by_rounding():
    features = dummies(np.random.default_rng(0), 5000, 3, 2)
    ranges = [(1 + 1.3e-14, 1.47), (-0.05, 0), (0.9995, 1.0005)]
    solution = mx.solve(features, [mx.Ball([0.0047, 0], 0.0047), *(mx.Between(*r) for r in ranges)])
    assert solution.status == "boundary"
    assert_array_equal(solution.p > 0, features[:, [2, 4]].all(axis=1))


def test_a_ball_beside_the_largest_value_allowed():
    features, ball = [[1, 0], [2, 1], [3, 0], [1e300, 5]], mx.Ball([1.5, 0.2], 0.1)
    assert_allclose(mx.solve(features, ball).p[:3], mx.solve(features[:3], ball).p, rtol=1e-6)
