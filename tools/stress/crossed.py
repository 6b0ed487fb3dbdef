"""Cross the kinds of states, targets and limits with the targets' position, and check each result.

Each problem is built around its answer, so no solver is trusted.

Usage: python -m tools.stress.crossed [count] [--first SEED]
"""

import warnings
from itertools import product

import dask
import dask.array as da
import numpy as np
from scipy import optimize, sparse

import maxent_nb as mx
from tools.stress import general
from tools.stress.sparse_problems import categories

STATES = ("dense", "sparse", "wide", "Dask", "batch")
TARGETS = ("exact", "ranges", "ball", "noisy")
POSITIONS = ("inside", "face", "outside")
CROSSED = [
    kind
    for kind in product(STATES, TARGETS, ("no limits", "limits"), POSITIONS)
    if kind[::2] != ("batch", "limits")  # solve_batch has no such argument
]


def make_features(rng, wide):
    """Draw dummies and numbers. The last column is one only where the one before it is."""
    n = 7000 if wide else 400
    dummies = categories(rng, n, [300, 70, 10] if wide else [5, 3], skew=0).toarray()
    numbers = (
        rng.standard_t(5, (n, 3)) * (rng.random((n, 3)) < 0.5) * 10.0 ** rng.integers(-2, 3, 3)
    )
    outer = rng.random(n) < 0.4
    return np.column_stack([dummies, numbers, outer, outer & (rng.random(n) < 0.8)])


def clipped_tilt(prior, scores, limits):
    def weights(shift):
        return prior * np.clip(np.exp(scores - shift), *limits)

    return weights(optimize.brentq(lambda s: weights(s).sum() - 1, -50, 50, xtol=1e-15))


def extreme_weights(prior, scores, limits):
    """Give each state its least weight, and spend the rest on the highest scores."""
    (low, high), order = limits, np.argsort(-scores)
    spent = np.minimum(np.cumsum(np.minimum((high - low) * prior[order], 1)), 1 - low)
    weights = low * prior
    weights[order] += np.diff(spent, prepend=0)
    return weights


def place_targets(rng, kind, means, multipliers, std):
    """Put targets where the optimality conditions hold. The last two are always exact."""
    own, pull, std = means[:-2], multipliers[:-2], std[:-2]
    if kind == "ranges":
        room = rng.choice([1e-3, 0.1, np.inf], (2, len(own))) * std
        own = mx.Between(
            np.where(pull < 0, own, own - room[0]), np.where(pull > 0, own, own + room[1])
        )
    elif kind == "ball":
        radius = rng.choice([0.01, 0.1]) * np.median(std)
        own = mx.Ball(own - radius * pull / np.linalg.norm(pull), radius)
    elif kind == "noisy":
        sigma = rng.choice([0.01, 0.3], len(own)) * std
        own = mx.Noisy(own - sigma**2 * pull, sigma)
    return list(means) if kind == "exact" else [own, *means[-2:]]


def make_case(seed, states, kind, limited, position):
    rng = np.random.default_rng(seed)
    features = make_features(rng, states == "wide")
    (n, m), std = features.shape, features.std(axis=0)
    prior = np.exp(rng.normal(0, rng.choice([0, 0.7]), n))
    prior /= prior.sum()
    limits = (0.0, np.inf)
    if limited == "limits":
        limits = (0.0 if position == "face" else rng.choice([0, 0.3, 0.6]), rng.choice([1.6, 3]))
    multipliers = rng.normal(0, 0.3, m) / np.where(
        np.isin(features, (0, 1)).all(axis=0), 1, 3 * std
    )
    multipliers[1:] *= rng.random(m - 1) < (0.5 if kind == "ranges" else 1)
    slant = features[:, -1] - features[:, -2]
    allowed = (slant == 0) | (position != "face")
    p = clipped_tilt(prior * allowed, -features @ multipliers, limits)
    means = p @ features
    if position == "outside":
        edge = clipped_tilt(prior, 30 * slant - features @ multipliers, limits)
        means, p = edge @ features, None
        means[-1] = means[-2] + extreme_weights(prior, slant, limits) @ slant + 1e-6
    targets = place_targets(rng, kind, means, multipliers, std)
    return features, targets, prior, limits, p, allowed


def solved(states, features, targets, prior, limits):
    options = {"prior": prior, "progress": False}
    if states == "batch":
        names = [f"x{j}" for j in range(features.shape[1])]
        first = targets[0]
        if not np.isscalar(first):
            first = type(first)(*(np.array([v, v]) for v in vars(first).values() if v is not None))
        keys = names if np.isscalar(first) else [tuple(names[:-2]), *names[-2:]]
        rows = dict(zip(keys, [first, *targets[1:]], strict=True))
        outcome = mx.solve_batch(dict(zip(names, features.T, strict=True)), rows, **options)[-1]
        if isinstance(outcome, mx.MaxEntError):
            raise outcome
        return outcome
    if states != "dense":
        features = (
            da.from_array(features, (170, -1)) if states == "Dask" else sparse.csr_array(features)
        )
    limits = None if limits == (0, np.inf) else limits
    return mx.solve(features, targets, ratio_limits=limits, **options)


def least_score(targets, vector):
    """Return the least of ``vector @ t`` over the targets."""
    if np.isscalar(own := targets[0]):
        return vector @ targets
    head, tail = vector[:-2], vector[-2:] @ targets[-2:]
    if isinstance(own, mx.Noisy):
        return -np.inf if head.any() else tail
    if isinstance(own, mx.Ball):
        return tail + head @ own.center - own.radius * np.linalg.norm(head)
    return tail + head @ np.where(head > 0, own.lower, np.where(head < 0, own.upper, 0))


def faults_of(seed, states, kind, limited, position):
    features, targets, prior, limits, p, allowed = make_case(seed, states, kind, limited, position)
    try:
        solution = solved(states, features, targets, prior, limits)
    except mx.InfeasibleError as error:
        vector = np.asarray(error.certificate)
        if error.ratio_limits is not None:
            solved(states, features, targets, prior, error.ratio_limits)
        best = extreme_weights(prior, features @ vector, limits) @ features @ vector
        checks = {"refused": p is None, "false certificate": least_score(targets, vector) > best}
    else:
        if p is None:
            return ["an impossible problem was solved"]
        # Each set's last dummy is implied, if the set is exact.
        implied = {"exact": 3 if states == "wide" else 2}.get(kind, 0)
        checks = {
            "wrong probabilities": np.abs(np.asarray(solution.p) - p).sum() < 1e-6,
            "wrong status": solution.status == ("optimal" if allowed.all() else "boundary"),
            "wrong zeros": np.array_equal(np.asarray(solution.excluded), np.flatnonzero(~allowed)),
            "wrong redundant": len(solution.redundant) == implied,
        }
    return [fault for fault, right in checks.items() if not right]


def judge_seed(seed):
    kind = CROSSED[seed % len(CROSSED)]
    try:
        with warnings.catch_warnings(action="error"), dask.config.set(scheduler="synchronous"):
            faults = faults_of(seed, *kind)
    except mx.ConvergenceError as error:
        return seed, kind[0], "gave up", [*kind, str(error)]
    except mx.InfeasibleError:
        faults = ["the wider limits do not work"]
    return seed, kind[0], "wrong" if faults else "right", faults and [*kind, *faults]


if __name__ == "__main__":
    general.run_all(
        "states, targets and limits crossed", judge_seed, STATES, 5 * len(CROSSED), __doc__
    )
