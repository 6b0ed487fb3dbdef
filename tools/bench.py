"""Time the default `solve` beside other packages, each at its own defaults.

Usage: python -m tools.bench [--save]

Every solver runs in a new process, on the same data, already laid out as it wants them.
With --save, the results replace the ones that the benchmarks page shows.
"""

import argparse
import json
import multiprocessing
import os
import platform
import time
import tracemalloc
import warnings
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np

RESULTS = Path(__file__).parents[1] / "nbs" / "guides" / "benchmarks.json"
SIZES = [(1_000, 10), (100_000, 20), (1_000_000, 20), (200_000, 100)]
TIME_LIMIT = 60  # seconds for one call
REPEAT_FOR = 3  # seconds, after which no further timed call starts
OURS = "maxent_nb"


def make_problem(n, m):
    """Draw correlated features, half of them dummies, and the means of a reweighted population."""
    rng = np.random.default_rng(0)
    features = rng.normal(size=(n, m)) + rng.normal(size=(n, 1))  # pairwise correlation 1/2
    features[:, m // 2 :] = features[:, m // 2 :] > np.linspace(0, 1.8, m - m // 2)
    return features, tilted_means(features, rng)


def tilted_means(features, rng):
    scores = features @ (rng.normal(size=features.shape[1]) / features.std(axis=0))
    weights = np.exp((scores - scores.mean()) / scores.std() / 2)
    weights *= rng.uniform(0.5, 1.5, len(features))
    return weights @ features / weights.sum()


def product_time(features):
    """Time one matrix-vector product, on all the threads that BLAS cares to use."""
    vector = np.ones(features.shape[1])
    return min(_timed(lambda: features @ vector)[0] for _ in range(20))


def maxent_nb(features, targets):
    import maxent_nb as mx

    return lambda: mx.solve(features, targets).p


def bussilab(features, targets):
    from bussilab.maxent import maxent

    return lambda: np.exp(maxent(features, targets).logW_ME)


def entropy_pooling(features, targets):
    from entropy_pooling import ep

    n = len(features)
    lhs, rhs = np.vstack([np.ones(n), features.T]), np.append(1, targets)[:, None]
    return partial(ep, np.full((n, 1), 1 / n), np.ascontiguousarray(lhs), rhs)


def empirical_calibration(features, targets):
    import empirical_calibration as ec

    return lambda: ec.calibrate(features, targets[None], objective=ec.Objective.ENTROPY)[0]


def cvxpy(features, targets):
    import cvxpy as cp

    def run():
        p = cp.Variable(len(features))
        cp.Problem(
            cp.Maximize(cp.sum(cp.entr(p))), [cp.sum(p) == 1, features.T @ p == targets]
        ).solve()
        return p.value

    return run


SOLVERS = [maxent_nb, bussilab, entropy_pooling, empirical_calibration, cvxpy]


def _timed(call):
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def _measure(solver, n, m, pipe):
    """Report readiness, then the end of a first call, then the measurements."""
    warnings.simplefilter("ignore")
    features, targets = make_problem(n, m)
    call = solver(features, targets)
    pipe.send(None)
    try:
        seconds, p = _timed(call)
        pipe.send(None)
        times = [seconds]
        while sum(times) < REPEAT_FOR or (len(times) < 3 and seconds < 2 * REPEAT_FOR):
            times.append(_timed(call)[0])
        p = np.ravel(p) / np.sum(p)
        miss = np.abs((p @ features - targets) / features.std(axis=0)).max()
    except Exception as error:
        pipe.send({"failure": f"raised {type(error).__name__}"})
        return
    result = {"seconds": min(times), "miss": float(miss)}
    if solver.__name__ == OURS:
        tracemalloc.start()
        call()
        result["memory"] = tracemalloc.get_traced_memory()[1] / features.nbytes
        result["product"] = product_time(features)
    pipe.send(result)


def measure(solver, n, m):
    """Run one solver in its own process, and stop it if its first call passes the time limit."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_measure, args=(solver, n, m, sender))
    process.start()
    sender.close()
    try:
        receiver.recv()
        if not receiver.poll(TIME_LIMIT):
            return {"failure": f"over {TIME_LIMIT} s"}
        return receiver.recv() or receiver.recv()
    except EOFError:
        return {"failure": "crashed"}
    finally:
        process.kill()
        process.join()


def _describe(row, ours):
    if "failure" in row:
        return row["failure"]
    text = f"{1e3 * row['seconds']:10.1f} ms {row['seconds'] / ours:7.1f}x   miss {row['miss']:.0e}"
    return text + (f"   extra memory {row['memory']:.2f} of the matrix" if "memory" in row else "")


def _machine():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true")
    save, rows = parser.parse_args().save, []
    for n, m in SIZES:
        print(f"\n{n:,} states x {m} constraints")
        for solver in SOLVERS:
            row = {
                "states": n,
                "constraints": m,
                "solver": solver.__name__,
                **measure(solver, n, m),
            }
            rows.append(row)
            if solver.__name__ == OURS:
                ours = row["seconds"]
            print(f"  {solver.__name__:<22}{_describe(row, ours)}", flush=True)
    if save:
        packages = ["numpy", "scipy", *(solver.__name__ for solver in SOLVERS)]
        versions = {"python": platform.python_version()} | {
            name: version(name) for name in packages
        }
        RESULTS.write_text(
            json.dumps({"machine": _machine(), "versions": versions, "rows": rows}, indent=1) + "\n"
        )


if __name__ == "__main__":
    main()
