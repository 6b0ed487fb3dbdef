"""Margins that agree still agree once those who skipped a question have kept their share."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx

DESIGNS = {
    "fork": ["ab", "ac"],
    "nested": ["a", "ab", "abc"],
    "chain": ["ab", "bc", "cd"],
    "cycle": ["ab", "bc", "ca"],
    "shared pair": ["abc", "abd"],
}


def survey(seed, design, n=1500):
    """Draw a sample whose few gaps all fall in one level of another column."""
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.integers(3, size=(n, 4)), columns=list("abcd"))
    population = pd.Series(np.exp(data @ rng.normal(0, 0.3, 4) + 0.2 * data.a * data.b))
    margins = {
        tuple(key) if len(key) > 1 else key: population.groupby([data[c] for c in key]).sum()
        for key in DESIGNS[design]
    }
    gaps = {c: (data[o] == 0) & (rng.random(n) < 0.2) for c, o in zip("abcd", "dabc", strict=True)}
    outcome = data.sum(axis=1) + 3 * gaps["b"] + rng.normal(size=n)
    return data.mask(pd.DataFrame(gaps)).assign(y=outcome), margins


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("seed", range(3))
def test_a_shared_column_meets_its_target_among_those_who_answered(design, seed):
    data, margins = survey(seed, design)
    weights = mx.rake(data, margins, missing="keep").weights
    column = "b" if design == "chain" else "a"
    asked = next(iter(margins.values())).groupby(column).sum()
    found = weights.groupby(data[column]).sum()
    assert_allclose(found / found.sum(), asked / asked.sum(), rtol=1e-7)
    assert_allclose(weights[data[column].isna()].sum() / weights.sum(), data[column].isna().mean())


@pytest.mark.parametrize("design", DESIGNS)
def test_the_standard_error_agrees_with_the_jackknife(design):
    data, margins = survey(5, design, n=6000)
    raked = mx.rake(data.assign(cluster=np.arange(6000) % 40), margins, missing="keep")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mx.WeightWarning)  # of many terms for few clusters
        mean = raked.mean("y", cluster="cluster")
    replicates = raked.replicates(cluster="cluster")
    means = data.y @ replicates.weights / replicates.weights.sum()
    error = np.sqrt(replicates.scales @ (means - mean.estimate) ** 2)
    assert_allclose(mean.standard_error, error, rtol=0.04)


def test_margins_that_disagree_are_still_refused():
    data, margins = survey(0, "fork")
    margins["a", "c"] = margins["a", "c"].sort_values().set_axis(margins["a", "c"].index)
    with pytest.raises(mx.InfeasibleError):
        mx.rake(data, margins, missing="keep")


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("seed", range(4))
def test_a_handful_of_gaps_never_contradict_each_other(design, seed):
    data, margins = survey(seed, design)
    holed = data[data.isna().any(axis=1)].sample(3, random_state=seed)
    raked = mx.rake(pd.concat([data.dropna(), holed]), margins, missing="keep")
    assert raked.weights.min() > 0
