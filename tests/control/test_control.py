"""Constrained control, against known optima and against simulation."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import maxent_nb as mx

GOLDEN = (1 + np.sqrt(5)) / 2


def shop(*limits, **options):
    return mx.inventory_model(1, 0.5, 1, 0.5, 0.1, *limits, **options)


def assert_earns_its_cost(solution):
    trial = solution.simulate(500, rng=0)
    pairs = [(trial.cost, solution.cost)]
    pairs += [(trial.averages[name], value) for name, value in solution.averages.items()]
    for found, stated in pairs:
        assert abs(found.estimate - stated) <= 4 * found.standard_error + 2e-3 * abs(stated)


@pytest.mark.parametrize(("limits", "profit"), [((0, 1), 0.293469), ((0.1, 0.1), 0.26656)])
def test_the_true_inventory_profits(limits, profit):
    solution = pickle.loads(pickle.dumps(shop(*limits).solve()))
    assert_allclose(-solution.cost, profit, atol=5e-5)
    assert solution.residual < 1e-8
    assert_earns_its_cost(solution)


@pytest.mark.parametrize("limits", [(0.5, 0.4), (0.5, 0.3), (0.22, 1), (0.2, 0.05), (0, -1)])
def test_impossible_limits_are_refused(limits):
    with pytest.raises(mx.InfeasibleError) as caught:
        shop(*limits).solve()
    error = caught.value
    assert np.asarray(error.certificate) @ (np.subtract(limits, error.nearest)) > 0
    assert error.conflict == {0.2: ("stock", "stock²"), 0: ("stock²",)}.get(limits[0], ("stock",))
    assert_allclose(shop(*error.nearest).solve().averages, error.nearest, atol=1e-3)


@pytest.mark.parametrize(
    ("limits", "profit"),
    [((0, 1), 0.5522), ((0.5, 0.4), 0.3215), ((0.5, 0.3), -0.0555), ((0.1, 0.1), 0.2139)],
)
def test_algorithm_2_as_published(limits, profit):
    solution = shop(*limits, sell_excess=True).solve_accelerated()
    assert_allclose(-solution.cost, profit, atol=2e-4)
    assert solution.averages[0] > limits[0] - 1e-6 and solution.averages[1] < limits[1] + 1e-6


@pytest.mark.parametrize(("capacity", "rate", "price"), [(100, 0.5, 3), (2, 0.1, 9), (5, 1, 0.4)])
def test_other_shops_order_up_to_the_known_level(capacity, rate, price):
    level = np.clip(np.log(max(price - 1, 1e-9) / 0.25) / rate, 0, capacity)
    profit = -(price - 1) * np.expm1(-rate * level) / rate - 0.25 * level
    solution = mx.inventory_model(capacity, rate, price, 1, 0.25).solve()
    assert_allclose(-solution.cost, profit, atol=2e-3)


def test_a_price_is_the_slope_of_the_cost():
    tight, loose = shop(0, 0.1).solve(), shop(0, 0.102).solve()
    assert_allclose(tight.prices["stock²"], (tight.cost - loose.cost) / 0.002, rtol=0.05)
    assert tight.prices["stock"] == 0


def test_a_tie_goes_to_the_steady_policy():
    solution = mx.inventory_model(1, 200, 3, 1, 0.001, min_mean=0.3).solve()
    assert solution.averages["stock²"] < 0.095
    assert_earns_its_cost(solution)


def test_regimes_that_never_meet_get_a_warning():
    half = {"level": (lambda s, a: s, mx.Between(0.5, 0.5))}
    model = mx.ConstrainedMDP(
        (0, 1), (0, 1), lambda s, a: s * (1 - s), lambda s, a: a, constraints=half
    )
    with pytest.warns(mx.StartWarning):
        assert abs(model.solve().cost) < 1e-8


def test_a_fixed_cost_of_ordering():
    model = mx.ConstrainedMDP(
        (0, 20),
        (0, 20),
        lambda s, a: 5 * (a > 0) + 0.2 * (s + a) + 6 * np.exp(-np.minimum(s + a, 20) / 2),
        lambda s, a, w: np.maximum(np.minimum(s + a, 20) - w, 0),
        noise=stats.poisson(2),
    )
    solution = model.solve()
    assert solution.policy(0.0) > 8 and solution.policy(6.0) == 0
    assert_earns_its_cost(solution)


def test_two_actions_share_the_work():
    model = mx.ConstrainedMDP(
        (-3, 3),
        [(-1, 1)] * 2,
        lambda s, a: s**2 + 2 * (a**2).sum(axis=1),
        lambda s, a, w: np.clip(s + a.sum(axis=1) + w, -3, 3),
        noise=stats.norm(0, 0.5),
    )
    solution = model.solve(tol=0.02)
    assert abs(solution.cost - GOLDEN / 4) < solution.error
    assert_allclose(solution.policy([1.0], rng=0), [[-0.5 / GOLDEN] * 2], atol=0.07)


def test_two_states_and_two_noises():
    model = mx.ConstrainedMDP(
        [(-3, 3)] * 2,
        (-2, 2),
        lambda s, a: (s**2).sum(axis=1) + a**2,
        lambda s, a, w: np.clip(s @ [[1, 0], [0.5, 1]] + np.outer(a, [0, 1]) + w, -3, 3),
        noise=[stats.norm(0, 0.3)] * 2,
    )
    with pytest.warns(mx.PrecisionWarning):
        solution = model.solve(grid=15)
    assert_allclose(solution.cost, 0.63, atol=0.01)  # from the Riccati equation
    assert_allclose(solution.simulate(rng=0).cost.estimate, 0.63, atol=0.015)


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        ({"states": (1, 0)}, ValueError, "low < high"),
        ({"actions": (0, np.inf)}, ValueError, "finite ends"),
        ({"states": [(0, 1)] * 6}, ValueError, "past the limit"),
        ({"cost": 3}, TypeError, "cost needs a function"),
        ({"cost": lambda s, a: np.where(s > 0.5, np.nan, s)}, ValueError, "cost is missing"),
        ({"cost": lambda s, a: s[:3]}, ValueError, "one number for each"),
        ({"cost": lambda s, a: np.max([s - 0.5, 0.5 - s])}, ValueError, "one number for each"),
        ({"cost": max}, ValueError, "cost failed on arrays"),
        ({"noise": stats.poisson}, TypeError, "with its parameters"),
        ({"transition": lambda s, a: s + a}, ValueError, "outside the box"),
        ({"constraints": {"x": (lambda s, a: s, 0.5)}}, TypeError, "mx.Between"),
        ({"noise": stats.norm(0, -1)}, ValueError, "valid parameters"),
    ],
)
def test_bad_models(change, kind, words):
    model = {"states": (0, 1), "actions": (0, 1), "cost": np.add, "transition": np.minimum}
    with pytest.raises(kind, match=words):
        mx.ConstrainedMDP(**model | change).solve()


def test_a_grid_past_the_limit():
    with pytest.raises(ValueError, match="past the limit"):
        shop().solve(grid=5000)


def walk(size, cost, **options):
    def move(s, a, w):
        return np.clip(s + a + w, -size, size)

    box = (-size, size)
    return mx.ConstrainedMDP(box, box, cost, move, noise=stats.Normal(sigma=0.5), **options)


def test_a_roomy_box_does_not_loosen_the_cost():
    assert_allclose(walk(1000, lambda s, a: s**2 + a**2).solve().cost, GOLDEN / 4, rtol=1e-3)
    profit = 6 * (1 - 1 / 12) - 0.5 * np.log(12)
    assert_allclose(-mx.inventory_model(2000, 1, 10, 4, 0.5).solve().cost, profit, rtol=1e-3)


def test_a_roomy_box_does_not_loosen_the_limits():
    with pytest.raises(mx.InfeasibleError):
        mx.inventory_model(100, 1, 10, 4, 0.5, 1, 0.5).solve()
    calm = {"v": (lambda s, a: s**2, mx.Between(upper=0.1))}
    with pytest.raises(mx.InfeasibleError):
        walk(100, lambda s, a: a**2, constraints=calm).solve()
