"""Labels are matched by name or refused, a gap is never a number, and weights stay with rows."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import maxent_nb as mx

HALVES = {"sex": {"f": 0.5, "m": 0.5}}


def test_a_polars_cost_goes_by_its_column_names():
    seed = pl.DataFrame({"u": [1, 1], "v": [1, 1], "w": [1, 1]})
    cost = pl.DataFrame({"w": [9, 9], "u": [1, 1], "v": [2, 2]})
    table = mx.fit_table(seed, {0: [30, 70]}, cost=cost, mean_cost=2).table
    assert_allclose(table.to_numpy().sum(axis=0) @ [1, 2, 9], 200, rtol=1e-8)


def test_a_tally_of_positions_goes_by_its_labels():
    tally = pd.Series([1, 1, 1, 0]).value_counts()
    assert_allclose(mx.fit_table(np.ones((2, 2)), {0: tally, 1: [2, 2]}).table.sum(axis=1), [1, 3])


def test_a_masked_record_is_missing():
    text = io.StringIO("a,b\n1,0\n,1\n3,0\n4,1")
    records = np.genfromtxt(text, delimiter=",", names=True, dtype=None, usemask=True)
    with pytest.raises(ValueError, match="'a'"):
        mx.solve(records, [2.7, 0.4])
    with pytest.raises(ValueError, match="missing"):
        mx.rake(records, {"b": {0: 0.5, 1: 0.5}}, means={"a": 2})


def test_sorting_after_the_fit_is_noticed_behind_constant_columns():
    constants = {"study": "A", "round": 9, "edition": 3.1, "country": "BE"}
    data = pd.DataFrame(constants | {"sex": list("ffmmmmmm"), "y": [9, 8, 1, 2, 3, 4, 5, 6]})
    raked = mx.rake(data, HALVES)
    data[:] = data.sort_values("y", ignore_index=True)
    with pytest.raises(ValueError, match="rows"):
        raked.mean("y")


def test_numbers_with_a_dot_for_missing_are_not_categories():
    children = ["." if k % 11 == 0 else str(k % 5) for k in range(220)]
    with pytest.raises(TypeError, match=r"'\.'"):
        mx.balance(pd.DataFrame({"treat": [0, 1] * 110, "n": children}), "treat", ["n"])


def test_the_advice_for_a_text_outcome_mentions_its_gaps():
    data = pd.DataFrame({"sex": ["f", "m"] * 4, "vote": ["Yes", "No", None, None] * 2})
    with pytest.raises(TypeError, match="where="):
        mx.rake(data, HALVES).mean("vote")


def test_a_missing_level_matches_itself_in_a_table():
    rows = pd.DataFrame({"a": [1, 1, np.nan, np.nan], "b": list("uvuv"), "n": [1, 2, 3, 4]})
    seed = rows.groupby(["a", "b"], dropna=False).n.sum()
    margins = {axis: 2 * seed.groupby(axis, dropna=False).sum() for axis in "ab"}
    assert_allclose(mx.fit_table(seed, margins).table, 2 * seed)


@pytest.mark.parametrize("unit", ["D", "s", "ns"])
@pytest.mark.parametrize("frame", [dict, pd.DataFrame])
def test_dates_are_levels(unit, frame):
    days = np.array(["2020-01-01", "2020-01-02", "2020-01-02"], f"M8[{unit}]")
    margins = {"day": {days[0]: 4, days[1]: 6}}
    assert_allclose(mx.rake(frame({"day": days}), margins).weights, [4, 3, 3])


def test_a_sparse_frame_may_mix_dummies_and_numbers():
    frame = pd.get_dummies(pd.Series(list("xyy")), sparse=True)[["x"]]
    frame["a"] = pd.arrays.SparseArray([1, 0, 3.0], fill_value=0)
    assert_allclose(mx.solve(frame, [0.3, 1.2]).p, [0.3, 0.4, 0.3], rtol=1e-7)


@pytest.mark.parametrize("normal", [stats.norm(), stats.Normal()], ids=["frozen", "new"])
def test_both_generations_of_scipys_distributions(normal):
    fit = mx.solve_by_sampling(lambda x: x, [0.2], normal, prior=normal, size=5000, rng=0)
    assert_allclose(fit.multipliers, [-0.2], atol=0.05)
    assert_allclose(mx.from_moments([0.2], prior=normal).multipliers, [-0.2], rtol=1e-7)
    assert_allclose(mx.accept_reject(lambda x: -(x**2), normal, 2000, rng=0).var(), 0.5, atol=0.05)


def test_a_kernel_estimate_is_a_prior_in_two_dimensions():
    prior = stats.gaussian_kde(np.random.default_rng(0).normal(size=(2, 20)))
    density = mx.solve_density([lambda x, y: x], [0.2], support=[(-3, 3)] * 2, prior=prior)
    points = np.array([[0.5, -1], [0.5, 1]])
    assert_allclose(density.mean()[0], 0.2, atol=1e-6)
    assert_allclose(np.divide(*density.pdf(points)), np.divide(*prior.pdf(points.T)))


def test_one_function_may_give_all_of_a_densitys_features():
    density = mx.solve_density(lambda x: np.c_[x, x**2], [0.4, 0.2], support=(0, 1))
    assert_allclose([density.mean(), density.var()], [0.4, 0.04], rtol=1e-7)


SQUARE = pd.DataFrame({"a": [0, 1, 0, 1], "b": [0, 0, 1, 1]})
TURNED = pd.DataFrame({"b": [0.2], "a": [0.9]})


@pytest.mark.parametrize(
    "targets",
    [[TURNED.iloc[0]], next(TURNED.itertuples(index=False)), pl.from_pandas(TURNED).to_struct()],
    ids=["list of a series", "named tuple", "struct"],
)
def test_a_record_goes_by_its_names(targets):
    assert_allclose(mx.solve(SQUARE, targets).moments, [0.9, 0.2], rtol=1e-7)


def test_rows_in_a_list_go_by_their_names():
    rows = [TURNED.iloc[0], TURNED.iloc[0][::-1]]
    assert_allclose(mx.solve_batch(SQUARE, rows).moments, [[0.9, 0.2]] * 2, rtol=1e-7)
    features = [row[:: (-1) ** k] for k, row in SQUARE.iterrows()]
    assert_allclose(mx.solve(features, TURNED).p, mx.solve(SQUARE, TURNED).p)


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_function_that_returns_a_frame_goes_by_its_names(kind):
    def waves(x):
        return pd.DataFrame({"sin": np.sin(x), "cos": np.cos(x)})

    density = mx.solve_density(waves, kind({"cos": 0.5, "sin": 0.1}), support=(0, 2 * np.pi))
    assert_allclose(density.expect(np.cos), 0.5, rtol=1e-7)


def test_a_score_goes_by_its_names():
    x, y = np.array([0.0, 1, 2, 3]), np.array([1.0, 2, 2, 5])

    def residuals(b):
        return y - b["a"] - b["b"] * x

    fit = mx.maximize_likelihood(
        lambda b: -(residuals(b) ** 2) / 2,
        {"a": 0, "b": 0},
        score=lambda b: pd.DataFrame({"b": x * residuals(b), "a": residuals(b)}),
        hessian=lambda b: -pd.DataFrame([[14, 6], [6, 4]], index=["b", "a"], columns=["b", "a"]),
    )
    assert_allclose(fit.params, [0.7, 1.2], rtol=1e-6)


def test_a_frames_tally_of_one_column_is_a_margin():
    data = pd.DataFrame({"g": list("aab")})
    assert_allclose(mx.rake(data, {"g": 2 * data.value_counts(["g"])}).weights, 2)
