"""Seeded problems with uncertain targets, whose optimum is known by construction.

The answer comes first: a distribution in Gibbs form, on all the states or on a face. The targets
are then built around it so that the optimality conditions hold. An impossible problem has
targets on the far side of a plane that bounds the states.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, xlogy

import maxent_nb as mx
from tools.stress.problems import draw_cloud, draw_log_prior, with_face

KINDS = ("between", "ball", "noisy", "mixed", "mixed", "face", "just outside", "far outside")


@dataclass(frozen=True)
class UncertainCase:
    """A problem, and its answer or None. A ball takes the last columns, centred on `lower`."""

    kind: str
    features: np.ndarray
    log_prior: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    sigma: np.ndarray
    in_ball: np.ndarray
    radius: float
    p: np.ndarray | None
    support: np.ndarray

    @property
    def targets(self):
        """The targets as a caller would write them."""
        entries = [
            mx.Noisy(low, sigma) if sigma else low if low == high else mx.Between(low, high)
            for low, high, sigma in np.transpose([self.lower, self.upper, self.sigma])[
                ~self.in_ball
            ]
        ]
        return entries + [mx.Ball(self.lower[self.in_ball], self.radius)] * bool(self.in_ball.any())

    def objective(self, p):
        """Return the divergence of a distribution, plus its penalties."""
        noisy = self.sigma > 0
        z = p @ (self.features[:, noisy] - self.lower[noisy]) / self.sigma[noisy]
        return (xlogy(p, p) - p * (self.log_prior - logsumexp(self.log_prior))).sum() + z @ z / 2

    def violation(self, means):
        """Return how far each mean is from the region."""
        beyond = np.abs(means - np.clip(means, self.lower, self.upper)) * (self.sigma == 0)
        distance = np.linalg.norm(beyond[self.in_ball])
        return np.where(self.in_ball, beyond * max(1 - self.radius / (distance or 1), 0), beyond)

    def least_score(self, c):
        """Return the least ``c @ t`` over the region."""
        if c[self.sigma > 0].any():
            return -np.inf
        ends = np.where(c > 0, self.lower, self.upper)
        return c[c != 0] @ ends[c != 0] - self.radius * np.linalg.norm(c[self.in_ball])


def _roles(rng, kind, m):
    """Give each column a kind of target, with the ball's last."""
    choices = {"between": ["held", "slack"], "ball": ["~ball"], "noisy": ["noisy"]}
    everything = ["held", "slack", "exact", "noisy"] + ["~ball"] * rng.integers(2)
    return np.sort(rng.choice(choices.get(kind, everything), m))


def _widths(rng, roles, pushes, std):
    """Draw the room below and above each mean: none on the side that a multiplier pushes."""
    widths = std * 10 ** rng.uniform(-4, 0.5, (2, len(std)))
    widths[rng.random(widths.shape) < 0.3] = np.inf
    return np.where(np.isin(roles, ["held", "slack"]) & [pushes >= 0, pushes <= 0], widths, 0)


def _features(rng, n, m):
    """Draw states, now and then with columns that depend on the others."""
    cloud = draw_cloud(rng, n, m)
    for j in rng.choice(m, rng.choice([0, 0, 1, m // 2]) if m > 2 else 0, replace=False):
        cloud[:, j] = cloud @ (
            rng.integers(-2, 3, m) * (rng.random(m) < 3 / m) * (np.arange(m) != j)
        )
    return cloud


def _shape(rng):
    """Draw a size: mostly small, and now and then past one block."""
    if rng.random() < 0.01:
        return rng.integers(70_000, 120_000), rng.integers(8, 12)
    return int(10 ** rng.uniform(0.6, 3)), rng.integers(1, 25 if rng.random() < 0.2 else 8)


def make_uncertain_case(seed, *, shape=None):
    """Build the problem with this seed. Consecutive seeds go through all the kinds."""
    rng, kind = np.random.default_rng([5, seed]), KINDS[seed % len(KINDS)]
    n, m = shape or _shape(rng)
    cloud, roles = _features(rng, n, m), _roles(rng, kind, m)
    log_prior, support, normal = draw_log_prior(rng, n), np.ones(n, bool), np.zeros(m)
    if kind in ("face", "just outside", "far outside"):
        cloud, support, normal = with_face(rng, cloud, vertex=rng.random() < 0.3)
        roles = np.where(normal != 0, rng.choice(["held", "held", "exact"], m), roles)
        order = np.argsort(roles, kind="stable")
        cloud, normal, roles = cloud[:, order], normal[order], roles[order]
    log_prior *= min(1, 10 / (np.ptp(log_prior) or 1))  # so that the means show every state's part
    std = np.where(cloud.std(axis=0) > 1e-12, cloud.std(axis=0), 1)
    multipliers = rng.normal(size=m) / std * (roles != "slack")
    multipliers = np.where(normal != 0, -np.abs(multipliers) * np.sign(normal), multipliers)
    multipliers *= rng.uniform(0.1, 8) / max(np.ptp(cloud @ multipliers), 1)
    scores = np.where(support, log_prior - cloud @ multipliers, -np.inf)
    p = np.exp(scores - logsumexp(scores))

    means, in_ball = p @ cloud, roles == "~ball"
    below, above = _widths(rng, roles, multipliers, std)
    sigma = std * 10 ** rng.uniform(-4, 0.5, m) * (roles == "noisy")
    radius = std[in_ball].min(initial=1) * 10 ** rng.uniform(-3, 0) * in_ball.any()
    way = multipliers * in_ball / (np.linalg.norm(multipliers[in_ball]) or 1)
    centres = means - sigma**2 * multipliers - radius * way
    if kind.endswith("outside"):
        distance = 1e-6 if kind == "just outside" else 10 ** rng.uniform(-3, 3)
        centres, p = centres + distance * std**2 * normal / np.linalg.norm(normal * std), None

    shift = rng.choice([0, 0, 1, 100]) * rng.normal(size=m)
    scale = 10 ** rng.uniform(-8, 12, m) if rng.random() < 0.5 else np.ones(m)
    scale[in_ball] = scale[-1]
    lower, upper = (centres - below + shift) * scale, (centres + above + shift) * scale
    return UncertainCase(
        kind,
        (cloud + shift) * scale,
        log_prior,
        lower,
        upper,
        sigma * scale,
        in_ball,
        radius * scale[-1],
        p,
        support,
    )
