"""Generated market problems: an option chain with bids and asks, and scenarios with views."""

from typing import NamedTuple

import numpy as np
from scipy import stats


class Quoted(NamedTuple):
    """Features, with a lower and an upper end for each mean."""

    features: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def option_chain(seed=0):
    """Quote 171 calls and 171 puts on 801 prices. By put-call parity, the rank is 172."""
    rng, prices = np.random.default_rng(seed), np.arange(0.0, 4001.0, 5.0)
    strikes = np.r_[100:800:50, 800:1000:25, 1000:1705:5, 1725:1850:25, 1900, 2000, 2050]
    parts = [(0.75, 1580, 0.035), (0.22, 1470, 0.07), (0.03, 1250, 0.2)]  # calm, a fall, a crash
    truth = sum(w * stats.lognorm(s, scale=median).pdf(prices) for w, median, s in parts)
    moneyness = prices[:, None] - strikes
    payoffs = np.hstack([np.maximum(moneyness, 0), np.maximum(-moneyness, 0)])
    values = truth / truth.sum() @ payoffs
    spreads = np.minimum(0.05 + 0.4 * np.sqrt(values), 5.5)
    below = rng.uniform(0.1, 0.9, len(values)) * spreads
    tick = 0.05
    bids = np.maximum(np.floor((values - below) / tick), 0) * tick
    return Quoted(payoffs, bids, np.ceil((values - below + spreads) / tick) * tick)


def scenario_views(n=100_000, seed=0):
    """Draw heavy-tailed returns, and 20 views on them: 6 exact, 10 one-sided and 4 ranges."""
    rng = np.random.default_rng(seed)
    shocks = rng.normal(size=(n, 12)) + rng.normal(size=(n, 1))
    returns = 0.01 + 0.04 * shocks / np.sqrt(rng.chisquare(8, (n, 1)) / 8)
    spreads = returns[:, 6:9] - returns[:, 9:12]
    features = np.hstack([returns[:, :9], spreads, returns[:, :4] ** 2, returns[:, 8:] < -0.08])
    mean, std = features.mean(axis=0), features.std(axis=0)
    views = mean + 0.1 * std * rng.normal(size=20)
    kinds = rng.permutation(np.repeat(["exact", "at least", "at most", "range"], [6, 5, 5, 4]))
    below = np.select([kinds == "at most", kinds == "range"], [np.inf, 0.05 * std])
    above = np.select([kinds == "at least", kinds == "range"], [np.inf, 0.05 * std])
    return Quoted(features, views - below, views + above)
