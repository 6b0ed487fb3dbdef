"""Problems that are swept in blocks and started from a sample."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_info

import maxent_nb as mx
from maxent_nb.engine.routes import driver
from tools.bench.data import ensemble, hinges, make_problem


@pytest.fixture
def problem():
    return make_problem(100_000, 8)


@pytest.mark.parametrize("shape", [(1_000_000, 20), (200_000, 100)])
@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame, pl.DataFrame])
def test_extra_memory_is_under_a_third_of_the_matrix(shape, form):
    matrix, targets = make_problem(*shape)
    features = form(matrix)
    tracemalloc.start()
    solution = mx.solve(features, targets, progress=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < matrix.nbytes / 3
    assert_allclose(np.asarray(solution.p) @ matrix, targets, atol=2e-9)


def test_a_dummy_that_the_sample_misses(problem):
    features, targets = problem
    features[:, -1], targets[-1] = np.arange(len(features)) == 12_345, 0.01
    assert_allclose(mx.solve(features, targets).p[12_345], 0.01, rtol=1e-8)


def test_columns_that_differ_in_one_row_are_not_redundant(problem):
    features, targets = problem
    features[:, -1], targets[-1] = features[:, -2], targets[-2]
    features[777, -1] += 1
    assert_array_equal(mx.solve(features, targets).excluded, [777])


def test_a_missing_value_in_the_last_block(problem):
    features, targets = problem
    features[-2, 5] = np.nan
    with pytest.raises(ValueError, match="row 99998, column 5 is missing"):
        mx.solve(features, targets)


def test_the_covariance_is_computed_late_but_never_wrongly(problem):
    features, targets = problem
    saved, stale = pickle.dumps(mx.solve(features, targets)), mx.solve(features, targets)
    assert len(saved) < features.nbytes / 4
    assert_allclose(
        pickle.loads(saved).covariance, np.cov(features.T, aweights=stale.p, ddof=0), rtol=1e-10
    )
    features *= 2
    with pytest.raises(ValueError, match="changed after solving"):
        stale.covariance


def test_concurrent_solves_agree_and_restore_blas(problem):
    before = threadpool_info()
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(lambda _: mx.solve(*problem, progress=False).p, range(8))
    assert_allclose(others, [first] * 7, rtol=1e-9)
    assert threadpool_info() == before


@pytest.mark.parametrize("offset", [0, 50, 1e6])
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_few_sweeps_at_any_offset_and_scale(problem, offset, scale):
    features, targets = problem
    plain = mx.solve(features, targets)
    moved = mx.solve((features + offset) * scale, (targets + offset) * scale)
    assert plain.n_iter <= 4 and moved.n_iter <= 8
    assert_allclose(moved.p, plain.p, rtol=1e-6)


def test_heavy_tails_take_few_steps():
    rng = np.random.default_rng(0)
    features = rng.standard_t(3, (300_000, 8))
    weights = np.exp(np.tanh(features) @ rng.normal(0, 0.2, 8))
    targets = weights @ features / weights.sum()
    solution = mx.solve(features, targets)
    assert solution.n_iter <= 7
    assert_allclose(solution.p @ features, targets, atol=3e-9)


def many_columns(kind):
    if kind.startswith("noisy"):
        features, values, sigma = ensemble(2500, 360)
        sigma *= {"noisy, sharp": 0.1}.get(kind, 3)
        if kind == "noisy, far":
            features, values = features + 1e6, values + 1e6
        if kind == "noisy, some exact":
            features[:, 1], values[:3], sigma[:3] = features[:, 0], 0.1, 0
        return features, mx.Noisy(values, sigma)
    features, lower, upper = hinges(3000, 320)
    if kind == "ranges, a face":
        lower[14], upper[14] = 0, 0
        lower[15], lower[:14] = 0, 0
    return features, mx.Between(lower, upper)


@pytest.mark.parametrize(
    "kind", ["noisy", "noisy, sharp", "noisy, far", "noisy, some exact", "ranges", "ranges, a face"]
)
def test_many_columns_agree_with_the_pipeline(kind, monkeypatch):
    (features, targets), prior = many_columns(kind), None
    if kind == "ranges":
        prior = np.arange(3000) % 5
    with monkeypatch.context() as patch:
        patch.setattr(driver, "solve_or_raise", None)
        quick = mx.solve(features, targets, prior=prior)
    monkeypatch.setattr(driver, "solve_many", lambda *_: None)
    usual = mx.solve(features, targets, prior=prior)
    assert_allclose(quick.p, usual.p, rtol=1e-5, atol=1e-12)
    assert_allclose(quick.bounds, usual.bounds, rtol=1e-6)
    assert (quick.status, quick.redundant) == (usual.status, usual.redundant)
    assert_array_equal(quick.excluded, usual.excluded)
    assert_allclose(quick.predict(features, prior=prior), quick.p, rtol=1e-6, atol=1e-300)


def test_many_impossible_ranges_are_refused():
    features, lower, upper = hinges(3000, 320)
    lower[5], upper[5] = upper[4] + 0.1, np.inf  # a hinge cannot exceed the one before it
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(features, mx.Between(lower, upper))
    assert 5 in caught.value.conflict and len(caught.value.conflict) == 2
