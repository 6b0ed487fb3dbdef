"""Pairwise models, against listed states and another sampler."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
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
