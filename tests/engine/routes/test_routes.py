"""No combination of states, targets and limits is missing, and the routes agree."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.special import expit, softmax

import maxent_nb as mx
from tools.bench.cliffs import study, survey
from tools.stress.crossed import CROSSED, judge_seed

pytestmark = pytest.mark.filterwarnings("ignore::maxent_nb.WeightWarning")
QUICK = [seed for seed, kind in enumerate(CROSSED) if kind[0] != "Dask" or seed in (75, 82, 93)]


@pytest.mark.parametrize("seed", QUICK, ids=lambda seed: "-".join(CROSSED[seed]))
def test_every_combination_is_right(seed):
    assert judge_seed(seed)[2:] == ("right", [])


@pytest.mark.parametrize("seed", [269, 287, 497])
def test_a_narrow_miss_of_the_limits_is_proved_among_many_columns(seed):
    assert judge_seed(seed)[2:] == ("right", [])


@pytest.mark.parametrize("option", [{}, {"tolerance": 0.002}, {"ratio_limits": (0.45, 2)}])
def test_rake_agrees_with_a_dense_solve(option):
    rake = survey([40, 10, 3], 2, rows=5000)
    data, margins = rake.args
    features = pd.get_dummies(data.astype("category")).to_numpy(float)
    shares = np.concatenate([list(margin.values()) for margin in margins.values()])
    slack, limits = option.get("tolerance", 0), option.get("ratio_limits")
    dense = mx.solve(features, mx.Between(shares - slack, shares + slack), ratio_limits=limits)
    raked = rake(**option)
    assert_allclose(raked.weights / raked.weights.sum(), dense.p, rtol=1e-6)
    restored = pickle.loads(pickle.dumps(raked.solution))
    assert restored.redundant == raked.solution.redundant
    assert restored.redundant == (() if slack else ("q0=39", "q1=9", "q2=2"))


def test_rake_takes_limits_past_the_dense_limit():
    rake = survey([5940, 50, 10], 2)
    with pytest.raises(mx.InfeasibleError) as caught:
        rake(ratio_limits=(0.9, 1.1))
    low, high = caught.value.ratio_limits
    weights = rake(ratio_limits=(low, high)).weights
    assert low - 1e-9 <= weights.min() and weights.max() <= high + 1e-9
    data, margins = rake.args
    assert_allclose(np.bincount(data["q0"], weights) / len(data), list(margins["q0"].values()))


def test_a_large_refusal_gives_limits_that_work():
    rng = np.random.default_rng(0)
    features = rng.standard_t(5, size=(100_000, 8))
    targets = softmax(features.clip(-3, 3) @ rng.normal(0, 0.3, 8)) @ features
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(features, targets, ratio_limits=(0.5, 1.5))
    scores = np.sort(features @ caught.value.certificate)
    assert caught.value.certificate @ targets > np.repeat([0.5, 1.5], 50_000) @ scores / 100_000
    solution = mx.solve(features, targets, ratio_limits=caught.value.ratio_limits)
    assert_allclose(solution.p @ features, targets, atol=1e-8)


def test_many_levels_balance_as_their_dummies_do():
    data = study(100, rows=6000).args[0]
    dummies = pd.get_dummies(data, columns=["site"], dtype=float)
    outcome = data["age"] + np.random.default_rng(1).normal(size=len(data))
    few = mx.balance(data, "treated", ["age", "site"])
    many = mx.balance(dummies, "treated", list(dummies.columns[1:]))
    assert_allclose(few.weights, many.weights, rtol=1e-6)
    assert_allclose(few.table["before"], many.table["before"], atol=1e-12)
    assert_allclose(
        few.effect(outcome).standard_error, many.effect(outcome).standard_error, rtol=1e-6
    )
    assert_allclose(pickle.loads(pickle.dumps(few)).table["before"], few.table["before"])


def test_wide_and_dense_features_name_the_same_redundant_targets():
    rng = np.random.default_rng(0)
    town = rng.integers(400, size=8000)
    features = np.column_stack([np.eye(400)[town], np.eye(8)[town // 50], rng.normal(size=8000)])
    targets = softmax(rng.normal(size=8000)) @ features
    wide = mx.solve(sparse.csr_array(features), targets)
    assert wide.redundant == mx.solve(features, targets).redundant == tuple(range(399, 408))


def test_a_batch_takes_a_width_for_each_problem():
    features = np.column_stack([np.arange(6.0), np.arange(6) % 2])
    centres, widths = np.array([[4, 0.2], [1, 0.9], [9, 0.5]]), np.array([0.1, 0.2, 0.3])
    noisy = mx.solve_batch(features, mx.Noisy(centres, np.column_stack([widths, widths])))
    balls = mx.solve_batch(features, mx.Ball(centres, widths))
    assert balls.status.tolist() == ["optimal", "optimal", "infeasible"]
    for k in range(2):
        assert_allclose(noisy.p[k], mx.solve(features, mx.Noisy(centres[k], widths[k])).p)
        assert_allclose(balls.p[k], mx.solve(features, mx.Ball(centres[k], widths[k])).p)
    with pytest.raises(ValueError, match="Noisy sigma holds a value that is negative"):
        mx.solve_batch(features, mx.Noisy(centres, -1))
    with pytest.raises(ValueError, match="different numbers of rows"):
        mx.solve_batch(features, mx.Ball(centres, widths[:2]))


def test_a_steep_seed_with_empty_rows_and_columns():
    rng = np.random.default_rng(3)
    places = rng.random((100, 2))
    cost = np.linalg.norm(places[:, None] - places, axis=2)
    totals = [rng.random(100) * (rng.random(100) < 0.5) for _ in range(2)]
    fitted = mx.fit_table(np.exp(-1000 * cost), {k: t / t.sum() for k, t in enumerate(totals)})
    assert_allclose((fitted.table * cost).sum(), 0.0908005991, atol=1e-7)  # POT, in logarithms


def test_one_value_of_ten_billion():
    x = np.append(1e10, 20 * np.random.default_rng(0).random(199))
    features = np.column_stack([x, np.arange(200)])
    assert_allclose(mx.solve(features, [5, 90]).p @ features, [5, 90], atol=1e-4)


def test_a_sharp_noisy_mean_that_the_limits_keep_far_away():
    rng = np.random.default_rng(0)
    people = rng.integers(1, 7, 500)
    homes = pd.DataFrame({"size": people.clip(max=4), "people": people})
    raked = mx.rake(
        homes,
        {"size": {1: 300, 2: 340, 3: 160, 4: 200}},
        weights=rng.uniform(10, 90, 500),
        means={"people": mx.Noisy(2.9, 0.001)},
        ratio_limits=(0.2, 5),
    )
    assert_allclose(raked.weights @ people / 1000, 2.550185, atol=1e-5)  # CVXPY


@pytest.mark.filterwarnings("ignore::maxent_nb.NearDependenceWarning")
@pytest.mark.parametrize("seed", range(6))
def test_the_means_of_a_sample_under_a_hundred_sigmoids(seed):
    rng = np.random.default_rng(seed)
    features = expit(np.outer(np.arange(100), rng.normal(size=100)) + rng.normal(size=100))
    targets = np.bincount(rng.integers(100, size=50), minlength=100) @ features / 50
    assert_allclose(mx.solve(features, targets).p @ features, targets, atol=1e-9)


@pytest.mark.parametrize("option", [{}, {"tolerance": 1e-4}, {"ratio_limits": (0.7, 1.5)}])
def test_a_mean_far_from_zero_is_weighted_as_one_near_it(option):
    rng = np.random.default_rng(0)
    level, x = np.arange(3000) % 70, rng.integers(-200, 200, 3000)
    near, far = (
        mx.rake(
            {"level": level, "x": x + offset},
            {"level": dict.fromkeys(range(70), 1 / 70)},
            means={"x": mx.Noisy(offset + 18, 0.01)},
            **option,
        ).weights
        for offset in (0, 1.7e9)
    )
    assert_allclose(far, near, rtol=1e-6)


def test_a_batch_reads_ends_as_solve_does():
    features = {"a": np.arange(6.0), "b": np.arange(6) % 2}
    ends = pd.DataFrame({"low": [3.0, 1.0], "high": [4.0, 2.0]})
    keyed = mx.solve_batch(features, {"a": mx.Between(ends["low"], ends["high"]), "b": 0.5})
    assert_allclose(keyed.moments, [[3, 0.5], [2, 0.5]])
    partial = mx.solve_batch(features, mx.Between({"a": [3, 4]}, {"b": 0.2, "a": None}))
    assert_allclose(partial.moments, [[3, 0.2], [4, 0.2]])


@pytest.mark.parametrize("seed", range(10))
def test_a_range_does_not_change_which_exact_targets_are_redundant(seed):
    rng = np.random.default_rng(seed)
    town = rng.permutation(120) % 6
    features = np.column_stack([np.eye(6)[town], np.eye(2)[town // 3], rng.normal(size=120)])
    targets = softmax(rng.normal(size=120)) @ features
    ranged = mx.solve(features, [*targets[:-1], mx.Between(lower=targets[-1])])
    assert ranged.redundant == mx.solve(features, targets).redundant == (5, 6, 7)
