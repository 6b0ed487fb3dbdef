"""Solve problems with uncertain targets by both methods, and check them against known optima.

Usage: python -m tools.stress.uncertain [count] [--first SEED]
"""

import warnings
from dataclasses import replace

import numpy as np

import maxent_nb as mx
from tools.stress.general import EPS, TOL, run_all, units
from tools.stress.uncertain_problems import KINDS, make_uncertain_case

SMOOTHED_TOL, SMOOTHED_STEPS = 1e-2, 2000
SMOOTHED_STATES = 3000  # on more, its steps take too long


def _holds(case, bounds):
    """Say whether bounds hold the known optimum, which the rounding of the case has blurred."""
    optimum = case.objective(case.p)
    slack = 1e-9 * (1 + optimum)
    return bounds[0] - slack <= optimum <= bounds[1] + slack


def answer_faults(case, solution):
    """List what is false in the default method's answer."""
    _, unit = units(case)
    means = solution.p @ case.features
    rounding = 64 * EPS * np.abs(means) + 1e-11 * case.radius * case.in_ball
    checks = {
        "a target is missed": (case.violation(means) <= TOL * unit + rounding).all(),
        "wrong probabilities": np.abs(solution.p - case.p).sum() < 1e-6,
        "the bounds miss the optimum": _holds(case, solution.bounds),
        "the bounds are wide": np.ptp(solution.bounds) < 1e-7 * (1 + solution.objective),
        "wrong excluded states": np.array_equal(solution.excluded, np.flatnonzero(~case.support)),
        "wrong status": (solution.status == "optimal") == case.support.all(),
    }
    return [fault for fault, holds in checks.items() if not holds]


def smoothed_faults(case):
    """List what is false in the smoothed method's bounds, whether or not they have closed."""
    options = {"method": "smoothed", "tol": SMOOTHED_TOL, "max_iter": SMOOTHED_STEPS}
    try:
        bounds = _solve(case, case.targets, **options).bounds
    except mx.ConvergenceError as error:
        return [] if _holds(case, error.solution.bounds) else ["unclosed bounds miss the optimum"]
    closed = bounds[1] == np.inf or bounds[1] - bounds[0] <= SMOOTHED_TOL
    return [] if closed and _holds(case, bounds) else ["the smoothed bounds are wrong"]


def _only(case, columns):
    """Drop the targets of all other columns."""
    free = ~np.isin(np.arange(len(case.lower)), columns)
    order = np.argsort(case.in_ball & ~free, kind="stable")
    return replace(
        case,
        features=case.features[:, order],
        lower=np.where(free, -np.inf, case.lower)[order],
        upper=np.where(free, np.inf, case.upper)[order],
        sigma=0 * case.sigma,
        in_ball=(case.in_ball & ~free)[order],
    )


def refusal_faults(case, error):
    """List what is false in a refusal. Checked answers prove smaller problems feasible."""
    c, (_, unit) = error.certificate, units(case)

    def met(smaller):
        try:
            means = _solve(smaller, smaller.targets).p @ smaller.features
        except mx.MaxEntError:
            return False
        return (smaller.violation(means) <= 1e-8 * units(smaller)[1]).all()

    nearest = _solve(case, error.nearest).p @ case.features
    checks = {
        "the certificate fails": case.least_score(c) > (case.features @ c).max(),
        "the certificate is not within the conflict": not np.delete(c, error.conflict).any(),
        "nearest is not met": (np.abs(nearest - error.nearest) <= 1e-8 * unit).all(),
        "the conflict is not minimal": all(
            met(_only(case, np.setdiff1d(error.conflict, j))) for j in error.conflict
        ),
    }
    return [fault for fault, holds in checks.items() if not holds]


def _solve(case, targets, solve=mx.solve, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", mx.NearDependenceWarning)
        return solve(case.features, targets, log_prior=case.log_prior, progress=False, **options)


def _faults(case, solve):
    try:
        solution = _solve(case, case.targets, solve)
    except mx.InfeasibleError as error:
        return refusal_faults(case, error) if case.p is None else ["a feasible problem was refused"]
    if case.p is None:
        return ["an answer to an infeasible problem"]
    small = len(case.p) <= SMOOTHED_STATES and solve is mx.solve
    return answer_faults(case, solution) + (smoothed_faults(case) if small else [])


def judge(case, solve=mx.solve):
    """Solve a case; return "right", "gave up" or "wrong", and the faults."""
    try:
        faults = _faults(case, solve)
    except mx.ConvergenceError as error:
        return "gave up", [str(error)]
    except (ValueError, Warning) as error:
        return "wrong", [repr(error)]
    return "wrong" if faults else "right", faults


def _judge_seed(seed):
    case = make_uncertain_case(seed)
    return seed, case.kind, *judge(case)


if __name__ == "__main__":
    run_all("uncertain targets", _judge_seed, dict.fromkeys(KINDS), 1000, __doc__)
