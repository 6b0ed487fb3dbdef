"""Time four-moment densities on [-10, 10] beside fsolve over quad, as users write it today.

Usage: python -m tools.bench_density [--save]
"""

import argparse
import json
import math
import time
import warnings

import numpy as np
from scipy.integrate import quad
from scipy.optimize import fsolve

import maxent_nb as mx
from maxent_nb.densities.moments.table import paper_grid
from tools.bench import RESULTS
from tools.stress_density import moment_miss

SUPPORT = (-10, 10)
SUCCESS = 1e-6  # a fit whose moments are further off than this has failed
REPEATS = 3


def maxent_nb(moments):
    density = mx.from_moments(moments, support=SUPPORT)
    return np.append(density.log_partition, density.multipliers)


def _fsolve_over_quad(moments, integrand):
    def integrals(multipliers, count):
        return np.array([quad(integrand, *SUPPORT, args=(k, multipliers))[0] for k in range(count)])

    def jacobian(multipliers):
        return -integrals(multipliers.tolist(), 9)[np.add.outer(range(5), range(5))]

    normal = [math.log(2 * math.pi) / 2, 0, 0.5, 0, 0]
    return fsolve(
        lambda multipliers: integrals(multipliers.tolist(), 5) - [1, *moments],
        normal,
        fprime=jacobian,
    )


def fsolve_numpy(moments):
    """The integrand as it is usually written."""
    return _fsolve_over_quad(
        moments, lambda x, k, multipliers: x**k * np.exp(-np.polyval(multipliers[::-1], x))
    )


def fsolve_tuned(moments):
    """The integrand unrolled into plain floats, which is as fast as Python allows."""

    def integrand(x, k, multipliers):
        a, b, c, d, e = multipliers
        return x**k * math.exp(min(-(a + x * (b + x * (c + x * (d + x * e)))), 700))

    return _fsolve_over_quad(moments, integrand)


def measure(solver, moments):
    """Return the best time of a few, and whether the multipliers really have the moments."""
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        try:
            multipliers = solver(moments)
        except mx.MaxEntError:
            multipliers = np.full(5, np.nan)
        times.append(time.perf_counter() - start)
    return min(times), np.isfinite(multipliers).all() and moment_miss(
        multipliers, moments, SUPPORT
    ) < SUCCESS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true")
    save, solvers = parser.parse_args().save, [maxent_nb, fsolve_numpy, fsolve_tuned]
    warnings.simplefilter("ignore")
    problems = [[0, 1, *pair] for pair in paper_grid()[::10]]
    results = np.array([[measure(solver, moments) for solver in solvers] for moments in problems])
    print(f"\n{len(problems)} four-moment densities on {list(SUPPORT)}")
    rows = []
    for solver, (seconds, solved) in zip(solvers, results.transpose(1, 2, 0), strict=True):
        row = {
            "solver": solver.__name__,
            "problems": len(problems),
            "seconds": np.median(seconds),
            "solved": solved.mean(),
            "seconds_when_solved": np.median(seconds[solved > 0]),
        }
        rows.append(row)
        ratio, when_solved = row["seconds"] / rows[0]["seconds"], row["seconds_when_solved"]
        print(
            f"  {row['solver']:<14}median {1e3 * row['seconds']:6.1f} ms {ratio:5.1f}x",
            f"  solved {row['solved']:4.0%}, in a median of {1e3 * when_solved:.1f} ms",
        )
    if save:
        RESULTS.with_name("benchmarks_density.json").write_text(json.dumps(rows, indent=1) + "\n")


if __name__ == "__main__":
    main()
