"""Problems at the edges of the geometry and of double precision."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import maxent_nb as mx

FACES = np.arange(1.0, 7.0)
DIE = mx.solve(FACES, 4.5).p


@pytest.mark.parametrize(
    ("scale", "shift"), [(1e-300, 0), (1e-8, 0), (1e17, 0), (1e299, 0), (1, 1e14)]
)
def test_any_scale_or_offset(scale, shift):
    assert_allclose(mx.solve(FACES * scale + shift, 4.5 * scale + shift).p, DIE, rtol=1e-8)


@pytest.mark.parametrize(
    ("mean", "status"),
    [(6 - 1e-8, "optimal"), (6 - 1e-15, "boundary"), (6, "boundary"), (6 + 1e-12, "boundary")],
)
def test_the_end_of_the_range(mean, status):
    solution = mx.solve(FACES, mean)
    assert solution.status == status
    assert_allclose(solution.p[4], 1e-8 if status == "optimal" else 0, rtol=1e-5)


@pytest.mark.parametrize("mean", [6 + 1e-8, 7, 1e300])
def test_past_the_end_of_the_range(mean):
    with pytest.raises(mx.InfeasibleError, match="lies between 1 and 6") as caught:
        mx.solve(FACES, mean)
    assert caught.value.nearest[0] == 6
    assert caught.value.conflict == (0,)


def test_a_distribution_in_a_small_corner_of_the_states():
    x = np.arange(1001.0)
    powers, truth = x[:, None] ** np.arange(1, 5), stats.poisson(2).pmf(x)
    solution = mx.solve(powers, truth @ powers, log_prior=-special.gammaln(x + 1))
    assert solution.status == "optimal"
    assert_allclose(solution.p, truth, atol=1e-9)


@pytest.mark.parametrize("order", [12, 16, 25])
def test_high_powers(order):
    x = np.linspace(0, 1, 500)
    powers, truth = x[:, None] ** np.arange(1, order + 1), special.softmax(np.sin(7 * x))
    with pytest.warns(mx.NearDependenceWarning, match="angle"):
        solution = mx.solve(powers, truth @ powers)
    assert_allclose(solution.p @ powers, truth @ powers, atol=1e-9)


@pytest.mark.parametrize("span", [700, 1e6, 1e9])
def test_very_uneven_priors(span):
    rng = np.random.default_rng(0)
    features = rng.normal(size=(1000, 20))
    solution = mx.solve(features, np.zeros(20), log_prior=-span * rng.random(1000))
    assert solution.status == "optimal"
    assert_allclose(solution.p @ features, 0, atol=1e-9)


def test_faces_of_a_smooth_curve():
    x = np.linspace(-1, 1, 10_001)
    parabola = np.column_stack([x, x**2])
    for states in ([7000], [7000, 7001]):
        assert_array_equal(
            np.flatnonzero(mx.solve(parabola, parabola[states].mean(axis=0)).p), states
        )


def test_one_state_and_constant_features():
    assert mx.solve([[1, 2, 0]], [1, 2, 0]).redundant == (0, 1, 2)
    with pytest.raises(mx.InfeasibleError, match="is always 2"):
        mx.solve([[1, 2]] * 3, [1, 2.001])


def test_durations_beside_timestamps():
    rng = np.random.default_rng(0)
    start, duration = 1.7e9 + 50 * rng.random(40), rng.random(40)
    features = np.column_stack([start, start + duration, duration])
    solution = mx.solve(features, rng.dirichlet(np.ones(40)) @ features)
    assert solution.redundant == (2,)


def test_excluded_leaves_out_the_priors_zeros():
    solution = mx.solve(FACES, 5, prior=[0, 1, 1, 1, 1, 0])
    assert_array_equal(solution.excluded, [1, 2, 3])
    assert_array_equal(solution.p, [0, 0, 0, 0, 1, 0])
    assert_allclose(solution.divergence, np.log(4), rtol=1e-14)


def test_a_loose_tolerance_forgives_a_small_contradiction():
    features, targets = np.column_stack([FACES, 7 - FACES]), [4.5, 2.5001]
    assert not mx.check(features, targets).feasible
    assert mx.solve(features, targets, tol=1e-3).miss < 1e-3


def test_a_refusal_does_not_depend_on_the_step_limit():
    with pytest.raises(mx.InfeasibleError):
        mx.solve(np.column_stack([FACES, FACES**2]), [3, 8], max_iter=0)


@pytest.mark.parametrize("start", [1e3, -1e9, 1e300])
def test_a_bad_start_does_no_harm(start):
    assert_allclose(mx.solve(FACES, 4.5, start=start).p, DIE, rtol=1e-8)


def test_a_wide_range_does_not_excuse_a_plain_miss():
    x = np.arange(-1000.0, 1001.0)
    assert not mx.check(x**4, -100)
    assert not mx.check(np.column_stack([x**2, x**4]), [4, 1])


def test_a_refusal_of_rounded_targets_names_a_tolerance_that_works():
    shares = np.full(3, 1 / 3, dtype=np.float32)
    with pytest.raises(mx.InfeasibleError, match="tol=1e-07 accepts"):
        mx.solve(np.eye(3), shares)
    assert mx.solve(np.eye(3), shares, tol=1e-7).miss < 1e-7


@pytest.mark.parametrize("seed", range(30))
def test_a_cold_gas_beside_other_features(seed):
    rng = np.random.default_rng(seed)
    features = np.c_[np.arange(7), rng.integers(-3, 4, size=(7, 1 + seed % 2))]
    p = np.exp(-rng.uniform(15, 28) * features[:, 0])
    found = mx.solve(features, p @ features / p.sum())
    assert_allclose(found.p[1], p[1], rtol=1e-2)


@pytest.mark.parametrize("total", [1e-12, -1e-300])
def test_a_tiny_total_that_no_state_can_give_is_impossible(total):
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve_measure([[1, 0], [4, 0]], [7, total], prior=[1, 2])
    assert caught.value.conflict == (1,)
    assert_allclose(caught.value.nearest, [7, 0])


def test_the_means_of_a_large_sample_with_dependent_columns_far_from_zero():
    rng = np.random.default_rng(3)
    features = 20 + np.c_[np.eye(5)[rng.integers(5, size=200_001)], rng.normal(size=200_001)]
    p = rng.dirichlet(np.ones(len(features)))
    assert_allclose(mx.solve(features, p @ features).p @ features, p @ features, rtol=1e-9)


def test_a_cold_gas_with_rare_marks():
    marks = [[0, 0, 0, 1, 1, 1, 0, 0], [1, 0, 0, 0, 1, 0, 0, 1], [0, 1, 0, 0, 1, 0, 1, 0]]
    features, p = np.c_[np.arange(8.0), np.transpose(marks)], 1e-12 ** np.arange(8.0)
    assert_allclose(mx.solve(features, p @ features / p.sum()).p[1], 1e-12, rtol=1e-6)
