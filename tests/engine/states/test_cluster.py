"""Dask arrays and frames, on local threads and on a real cluster of two processes."""

import os
import pickle
from functools import partial

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_info

import maxent_nb as mx
from maxent_nb.base.parallel import quiet_arithmetic
from tools.bench.data import make_problem

FEATURES, TARGETS = make_problem(120_000, 6)
solve = partial(mx.solve, progress=False)


@pytest.fixture
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),  # for a worker that has died
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as c,
    ):
        yield c


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_worker_is_lost_in_mid_solve(client, tmp_path):
    np.save(tmp_path / "features.npy", FEATURES)

    def read(block_id=None):
        """Read a chunk. The worker that makes the twentieth read dies on the spot."""
        with open(tmp_path / "reads", "ab", buffering=0) as log:
            log.write(b".")
            if log.tell() == 20:
                os._exit(1)
        first = 30_000 * block_id[0]
        return np.load(tmp_path / "features.npy", mmap_mode="r")[first : first + 30_000].copy()

    lazy = da.map_blocks(read, chunks=((30_000,) * 4, (6,)), meta=np.empty((0, 0)))
    workers = set(client.nthreads())
    wounded = solve(lazy, TARGETS)
    assert len(workers) == 2 and workers - set(client.nthreads())
    assert isinstance(wounded.p, da.Array)
    assert_array_equal(wounded.multipliers, solve(lazy, TARGETS).multipliers)
    assert_allclose(wounded.p.compute(), solve(FEATURES, TARGETS).p, rtol=1e-7)
    with pytest.raises(mx.InfeasibleError):
        solve(lazy, TARGETS + 50)


def test_a_filtered_frame_from_parquet(tmp_path):
    frame = pd.DataFrame(FEATURES, columns=list("abcdef")).astype({"d": bool, "e": "Int8"})
    frame["base"] = np.arange(len(frame)) % 3
    dd.from_pandas(frame, npartitions=5).to_parquet(tmp_path)
    lazy = dd.read_parquet(tmp_path)
    lazy, frame = lazy[lazy["a"] < 2], frame[frame["a"] < 2]
    columns, targets = list("abde"), {"e": 0.0, "d": 0.5, "b": mx.Between(0.1), "a": -0.3}
    there = solve(lazy[columns], targets, prior=lazy["base"])
    here = solve(frame[columns], targets, prior=frame["base"])
    assert there.status == "boundary" and there.binding == here.binding
    assert_array_equal(there.excluded, here.excluded)
    assert_allclose(there.p.compute(), here.p, rtol=1e-7)
    assert_allclose(there.multipliers["a"], here.multipliers["a"], rtol=1e-7)
    assert_allclose([there.expect(lazy["c"]), there.expect(frame["c"])], here.expect(frame["c"]))
    assert_allclose(there.covariance, here.covariance, atol=1e-8)
    assert_allclose(there.predict(lazy, prior=lazy["base"]), here.p, rtol=1e-7)


def test_every_summary_agrees_with_no_prior():
    there, here = solve(da.from_array(FEATURES, (50_000, 6)), TARGETS), solve(FEATURES, TARGETS)
    for name in ("entropy", "divergence", "bounds", "effective_size", "log_partition", "moments"):
        assert_allclose(getattr(there, name), getattr(here, name), rtol=1e-7, err_msg=name)


def test_dask_threads_do_not_keep_hold_of_blas():
    solve(da.from_array(FEATURES, (50_000, 6)), TARGETS).p.compute()
    with quiet_arithmetic():
        assert {i["num_threads"] for i in threadpool_info() if i["user_api"] == "blas"} <= {1}


def test_observed_counts_and_check():
    lazy, counts = da.from_array(FEATURES, (50_000, 4)), np.arange(len(FEATURES)) % 7
    found = solve(lazy, mx.Observed(da.from_array(counts, 9999)))
    assert_allclose(found.moments, np.average(FEATURES, 0, counts), atol=1e-8)
    assert mx.check(lazy, TARGETS, progress=False).rank == 6


def test_rows_in_another_order_are_refused():
    frame = pd.DataFrame({"x": [1.0, 2, 3, 4]})
    lazy = dd.from_pandas(frame, npartitions=2)
    solution = pickle.loads(pickle.dumps(solve(lazy, 3, prior=frame["x"])))
    assert_allclose(solution.p, [0.1, 0.2, 0.3, 0.4])
    assert_allclose(solution.covariance, 1)
    with pytest.raises(ValueError, match="in their order"):
        solve(lazy, 3, prior=frame["x"][::-1])
    with pytest.raises(ValueError, match="in their order"):
        solution.expect(lazy.sort_values("x", ascending=False)["x"])


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="row 3, column 0 is missing"):
        solve(da.from_array(np.ma.masked_equal([1.0, 2, 3, -999], -999), 2), 2)
    spoiled = FEATURES.copy()
    spoiled[70_001, 2] = np.nan
    with pytest.raises(ValueError, match="row 70001, column 2 is missing"):
        solve(da.from_array(spoiled, (50_000, 6)), TARGETS)
    lazy = da.from_array(FEATURES, (50_000, 6))
    with pytest.raises(ValueError, match="prior, row 0 is negative"):
        solve(lazy, TARGETS, prior=da.arange(-1, len(FEATURES) - 1, chunks=999))
    with pytest.raises(TypeError, match="another method"):
        solve(lazy, TARGETS, method="bfgs")
