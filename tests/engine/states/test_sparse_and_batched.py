"""Sparse, memory-mapped and batched problems keep the promise of dense ones."""

import _thread
import pickle
import signal
import threading
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.special import softmax
from threadpoolctl import threadpool_info

import maxent_nb as mx
from maxent_nb.base.parallel import _n_threads
from tools.bench.data import make_problem
from tools.stress.sparse import KINDS, judge_seed
from tools.stress.sparse_problems import categories


def peak_of(call):
    tracemalloc.start()
    try:
        result = call()
        return tracemalloc.get_traced_memory()[1], result
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("seed", range(8 * len(KINDS)))
def test_every_kind_of_states_on_every_kind_of_problem(seed):
    assert judge_seed(seed)[2:] == ("right", [])


@pytest.fixture(scope="module")
def wide():
    rng = np.random.default_rng(0)
    features = categories(rng, 100_000, [6000, 900, 90, 10])
    p = softmax(features @ rng.normal(0, 0.5, 7000))
    return features, p @ features, p


def test_a_wide_problem_stays_sparse(wide):
    features, targets, p = wide
    before = features.copy()
    peak, solution = peak_of(lambda: mx.solve(features, targets, progress=False))
    assert peak < 4 * features.data.nbytes and (features != before).nnz == 0
    assert_allclose(solution.p, p, rtol=1e-5)
    assert solution.status == "optimal"
    assert_allclose(solution.predict(features[:9]), solution.p[:9])
    assert_allclose(solution.expect(features), solution.moments, atol=1e-15)
    assert len(pickle.dumps(solution)) < 4 * features.data.nbytes


def test_rounded_shares_are_met_within_the_tolerance(wide):
    features, targets, _ = wide
    assert mx.solve(features, targets.round(11), progress=False).miss <= 1e-9


def test_shares_that_do_not_sum_to_one_are_refused(wide):
    features, targets, _ = wide
    wrong = targets + 1e-3 * (np.arange(7000) == 6000)
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(features, wrong, progress=False)
    c = caught.value.certificate
    assert c @ wrong > (features @ c).max()
    assert set(caught.value.conflict) <= set(range(6000, 6900))


def test_a_sparse_frame_keeps_its_labels():
    towns = pd.Series(np.random.default_rng(0).integers(400, size=9000), np.arange(9000) + 5)
    dummies, shares = pd.get_dummies(towns, "town", sparse=True), np.full(400, 1 / 400)
    solution = mx.solve(dummies, pd.Series(shares, dummies.columns)[::-1])
    assert_allclose(solution.p.groupby(towns).sum(), shares, rtol=1e-7)
    assert_allclose(solution.covariance, np.diag(shares) - np.outer(shares, shares), atol=1e-9)


def test_a_bad_sparse_entry_is_named():
    features = sparse.lil_array((5000, 600))
    features[17, 3], features[4000, 599] = 1, np.nan
    with pytest.raises(ValueError, match="row 4000, column 599 is missing"):
        mx.solve(features, np.zeros(600))


def test_only_the_default_method_goes_past_the_dense_limit(wide):
    with pytest.raises(ValueError, match="past the limit of 5,000"):
        mx.solve(*wide[:2], method="bfgs")


def test_a_single_precision_map_is_never_copied(tmp_path):
    matrix, targets = make_problem(500_000, 40)
    np.save(tmp_path / "features.npy", matrix.astype(np.float32))
    mapped = np.load(tmp_path / "features.npy", mmap_mode="r")
    for wanted in (targets, mx.Between(targets - 1e-3, targets + 1e-3)):
        peak, solution = peak_of(lambda w=wanted: mx.solve(mapped, w, progress=False))
        assert peak < mapped.nbytes / 2
        assert_allclose(solution.p @ mapped.astype(float), solution.targets, atol=2e-9)


@pytest.mark.skipif(_n_threads() < 2, reason="needs a helper thread")
def test_an_interrupt_leaves_no_thread():
    matrix, targets = make_problem(400_000, 20)
    threads, blas, reads = threading.enumerate(), threadpool_info(), []

    def count(frame, event, _):
        """Send what Ctrl-C does, when a helper thread starts its thirtieth block."""
        if event == "call" and frame.f_code.co_name == "score" and len(reads) < 30:
            reads.append(frame.f_code)
            if len(reads) == 30:
                _thread.interrupt_main()

    # A shell starts its background jobs with Ctrl-C ignored, and Python keeps it so.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.setprofile(count)
    try:
        with pytest.raises(KeyboardInterrupt):
            mx.solve(matrix, targets, progress=False)
    finally:
        threading.setprofile(None)
        signal.signal(signal.SIGINT, handler)
    assert threading.enumerate() == threads and threadpool_info() == blas


@pytest.mark.parametrize("width", [0, 0.05])
def test_a_batch_agrees_with_a_loop(width):
    rng = np.random.default_rng(1)
    features, prior = (
        rng.normal(size=(30, 3)) * [1, 1e4, 1e-3],
        rng.random(30) * (rng.random(30) > 0.1),
    )
    middle = rng.normal(0, 0.8, (150, 3)) * features.std(axis=0)
    middle[0] = features[np.where(prior > 0, features[:, 0], -9).argmax()]
    lower, upper = middle - width * features.std(axis=0), middle + width * features.std(axis=0)
    batch = mx.solve_batch(features, mx.Between(lower, upper) if width else middle, prior=prior)
    assert {"optimal", "infeasible"} <= set(batch.status)
    for row, outcome in enumerate(batch):
        try:
            alone = mx.solve(features, mx.Between(lower[row], upper[row]), prior=prior)
        except mx.InfeasibleError:
            assert isinstance(outcome, mx.InfeasibleError) and batch.status[row] == "infeasible"
            assert np.isnan(batch.p[row]).all()
        else:
            assert batch.status[row] == alone.status == outcome.status
            assert_allclose(batch.p[row], alone.p, atol=1e-7)
            assert_allclose(batch.divergence[row], alone.divergence, atol=1e-7)


def test_a_batch_matches_columns_by_name_and_keeps_its_own_features():
    faces = np.arange(1.0, 7.0)
    features = pd.DataFrame({"x": faces, "odd": faces % 2})
    batch = mx.solve_batch(features, pd.DataFrame({"odd": [0.5, 0.2], "x": [3.5, 4.5]}))
    features["x"] = 0.0
    assert_allclose(batch.moments, [[3.5, 0.5], [4.5, 0.2]])
    assert_array_equal(batch[-1].multipliers.index, ["x", "odd"])
    with pytest.raises(ValueError, match="a row for each problem and 2 columns"):
        mx.solve_batch(features.to_numpy(), [3.5, 0.5])
