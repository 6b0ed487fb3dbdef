"""Ordinary jobs that are hard for the plain methods."""

from functools import partial

import numpy as np

import maxent_nb as mx
from tools.bench import data
from tools.bench.timing import Contest


def street_counts(*, noisy):
    uses, prior, counts = data.street_grid(32, 100)
    read = counts.round()
    totals = mx.Noisy(read, 0.3) if noisy else mx.Between(read - 0.5, read + 0.5)
    return Contest(partial(mx.solve_measure, uses, totals, prior=prior, progress=False))


def decay_curves():
    features, lower, upper = data.decay_curves(2000, 150)
    return Contest(partial(mx.solve, features, mx.Between(lower, upper), progress=False))


def blurred_peaks():
    features, lower, upper = data.kernels(12_000, 150, 0.03, 1e-4)
    return Contest(partial(mx.solve, features, mx.Between(lower, upper), progress=False))


def triangle(n):
    return Contest(partial(mx.fit_table, np.triu(np.ones((n, n))), {0: np.ones(n), 1: np.ones(n)}))
