"""Time ranges of targets beside CVXPY and entropy-pooling.

Usage: python -m tools.bench_uncertain [--save]
"""

from functools import partial

import cvxpy as cp
import numpy as np
from entropy_pooling import ep

import maxent_nb as mx
from tools.markets import option_chain, scenario_views
from tools.timing import compare, run


def ours(features, lower, upper):
    return mx.solve(features, mx.Between(lower, upper), progress=False).p


def clarabel(features, lower, upper):
    p = cp.Variable(len(features))
    limits = [cp.sum(p) == 1, features.T @ p >= lower, features.T @ p <= upper]
    cp.Problem(cp.Maximize(cp.sum(cp.entr(p))), limits).solve(solver="CLARABEL")
    return p.value


def pooling(features, lower, upper, method):
    """Lay the views out as entropy-pooling wants them, and return the call to time."""
    n, exact = len(features), lower == upper
    capped, floored = ~exact & np.isfinite(upper), ~exact & np.isfinite(lower)
    equal = np.vstack([np.ones(n), features.T[exact]]), np.append(1, lower[exact])[:, None]
    at_most = (
        np.vstack([features.T[capped], -features.T[floored]]),
        np.append(upper[capped], -lower[floored])[:, None],
    )
    return partial(ep, np.full((n, 1), 1 / n), *equal, *at_most, method=method)


def miss(features, lower, upper, p):
    """Return the largest distance of a mean from its range, in standard deviations."""
    means = np.ravel(p) @ features / np.sum(p)
    return (np.abs(means - means.clip(lower, upper)) / features.std(axis=0)).max()


def measure():
    chain, views = option_chain(), scenario_views()
    on_chain = {
        "maxent_nb": partial(ours, *chain),
        "cvxpy with Clarabel": partial(clarabel, *chain),
    }
    on_views = {"maxent_nb": partial(ours, *views)}
    on_views |= {
        f"entropy-pooling, {method}": pooling(*views, method) for method in ("TNC", "L-BFGS-B")
    }
    return [
        *compare("342 option quotes, 801 prices", on_chain, partial(miss, *chain)),
        *compare("20 views, 100,000 scenarios", on_views, partial(miss, *views)),
    ]


if __name__ == "__main__":
    run(measure, "benchmarks_uncertain.json", __doc__)
