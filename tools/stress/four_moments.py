"""Fit Ormoneit and White's whole grid, and points off it, and integrate each answer afresh.

Usage: python -m tools.stress.four_moments [--save]
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from numpy.polynomial import Polynomial
from tqdm import tqdm

import maxent_nb as mx
from maxent_nb.densities.moments.table import paper_grid
from tools.stress.results import save

TOL = 1e-8
NORMAL_ENTROPY = np.log(2 * np.pi * np.e) / 2


def _abscissae(exponent, support):
    """Cover the support, or else 20 units around each turning point, with an even grid."""
    if np.isfinite(support).all():
        return [np.linspace(*support, 40_001)]
    centres = np.sort(np.append(exponent.deriv().roots().real, 0))
    groups = np.split(centres, np.flatnonzero(np.diff(centres) > 40) + 1)
    return [np.linspace(group[0] - 20, group[-1] + 20, 40_001) for group in groups]


def moment_miss(multipliers, moments, support=(-np.inf, np.inf)):
    """Integrate exp(-polynomial) by Simpson's rule; return the largest relative miss."""
    exponent, wanted, found = Polynomial(multipliers).trim(), np.append(1, moments), 0
    if np.isinf(support).any() and (exponent.degree() % 2 or exponent.coef[-1] < 0):
        return np.inf
    for x in _abscissae(exponent, support):
        weights = np.r_[1, np.tile([4, 2], len(x) // 2)[:-1], 1] * (x[-1] - x[0]) / (len(x) - 1) / 3
        found = found + (weights * np.exp(-exponent(x))) @ np.vander(
            x, len(wanted), increasing=True
        )
    return np.abs((found - wanted) / np.maximum(np.abs(wanted), 1)).max()


def off_grid(count, seed=0):
    """Draw either sign of skewness, and kurtosis up to 20; a third are 0.02 from the edge."""
    rng = np.random.default_rng(seed)
    skewness = rng.choice([-1, 1], count) * rng.uniform(0.02, 4.3, count)
    least = skewness**2 + 1.02
    return np.column_stack(
        [skewness, np.where(np.arange(count) % 3, rng.uniform(least, 20), least)]
    )


def judge(pair):
    """Return "solved" or "no maximum" if that is the right outcome, and otherwise the fault."""
    skewness, kurtosis = pair
    attained = skewness != 0 or kurtosis <= 3
    try:
        density = mx.from_moments([0, 1, skewness, kurtosis], progress=False)
    except mx.NoMaximumError as error:
        right = not attained and abs(error.entropy_bound - NORMAL_ENTROPY) < TOL
        return "no maximum" if right else "wrong refusal"
    except mx.MaxEntError as error:
        return type(error).__name__
    miss = moment_miss([density.log_partition, *density.multipliers], [0, 1, *pair])
    return "solved" if attained and miss < TOL else "wrong answer"


def main():
    pairs, tally = [*paper_grid(), *off_grid(600)], Counter()
    with ProcessPoolExecutor() as pool:
        verdicts = tqdm(pool.map(judge, pairs, chunksize=20), total=len(pairs), disable=None)
        for pair, verdict in zip(pairs, verdicts, strict=True):
            right, stopped = verdict in ("solved", "no maximum"), verdict == "ConvergenceError"
            tally["right" if right else "gave up" if stopped else "wrong"] += 1
            if not right:
                tqdm.write(f"skewness and kurtosis {pair}: {verdict}")
    tally = {verdict: tally[verdict] for verdict in ("right", "gave up", "wrong")}
    print("densities:", tally)
    if "--save" in sys.argv:
        save("four-moment densities", tally)
    sys.exit(tally["right"] < len(pairs))


if __name__ == "__main__":
    main()
