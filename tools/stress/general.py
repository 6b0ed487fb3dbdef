"""Solve many problems with known outcomes, and check each result without trusting the solver.

Usage: python -m tools.stress.general [count] [--first SEED] [--save]
"""

import argparse
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import linprog
from scipy.special import logsumexp, xlogy
from tqdm import tqdm

import maxent_nb as mx
from tools.stress.problems import KINDS, make_case
from tools.stress.results import SAVE_HELP, save

TOL = 1e-9
EPS = np.finfo(float).eps
REQUIRED_SHARE = 0.999
VERDICTS = ("right", "gave up", "wrong")


def units(case):
    """Return the allowed rows, and each column's standard deviation, or its size if constant."""
    rows = case.features[np.isfinite(case.log_prior)]
    size, std = np.abs(rows).max(axis=0), (rows - rows[0]).std(axis=0)
    return rows, np.where(std > 8 * EPS * size, std, np.where(size > 0, size, 1))


def _distance(rows, targets, unit):
    """Find the least possible largest miss, in `unit`, by a linear program on all the states."""
    z = ((rows - targets) / unit).T
    m, n = z.shape
    program = partial(
        linprog,
        np.append(np.zeros(n), 1),
        A_ub=np.column_stack([np.vstack([z, -z]), -np.ones(2 * m)]),
        b_ub=np.zeros(2 * m),
        A_eq=[np.append(np.ones(n), 0)],
        b_eq=[1],
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    result = program()
    return result.fun if result.success else program(method="highs-ipm").fun


def _gibbs_error(case, solution):
    """Measure how far log p is from the Gibbs form, beyond what rounding explains."""
    live = solution.p > 1e-290
    rows = case.features[live]
    formula = case.log_prior[live] - rows @ solution.multipliers - solution.log_partition
    rounding = 100 * EPS * (np.abs(rows) + np.abs(case.targets)) @ np.abs(solution.multipliers)
    return (np.abs(np.log(solution.p[live]) - formula) - rounding).max()


def answer_faults(case, solution):
    """List what is false in an answer. Meeting the targets in Gibbs form makes it optimal."""
    _, unit = units(case)
    p, allowed = solution.p, np.isfinite(case.log_prior)
    miss = np.abs(p @ (case.features - case.targets)) - 32 * EPS * np.abs(case.targets)
    log_q = case.log_prior[allowed] - logsumexp(case.log_prior)
    best = (p if case.p is None else case.p)[allowed]
    divergence = (xlogy(best, best) - best * log_q).sum()
    slack = 1e-11 * (1 + divergence)
    checks = {
        "an answer to an infeasible problem": case.outcome != "infeasible",
        "not a distribution": p.min() >= 0 and abs(p.sum() - 1) < 1e-12 and not p[~allowed].any(),
        "a target is missed": (miss <= TOL * unit).all(),
        "not in Gibbs form": _gibbs_error(case, solution) < 1e-9,
        "wrong status": solution.status == case.outcome,
        "wrong excluded states": np.array_equal(
            solution.excluded, np.flatnonzero(allowed & ~case.support)
        ),
        "an excluded state has weight": not p[solution.excluded].any(),
        "wrong probabilities": case.p is None or np.abs(p - case.p).sum() < 1e-6,
        "the bounds miss the optimum": solution.bounds[0] - slack
        <= divergence
        <= solution.bounds[1] + slack,
        "wrong number of redundant constraints": case.rank
        in (None, len(unit) - len(solution.redundant)),
    }
    return [fault for fault, holds in checks.items() if not holds]


LP_STATES = 3000  # the independent linear programs take all the states, so they skip large problems


def refusal_faults(case, error):
    """List what is false in a refusal."""
    rows, unit = units(case)
    c, conflict = error.certificate, list(error.conflict)
    checks = {
        "a feasible problem was refused": case.outcome == "infeasible",
        "the certificate fails": c @ case.targets > (rows @ c).max(),
        "the certificate is not within the conflict": not np.delete(c, conflict).any(),
    }
    if len(rows) <= LP_STATES:
        moved = np.linalg.norm((error.nearest - case.targets) / unit)
        least = _distance(rows, case.targets, unit)
        subsets = [[j for j in conflict if j != dropped] for dropped in conflict]
        checks |= {
            "nearest is infeasible": _distance(rows, error.nearest, unit) < 1e-8,
            "nearest is too far": moved <= 1.001 * np.sqrt(len(unit)) * least + 1e-8,
            "the conflict is not minimal": all(
                _distance(rows[:, s], case.targets[s], unit[s]) < 1e-8 for s in subsets if s
            ),
        }
    return [fault for fault, holds in checks.items() if not holds]


def judge(case, solve=mx.solve):
    """Solve a case; return "right", "gave up" or "wrong", and the faults."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", mx.NearDependenceWarning)
            solution = solve(case.features, case.targets, log_prior=case.log_prior, progress=False)
    except mx.InfeasibleError as error:
        faults = refusal_faults(case, error)
    except mx.ConvergenceError as error:
        return "gave up", [str(error)]
    else:
        faults = answer_faults(case, solution)
    return "wrong" if faults else "right", faults


def _judge_seed(seed):
    case = make_case(seed)
    return seed, case.kind, *judge(case)


def run_all(name, judge_seed, kinds, count, description):
    """Judge a run of seeds on all cores, print the tally, and exit with the verdict."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("count", type=int, nargs="?", default=count)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--save", action="store_true", help=SAVE_HELP)
    args = parser.parse_args()
    tally = Counter()
    with ProcessPoolExecutor() as pool:
        results = pool.map(judge_seed, range(args.first, args.first + args.count), chunksize=20)
        for seed, kind, verdict, faults in tqdm(results, total=args.count, disable=None):
            tally[kind, verdict] += 1
            tally["all", verdict] += 1
            if faults:
                tqdm.write(f"seed {seed} ({kind}): {'; '.join(faults)}")
    print(f"{'kind':<18}", *(f"{verdict:>8}" for verdict in VERDICTS))
    for kind in (*kinds, "all"):
        print(f"{kind:<18}", *(f"{tally[kind, verdict]:>8}" for verdict in VERDICTS))
    if args.save:
        save(name, {verdict: tally["all", verdict] for verdict in VERDICTS})
    sys.exit(bool(tally["all", "wrong"]) or tally["all", "right"] < REQUIRED_SHARE * args.count)


if __name__ == "__main__":
    run_all("exact targets", _judge_seed, KINDS, 10_000, __doc__)
