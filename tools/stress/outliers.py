"""Solve problems with outliers, near dependence and tangent regions, by every route.

Usage: python -m tools.stress.outliers [count] [--first SEED]
"""

import warnings
from functools import partial

import numpy as np
from scipy import sparse

import maxent_nb as mx
from tools.stress.general import run_all
from tools.stress.outlier_problems import ROLES, dependent_case, outlier_case, tangent_case
from tools.stress.sparse_problems import as_batch, as_dask, categories

CLOSE = 1e-6  # of the mean distance of a feature from its mean, under the true answer


def answer_faults(case, solution):
    """List what is false in an answer. The yardstick is the true answer's own spread."""
    p, optimum = np.asarray(solution.p), case.objective(case.p)
    means, truth = p @ case.features, case.p @ case.features
    allowance = CLOSE * (case.p @ np.abs(case.features - truth)) + 1e-12 * (1 + np.abs(truth))
    slack, dependent = 1e-9 * (1 + optimum), case.kind == "near dependence"
    checks = {
        "a mean is wrong": (np.abs(means - truth) <= allowance).all(),
        "moments is not the means": (np.abs(solution.moments - means) <= allowance).all(),
        "wrong probabilities": np.abs(p - case.p).sum() < (1e-3 if dependent else 1e-5),
        "the bounds miss the optimum": solution.bounds[0] - slack
        <= optimum
        <= solution.bounds[1] + slack,
        "wrong excluded states": np.array_equal(solution.excluded, np.flatnonzero(~case.support)),
        "wrong status": (solution.status == "optimal") == case.support.all(),
    }
    return [fault for fault, holds in checks.items() if not holds]


def case_faults(case, solve=mx.solve):
    exact = not (case.sigma.any() or case.radius or (case.lower < case.upper).any())
    targets = case.lower if exact else case.targets
    try:
        solution = solve(case.features, targets, log_prior=case.log_prior, progress=False)
    except mx.InfeasibleError as error:
        if case.p is not None:
            return ["a feasible problem was refused"]
        proved = case.least_score(error.certificate) > (case.features @ error.certificate).max()
        return [] if proved else ["the certificate fails"]
    return (
        ["an impossible problem was answered"] if case.p is None else answer_faults(case, solution)
    )


def _dense(make, roles, rng, solve=mx.solve):
    return case_faults(make(rng, rng.choice(roles)), solve)


def _large(rng):
    return case_faults(outlier_case(rng, rng.choice(ROLES), (rng.integers(120_000, 150_000), 5)))


def _marked_costs(rng, size):
    """Draw costs, some of which say "no path", and the weights that a deterrence gives them."""
    cost = 30 * rng.random(size)
    cost[rng.random(size) < rng.choice([0.01, 0.1, 0.3])] = 10.0 ** rng.choice([6, 9, 12, 20, 99])
    return cost, np.exp(-rng.uniform(0.02, 0.2) * cost)


def _weight_faults(found, truth, cost):
    found, truth = np.ravel(found) / np.sum(found), truth.ravel() / truth.sum()
    wrong_cost = abs(found @ cost.ravel() / (truth @ cost.ravel()) - 1) > CLOSE
    return ["the mean cost is wrong"] * bool(wrong_cost) + ["wrong weights"] * bool(
        np.abs(found - truth).sum() > 1e-5
    )


def _table(rng):
    zones = rng.choice([8, 30, 100])
    cost, trips = _marked_costs(rng, (zones, zones))
    trips *= np.outer(*rng.uniform(1, 9, (2, zones)))
    margins, mean = {0: trips.sum(axis=1), 1: trips.sum(axis=0)}, np.average(cost, weights=trips)
    fit = mx.fit_table(np.ones_like(cost), margins, cost=cost, mean_cost=mean, progress=False)
    return _weight_faults(fit.table, trips, cost)


def _survey(rng):
    n, levels = rng.integers(2000, 5000), rng.choice([3, 200])
    town, (cost, weights) = np.arange(n) % levels, _marked_costs(rng, n)
    weights *= rng.uniform(1, 2, levels)[town]
    mean, margin = np.average(cost, weights=weights), dict(enumerate(np.bincount(town, weights)))
    options = [{}, {"ratio_limits": (0, 1e3)}, {"means": {"cost": mx.Between(upper=mean)}}]
    options = {"means": {"cost": mean}, "progress": False} | options[rng.integers(3)]
    raked = mx.rake({"town": town, "cost": cost}, {"town": margin}, **options)
    return _weight_faults(raked.weights, weights, cost)


def _limited(rng):
    """Cap the weights, and scale the rest to make up the total."""
    cost, weights = _marked_costs(rng, rng.integers(50, 2000))
    p = np.minimum(weights, np.quantile(weights, 0.9))
    p /= p.sum()
    solution = mx.solve(cost, p @ cost, ratio_limits=(0, p.max() * len(p)), progress=False)
    return _weight_faults(solution.p, p, cost)


def _wide(rng):
    cost, weights = _marked_costs(rng, 8000)
    features = sparse.hstack([categories(rng, 8000, [400, 100]), cost[:, None]], "csr")
    p = weights * np.exp(features @ np.append(rng.normal(0, 0.3, 500), 0))
    solution = mx.solve(features, p @ features / p.sum(), progress=False)
    return _weight_faults(solution.p, p, cost)


def _density(rng):
    """Past x = 1 the cost is huge, so the answer is an exponential density on (0, 1)."""
    huge, rate = 10.0 ** rng.choice([6, 9, 12, 20, 99]), rng.uniform(0.5, 5)
    mean = 1 / rate - 1 / np.expm1(rate)
    target = [mean, mx.Between(upper=mean), mx.Noisy(mean - 0.01 * rate, 0.1)][rng.integers(3)]
    density = mx.solve_density(
        [lambda x: np.where(x < 1, x, huge)], [target], support=(0, 2), breakpoints=[1]
    )
    return ["wrong multiplier"] * bool(abs(density.multipliers[0] / rate - 1) > 1e-5)


KINDS = {
    "outliers": partial(_dense, outlier_case, ["exact"]),
    "outliers, ranges": partial(_dense, outlier_case, ROLES[1:]),
    "outliers, batch": partial(_dense, outlier_case, ["exact"], solve=as_batch),
    "outliers, limits": _limited,
    "outliers, table": _table,
    "outliers, survey": _survey,
    "outliers, density": _density,
    "near dependence": partial(_dense, dependent_case, ["exact", *ROLES]),
    "tangent ranges": partial(_dense, tangent_case, ["between"]),
    "tangent ball": partial(_dense, tangent_case, ["ball"]),
}
SLOW_KINDS = {
    "outliers, large": _large,
    "outliers, wide": _wide,
    "outliers, Dask": partial(_dense, outlier_case, ROLES, solve=as_dask),
}
ORDER = [*KINDS] * 5 + [*SLOW_KINDS]


def judge_seed(seed):
    kind = ORDER[seed % len(ORDER)]
    try:
        with warnings.catch_warnings(action="error"):
            for harmless in (mx.NearDependenceWarning, mx.WeightWarning):
                warnings.simplefilter("ignore", harmless)
            faults = (KINDS | SLOW_KINDS)[kind](np.random.default_rng([15, seed]))
    except mx.ConvergenceError as error:
        return seed, kind, "gave up", [str(error)]
    except (mx.MaxEntError, ValueError, Warning) as error:
        faults = [repr(error)]
    return seed, kind, "wrong" if faults else "right", faults


if __name__ == "__main__":
    run_all("corners", judge_seed, KINDS | SLOW_KINDS, 50 * len(ORDER), __doc__)
