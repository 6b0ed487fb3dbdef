"""Seeded problems whose outcome is known by construction.

A problem starts as a cloud of states with a known face and a target placed inside, on or
outside it. It is then disguised by changes that keep the outcome: dependent columns, scales,
offsets, forbidden states and shuffling.
"""

from dataclasses import dataclass, replace

import numpy as np

KINDS = (
    "interior",
    "just inside",
    "face",
    "vertex",
    "just outside",
    "far outside",
    "contradiction",
    "nearly dependent",
)
JUST_INSIDE = 1e-8  # the share of the way from a face to the mean of the states
JUST_OUTSIDE = 1e-6  # standard deviations beyond a face


@dataclass(frozen=True)
class Case:
    """A problem and what must come of it."""

    kind: str
    features: np.ndarray
    targets: np.ndarray
    log_prior: np.ndarray
    outcome: str  # "optimal", "boundary" or "infeasible"
    support: np.ndarray  # which states a distribution meeting the targets can use
    p: np.ndarray | None = None  # the answer, where it is known
    rank: int | None = None


def draw_cloud(rng, n, m):
    """Draw states of a random family."""
    family = rng.choice(["normal", "heavy", "dummies", "lattice", "powers"])
    if family == "powers" and m <= 5:
        return np.linspace(-1, 1, n)[:, None] ** np.arange(1, m + 1)
    if family == "lattice":
        return rng.integers(0, 4, (n, m)).astype(float)
    cloud = rng.normal(size=(n, m)) + rng.uniform(0, 2) * rng.normal(size=(n, 1))
    if family == "heavy":
        return cloud / np.sqrt(rng.chisquare(2, (n, 1)) / 2)
    if family == "dummies":
        cloud[:, ::2] = cloud[:, ::2] > 0.5
        cloud[:, -1] = np.arange(n) == rng.integers(n)  # a rare one
    return cloud


def draw_log_prior(rng, n):
    """Draw a flat prior, a mild one, or one over up to 300 orders of magnitude."""
    span = rng.choice([0, 0, 3, 50, 690])
    return -span * rng.uniform(size=n)


def _mixture(rng, rows):
    """Average rows with weights that are all well above zero."""
    weights = rng.uniform(0.05, 1, len(rows)) ** rng.integers(1, 3)
    return weights / weights.sum() @ rows


def _interior(rng, cloud, log_prior):
    """Take the targets from a known Gibbs distribution, or from any positive one."""
    everything = np.ones(len(cloud), bool)
    if np.ptp(log_prior) > 10 or rng.random() < 0.3:
        return Case("interior", cloud, _mixture(rng, cloud), log_prior, "optimal", everything)
    scores = cloud @ rng.normal(size=cloud.shape[1])
    p = np.exp(log_prior + rng.uniform(0, 10) * (scores - scores.max()) / (np.ptp(scores) or 1))
    p /= p.sum()
    return Case("interior", cloud, p @ cloud, log_prior, "optimal", everything, p)


def with_face(rng, cloud, vertex):
    """Return states, a mask of those on a proper face, and that face's outward normal."""
    n, m = cloud.shape
    if vertex:
        normal = rng.normal(size=m)
        scores = cloud @ normal
        return cloud, scores >= scores.max() - 1e-12, normal
    on_face = np.zeros(n, bool)
    on_face[rng.choice(n, rng.integers(1, max(2, n // 2)), replace=False)] = True
    depth = rng.integers(1, min(m, 3) + 1)  # this many columns are zero on the face, else positive
    cloud = cloud.copy()
    cloud[:, :depth] = (np.abs(cloud[:, :depth]) + 0.1) * ~on_face[:, None]
    normal = -1.0 * (np.arange(m) < depth)
    if rng.random() < 0.3:
        return cloud, on_face, normal
    rotation = np.linalg.qr(rng.normal(size=(m, m)))[0]
    return cloud @ rotation, on_face, normal @ rotation


def _near_face(rng, kind, cloud, log_prior):
    """Place the targets on a face, or a known distance to one side of it."""
    vertex = kind == "vertex" or (kind != "face" and rng.random() < 0.3)
    cloud, on_face, normal = with_face(rng, cloud, vertex)
    targets, everything = _mixture(rng, cloud[on_face]), np.ones(len(cloud), bool)
    if kind in ("face", "vertex"):
        outcome = "optimal" if on_face.all() else "boundary"
        return Case(kind, cloud, targets, log_prior, outcome, on_face)
    if kind == "just inside":
        targets += JUST_INSIDE * (cloud.mean(axis=0) - targets)
        return Case(kind, cloud, targets, log_prior, "optimal", everything)
    std = np.where(cloud.std(axis=0) > 1e-12, cloud.std(axis=0), 1)
    distance = JUST_OUTSIDE if kind == "just outside" else 10 ** rng.uniform(-3, 3)
    targets += distance * std * (normal * std) / np.linalg.norm(normal * std)
    return Case(kind, cloud, targets, log_prior, "infeasible", ~everything)


def _with_column(case, column, target, **changes):
    """Append one constraint."""
    features, targets = np.column_stack([case.features, column]), np.append(case.targets, target)
    return replace(case, features=features, targets=targets, **changes)


def _dependent_column(rng, case, error=0.0):
    """Append a combination of the columns, whose target is off by `error` standard deviations."""
    m = len(case.targets)
    recipe, constant = rng.integers(-2, 3, m) * (rng.random(m) < 3 / m), rng.integers(3)
    column = case.features @ recipe + constant
    target = case.targets @ recipe + constant
    scale = max(np.abs(recipe) @ case.features.std(axis=0), 1)
    return _with_column(case, column, target + error * scale)


def _nearly_dependent(rng, cloud, log_prior):
    """Make the last column differ from the first by very little."""
    twin = cloud[:, 0] + 10 ** rng.uniform(-8, -4) * rng.normal(size=len(cloud))
    case = _interior(rng, np.column_stack([cloud, twin]), log_prior)
    return replace(case, kind="nearly dependent", p=None)


def _forbid_states(rng, case):
    """Add wild states that the prior rules out."""
    k = rng.integers(1, 6)
    return replace(
        case,
        features=np.vstack([case.features, 1e3 * rng.normal(size=(k, len(case.targets)))]),
        log_prior=np.append(case.log_prior, np.full(k, -np.inf)),
        support=np.append(case.support, np.zeros(k, bool)),
        p=None if case.p is None else np.append(case.p, np.zeros(k)),
    )


def _disguise(rng, case):
    """Shift, rescale and shuffle."""
    n, m = case.features.shape
    shift = rng.choice([0, 0, 1, 100]) * rng.normal(size=m)
    scale = 10 ** rng.uniform(-8, 17, m) * rng.choice([-1, 1], m) if rng.random() < 0.6 else 1.0
    rows = rng.permutation(n) if rng.random() < 0.7 else np.argsort(case.features[:, 0])
    columns = rng.permutation(m)
    return replace(
        case,
        features=((case.features + shift) * scale)[rows][:, columns],
        targets=((case.targets + shift) * scale)[columns],
        log_prior=case.log_prior[rows],
        support=case.support[rows],
        p=None if case.p is None else case.p[rows],
    )


def _shape(rng):
    """Draw a size: mostly small, sometimes wider than tall, now and then past one block."""
    draw = rng.random()
    if draw < 0.12:
        n = rng.integers(2, 9)
        return n, n + rng.integers(0, 12)
    if draw < 0.13:
        return rng.integers(70_000, 120_000), rng.integers(8, 12)
    return int(10 ** rng.uniform(0.6, 3.3)), rng.integers(1, 25 if draw < 0.25 else 8)


def make_case(seed, *, shape=None):
    """Build the problem with this seed. Consecutive seeds go through all the kinds."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    n, m = shape or _shape(rng)
    cloud, log_prior = draw_cloud(rng, n, m), draw_log_prior(rng, n)
    if kind == "nearly dependent":
        case = _nearly_dependent(rng, cloud, log_prior)
    elif kind in ("interior", "contradiction"):
        case = _interior(rng, cloud, log_prior)
        case = replace(case, rank=int(np.linalg.matrix_rank(cloud - cloud[0])))
    else:
        case = _near_face(rng, kind, cloud, log_prior)
    if kind == "contradiction":
        case = _dependent_column(rng, case, error=10 ** rng.uniform(-6, 0))
        case = replace(case, kind=kind, outcome="infeasible", p=None)
    for _ in range(rng.choice([0, 0, 1, 3])):
        case = _dependent_column(rng, case)
    return _disguise(rng, _forbid_states(rng, case) if rng.random() < 0.25 else case)
