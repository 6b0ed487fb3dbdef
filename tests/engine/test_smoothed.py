"""The smoothed method's guarantees, and densities with uncertain targets."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import maxent_nb as mx

FACES = np.arange(1.0, 7.0)
DIE = np.column_stack([FACES, FACES**2])
MOMENTS = np.array([0.4426950409, 0.2786524796, 0.2022458674])
TARGETS = {
    "ranges": mx.Between([4.4, 20], [4.6, 22]),
    "one-sided": [mx.Between(lower=4.4), mx.Between(upper=22)],
    "ball": mx.Ball([4.5, 22], 0.3),
    "exact": [4.0, 18.5],
    "mixed": [4.0, mx.Between(17, 18)],
    "slack": mx.Between([3, 10], [4, 20]),
}


@pytest.mark.parametrize("name", TARGETS)
def test_the_a_priori_guarantees_hold(name):
    plan, optimum = (
        mx.smoothing_plan(DIE, TARGETS[name], tol=0.05),
        mx.solve(DIE, TARGETS[name]).divergence,
    )
    solution = plan.run(stop="a-priori", progress=False)

    assert solution.n_iter == plan.iterations
    assert 0 <= optimum - solution.bounds[0] <= plan.dual_error
    assert abs(solution.divergence - optimum) <= plan.primal_error
    assert solution.miss <= plan.infeasibility * (DIE.std(axis=0).max() if name == "ball" else 1)


@pytest.mark.parametrize(
    "targets", [*TARGETS.values(), mx.Noisy([4.5, 22], [0.2, 1]), [4.5, mx.Noisy(22, 1)]]
)
def test_tol_is_the_width_of_bounds_that_hold(targets):
    lower, upper = mx.solve(DIE, targets, method="smoothed", tol=1e-3, progress=False).bounds
    assert lower <= mx.solve(DIE, targets).objective <= upper <= lower + 1e-3


def test_the_count_does_not_depend_on_units():
    plain = mx.smoothing_plan(FACES, mx.Between(4.4, 4.6))
    assert (
        mx.smoothing_plan(1e6 * FACES + 1e7, mx.Between(1.44e7, 1.46e7)).iterations
        == plain.iterations
    )


def test_a_count_past_the_limit_is_refused_with_its_size():
    plan = mx.smoothing_plan(DIE, TARGETS["ranges"], tol=1e-9)
    with pytest.raises(ValueError, match=f"{plan.iterations:,} iterations"):
        mx.solve(DIE, TARGETS["ranges"], method="smoothed", tol=1e-9)


def test_too_few_steps_raise_with_bounds_that_hold():
    with pytest.raises(mx.ConvergenceError) as caught:
        mx.solve(DIE, TARGETS["ranges"], method="smoothed", tol=1e-6, max_iter=7)
    last = caught.value.solution
    assert (last.n_iter, last.status) == (7, "unconverged")
    assert last.bounds[0] <= mx.solve(DIE, TARGETS["ranges"]).divergence <= last.bounds[1]


def test_impossible_targets_are_refused_with_a_certificate():
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(FACES, mx.Between(7, 8), method="smoothed", tol=0.01)
    assert caught.value.certificate[0] > 0


@pytest.mark.parametrize(("u", "optimum"), [(0.01, 0.0134628137), (0.005, 0.0164691158), (0.1, 0)])
def test_example_1_by_both_methods(u, optimum):
    targets = mx.Between(MOMENTS - u, MOMENTS + u)
    assert_allclose(-mx.from_moments(targets, support=(0, 1)).entropy(), optimum, atol=1e-9)
    density = pickle.loads(
        pickle.dumps(mx.from_moments(targets, support=(0, 1), method="smoothed", tol=1e-4))
    )
    lower, upper = density.solution.bounds
    assert lower <= optimum <= upper <= lower + 1e-4
    assert_allclose(integrate.quad(density.pdf, 0, 1)[0], 1, rtol=1e-10)


def test_exact_moments_of_a_density_have_no_slater_point():
    plan = mx.density_smoothing_plan([lambda x: x, lambda x: x**2], MOMENTS[:2], support=(0, 1))
    assert plan.iterations is plan.depth is plan.primal_error is None
    lower, upper = plan.run().solution.bounds
    assert (
        upper == np.inf
        and 0 <= -mx.from_moments(MOMENTS[:2], support=(0, 1)).entropy() - lower < 1e-3
    )
    with pytest.raises(ValueError, match="no a-priori count"):
        plan.run(stop="a-priori")


@pytest.mark.parametrize(
    ("targets", "support", "expected"),
    [
        ([0, mx.Between(upper=4)], (-np.inf, np.inf), stats.norm(0, 2)),
        ([mx.Between(1e3, 1e3 + 1), mx.Between(0, 1e6 + 4)], (-np.inf, np.inf), stats.norm(1e3, 2)),
        ([0, 1, mx.Between(), mx.Between(upper=5)], (-np.inf, np.inf), stats.norm()),
        ([mx.Between(1e-6, 2e-6), mx.Between(0, 1)], (0, np.inf), stats.expon(scale=2e-6)),
        # The entropy 1 + log(m) less (m - 1)**2 / 4 is largest at m = 2.
        ([mx.Noisy(1, np.sqrt(2))], (0, np.inf), stats.expon(scale=2)),
        (mx.Ball([0, 1], 3), (-np.inf, np.inf), stats.norm(0, 2)),
    ],
)
def test_uncertain_moments_with_closed_forms(targets, support, expected):
    x = expected.ppf([0.01, 0.3, 0.9])
    assert_allclose(mx.from_moments(targets, support=support).pdf(x), expected.pdf(x), rtol=1e-6)


def test_impossible_ranges_of_moments():
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.from_moments(mx.Between([2, 0], [3, 3]))
    (a, b), nearest = caught.value.certificate, caught.value.nearest
    assert caught.value.conflict == (0, 1) and a > 0 > b
    assert 2 * a + 3 * b > -(a**2) / (4 * b)  # the top of a x + b x**2
    assert_allclose(mx.from_moments(nearest).moment(2), nearest[1], rtol=1e-8)


def test_a_limit_on_a_tail_and_a_box():
    capped = mx.solve_density(
        [lambda x: x > 0.5], mx.Between(upper=0.2), support=(0, 1), breakpoints=[0.5]
    )
    assert_allclose(capped.pdf([0.25, 0.75]), [1.6, 0.4])
    joint = mx.solve_density(
        [lambda x, y: x, lambda x, y: y], mx.Between([0.6, 0], 1), support=[(0, 1)] * 2
    )
    assert_allclose(
        joint.multipliers, [mx.from_moments([0.6], support=(0, 1)).multipliers[0], 0], atol=1e-8
    )


@pytest.mark.parametrize(
    ("multipliers", "support"), [([0], (0, 1)), ([3, 0], (-2, 5)), ([0, 8, 0, 1], (-1, 2))]
)
def test_semidefinite_bounds_hold_the_moments(multipliers, support):
    def integral(k):
        return integrate.quad(
            lambda x: x**k * np.exp(-x * np.polyval(multipliers[::-1], x)), *support
        )[0]

    moments = np.array([integral(k + 1) for k in range(len(multipliers))]) / integral(0)
    (low, high), wide = (
        mx.moment_bounds(multipliers, support=support, size=size) for size in (10, 4)
    )
    assert (low <= moments).all() and (moments <= high).all()
    assert (high - low <= np.maximum(np.ptp(wide, axis=0) / 10, 1e-4)).all()


@pytest.mark.parametrize(
    ("targets", "support"),
    [
        ([mx.Between(upper=0)], (0, np.inf)),
        ([mx.Between(1, 2)], (0, 1)),
        ([0, mx.Between(upper=0)], (-np.inf, np.inf)),
        (mx.Between([2, 1], [3, 4]), (-np.inf, np.inf)),
        ([0, 1, 0, mx.Between(0.8, 0.9)], (-np.inf, np.inf)),
    ],
)
def test_ranges_that_hold_at_most_point_masses_are_refused(targets, support):
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.from_moments(targets, support=support)
    nearest = caught.value.nearest
    assert np.abs(nearest).max() < 5
    assert_allclose(
        mx.from_moments(nearest, support=support).moment(len(nearest)), nearest[-1], rtol=1e-7
    )


def test_a_point_mass_is_never_returned_as_a_density():
    with pytest.raises(mx.MaxEntError):
        mx.solve_density([lambda x: x], [0], support=(0, np.inf), progress=False)


@pytest.mark.parametrize("mean", [mx.Between(0, 100), mx.Between(-1, 1000), mx.Noisy(100, 1e6)])
def test_a_wide_range_for_the_mean_does_not_hide_the_density(mean):
    assert_allclose(mx.from_moments([mean, 1]).stats("mv"), [0, 1], atol=1e-8)


@pytest.mark.parametrize("sigma", [1e-3, 1e-5])
def test_the_smoothed_method_closes_on_a_precise_measurement(sigma):
    lower, upper = mx.solve(
        FACES, mx.Noisy(4.5, sigma), method="smoothed", tol=1e-3, progress=False
    ).bounds
    assert lower <= mx.solve(FACES, mx.Noisy(4.5, sigma)).objective <= upper <= lower + 1e-3


def test_the_method_has_a_default_accuracy_that_it_can_reach():
    found = mx.solve([1, 2, 3, 4, 5, 6], mx.Between(4.4, 4.6), method="smoothed")
    lower, upper = found.bounds
    assert lower <= mx.solve([1, 2, 3, 4, 5, 6], 4.4).divergence <= upper <= lower + 1e-3
