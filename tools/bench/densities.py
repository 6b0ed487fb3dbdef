"""Four-moment densities on [-10, 10], beside fsolve over quad, as users write it today."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import fsolve

import maxent_nb as mx
from maxent_nb.densities.moments.table import paper_grid
from tools.bench.timing import Contest
from tools.stress.four_moments import moment_miss

SUPPORT = (-10, 10)
SUCCESS = 1e-6  # a fit whose moments are further off than this has failed


def ours(moments):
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


def four_moments():
    """Fit every twentieth point of Ormoneit and White's grid. The miss is the share that fail."""
    problems = [[0, 1, *pair] for pair in paper_grid()[::20]]

    def on_all(solver):
        return lambda: [solver(moments) for moments in problems]

    def failures(found):
        pairs = zip(found, problems, strict=True)
        with np.errstate(all="ignore"):
            return np.mean([not moment_miss(x, moments, SUPPORT) < SUCCESS for x, moments in pairs])

    peers = {"fsolve, NumPy": on_all(fsolve_numpy), "fsolve, plain floats": on_all(fsolve_tuned)}
    return Contest(on_all(ours), failures, peers)
