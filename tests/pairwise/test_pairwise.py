"""Pairwise models, against listed states and another sampler."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
from maxent_nb.base.progress import Monitor
from maxent_nb.pairwise.gibbs import log_partition, run_chains
from maxent_nb.pairwise.model import Ising
from tools.stress import pairwise

VOTES = {"tax": ["no", "no", "yes", "yes"], "war": [3, 7, 3, 7]}


@pytest.mark.parametrize("seed", range(1, 20))
def test_a_planted_model(seed):
    assert pairwise.judge(seed)[2:] == ("right", [])


def test_another_sampler_confirms_a_fit_by_monte_carlo():
    assert all(pairwise.many_variables(np.random.default_rng(0), 30, size=10_000).values())


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_names_and_values_come_back(kind):
    fit = pickle.loads(pickle.dumps(mx.fit_pairwise(kind(VOTES), weights=[4, 1, 1, 4])))
    drawn = fit.sample(4000, rng=0)
    assert_allclose(np.asarray(fit.couplings), np.log(2) * (1 - np.eye(2)), atol=1e-8)
    assert isinstance(drawn, kind) and set(drawn["war"]) == {3, 7}
    assert_allclose(np.mean(fit.log_prob(drawn) > np.log(0.25)), 0.8, atol=0.03)


@pytest.mark.parametrize(
    ("war", "error", "words"),
    [
        ([0, 1, 0, 0], mx.SeparationError, "tax = 'yes' together with war = 1.*l2"),
        ([1, 1, 1, 1], ValueError, "'war' is constant"),
        ([0, 1, 2, 0], ValueError, "'war' has 3 different values"),
        ([0, 1, None, 0], ValueError, "'war'.*missing"),
    ],
)
def test_awkward_columns_are_named(war, error, words):
    with pytest.raises(error, match=words):
        mx.fit_pairwise(VOTES | {"war": war})


def test_an_ordered_model_is_no_quiet_answer(monkeypatch):
    monkeypatch.setattr("maxent_nb.pairwise.monte_carlo.MOST_WORK", 5000)
    rng = np.random.default_rng(0)
    spins = (rng.random((3000, 1)) < 0.3) ^ (rng.random((3000, 20)) < 0.03)
    with pytest.raises(mx.SamplingError, match="do not mix"):
        mx.fit_pairwise(spins, l2=1e-3, method="mcmc", rng=0, progress=False)


def test_rare_bursts_count_in_the_partition_function():
    rng = np.random.default_rng(1)
    spikes = rng.random((10_000, 18)) < 0.02
    spikes[:200] = rng.random((200, 18)) < 0.9
    exact = mx.fit_pairwise(spikes, l2=1e-3)
    model = Ising(exact.fields, exact.couplings)
    run = run_chains(model, 2.0 * spikes - 1, 2000, 1, rng, Monitor())
    found, error = log_partition(model, run, rng, Monitor())
    assert abs(found - exact.log_partition) < 4 * error < 0.03


def test_any_labels_and_any_two_values():
    days = pd.date_range("2020", periods=2)
    fit = mx.fit_pairwise(pd.DataFrame([[1, 0], [1, 1], ["no", 0], ["no", 1]], columns=days))
    assert_allclose(fit.log_prob(fit.sample(9, rng=0)), np.log(0.25))
    assert fit.fields.index.equals(days)
