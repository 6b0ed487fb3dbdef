"""Check correlated noise, soft bounds and free totals against constructed optima, and CVXPY.

Usage: python -m tools.stress.noisy [problems] [--save]

Each problem starts from its answer: we choose the multipliers, and then targets for which those
meet the optimality conditions. An impossible one starts from its certificate.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import kl_div

import maxent_nb as mx
from tools.stress.results import SAVE_HELP, save

SHAPES = {"dense": (80, 9), "squat": (12, 20), "many": (12_000, 160), "wide": (30_000, 200)}
CASES = [
    *product(["solve"], SHAPES, ["inside", "face", "limits"]),
    *product(["solve_measure"], SHAPES, ["inside", "face", "outside"]),
]


class Problem(NamedTuple):
    features: object
    prior: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    hard: int  # the columns before this one have no noise
    covariance: np.ndarray
    limits: tuple | None
    answer: np.ndarray
    objective: float

    @property
    def targets(self):
        k = self.hard
        soft = mx.Noisy(mx.Between(self.lower[k:], self.upper[k:]), covariance=self.covariance)
        return [mx.Between(self.lower[:k], self.upper[:k]), soft]


def draw_features(rng, shape, signed):
    """Draw features in all sorts of units. The first is never negative, and often zero."""
    n, m = SHAPES[shape]
    if shape == "wide":
        return sparse.random_array((n, m), density=0.01, rng=rng, format="csr"), np.ones(m)
    features = (
        rng.normal(size=(n, m)) if signed else rng.random((n, m)) * (rng.random((n, m)) < 0.6)
    )
    features[:, 0] = np.abs(features[:, 0]) * (np.arange(n) % 3 == 0)
    unit = 10 ** rng.uniform(-4, 4, m)
    return features * unit, unit


def draw(rng, call, shape, position):
    """Construct a problem with its optimum. On a face, the first target is zero."""
    features, unit = draw_features(rng, shape, rng.random() < 0.5)
    (n, m), hard = features.shape, int(rng.integers(2, 5))
    x = rng.normal(size=m) * (rng.random(m) < 0.7) / unit * (1 if shape == "wide" else 1.5 / m**0.5)
    prior = rng.lognormal(size=n) * 10 ** rng.uniform(-5, 5)
    scores, limits = np.exp(-(features @ x)), None
    if position == "face":
        scores *= features @ (np.arange(m) == 0) == 0
    if call == "solve":
        prior /= prior.sum()
        if position == "limits":
            scores = np.clip(scores, *np.quantile(scores, [0.15, 0.85]))
            limits = tuple(np.array([scores.min(), scores.max()]) / (prior @ scores))
        scores /= prior @ scores
    answer = prior * scores
    total, means = answer.sum(), answer @ features
    mixing = rng.normal(size=(m - hard, 3))
    covariance = mixing @ mixing.T + 10 ** rng.uniform(-4, 0) * np.eye(m - hard)
    covariance *= np.outer(unit[hard:], unit[hard:]) * total * 10 ** rng.uniform(-4, 0)
    shift = covariance @ x[hard:]
    ends = means - np.append(np.zeros(hard), shift)
    widths = rng.choice([0.01, 1, np.inf], (2, m)) * unit * total
    below, above = np.where(rng.random(m) < 0.6, widths, 0)
    lower, upper = np.where(x < 0, ends, ends - below), np.where(x > 0, ends, ends + above)
    if position == "face":
        lower[0] = upper[0] = 0
    objective = kl_div(answer, prior).sum() + x[hard:] @ shift / 2
    return Problem(features, prior, lower, upper, hard, covariance, limits, answer, objective)


def made_impossible(rng, problem):
    """Make the first feature at least the second in every state, but not in its total."""
    features = sparse.lil_array(problem.features)
    features[:, [0]] = abs(features[:, [0]]) + features[:, [1]]
    features = features.tocsr() if sparse.issparse(problem.features) else features.toarray()
    lower, upper = problem.lower.copy(), problem.upper.copy()
    size = (problem.answer @ abs(features))[:2].sum()
    lower[1] = upper[1] = (problem.answer @ features)[1]
    lower[0], upper[0] = -np.inf, lower[1] - size * 10 ** rng.uniform(-4, 0)
    return problem._replace(features=features, lower=lower, upper=upper)


def is_proof(problem, vector):
    """Check that a vector scores no state above zero, and every allowed total above it."""
    used = vector != 0
    corner = np.where(vector > 0, problem.lower, problem.upper)
    rounding = 1e-12 * (abs(problem.features) @ np.abs(vector))
    beaten = (problem.features @ vector <= rounding).all()
    return beaten and not used[problem.hard :].any() and vector[used] @ corner[used] > 0


def by_cvxpy(problem, call):
    """Return the least objective, or None if CVXPY is unsure."""
    import cvxpy as cp

    total, k = problem.answer.sum(), problem.hard
    unit = np.abs(problem.features).max(axis=0)
    prior, a, z = problem.prior / total, cp.Variable(len(problem.prior)), cp.Variable(len(unit) - k)
    root = np.linalg.cholesky(problem.covariance / total) / unit[k:, None]
    ends = a @ (problem.features / unit) - cp.hstack([np.zeros(k), root @ z])
    lower, upper = problem.lower / total / unit, problem.upper / total / unit
    rules = [ends[np.isfinite(lower)] >= lower[np.isfinite(lower)]]
    rules += [ends[np.isfinite(upper)] <= upper[np.isfinite(upper)]]
    rules += [cp.sum(a) == 1] * (call == "solve")
    if problem.limits:
        rules += [a >= problem.limits[0] * prior, a <= problem.limits[1] * prior]
    program = cp.Problem(cp.Minimize(cp.sum(cp.kl_div(a, prior)) + cp.sum_squares(z) / 2), rules)
    try:
        program.solve(solver="CLARABEL")
    except (cp.SolverError, ValueError):
        return None
    return total * program.value if program.status == "optimal" and program.value < np.inf else None


def judge(seed, second_opinion=True):
    """Solve one problem, and return its case with "right", "wrong" or "gave up"."""
    call, shape, position = case = CASES[seed % len(CASES)]
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings(action="ignore"):
        problem = draw(rng, *case)
        problem = made_impossible(rng, problem) if position == "outside" else problem
        options = {"ratio_limits": problem.limits} if problem.limits else {}
        try:
            found = getattr(mx, call)(
                problem.features, problem.targets, prior=problem.prior, **options
            )
        except mx.InfeasibleError as error:
            right = position == "outside" and is_proof(problem, error.certificate)
            return case, "right" if right else "wrong"
        except mx.ConvergenceError:
            return case, "gave up"
        asked = second_opinion and shape == "dense" and position != "outside"
        second = by_cvxpy(problem, call) if asked else None
    amounts, total = found.p if call == "solve" else found.amounts, problem.answer.sum()
    scale = total + problem.objective
    right = (
        position != "outside"
        and np.abs(amounts - problem.answer).sum() <= 1e-5 * total
        and abs(found.objective - problem.objective) <= 1e-6 * scale
        and (second is None or abs(found.objective - second) <= 1e-4 * scale)
    )
    return case, "right" if right else "wrong"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=int, nargs="?", default=10 * len(CASES))
    parser.add_argument("--save", action="store_true", help=SAVE_HELP)
    args, counts = parser.parse_args(), {"right": 0, "gave up": 0, "wrong": 0}
    with ProcessPoolExecutor() as pool:
        for seed, (case, verdict) in enumerate(pool.map(judge, range(args.problems))):
            counts[verdict] += 1
            if verdict != "right":
                print(f"seed {seed}, {', '.join(case)}: {verdict}", flush=True)
    print(counts)
    if args.save:
        save("correlated noise and free totals", counts)
    sys.exit(counts["right"] < args.problems)


if __name__ == "__main__":
    main()
