"""A call past each limit in nbs/reference/limits.md, run under a cap on memory and time.

Usage: python tests/oversized.py, which prints each call's error as JSON.
"""

import json
import resource
import signal

import numpy as np
from scipy import sparse, stats

import maxent_nb as mx

SPARE_BYTES, CPU_SECONDS = 2**30, 10  # for each call, beyond what the imports took


def huge(*shape):
    """Make an array of any shape that takes no memory."""
    return np.broadcast_to(1.0, shape)


def network(*species):
    return mx.ReactionNetwork([mx.Reaction({}, {name: 1}, 1e4) for name in species] + [PAIR])


def mdp(dimensions=1, constraints=0):
    limits = {k: (np.add, mx.Between(0, 1)) for k in range(constraints)}
    box = [(0, 1)] * dimensions
    return mx.ConstrainedMDP(box, box, np.add, np.minimum, constraints=limits)


PAIR, X, UNIT = mx.Reaction({"A": 2}, {}, 1e-9), [np.positive], (0, 1)
MANY = np.arange(12_000) % 6000
CALLS = {
    "constraints": lambda: mx.solve(huge(10**7, 5001), huge(5001)),
    "constraints in check": lambda: mx.check(sparse.eye_array(6000), huge(6000) / 6000),
    "sparse constraints": lambda: mx.solve(sparse.csr_array((9, 10**6 + 1)), 0),
    "batch": lambda: mx.solve_batch(huge(10**5, 1), huge(10**5, 1)),
    "value": lambda: mx.solve([0, 1e301], 1),
    "moments": lambda: mx.from_moments(np.ones(17)),
    "order of a sample": lambda: mx.from_samples(range(99), 10**9),
    "features of a density": lambda: mx.solve_density(X * 501, np.ones(501), support=UNIT),
    "breakpoints": lambda: mx.solve_density(X, 0.4, support=UNIT, breakpoints=range(1001)),
    "dimensions": lambda: mx.solve_density(X, 0.4, support=[UNIT] * 13),
    "nodes": lambda: mx.solve_density(X, 0.4, support=[UNIT] * 6, nodes=100),
    "cells": lambda: mx.fit_table(huge(10**5, 10**5), {0: huge(10**5)}),
    "variables": lambda: mx.fit_pairwise(huge(10**5, 301)),
    "spins": lambda: mx.fit_pairwise(huge(10**8, 30)),
    "exact variables": lambda: mx.fit_pairwise(np.eye(26), method="exact"),
    "a banner's groups": lambda: mx.rake({"a": MANY}, {}).banner("a", "a"),
    "a test's cells": lambda: mx.rake({"a": MANY}, {}).association("a", "a"),
    "arms": lambda: mx.balance({"a": MANY}, "a", ["a"]),
    "powers": lambda: mx.balance({"t": MANY % 2, "a": MANY}, "t", ["a"], order=10**9),
    "terms": lambda: mx.balance({"t": MANY % 2, "a": [f"k{k}" for k in MANY]}, "t", ["a"]),
    "parameters": lambda: mx.maximize_likelihood(np.sin, np.zeros(2001)),
    "starts": lambda: mx.find_maxima(np.sin, [UNIT], starts=10**9),
    "accepted draws": lambda: mx.accept_reject(np.sin, stats.norm(), 10**9),
    "chains": lambda: mx.metropolis(np.sin, np.zeros((10**4, 1)), 10**6),
    "sampled draws": lambda: mx.solve_by_sampling(np.sin, 0, stats.norm(), size=10**9),
    "a solution's draws": lambda: mx.solve([0, 1], 0.4).sample((10**5, 10**5)),
    "a density's draws": lambda: mx.from_stats(0, 1).rvs(10**10),
    "a joint density's draws": lambda: mx.solve_density(np.add, 1, support=[UNIT] * 2).rvs(10**10),
    "mirrors": lambda: mx.antithetic(np.ones((2, 40)), each=True),
    "balls": lambda: mx.solve(np.eye(4), [mx.Ball([0, 0], 1)] * 2),
    "smoothed steps": lambda: mx.solve(
        [1, 2, 3], mx.Between(2.4, 2.6), method="smoothed", tol=1e-9
    ),
    "moment matrix": lambda: mx.moment_bounds([1], support=UNIT, size=10**6),
    "exact states": lambda: network(*"ABCD").exact({}, [9]),
    "closed states": lambda: network(*"ABCD").close({}, [9]),
    "order of a closure": lambda: network("A").close({}, [1], order=10**6),
    "moments of a closure": lambda: network(*"ABCDEFGH").close({}, [1], order=8),
    "moment equations": lambda: network(*"ABCDEFGH").moment_equations(8),
    "times": lambda: network("A").exact({}, np.arange(10**6)),
    "count": lambda: network("A").exact({"A": 10**13}, [1]),
    "molecules used": lambda: mx.Reaction({"A": 21}, {}, 1),
    "reactions": lambda: network("A").simulate({}, [1e6]),
    "control dimensions": lambda: mdp(dimensions=4),
    "control constraints": lambda: mdp(constraints=21),
    "control grid": lambda: mdp().solve(nodes=10**5),
    "basis": lambda: mdp().solve_accelerated(n_basis=10**6),
    "rollouts": lambda: mdp().simulate(np.positive, 0, steps=10**7, runs=10**7),
    "sliders": lambda: mx.explore(np.eye(31), np.ones(31) / 31),
    "frames": lambda: mx.explore(np.eye(9)[:, :8], np.ones(8) / 9, live=False),
}


def out_of_time(*_):
    raise TimeoutError(f"Still running after {CPU_SECONDS} seconds.")


def outcome(call):
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        return f"Returned {call()!r}"
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    mx.explore([0, 1], 0.5)  # loads the display's modules and BLAS's buffers
    with open("/proc/self/statm") as status:
        used = int(status.read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + SPARE_BYTES,) * 2)
    signal.signal(signal.SIGPROF, out_of_time)
    print(json.dumps({name: outcome(call) for name, call in CALLS.items()}, indent=1))
