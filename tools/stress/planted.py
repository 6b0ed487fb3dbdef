"""Fit planted densities and real samples of every order, and compare each with what is known.

Usage: python -m tools.stress.planted [--seed N] [--count N] [--save]
"""

import argparse
import re
import sys
import time
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import maxent_nb as mx
from tools.stress.planted_densities import planted, real_sample
from tools.stress.results import save

CLOSE = 1e-4  # in the integral of the absolute difference
DECIDED = 1e-5  # rounding is a fair excuse only if it can move the true density this far
NEEDED = {8: 0.99, 12: 0.95}  # the share that must be right, up to each order


def attempt(call):
    """Return a density or an error, whether it said that rounding decides, and its seconds."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        start = time.perf_counter()
        try:
            outcome = call(progress=False)
        except mx.MaxEntError as error:
            outcome = error
        seconds = time.perf_counter() - start
    return outcome, bool(caught) or isinstance(outcome, mx.PrecisionError), seconds


def judge_planted(seed):
    """Return a planted problem's order, its verdict, and its seconds."""
    truth = planted(seed)
    call = partial(mx.from_moments, truth.moments, support=truth.support, prior=truth.prior)
    found, doubted, seconds = attempt(call)
    if isinstance(found, mx.Density):
        close = truth.weights @ np.abs(found.pdf(truth.x) - truth.pdf) < CLOSE
        verdict = "right" if close else "rounding" if doubted else "wrong"
    elif doubted:
        verdict = "rounding"
    else:
        verdict = "gave up" if isinstance(found, mx.ConvergenceError) else "wrong"
    if verdict == "rounding" and truth.doubt < DECIDED:
        verdict = "gave up"
    return truth.order, verdict, seconds


def judge_sample(seed):
    """Do the same for a real sample. If there is no maximum, take the error's advice."""
    x, order, support = real_sample(seed)
    found, _, seconds = attempt(partial(mx.from_samples, x, order, support=support))
    if isinstance(found, mx.NoMaximumError):
        ends = tuple(map(float, re.search(r"support=\((\S+), (\S+)\)", str(found)).groups()))
        bound = found.entropy_bound
        found, _, _ = attempt(partial(mx.from_samples, x, order, support=ends))
        if isinstance(found, mx.Density) and found.entropy() > bound + 1e-7:
            return order, "wrong", seconds
    if not isinstance(found, mx.Density):
        gave_up = isinstance(found, mx.ConvergenceError | mx.PrecisionError)
        return order, "gave up" if gave_up else "wrong", seconds
    z = (x - x.mean()) / x.std()
    misses = [
        abs(found.expect(lambda y, k=k: ((y - x.mean()) / x.std()) ** k) - np.mean(z**k))
        / np.mean(np.abs(z) ** k)
        for k in (1, order)
    ]
    close = max(misses) < 1e-8 + 10 * found.error
    return order, "right" if close else "wrong", seconds


def report(name, seeds, results):
    """Print a sweep's figures; return its tally, and whether it holds."""
    bands, holds = defaultdict(Counter), True
    for seed, (order, verdict, _) in zip(seeds, results, strict=True):
        if verdict in ("wrong", "gave up"):
            print(f"{name} {seed}, order {order}: {verdict}")
        for top in (top for top in (8, 12, 16) if order <= top):
            bands[top][verdict] += 1
    for top, tally in sorted(bands.items()):
        share = tally["right"] / (tally.total() - tally["rounding"])
        print(f"{name}, up to order {top}: {share:.1%} of those not left to rounding;", dict(tally))
        holds &= share >= NEEDED.get(top, 0) and not tally["wrong"]
    twelve = [seconds for order, _, seconds in results if order == 12]
    print(f"{name}: median at order 12, {1000 * np.median(twelve):.0f} ms")
    return bands[16], holds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--save", action="store_true")
    options, holds = parser.parse_known_args()[0], True
    seeds = range(options.seed * 10**6, options.seed * 10**6 + options.count)
    for name, judge in (("planted densities", judge_planted), ("real samples", judge_sample)):
        with ProcessPoolExecutor() as pool:
            tally, held = report(name, seeds, list(pool.map(judge, seeds, chunksize=10)))
        holds &= held
        if options.save:
            stopped = tally["gave up"] + tally["rounding"]
            save(name, {"right": tally["right"], "gave up": stopped, "wrong": tally["wrong"]})
    sys.exit(not holds)


if __name__ == "__main__":
    main()
