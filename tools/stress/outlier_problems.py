"""Seeded problems at the edge of double precision, each built around its answer.

They are `UncertainCase`s, in which an exact target is a range of no width.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, softmax

from tools.stress.problems import with_face
from tools.stress.uncertain_problems import UncertainCase

ROLES = ("exact", "between", "noisy", "ball")


def _around(rng, kind, features, log_prior, multipliers, role, scale):
    """Build targets of one kind, for which these multipliers are optimal."""
    p, m = softmax(log_prior - features @ multipliers), len(multipliers)
    means, zeros = p @ features, np.zeros(m)
    widths = scale * 10 ** rng.uniform(-3, 0, m)
    ends, sigma, radius = (means, means), zeros, 0.0
    if role == "between":
        widths[rng.random(m) < 0.4] = np.inf
        below, above = (np.where(sign * multipliers >= 0, widths, 0) for sign in (1, -1))
        ends = means - below, means + above
    elif role == "noisy":
        ends, sigma = (means - widths**2 * multipliers,) * 2, widths
    elif role == "ball":
        radius = widths.min()
        ends = (means - radius * multipliers / (np.linalg.norm(multipliers) or np.inf),) * 2
    in_ball, support = np.full(m, role == "ball"), np.ones(len(p), bool)
    return UncertainCase(kind, features, log_prior, *ends, sigma, in_ball, radius, p, support)


def outlier_case(rng, role, shape=None):
    """Mark some entries with a huge value, which the answer shuns or else barely touches."""
    n, m = shape or (int(10 ** rng.uniform(1.3, 3.3)), rng.integers(1, 6))
    scale = 10 ** rng.uniform(-3, 3, 1 if role == "ball" else m) * np.ones(m)
    features = (rng.normal(size=(n, m)) + rng.choice([0, 3, 30], m)) * scale
    multipliers = rng.choice([-1, 1], m) * rng.uniform(0.2, 1, m) / scale
    share = rng.choice([0, 0.03, 0.6])
    marked = (rng.random(n) < share) & (np.arange(n) > m + 4) | (np.arange(n) == n - 1)
    huge = 10.0 ** rng.choice([6, 8, 10, 12, 16, 20, 30, 38, 99]) * np.sign(multipliers)
    style = rng.choice(["one column", "whole rows", "scattered", "in use", "impossible"])
    columns = np.arange(m) < (m if style in ("whole rows", "scattered") else 1)
    cells = np.outer(marked, columns) & (rng.random((n, m)) < (0.6 if style == "scattered" else 1))
    features = np.where(cells, huge * scale.max(), features)
    if style == "in use":  # the marked states are so light that they add a usual amount to the mean
        size = abs(huge[0]) * scale.max() / scale[0]
        multipliers[0] = np.sign(huge[0]) * np.log(size * marked.mean() + 3) / size / scale[0]
    order, log_prior = rng.permutation(n), rng.choice([0, 1]) * rng.normal(size=n)
    case = _around(rng, "outliers", features[order], log_prior, multipliers, role, scale)
    if style != "impossible" or role == "noisy":
        return case
    way = np.sign(multipliers[0])
    beyond = way * (way * features[:, 0]).min() - way * (scale[0] + case.radius)
    move = (beyond - (case.upper if way > 0 else case.lower)[0]) * (np.arange(m) == 0)
    return replace(case, lower=case.lower + move, upper=case.upper + move, p=None)


def _smooth_features(rng, n, m):
    """Draw many functions of one variable, which are dependent to within rounding."""
    x, family = np.linspace(0, 1, n)[:, None], rng.integers(5)
    if family == 0:
        return expit(n * x * rng.normal(size=m) + rng.normal(size=m))
    if family == 1:
        return np.exp(-(((x - rng.random(m)) / rng.uniform(0.1, 0.5)) ** 2))
    if family == 2:
        return np.exp(-x * np.geomspace(0.1, 50, m))
    if family == 3:
        return x ** np.arange(1, m + 1)
    return 1 / (x + rng.uniform(0.05, 3, m))


def dependent_case(rng, role):
    """Take nearly dependent features, and targets that the prior or a mild tilt of it meets."""
    n, m = rng.integers(30, 400), rng.integers(8, 100)
    features = _smooth_features(rng, n, m) + rng.choice([0, 0, 10])
    std = features.std(axis=0) + 1e-3
    multipliers = rng.choice([0, 0, 1]) * rng.normal(size=m) * (np.arange(m) < 3) / std / 3
    log_prior = rng.choice([0, 1]) * rng.normal(size=n)
    return _around(rng, "near dependence", features, log_prior, multipliers, role, std * 1e-3)


def tangent_case(rng, role):
    """Let a ball or some ranges touch a face of the hull, or miss it by a rounding error."""
    n = int(10 ** rng.uniform(1.3, 4))
    if rng.random() < 0.6:  # full sets of dummies, of which some are all or none of their set
        sizes = rng.integers(2, 5, rng.integers(1, 4))
        features = np.hstack([np.eye(k)[rng.permutation(n) % k] for k in sizes])
        first = features[rng.integers(n)]
        normal = (2 * first - 1) * (rng.random(len(first)) < 0.4)
        normal[first.argmax()] = 1
        support = features @ normal == first @ normal
    else:
        features, support, normal = with_face(rng, rng.normal(size=(n, rng.integers(2, 6))), False)
    m, log_prior = len(normal), rng.choice([0, 0.3]) * rng.normal(size=n)
    p = softmax(np.where(support, log_prior, -np.inf))
    means = features[support][0] + p @ (features - features[support][0])
    means += rng.choice([0, 1e-16, 1e-15, 1e-14, 1e-13]) * normal
    in_ball = (role == "ball") & ((rng.random(m) < 0.6) | (np.arange(m) == np.abs(normal).argmax()))
    widths = np.where(rng.random((2, m)) < 0.2, np.inf, 10 ** rng.uniform(-4, 0, (2, m)))
    below, above = np.where([normal <= 0, normal >= 0] & ~in_ball, widths, 0)
    radius = 10 ** rng.uniform(-3, 0.5) * in_ball.any()
    means += radius * normal * in_ball / (np.linalg.norm(normal * in_ball) or 1)
    order = np.argsort(in_ball, kind="stable")
    lower, upper, in_ball = (means - below)[order], (means + above)[order], in_ball[order]
    return UncertainCase(
        "tangent",
        features[:, order],
        log_prior,
        lower,
        upper,
        np.zeros(m),
        in_ball,
        radius,
        p,
        support,
    )
