"""Generated features and targets, for the benchmarks and for the tests of large problems."""

from itertools import permutations

import numpy as np
from scipy import sparse
from scipy.special import softmax

from tools.stress.markets import Quoted


def make_problem(n, m, tilt=0.5):
    """Draw correlated features, half of them dummies, and the means of a reweighted population."""
    rng = np.random.default_rng(0)
    features = rng.normal(size=(n, m)) + rng.normal(size=(n, 1))  # pairwise correlation 1/2
    features[:, m // 2 :] = features[:, m // 2 :] > np.linspace(0, 1.8, m - m // 2)
    return features, tilted_means(features, rng, tilt=tilt)


def tilted_means(features, rng, prior=1.0, tilt=0.5):
    """Average under noisy weights, whose logarithms have about this standard deviation."""
    scores = features @ (rng.normal(size=features.shape[1]) / features.std(axis=0))
    weights = prior * np.exp((scores - scores.mean()) / scores.std() * tilt)
    weights *= rng.uniform(0.5, 1.5, len(features))
    return weights @ features / weights.sum()


def ensemble(n, m):
    """Draw observables that twenty slow motions drive, and noisy measurements of their means."""
    rng = np.random.default_rng(0)
    motions = rng.normal(size=(n, 20))
    features = motions @ rng.normal(size=(20, m)) / 4 + rng.normal(size=(n, m)) / 2
    sigma = rng.uniform(0.1, 0.4, m)
    truth = softmax(0.8 * motions[:, 0] - 0.3 * motions[:, 1] ** 2)
    return features, truth @ features + sigma * rng.normal(size=m), sigma


def hinges(n, m, presences=400):
    """Make hinge features of ten climate variables, and ranges about their means at some sites."""
    rng = np.random.default_rng(0)
    climate = rng.normal(size=(n, 10)) + rng.normal(size=(n, 1)) / 2
    knots = np.quantile(climate, np.linspace(0.02, 0.98, m // 20), axis=0).T
    offsets = climate[:, :, None] - knots
    features = np.maximum(np.hstack([offsets, -offsets]), 0).reshape(n, -1)
    suitability = softmax(np.sin(1.5 * climate + np.arange(10)).sum(axis=1) / 2)
    seen = features[rng.choice(n, presences, p=suitability)]
    width = 0.5 * np.maximum(seen.std(axis=0), features.std(axis=0) / 10) / np.sqrt(presences)
    return Quoted(features, seen.mean(axis=0) - width, seen.mean(axis=0) + width)


def street_grid(side, zones, seed=0):
    """Route a trip between each two zones of a square grid, along a street and then an avenue.

    Returns the links that each trip uses, a prior for its traffic, and each link's true count.
    """
    rng = np.random.default_rng(seed)
    rows, links, avenues = [], [], side * (side - 1)
    places = np.transpose(np.divmod(rng.choice(side**2, zones, replace=False), side))
    trips = zones * (zones - 1)
    for trip, ((x0, y0), (x1, y1)) in enumerate(permutations(places, 2)):
        along = y0 * (side - 1) + np.arange(min(x0, x1), max(x0, x1))
        up = avenues + x1 * (side - 1) + np.arange(min(y0, y1), max(y0, y1))
        links += [along, up]
        rows.append(np.full(len(along) + len(up), trip))
    rows, links = np.concatenate(rows), np.concatenate(links)
    uses = sparse.csr_array((np.ones(len(rows)), (rows, links)), (trips, 2 * avenues))
    prior = 30 * np.exp(-uses.sum(axis=1) / side)
    return uses, prior, prior * rng.lognormal(0, 0.5, trips) @ uses


def kernels(n, m, width, slack):
    """Blur two peaks by overlapping Gaussian kernels, and give each reading a range."""
    rng, x = np.random.default_rng(0), np.linspace(0, 1, n)
    features = np.exp(-(((x[:, None] - np.linspace(0, 1, m)) / width) ** 2) / 2)
    peaks = np.logaddexp(-(((x - 0.3) / 0.04) ** 2) / 2, -(((x - 0.7) / 0.1) ** 2) / 2 - 1)
    read = softmax(peaks) @ features + rng.uniform(-slack, slack, m)
    return Quoted(features, read - slack, read + slack)


def decay_curves(n, m):
    """Read the Laplace transform of two peaks at m rates, to six decimals."""
    x = np.linspace(0, 10, n)
    features = np.exp(-np.outer(x, np.geomspace(0.01, 10, m)))
    read = softmax(np.logaddexp(-10 * (x - 3) ** 2, np.log(0.5) - (x - 7) ** 2)) @ features
    return Quoted(features, read.round(6) - 5e-7, read.round(6) + 5e-7)
