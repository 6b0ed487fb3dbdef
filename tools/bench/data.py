"""Generated features and targets, for the benchmarks and for the tests of large problems."""

import numpy as np
from scipy.special import softmax

from tools.stress.markets import Quoted


def make_problem(n, m):
    """Draw correlated features, half of them dummies, and the means of a reweighted population."""
    rng = np.random.default_rng(0)
    features = rng.normal(size=(n, m)) + rng.normal(size=(n, 1))  # pairwise correlation 1/2
    features[:, m // 2 :] = features[:, m // 2 :] > np.linspace(0, 1.8, m - m // 2)
    return features, tilted_means(features, rng)


def tilted_means(features, rng, prior=1.0):
    scores = features @ (rng.normal(size=features.shape[1]) / features.std(axis=0))
    weights = prior * np.exp((scores - scores.mean()) / scores.std() / 2)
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
