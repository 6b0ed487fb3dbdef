"""Time a logit by maximum likelihood beside statsmodels' GenericLikelihoodModel.

Usage: python -m tools.bench_likelihood [--save]
"""

import numpy as np
import statsmodels.api as sm
from scipy.special import expit, log_expit
from statsmodels.base.model import GenericLikelihoodModel

import maxent_nb as mx
from tools.timing import compare, run


def measure(n=100_000, k=20):
    rng = np.random.default_rng(0)
    x = np.column_stack([np.ones(n), rng.normal(size=(n, k - 1)) + rng.normal(size=(n, 1))])
    y = rng.random(n) < expit(x @ rng.normal(0, 0.2, k))
    sign, start = 2.0 * y - 1, np.zeros(k)

    def loglike(params):
        return log_expit(sign * (x @ params))

    def score(params):
        return (y - expit(x @ params))[:, None] * x

    class Generic(GenericLikelihoodModel):
        def loglikeobs(self, params):
            return loglike(params)

        def score(self, params):
            return score(params).sum(axis=0)

    def generic(**options):
        return Generic(y, x).fit(start, method="bfgs", disp=False, **options).params

    calls = {
        "maxent_nb": lambda: (
            mx.maximize_likelihood(loglike, start, score=score, progress=False).params
        ),
        "statsmodels, BFGS": generic,
        "the same, with no covariance": lambda: generic(skip_hessian=True),
    }
    exact = sm.Logit(y, x).fit(disp=False, tol=1e-14)
    return compare(
        f"logit, {n:,} × {k}",
        calls,
        lambda params: np.abs((params - exact.params) / exact.bse).max(),
    )


if __name__ == "__main__":
    run(measure, "benchmarks_likelihood.json", __doc__)
