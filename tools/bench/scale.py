"""Sparse features, batches, growing sizes, and a file of 4 GB in the temporary folder."""

import tempfile
from functools import partial

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

import maxent_nb as mx
from tools.bench.data import make_problem
from tools.bench.dense import PRODUCT
from tools.bench.timing import Contest
from tools.stress.sparse_problems import categories

solve = partial(mx.solve, progress=False)


def quasi_newton(features, targets, std, tol):
    """Run L-BFGS-B on the dual of the standardised features, until it meets `tol` or stalls."""

    def dual(x):
        scores = features @ (-x / std)
        top = scores.max()
        p = np.exp(scores - top)
        total = p.sum()
        return top + np.log(total) + x / std @ targets, (targets - p @ features / total) / std

    options = {"gtol": tol, "ftol": 0, "maxiter": 10_000}
    x = minimize(dual, 0 * std, jac=True, method="L-BFGS-B", options=options).x
    return softmax(features @ (-x / std))


def dummies(skew, tilt):
    rng = np.random.default_rng(0)
    features = categories(rng, 1_000_000, [6000, 3000, 900, 90, 10], skew)
    targets = softmax(features @ rng.normal(0, tilt, 10_000)) @ features
    shares = features.mean(axis=0)
    std = np.sqrt(shares * (1 - shares))

    def miss(p):
        return np.abs((p @ features - targets) / std).max()

    # The baseline stalls short of our default, so both are held to what it can reach.
    tol = max(1.01 * miss(quasi_newton(features, targets, std, 1e-9)), 1e-9)
    return Contest(
        lambda: solve(features, targets, tol=tol).p,
        miss,
        {"L-BFGS-B": lambda: quasi_newton(features, targets, std, tol)},
        {"ours at the default tolerance": partial(solve, features, targets)},
        nbytes=features.data.nbytes + features.indices.nbytes,
    )


def batch():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(50, 3))
    targets = softmax(rng.normal(0, 0.5, (10_000, 3)) @ features.T, axis=1) @ features
    loop = "a loop over solve"
    return Contest(
        lambda: mx.solve_batch(features, targets, progress=False).p,
        lambda p: np.abs((p @ features - targets) / features.std(axis=0)).max(),
        yardsticks={loop: lambda: [solve(features, row) for row in targets[:500]]},
        scales={loop: len(targets) / 500},
    )


def growing(n):
    features, targets = make_problem(n, 20)
    product = {PRODUCT: partial(np.matmul, features, np.ones(20))}
    return Contest(partial(solve, features, targets), yardsticks=product, nbytes=features.nbytes)


def mapped(n=50_000_000, m=20):
    block, targets = make_problem(n // 50, m)
    with tempfile.TemporaryFile() as file:
        features = np.memmap(file, np.float32, "w+", shape=(n, m))
    for k, part in enumerate(np.split(features, 50)):
        part[:] = block + np.random.default_rng(k).normal(0, 0.1, (len(block), 1))
    return Contest(partial(solve, features, targets), nbytes=features.nbytes)
