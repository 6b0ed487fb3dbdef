"""Fitting tables: against a Poisson log-linear model, at the boundary, and when impossible."""

import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal

import maxent_nb as mx


def totals(table, keys):
    return {key: np.einsum(table, range(table.ndim), np.atleast_1d(key).tolist()) for key in keys}


def design(shape, keys):
    """Write out the 0/1 matrix that the library never forms."""
    cells = np.eye(np.prod(shape)).reshape(-1, *shape)
    return np.array(
        [np.concatenate([part.ravel() for part in totals(cell, keys).values()]) for cell in cells]
    )


@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        ((4, 5), [0, 1]),
        ((3, 4, 2), [(0, 1), (2, 1), (0, 2)]),
        ((2, 3, 2, 3), [(0, 3), 1, (2, 3)]),
        ((6,), [0]),
        ((3, 4), [1]),
    ],
)
@pytest.mark.filterwarnings(
    "ignore::statsmodels.tools.sm_exceptions.ModelWarning", "ignore::RuntimeWarning"
)
def test_agrees_with_a_poisson_fit(shape, keys):
    rng = np.random.default_rng(0)
    seed = rng.gamma(1, size=shape) * (rng.random(shape) > 0.1)
    counts, live = (1 + rng.poisson(20, shape)) * (seed > 0), seed.ravel() > 0
    matrix = design(shape, keys)[live]
    basis = np.linalg.svd(matrix, full_matrices=False)[0][:, : np.linalg.matrix_rank(matrix)]
    model = sm.GLM(
        counts.ravel()[live], basis, sm.families.Poisson(), offset=np.log(seed.ravel()[live])
    )

    fit = mx.fit_table(seed, totals(counts, keys))
    assert_allclose(fit.table.ravel()[live], model.fit(tol=1e-12).mu, rtol=1e-7)
    assert not fit.table[seed == 0].any()
    assert_allclose(fit.solution.p, fit.table.ravel() / counts.sum(), atol=1e-12)
    assert_allclose(fit.solution.divergence, fit.solution.bounds, atol=1e-8)


def test_a_mean_cost_agrees_with_the_dense_solver():
    rng = np.random.default_rng(1)
    truth, cost = rng.gamma(2, size=(5, 4)), 1e6 + 50 * rng.random((5, 4))
    margins, mean = totals(truth, [0, 1]), np.average(cost, weights=truth)
    fit = mx.fit_table(np.ones((5, 4)), margins, cost=cost, mean_cost=mean)
    shares = np.concatenate([*margins.values()]) / truth.sum()
    dense = mx.solve(np.column_stack([design((5, 4), [0, 1]), cost.ravel()]), [*shares, mean])
    assert_allclose(fit.table.ravel(), truth.sum() * dense.p, rtol=1e-7)
    with pytest.raises(mx.InfeasibleError, match="cost lies between"):
        mx.fit_table(np.ones((5, 4)), margins, cost=cost, mean_cost=1e6)


@pytest.mark.parametrize("n", [4, 300])
def test_a_seed_that_fits_comes_back_unchanged(n):
    seed = np.random.default_rng(0).random((n, n + 1))
    table = mx.fit_table(seed, totals(seed, [0, 1])).table
    assert_array_equal(table, seed)
    assert not np.shares_memory(table, seed)


@pytest.mark.parametrize("n", [3, 200])
def test_zero_totals_and_forced_zeros_are_exact(n):
    rows = np.append(0, np.ones(n - 1))
    fit = mx.fit_table(np.ones((n, n)), {0: rows, 1: rows[::-1]})
    assert_allclose(fit.table, np.outer(rows, rows[::-1]) / (n - 1))
    assert len(fit.solution.excluded) == 2 * n - 1

    seed = np.ones((n, n))
    seed[:2, 2:] = 0  # the first two rows fill the first two columns, and leave no room there
    fit = mx.fit_table(seed, {0: np.ones(n), 1: np.ones(n)})
    assert fit.solution.status == "boundary" and not fit.table[2:, :2].any() and fit.miss < 1e-9


@pytest.mark.parametrize("excess", [0.5, 1e-6])
@pytest.mark.parametrize("n", [5, 200])
def test_rows_that_crowd_into_too_few_columns_are_named(n, excess):
    seed, rows = np.random.default_rng(0).uniform(0.5, 1, (n, n)), np.ones(n)
    seed[:2, 2:], rows[[0, -1]] = 0, [1 + excess, 1 - excess]
    with pytest.raises(
        mx.InfeasibleError, match="row=0 .* seed's zeros|column=2 .* seed's zeros"
    ) as caught:
        mx.fit_table(seed, {0: rows, 1: np.ones(n)}, progress=False)
    c = np.asarray(caught.value.certificate)
    assert c @ np.append(rows, np.ones(n)) / n > np.add.outer(c[:n], c[n:])[seed > 0].max()
    assert len(caught.value.conflict) <= 6


@pytest.mark.parametrize("copies", [1, 20])
def test_margins_that_agree_in_pairs_but_not_as_three(copies):
    same, wide = np.array([[0.45, 0.05], [0.05, 0.45]]), np.ones(copies)
    margins = {(0, 1, 3): same, (1, 2, 3): same, (0, 2, 3): same[::-1]}
    with pytest.raises(mx.InfeasibleError, match="cannot hold together"):
        mx.fit_table(
            np.ones((2, 2, 2, copies)),
            {k: v[..., None] * wide for k, v in margins.items()},
            progress=False,
        )


def test_overlapping_margins_that_disagree():
    with pytest.raises(
        mx.InfeasibleError, match="disagree about axis 1=0: its total is 4 in .* but 3 in"
    ):
        mx.fit_table(np.ones((2, 2, 2)), {(0, 1): [[2, 2], [2, 2]], (1, 2): [[1, 2], [2, 3]]})


@pytest.mark.parametrize("n", [20, 150])
def test_a_seed_over_hundreds_of_orders_of_magnitude(n):
    rng = np.random.default_rng(0)
    plain, scales = rng.uniform(0.5, 1, (n, n)), 10 ** rng.uniform(-140, 140, (2, n))
    margins = totals(rng.random((n, n)), [0, 1])
    assert_allclose(
        mx.fit_table(plain * np.outer(*scales), margins).table,
        mx.fit_table(plain, margins).table,
        rtol=1e-7,
    )


def test_a_large_table_needs_a_few_copies_of_itself():
    rng = np.random.default_rng(0)
    seed, margins = (
        rng.random((60, 60, 60)),
        totals(rng.random((60, 60, 60)), [(0, 1), (1, 2), (0, 2)]),
    )
    tracemalloc.start()
    fit = mx.fit_table(seed, margins)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert fit.miss < 1e-9 and peak < 12 * seed.nbytes


def test_labels_are_matched_in_every_form():
    frame = pd.DataFrame(
        [[1.0, 2.0], [3.0, 4.0]], pd.Index(["b", "a"], name="from"), pd.Index([2, 1], name="to")
    )
    expected = mx.fit_table(frame.to_numpy(), {0: [30, 70], 1: [40, 60]}).table
    margins = {"to": pd.Series({1: 60, 2: 40}), "from": {"a": 70, "b": 30}}

    pd.testing.assert_frame_equal(mx.fit_table(frame, margins).table, 0 * frame + expected)
    pd.testing.assert_series_equal(
        mx.fit_table(frame.stack(), margins).table, (0 * frame + expected).stack()
    )
    polars = pl.DataFrame({"from": ["b", "a"], "x": [1, 3], "y": [2, 4]})
    assert_allclose(
        mx.fit_table(polars, {"from": margins["from"], 1: {"y": 60, "x": 40}}).table[:, 1:],
        expected,
    )


def test_totals_that_differ():
    with pytest.warns(mx.RescaledWarning, match="column .total 101.") as record:
        assert mx.fit_table(
            np.ones((2, 2)), {0: [30, 70], 1: [41, 60]}
        ).table.sum() == pytest.approx(100)
    assert record[0].filename == __file__
    with pytest.raises(ValueError, match="row adds up to 100, but column to 103"):
        mx.fit_table(np.ones((2, 2)), {0: [30, 70], 1: [43, 60]})
    assert mx.fit_table(
        np.ones((2, 2)), {1: [2, 6], 0: [30, 70]}, rescale=True
    ).table.sum() == pytest.approx(8)


@pytest.mark.parametrize(
    ("seed", "margins", "error", "words"),
    [
        ([[1, -1], [1, 1]], {0: [1, 1]}, ValueError, "seed, row=0 & column=1 is negative"),
        ([[1, np.nan], [1, 1]], {0: [1, 1]}, ValueError, "is missing"),
        ([[1, 1], [1, 1]], {0: [1, 1, 1]}, ValueError, "has shape .3,."),
        ([[1, 1], [1, 1]], {2: [1, 1]}, ValueError, "axis 2"),
        ([[1, 1], [1, 1]], {0: [1, 1], -2: [1, 1]}, ValueError, "twice"),
        ([[1, 1], [1, 1]], {0: [0, 0]}, ValueError, "adds up to zero"),
        ([[1, 1], [1, 1]], [[1, 1], [1, 1]], TypeError, "must be a dict"),
        ([[0, 0], [1, 1]], {0: [1, 1]}, mx.EmptyLevelError, "row=0 has a target of 1 but no cell"),
        ([[0, 0], [0, 0]], {0: [1, 1]}, ValueError, "zero in every cell"),
        (
            pd.DataFrame([[1], [1]], ["Male", "F"]),
            {0: {"male ": 1, "F": 1}},
            ValueError,
            "Did you mean 'Male'",
        ),
    ],
)
def test_bad_input_is_named(seed, margins, error, words):
    with pytest.raises(error, match=words):
        mx.fit_table(seed, margins)


def test_axes_are_matched_by_their_names():
    index = pd.MultiIndex.from_product([[0, 1], [0, 1]], names=["from", "to"])
    counts = pd.Series([1.0, 2.0, 3.0, 4.0], index)
    for margin in (counts, counts.unstack(), counts.swaplevel()):
        assert_allclose(mx.fit_table(0 * counts + 1, {("to", "from"): margin}).table, counts)
    fit = mx.fit_table(0 * counts + 1, {"from": [5, 5]}, cost=counts.swaplevel(), mean_cost=2.8)
    assert_allclose(fit.table @ counts, 28)
    with pytest.raises(ValueError, match="should be labelled by"):
        mx.fit_table(counts, {"from": counts.groupby("to").sum()})


def test_rounded_margins_that_overlap_can_be_reconciled():
    exact = 100 * np.random.default_rng(0).random((3, 4, 2))
    margins = {key: part.round() for key, part in totals(exact, [(0, 1), (2, 1), (0, 2)]).items()}
    table = mx.fit_table(np.ones(exact.shape), margins, rescale=True).table
    assert_allclose(table.sum(axis=2), margins[0, 1])
    assert_allclose(table.sum(axis=1), margins[0, 2], atol=2)
