"""Standard errors and intervals of `rake` and `balance`, in the cases where they could mislead."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
from tools.stress.coverage import OPTIONS, falls_short, tally

HALVES = {"sex": {"f": 0.5, "m": 0.5}}


@pytest.mark.parametrize("name", OPTIONS)
def test_every_option_gives_an_interval(name):
    counts = tally(name, 5)
    assert counts.sum() >= 3 and counts[0, 0] <= 2


@pytest.mark.parametrize(
    "name", ["rake, Noisy 0.5", "rake, by with shares", "rake, tolerance 0.03"]
)
def test_coverage(name):
    counts = tally(name, 150)
    assert counts[0].sum() == 150 and not falls_short(counts)


def test_the_judge_of_coverage_can_fail():
    assert falls_short(np.array([[36, 114], [0, 0]]))


def test_a_vague_mean_changes_nothing():
    x, noise = np.random.default_rng(0).normal(size=(2, 400))
    data = {"sex": ["f", "m"] * 200, "x": x, "y": x + 0.1 * noise}
    plain = mx.rake(data, HALVES).mean("y")
    vague = mx.rake(data, HALVES, means={"x": mx.Noisy(0.3, 1e4)}).mean("y")
    assert_allclose(vague.interval(), plain.interval(), atol=1e-4)


def test_groups_whose_sizes_come_from_the_sample_agree_with_the_jackknife():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"g": rng.integers(2, size=200), "sex": ["f", "m"] * 100})
    data["y"] = 5 * data.g + rng.normal(size=200)
    left_out = [mx.rake(data.drop(k), HALVES, by="g").mean("y").estimate for k in data.index]
    found = mx.rake(data, HALVES, by="g").mean("y")
    assert_allclose(found.standard_error, np.sqrt(199 * np.var(left_out)), rtol=0.01)


@pytest.mark.parametrize("cases", [0, 2, 99, 100])
def test_the_interval_of_a_share_stays_between_0_and_1(cases):
    raked = mx.rake({"sex": ["f", "m"] * 50}, HALVES)
    low, high = raked.mean(np.arange(100) < cases).interval()
    assert 0 <= low <= cases / 100 <= high <= 1 and high - low > 0.03


def test_a_domain_counts_only_its_own_clusters():
    cluster, raked = np.arange(80) // 4, mx.rake({"sex": ["f", "m"] * 40}, HALVES)
    assert raked.mean(np.arange(80), cluster=cluster, where=cluster < 3).degrees_of_freedom == 2


def test_one_cluster_in_each_arm_gives_no_standard_error():
    x, y = np.random.default_rng(0).normal(size=(2, 100))
    balanced = mx.balance({"site": [0, 1] * 50, "x": x}, "site", ["x"])
    with pytest.warns(mx.PrecisionWarning, match="1 cluster"):
        assert np.isnan(balanced.effect(y, cluster="site").standard_error)


@pytest.mark.parametrize(
    "name",
    [
        "rake, a cluster of 300",
        "rake, a cluster is 0.3",
        "balance, 3 treated",
        "balance, 15 sites of 80",
    ],
)
def test_high_leverage_is_warned_of(name):
    counts = tally(name, 8)
    assert counts[0].sum() == 0 < counts[1].sum()


@pytest.mark.parametrize("target", [-0.5, mx.Noisy(-0.5, 0.3)])
def test_an_outlier_with_no_weight_has_no_say(target):
    x, noise = np.random.default_rng(0).normal(size=(2, 400))
    data = pd.DataFrame({"sex": ["f", "m"] * 200, "x": np.append(1e6, x[1:]), "y": x + 0.1 * noise})
    with warnings.catch_warnings(action="ignore", category=mx.WeightWarning):
        fits = [mx.rake(rows, HALVES, means={"x": target}) for rows in (data, data[1:])]
    assert_allclose(*(fit.mean("y").standard_error for fit in fits), rtol=0.01)
