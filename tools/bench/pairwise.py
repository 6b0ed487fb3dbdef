"""Pairwise models, beside `solve` on the listed features and beside pseudo-likelihood."""

from functools import partial

import numpy as np

import maxent_nb as mx
from maxent_nb.base.parallel import quiet_arithmetic
from maxent_nb.base.progress import Monitor
from maxent_nb.pairwise.gibbs import run_chains
from maxent_nb.pairwise.model import Ising, moments_of
from maxent_nb.pairwise.observations import read_observations
from maxent_nb.pairwise.pseudolikelihood import pseudolikelihood
from tools.bench.timing import Contest
from tools.stress.pairwise import all_states, metropolis, planted, probabilities

ROWS, CHECKING_SWEEPS = 20_000, 2000


def _listed_features(states):
    n = states.shape[1]
    features = np.empty((len(states), n * (n + 1) // 2))
    features[:, :n] = states
    for k, (i, j) in enumerate(zip(*np.triu_indices(n, 1), strict=True), n):
        features[:, k] = states[:, i] * states[:, j]
    return features


def fit(n):
    rng = np.random.default_rng(0)
    samples = metropolis(rng, *planted(rng, n, 0.6), ROWS)
    observed, states = read_observations(samples), all_states(n) if n <= 20 else None

    def miss(found):
        model = Ising(found.fields, found.couplings)
        if states is None:
            moments = run_chains(model, samples, CHECKING_SWEEPS, 1, rng, Monitor()).moments
        else:
            moments = moments_of(states, probabilities(states, *model))
        return np.abs((moments - observed.moments) / observed.errors).max()

    peers = {"pseudo-likelihood": partial(quiet_arithmetic()(pseudolikelihood), observed, 0, rng)}
    if states is not None:
        listed = partial(mx.solve, _listed_features(states), observed.moments, progress=False)
        peers["solve, on the listed features"] = lambda: Ising.of(listed().multipliers)
    ours = partial(mx.fit_pairwise, samples, rng=0, progress=False)
    return Contest(ours, miss, peers, nbytes=samples.nbytes)
