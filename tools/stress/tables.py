"""Fit tables with negative cells, known cells and free totals, each with a constructed outcome.

Usage: python -m tools.stress.tables [count] [--first SEED] [--save]

A seed whose cells are scaled by exp(sign * sum of their levels' multipliers) is the optimum for
its own totals. A face is made by choosing the signs to suit a direction.
"""

import warnings
from itertools import combinations
from typing import NamedTuple

import numpy as np

import maxent_nb as mx
from tools.stress.general import run_all

KINDS = ("interior", "wide scales", "on a face", "impossible")


class Case(NamedTuple):
    kind: str
    seed: np.ndarray
    margins: dict
    known: np.ndarray
    answer: np.ndarray


def _others(axes, shape):
    return tuple(set(range(len(shape))) - set(axes))


def totals_of(table, kept):
    return {axes: table.sum(axis=_others(axes, table.shape)) for axes in kept}


def spread(parts, shape):
    """Give each cell the sum of its levels' values."""
    cells = (np.expand_dims(part, _others(axes, shape)) for axes, part in parts.items())
    return sum(cells, np.zeros(shape))


def _layout(rng):
    """Draw a shape, and for each margin a flag for the totals that were counted."""
    count = rng.choice([2, 2, 3, 4])
    shape = tuple(rng.integers(2, {2: 30, 3: 8, 4: 5}[count], count))
    options = [axes for k in range(1, count) for axes in combinations(range(count), k)]
    chosen = rng.permutation(len(options))[: rng.integers(2, 5)]
    share = rng.choice([1, 1, 0.7])
    counted = {options[k]: rng.random([shape[a] for a in options[k]]) < share for k in chosen}
    for flags in counted.values():
        flags.flat[0] = True
    return shape, dict(sorted(counted.items()))


def make_case(number):
    rng, kind = np.random.default_rng(number), KINDS[number % len(KINDS)]
    (shape, counted), width = _layout(rng), 3 if kind == "wide scales" else 1
    sizes = rng.lognormal(0, width, shape) * (rng.random(shape) < rng.choice([1, 0.6]))
    signs = np.where(rng.random(shape) < rng.choice([0, 0.1, 0.5, 0.9]), -1, 1)
    normal = {
        axes: flags * rng.choice([-1, 0, 1], flags.shape, p=[0.15, 0.7, 0.15])
        for axes, flags in counted.items()
    }
    next(iter(normal.values())).flat[0] = 1
    heights = spread(normal, shape) * (kind in KINDS[2:])
    signs = np.where(heights != 0, -np.sign(heights), signs)
    sizes.flat[0] += 1
    seed = signs * sizes * 10.0 ** rng.integers(-6, 7)
    multipliers = {axes: f * rng.normal(0, width / 2, f.shape) for axes, f in counted.items()}
    answer = seed * np.exp(signs * spread(multipliers, shape)) * (heights == 0)
    surveyed = rng.random(shape) < rng.choice([0, 0.2])
    surveyed.flat[-1] |= seed.min() >= 0  # so that the table is never a plain one
    larger = 10.0 ** rng.choice([0, 4, 8]) if kind == "wide scales" else 1
    answer = np.where(surveyed, larger * np.abs(seed).mean() * rng.normal(size=shape), answer)
    moved = answer.copy()
    if kind == "impossible":
        push = np.abs(seed).mean() * 10.0 ** rng.uniform(-3, 0)
        moved += push * heights * ~surveyed
        kind = kind if (moved != answer).any() else "on a face"
    margins = {a: np.where(counted[a], t, np.nan) for a, t in totals_of(moved, counted).items()}
    return Case(kind, seed, margins, np.where(surveyed, answer, np.nan), answer)


def answer_faults(case, fit):
    table, kept = fit.table, ~np.isnan(case.known)
    found, gross = totals_of(table, case.margins), totals_of(np.abs(table), case.margins)
    checks = {
        "an answer to an impossible problem": case.kind != "impossible",
        "a known cell changed": np.array_equal(table[kept], case.known[kept]),
        "a sign changed": (table * case.seed >= 0)[~kept].all(),
        "a total is missed": not any(
            (np.abs(found[a] - t) > 1e-9 * gross[a]).any() for a, t in case.margins.items()
        ),
        "not the optimum": np.abs(table - case.answer).sum() <= 1e-6 * np.abs(case.answer).sum(),
    }
    return [fault for fault, holds in checks.items() if not holds]


def refusal_faults(case, error):
    """A certificate weighs the totals so that every free cell lowers a sum that must be higher."""
    ends = np.cumsum([part.size for part in case.margins.values()])[:-1]
    parts = np.split(np.asarray(error.certificate), ends)
    weights = {a: c.reshape(t.shape) for (a, t), c in zip(case.margins.items(), parts, strict=True)}
    heights, free = spread(weights, case.seed.shape), np.isnan(case.known)
    asked = sum((c * np.where(c, case.margins[a], 0)).sum() for a, c in weights.items())
    rounding = 1e-12 * np.abs(error.certificate).max()
    checks = {
        "a feasible problem was refused": case.kind == "impossible",
        "a cell defeats the certificate": (np.sign(case.seed) * heights * free).max() <= rounding,
        "the totals pass the certificate": asked > (heights * case.known)[~free].sum(),
    }
    return [fault for fault, holds in checks.items() if not holds]


def judge(number):
    case = make_case(number)
    options = {"signed": True, "known": case.known, "partial": True, "progress": False}
    try:
        with warnings.catch_warnings(action="error"):
            faults = answer_faults(case, mx.fit_table(case.seed, case.margins, **options))
    except mx.InfeasibleError as error:
        faults = refusal_faults(case, error)
    except mx.ConvergenceError as error:
        return number, case.kind, "gave up", [str(error)]
    return number, case.kind, "wrong" if faults else "right", faults


if __name__ == "__main__":
    run_all("signed and incomplete tables", judge, KINDS, 2000, __doc__)
