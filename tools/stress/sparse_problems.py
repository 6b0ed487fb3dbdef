"""Hand the same problem to the solver as each kind of states, and make wide sparse problems."""

import tempfile
from dataclasses import replace

import dask
import dask.array as da
import numpy as np
from scipy import sparse
from scipy.special import softmax

import maxent_nb as mx
from tools.stress.problems import Case


def as_sparse(features, targets, **options):
    return mx.solve(sparse.csc_array(features), targets, **options)


def as_memory_map(features, targets, **options):
    with tempfile.TemporaryFile() as file:
        mapped = np.memmap(file, float, "w+", shape=features.shape)
        mapped[:] = features
        mapped.flags.writeable = False
        return mx.solve(mapped, targets, **options)


def as_dask(features, targets, *, log_prior, **options):
    """Cut the features and the prior into different, uneven chunks."""
    lazy = da.from_array(features, (len(features) * 2 // 5 + 1, 3))
    with dask.config.set(scheduler="synchronous"):
        prior = da.from_array(log_prior, len(features) // 2 + 1) if log_prior.any() else None
        solution = mx.solve(lazy, targets, log_prior=prior, **options)
        return replace(solution, p=solution.p.compute(), excluded=np.asarray(solution.excluded))


def as_batch(features, targets, **options):
    """Solve beside two other problems, and report the batch's own numbers."""
    rows = [features.mean(axis=0), targets, 2 * features.max(axis=0) - features.min(axis=0)]
    batch = mx.solve_batch(features, rows, **options)
    if isinstance(outcome := batch[1], mx.MaxEntError):
        assert not batch.solved[1]
        raise outcome
    return replace(outcome, p=batch.p[1], status=batch.status[1], divergence=batch.divergence[1])


FORMS = {"sparse": as_sparse, "memory map": as_memory_map, "Dask": as_dask, "batch": as_batch}
WIDE_KINDS = (
    "interior",
    "zero shares",
    "face",
    "just inside",
    "just outside",
    "far outside",
    "contradiction",
    "ranges",
)


def categories(rng, n, sizes, skew=1.0):
    """Draw a full set of dummies for each of some variables, with levels of unequal frequency."""
    shares = [1 / np.arange(10.0, size + 10) ** skew for size in sizes]
    levels = np.column_stack([rng.choice(len(s), n, p=s / s.sum()) for s in shares])
    columns = (levels + np.cumsum([0, *sizes[:-1]])).ravel().astype(np.int32)
    starts = np.arange(0, len(columns) + 1, len(sizes), dtype=np.int32)
    return sparse.csr_array((np.ones(len(columns)), columns, starts), (n, sum(sizes)))


def wide_case(seed, n=8000):
    """Build a wide problem around its answer. Its last two columns make a slanted face."""
    rng, kind = np.random.default_rng(seed), WIDE_KINDS[seed % len(WIDE_KINDS)]
    dummies = categories(rng, n, rng.multinomial(500, [0.6, 0.3, 0.1]), rng.choice([0, 1]))
    numbers = sparse.random_array(
        (n, 20), density=0.02, rng=rng, data_sampler=lambda size: rng.standard_t(5, size)
    )
    outer = rng.random(n) < 0.3
    inner = outer & (rng.random(n) < 0.7)
    features = sparse.hstack([dummies, numbers, 1.0 * np.column_stack([outer, inner])], "csr")
    m, log_prior = features.shape[1], -rng.choice([0, 3, 10]) * rng.random(n)
    multipliers = rng.normal(0, 0.5, m) * (rng.random(m) < (0.5 if kind == "ranges" else 1))
    support = (
        inner == outer if kind in ("face", "just inside", "just outside") else np.ones(n, bool)
    )
    if kind == "zero shares":
        support = dummies[:, rng.choice(500, 5)].sum(axis=1) == 0
    p = softmax(np.where(support, log_prior - features @ multipliers, -np.inf))
    targets, outcome = p @ features, "optimal" if support.all() else "boundary"
    if kind == "just inside":
        targets += 1e-7 * (features.mean(axis=0) - targets)
        p, support, outcome = None, np.ones(n, bool), "optimal"
    elif kind in ("just outside", "far outside", "contradiction"):
        j, push = {"just outside": (-1, 1e-6), "far outside": (-1, 0.3)}.get(kind, (0, 1e-4))
        targets[j] += push
        p, outcome = None, "infeasible"
    scales = 10.0 ** rng.integers(-3, 4, m) if rng.random() < 0.5 else np.ones(m)
    targets, room = targets * scales, rng.choice([1e-4, 1e-2, np.inf], (2, m)) * scales
    if kind == "ranges":
        lower = np.where(multipliers < 0, targets, targets - room[0])
        targets = mx.Between(lower, np.where(multipliers > 0, targets, targets + room[1]))
    return Case(kind, sparse.csr_array(features * scales), targets, log_prior, outcome, support, p)
