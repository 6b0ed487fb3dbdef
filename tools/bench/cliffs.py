"""Calls that add one ordinary option, each beside the plain call on the same data."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import softmax

import maxent_nb as mx
from tools.bench.timing import Contest

QUIET = {"progress": False}


def refused(call, **options):
    """Make a call that must be refused, and return the error."""
    try:
        call(**options)
    except mx.InfeasibleError as error:
        return error
    raise AssertionError("The call was not refused.")


def survey(sizes, spread, rows=30_000):
    """Draw a survey, and margins that weights within about `spread` of one can meet."""
    rng = np.random.default_rng(0)
    codes = {f"q{k}": rng.permutation(rows) % size for k, size in enumerate(sizes)}
    effects = sum(rng.normal(0, 0.3, c.max() + 1)[c] for c in codes.values())
    weights = np.clip(np.exp(effects), 1 / spread, spread)
    margins = {
        q: dict(enumerate(np.bincount(c, weights) / weights.sum())) for q, c in codes.items()
    }
    return partial(mx.rake, pd.DataFrame(codes), margins, **QUIET)


def beside(call, plain):
    return Contest(call, yardsticks={"the plain call": plain})


def raking(first, *, fails=False, **options):
    """Rake on three margins, the first of them with this many levels."""
    rake = survey([first, 50, 10], 2)
    return beside(partial(refused, rake, **options) if fails else partial(rake, **options), rake)


def tight_limits(*, noisy):
    rng = np.random.default_rng(0)
    features = rng.normal(size=(200_000, 20))
    targets = softmax(features @ rng.normal(0, 0.15, 20)) @ features
    solve = partial(mx.solve, features, **QUIET)
    asked = [*targets[:-1], mx.Noisy(targets[-1], 0.01)] if noisy else targets
    refusal = partial(refused, solve, targets=asked, ratio_limits=(0.5, 2))
    return beside(refusal, partial(solve, targets))


def zero_share():
    rng = np.random.default_rng(0)
    dummies = np.hstack([np.eye(5)[rng.integers(5, size=200_000)] for _ in range(4)])
    scores = dummies @ rng.normal(0, 0.3, 20)
    shares, emptied = (
        softmax(np.where(allowed, scores, -np.inf)) @ dummies
        for allowed in (True, dummies[:, 4] == 0)
    )
    solve = partial(mx.solve, dummies, **QUIET)
    return beside(partial(solve, emptied), partial(solve, shares))


def study(levels, rows=30_000):
    rng = np.random.default_rng(0)
    age, site = rng.normal(size=rows), rng.integers(levels, size=rows)
    treated = rng.random(rows) < 0.3 + 0.1 * np.tanh(age)
    data = pd.DataFrame({"treated": treated, "age": age, "site": pd.Categorical(site)})
    return partial(mx.balance, data, "treated", ["age", "site"], **QUIET)


def effect_of_many_sites():
    fit = study(500)
    outcome = fit.args[0]["age"] + np.random.default_rng(1).normal(size=30_000)
    return Contest(partial(fit().effect, outcome), yardsticks={"the fit": fit})


def many_sites():
    return Contest(study(500), yardsticks={"50 levels": study(50)})


def signed_table(n):
    """Scale one seed by the same factors twice: as it is, and with a tenth of it negative."""
    rng = np.random.default_rng(0)
    sizes, factors = rng.lognormal(size=(n, n)), np.outer(*rng.lognormal(0, 0.3, (2, n)))

    def fit(signs, **options):
        table = signs * sizes * factors**signs
        margins = {0: table.sum(axis=1), 1: table.sum(axis=0)}
        return partial(mx.fit_table, signs * sizes, margins, **options, **QUIET)

    return beside(fit(np.where(rng.random((n, n)) < 0.1, -1, 1), signed=True), fit(1))
