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


def test_a_series_gains_the_known_cells_that_it_lacks():
    seed = pd.Series([1, 2, 3], pd.MultiIndex.from_arrays([list("aab"), list("xyx")]))
    margins = {0: {"a": 7, "b": 4}, 1: {"x": 6, "y": 5}}
    table = mx.fit_table(seed, margins, known={("b", "y"): 2}).table
    assert_allclose(table.unstack(), [[4, 3], [2, 2]], rtol=1e-9)


@pytest.mark.parametrize("large", [1e6, 1e7, 1e8])
def test_the_rounding_of_large_known_cells_is_no_conflict(large):
    table = np.array([[large, 0.1], [0.2, 0.3]])
    fit = mx.fit_table(np.ones((2, 2)), {0: table.sum(1), 1: table.sum(0)}, known={(0, 0): large})
    assert_allclose(fit.table, table, rtol=0, atol=1e-14 * large)  # the rounding of the totals


def test_a_known_row_need_only_meet_its_total_to_the_tolerance():
    problem = {"seed": [[4, 2], [1, 3]], "margins": {0: [7, 4], 1: [6, 5]}}
    known = [[4, 3.0001], [np.nan, np.nan]]
    assert mx.fit_table(**problem, known=known, tol=1e-3).miss <= 1e-3
    with pytest.raises(mx.InfeasibleError):
        mx.fit_table(**problem, known=known)


def test_rescaling_spares_known_cells_and_totals_that_cancel():
    known = {(0, 0): 10, (1, 0): 10, (2, 0): 13.3}
    fit = mx.fit_table(np.ones((3, 3)), {0: [30, 30, 40], 1: [33.3] * 3}, known=known, rescale=True)
    assert_allclose(fit.table.sum(axis=0), [33.3, 33.35, 33.35], rtol=1e-9)
    with pytest.warns(mx.RescaledWarning):
        fit = mx.fit_table([[4, -2], [-1, 3]], {0: [-700, 701], 1: [900, -899.5]}, signed=True)
    assert_allclose(fit.table.sum(axis=0), [900.25, -899.25], atol=1e-3)


def test_a_cost_may_leave_no_free_cell():
    costs = {"cost": [[1, 1], [2, 3]], "mean_cost": 9}
    with pytest.raises(ValueError, match="no mean cost"):
        mx.fit_table(np.ones((2, 2)), {0: [0, np.nan]}, partial=True, **costs)
    options = {"known": [np.nan, 4, np.nan, 3], "cost": [2, 1, 1, 2], "mean_cost": 10 / 7}
    fit = mx.fit_table([-1, 6, 1, 5], {0: [0, None, None, 3]}, signed=True, partial=True, **options)
    assert_allclose(fit.table, [0, 4, 0, 3], atol=1e-9)
