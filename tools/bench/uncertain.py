"""Ranges and noisy targets, beside CVXPY, entropy-pooling and bussilab."""

from functools import partial

import numpy as np
from bussilab.maxent import maxent
from entropy_pooling import ep

import maxent_nb as mx
from tools.bench.data import ensemble, hinges
from tools.bench.dense import clarabel, range_miss
from tools.bench.timing import Contest
from tools.stress.markets import option_chain, scenario_views


def ours(features, lower, upper):
    return mx.solve(features, mx.Between(lower, upper), progress=False).p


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


def options():
    chain = option_chain()
    peers = {"CVXPY": partial(clarabel, *chain)}
    return Contest(partial(ours, *chain), partial(range_miss, *chain), peers)


def views():
    stated = scenario_views()
    peers = {f"entropy-pooling, {way}": pooling(*stated, way) for way in ("TNC", "L-BFGS-B")}
    return Contest(partial(ours, *stated), partial(range_miss, *stated), peers)


def noisy(n, m):
    features, values, sigma = ensemble(n, m)

    def miss(found):
        means, aim = found[0] @ features, values + sigma**2 * found[1]
        return (np.abs(means - aim) / features.std(axis=0)).max()

    def by_us():
        solution = mx.solve(features, mx.Noisy(values, sigma), progress=False)
        return solution.p, solution.multipliers

    def by_bussilab():
        found = maxent(features, values, l2=sigma**2)
        return np.exp(found.logW_ME), found.lambdas

    return Contest(by_us, miss, {"bussilab": by_bussilab}, nbytes=features.nbytes)


def few_bind(n, m):
    features, lower, upper = problem = hinges(n, m)
    held = list(mx.solve(features, mx.Between(lower, upper), progress=False).binding)
    alone = partial(ours, features[:, held].copy(), lower[held], upper[held])
    return Contest(
        partial(ours, *problem),
        partial(range_miss, *problem),
        yardsticks={f"only the {len(held)} that bind": alone},
        nbytes=features.nbytes,
    )
