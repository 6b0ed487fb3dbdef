"""Time calls that add one ordinary option, each as a multiple of the plain call on the same data.

Usage: python -m tools.bench_cliffs [--save]
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import softmax

import maxent_nb as mx
from tools.timing import best_time, run

QUIET = {"progress": False}


def refused(call, **options):
    """Make a call that must be refused, and return the error."""
    try:
        call(**options)
    except mx.InfeasibleError as error:
        return error
    raise AssertionError("The call was not refused.")


def survey(sizes, spread, rows=30_000):
    """Draw a survey, and margins that weights within about `spread` of one can meet."""
    rng = np.random.default_rng(0)
    codes = {f"q{k}": rng.permutation(rows) % size for k, size in enumerate(sizes)}
    effects = sum(rng.normal(0, 0.3, c.max() + 1)[c] for c in codes.values())
    weights = np.clip(np.exp(effects), 1 / spread, spread)
    margins = {
        q: dict(enumerate(np.bincount(c, weights) / weights.sum())) for q, c in codes.items()
    }
    return partial(mx.rake, pd.DataFrame(codes), margins, **QUIET)


def raking(sizes):
    rake, levels = survey(sizes, 2), sum(sizes)
    yield (
        f"rake, {levels:,} levels",
        rake,
        {
            "a tolerance": partial(rake, tolerance=0.05 / max(sizes)),
            "limits that bind": partial(rake, ratio_limits=(0.4, 2.1)),
            "limits that one level rules out": partial(refused, rake, ratio_limits=(0.9, 1.1)),
        },
    )
    if levels < 1000:
        yield (
            f"rake, {levels:,} levels",
            rake,
            {
                "limits that the levels rule out together": partial(
                    refused, rake, ratio_limits=(0.5, 1.65)
                )
            },
        )


def solving():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(200_000, 20))
    targets = softmax(features @ rng.normal(0, 0.15, 20)) @ features
    solve, tight = partial(mx.solve, features, **QUIET), {"ratio_limits": (0.5, 2)}
    noisy = [*targets[:-1], mx.Noisy(targets[-1], 0.01)]
    yield (
        "solve, 200,000 × 20",
        partial(solve, targets),
        {
            "limits refused": partial(refused, solve, targets=targets, **tight),
            "limits refused, with a Noisy target": partial(refused, solve, targets=noisy, **tight),
        },
    )

    dummies = np.hstack([np.eye(5)[rng.integers(5, size=200_000)] for _ in range(4)])
    scores = dummies @ rng.normal(0, 0.3, 20)
    shares, emptied = (
        softmax(np.where(allowed, scores, -np.inf)) @ dummies
        for allowed in (True, dummies[:, 4] == 0)
    )
    solve = partial(mx.solve, dummies, **QUIET)
    yield (
        "solve, four sets of dummies",
        partial(solve, shares),
        {"a set's last share is zero": partial(solve, emptied)},
    )


def study(levels, rows=30_000):
    rng = np.random.default_rng(0)
    age, site = rng.normal(size=rows), rng.integers(levels, size=rows)
    treated = rng.random(rows) < 0.3 + 0.1 * np.tanh(age)
    data = pd.DataFrame({"treated": treated, "age": age, "site": pd.Categorical(site)})
    return partial(mx.balance, data, "treated", ["age", "site"], **QUIET)


def measure():
    rows = []
    problems = [
        *raking([300, 50, 10]),
        *raking([5940, 50, 10]),
        *solving(),
        ("balance, 50 levels", study(50), {"500 levels": study(500)}),
    ]
    for problem, plain, options in problems:
        seconds = best_time(plain)[0]
        print(f"\n{problem}: {1e3 * seconds:.1f} ms")
        for option, call in options.items():
            ratio = best_time(call)[0] / seconds
            rows.append({"problem": problem, "option": option, "plain": seconds, "ratio": ratio})
            print(f"  {option:<44}{ratio:7.1f}x", flush=True)
    return rows


if __name__ == "__main__":
    run(measure, "benchmarks_cliffs.json", __doc__)
