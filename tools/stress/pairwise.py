"""Fit planted pairwise models, and check each fit by listing the states or by another sampler.

Usage: python -m tools.stress.pairwise [count] [--first SEED] [--save]
"""

import warnings
from itertools import product

import numpy as np
from scipy.optimize import linprog
from scipy.special import entr, softmax

import maxent_nb as mx
from tools.stress.general import run_all

LARGE = {0: 100, 20: 200}  # the seeds that have many variables
SLACK = 1.5  # sampling errors: the fit is allowed one, and its own check has some noise


def planted(rng, n, strength, field=0.0):
    """Draw fields and couplings. Near a strength of 1, the model turns into a glass."""
    upper = np.triu(rng.normal(0, strength / np.sqrt(n), (n, n)), 1)
    return rng.normal(field, 0.3, n), upper + upper.T


def all_states(n):
    return np.array(list(product([-1.0, 1.0], repeat=n)))


def probabilities(states, fields, couplings):
    return softmax(states @ fields + ((states @ couplings) * states).sum(axis=1) / 2)


def moments(spins, p=None):
    """Return the means in the first row, and then the correlations."""
    rows = np.column_stack([np.ones(len(spins)), spins])
    return rows.T @ (spins / len(spins) if p is None else spins * p[:, None])


def metropolis(rng, fields, couplings, chains, sweeps=60):
    """Flip spins in random order. This shares no code with the library's Gibbs sampler."""
    spins = rng.choice([-1.0, 1.0], (len(fields), chains))
    for i in rng.integers(len(fields), size=sweeps * len(fields)):
        cost = 2 * spins[i] * (fields[i] + couplings[i] @ spins)
        spins[i] *= np.where(rng.standard_exponential(chains) > cost, -1, 1)
    return spins.T


def misses(found, samples):
    """Compare moments with the samples', in units of the samples' own errors."""
    asked, size = moments(samples), len(samples)
    return (found - asked) / np.sqrt(np.maximum(1 - asked**2, 4 / size) / size)


def _small_sample(rng, n, size, strength):
    states = all_states(n)
    p = probabilities(states, *planted(rng, n, strength, rng.choice([0, -0.5])))
    samples = states[rng.choice(len(p), size, p=p)]
    samples[0] = np.where(np.ptp(samples, axis=0) == 0, -samples[0], samples[0])
    return states, samples


def recovered(rng):
    """With a model's own probabilities as weights, the fit is that model."""
    states = all_states(n := rng.integers(2, 13))
    fields, couplings = planted(rng, n, rng.choice([0.3, 1, 2]), rng.choice([0, -0.7]))
    fit = mx.fit_pairwise(states, weights=(p := probabilities(states, fields, couplings)))
    return {
        "wrong fields": np.abs(fit.fields - fields).max() < 1e-4,
        "wrong couplings": np.abs(fit.couplings - couplings).max() < 1e-4,
        "wrong entropy": abs(fit.entropy - entr(p).sum()) < 1e-6,
    }


def _is_interior(states, samples):
    """Ask a linear program whether the moments allow every state some weight."""
    upper = np.triu_indices(states.shape[1] + 1)
    features = np.array([np.outer(row, row)[upper] for row in np.insert(states, 0, 1, axis=1)])
    ones = np.insert(samples, 0, 1, axis=1)
    system = np.column_stack([features.T, features.sum(axis=0)])
    cost = -np.eye(len(states) + 1)[-1]
    return -linprog(cost, A_eq=system, b_eq=(ones.T @ ones)[upper]).fun > 1e-7


def few_rows(rng):
    """A fit is refused just when it is infinite, and any penalty then gives the optimum."""
    states, samples = _small_sample(rng, rng.integers(3, 8), rng.integers(8, 150), 1)
    try:
        finite = mx.fit_pairwise(samples).miss <= 1e-9
    except mx.SeparationError:
        finite = False
    fit = mx.fit_pairwise(samples, l2=(l2 := 10.0 ** rng.integers(-6, 1)))
    slope = moments(samples) - moments(states, probabilities(states, fit.fields, fit.couplings))
    slope[1:] -= l2 * fit.couplings
    return {
        "wrong about infinite couplings": finite == _is_interior(states, samples),
        "not the penalised optimum": np.abs(slope).max() < 2e-9,
    }


def both_methods(rng):
    """Monte Carlo's model, summed exactly, has the moments, the entropy and the log Z it claims."""
    states, samples = _small_sample(rng, rng.integers(4, 15), rng.choice([3000, 20_000]), 0.6)
    exact, fit = (mx.fit_pairwise(samples, l2=1e-5, method=m, rng=rng) for m in ("exact", "mcmc"))
    p = probabilities(states, fit.fields, fit.couplings)
    own = moments(states, p) + 1e-5 * np.insert(fit.couplings, 0, 0, axis=0)
    shift = np.abs(fit.log_prob(states) - np.log(p)).max()
    return {
        "a moment is missed": np.abs(misses(own, samples)).max() < SLACK,
        "wrong entropy": abs(fit.entropy.estimate - entr(p).sum()) < 5 * fit.entropy.standard_error,
        "wrong log Z": shift < 5 * fit.log_partition.standard_error,
        "the methods disagree": p @ (np.log(p) - exact.log_prob(states)) < len(own) ** 2 / 2e4,
    }


def many_variables(rng, n, size=20_000):
    """Fresh Metropolis draws of the fit differ from the data by their own noise and little more."""
    fields, couplings = planted(rng, n, 0.6)
    samples = metropolis(rng, fields, couplings, size)
    fit = mx.fit_pairwise(samples, rng=rng, progress=False)
    drawn = metropolis(rng, fit.fields, fit.couplings, 4 * size)
    typical = np.sqrt(np.mean(misses(moments(drawn), samples) ** 2))
    print(f"{n} variables: it reports a miss of {fit.miss:.2f}; Metropolis finds {typical:.2f} rms")
    return {
        "its own check fails": fit.miss <= 1,
        # Four times the rows have a noise of 0.5. The planted model itself would score 1.1.
        "another sampler disagrees": typical < 0.6,
        "wrong couplings": np.std(fit.couplings - couplings) < 2 / np.sqrt(size),
    }


SMALL = {"planted": recovered, "few rows": few_rows, "both methods": both_methods}
KINDS = (*SMALL, "many variables")


def judge(seed):
    rng, kind = np.random.default_rng(seed), KINDS[2 if seed % 10 == 5 else seed % 2]
    kind = KINDS[-1] if seed in LARGE else kind
    try:
        with warnings.catch_warnings(action="error"):
            checks = many_variables(rng, LARGE[seed]) if seed in LARGE else SMALL[kind](rng)
    except (mx.ConvergenceError, mx.SamplingError, mx.PrecisionWarning) as error:
        return seed, kind, "gave up", [str(error)]
    except mx.SeparationError as error:
        return seed, kind, "wrong", [str(error)]
    faults = [fault for fault, holds in checks.items() if not holds]
    return seed, kind, "wrong" if faults else "right", faults


if __name__ == "__main__":
    run_all("pairwise models", judge, KINDS, 500, __doc__)
