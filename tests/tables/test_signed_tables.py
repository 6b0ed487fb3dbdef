"""Tables with negative cells, known cells and free totals."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
from tools.stress.tables import judge


@pytest.mark.parametrize("number", range(40))
def test_a_constructed_outcome(number):
    assert judge(number)[2:] == ("right", [])


@pytest.fixture
def accounts():
    seed = pd.DataFrame([[4.0, -2, 1], [1, 3, 2], [-1, 5, 2]], list("abc"), list("xyz"))
    factors = np.outer([1, 2, 0.5], [3, 1, 0.8])
    return seed, seed * factors ** np.sign(seed)


def test_labels_are_matched_and_the_callers_frames_are_kept(accounts):
    seed, answer = accounts
    margins = {0: answer.sum(axis=1).drop("a")[::-1], 1: answer.sum()}
    known, before = {("b", "z"): answer.loc["b", "z"]}, seed.copy()
    fit = mx.fit_table(seed, margins, signed=True, known=known, partial=True)
    assert_allclose(pickle.loads(pickle.dumps(fit)).table, answer, rtol=1e-8)
    assert fit.table.loc["b", "z"] == known["b", "z"] and seed.equals(before)


def test_each_refusal_names_its_option(accounts):
    seed, answer = accounts
    with pytest.raises(ValueError, match="signed=True"):
        mx.fit_table(seed, {1: answer.sum()})
    with pytest.raises(ValueError, match="partial=True"):
        mx.fit_table(seed, {1: [1, np.nan, 2]}, signed=True)
    with pytest.raises(mx.InfeasibleError, match=r"z \(total -1\).*signs"):
        mx.fit_table(seed, {1: [1, 2, -1]}, signed=True)


def test_nested_blocks_of_zeros():
    ones = np.ones(60)
    table = mx.fit_table(np.triu(np.outer(ones, ones)), {0: ones, 1: ones}).table
    assert np.count_nonzero(table) == 60
    assert_allclose(table, np.eye(60), atol=1e-12)
