"""A logit by maximum likelihood, two moment closures, and a new process."""

import compileall
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import statsmodels.api as sm
from scipy.special import expit, log_expit
from statsmodels.base.model import GenericLikelihoodModel
from statsmodels.tools.numdiff import approx_fprime

import maxent_nb as mx
from tools.bench.timing import Contest


def logit(n, k):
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

    class WithHessian(Generic):
        def hessian(self, params):
            return approx_fprime(params, self.score)

    def generic(kind=Generic, **options):
        return kind(y, x).fit(start, method="bfgs", disp=False, **options).params

    exact = sm.Logit(y, x).fit(disp=False, tol=1e-14)
    return Contest(
        lambda: mx.maximize_likelihood(loglike, start, score=score, progress=False).params,
        lambda params: np.abs((params - exact.params) / exact.bse).max(),
        {
            "statsmodels": generic,
            "statsmodels, Hessian from the score": partial(generic, WithHessian),
            "statsmodels, no covariance": partial(generic, skip_hessian=True),
        },
    )


def dimerisation():
    network = mx.ReactionNetwork(
        [mx.Reaction({"M": 2}, {"D": 1}, 1), mx.Reaction({"D": 1}, {"M": 2}, 10)]
    )
    problem = {"M": 10}, np.linspace(0, 0.5, 51)
    truth = network.exact(*problem).mean("M")
    runs = partial(network.simulate, *problem, runs=10**6, rng=0, progress=False)
    return Contest(
        partial(network.close, *problem, order=3, progress=False),
        lambda course: np.abs(course.mean("M") - truth).max(),
        yardsticks={"a million runs": runs},
    )


def epidemic(people):
    infection = mx.Reaction({"S": 1, "I": 1}, {"I": 2}, 0.3 / people)
    network = mx.ReactionNetwork([infection, mx.Reaction({"I": 1}, {"R": 1}, 0.1)])
    start, times = {"S": people - 10, "I": 10}, np.linspace(0, 100, 51)
    return Contest(partial(network.close, start, times, order=2, progress=False))


def starting():
    """Start an interpreter and solve the die, or only import NumPy and SciPy's linear algebra."""
    compileall.compile_dir(Path(mx.__file__).parent, quiet=1)  # as pip's install does

    def run(code):
        return subprocess.check_call([sys.executable, "-c", code])

    bare = {"NumPy and scipy.linalg": partial(run, "import numpy, scipy.linalg")}
    die = "import maxent_nb as mx; mx.solve([1, 2, 3, 4, 5, 6], 4.5)"
    return Contest(partial(run, die), yardsticks=bare, repeat_for=4)
