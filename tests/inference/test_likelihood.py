"""Maximum likelihood: reference fits, every method, and each way in which a likelihood can fail."""

import pickle
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit, gammaln, log_expit, log_softmax, softmax

import maxent_nb as mx

METHODS = ["newton", "bhhh", "bhhh2", "dfp", "bfgs"]
TRIPS = sm.datasets.modechoice.load_pandas().data
MODES = [TRIPS["mode"] == k for k in (1, 2, 3)]
CHOICES = np.column_stack([TRIPS["gc"], TRIPS["ttme"], TRIPS["hinc"] * MODES[0], *MODES]).reshape(
    -1, 4, 6
)
CHOSEN = TRIPS["choice"].to_numpy().reshape(-1, 4)


def conditional_logit(x=CHOICES, chosen=CHOSEN):
    def score(b):
        return np.einsum("nj,njk->nk", chosen - softmax(x @ b, axis=1), x)

    return lambda b: (chosen * log_softmax(x @ b, axis=1)).sum(axis=1), score


def logit(x, y):
    return lambda b: log_expit((2.0 * y - 1) * (x @ b)), lambda b: (y - expit(x @ b))[:, None] * x


def regression(seed=0, n=300):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(n), rng.normal(size=(n, 2))])
    return x, rng.random(n) < expit(x @ [0.3, 1, -0.5]), rng


@pytest.mark.parametrize("analytic", [True, False])
@pytest.mark.parametrize("method", METHODS)
def test_the_travel_mode_logit(method, analytic):
    loglike, score = conditional_logit()
    fit = mx.maximize_likelihood(
        loglike, np.zeros(6), score=score if analytic else None, method=method, progress=False
    )
    assert_allclose(fit.loglike, -199.12837, atol=1e-5)
    assert_allclose(
        fit.params, [-0.0155015, -0.0961248, 0.0132870, 5.20744, 3.86904, 3.16319], rtol=5e-6
    )
    errors = [fit.standard_errors(kind)[0] for kind in ("hessian", "opg", "sandwich")]
    assert_allclose(errors, [0.004408, 0.004053, 0.004948], atol=5e-7)


def test_steepest_ascent_says_when_it_has_not_arrived():
    loglike, score = conditional_logit()
    with pytest.raises(mx.ConvergenceError, match="Raise max_iter") as caught:
        mx.maximize_likelihood(loglike, np.zeros(6), score=score, method="steepest", max_iter=100)
    assert caught.value.solution.loglike < -200
    x, y, _ = regression()
    assert mx.maximize_likelihood(logit(x, y)[0], np.zeros(3), method="steepest").statistic < 1e-12


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.ConvergenceWarning")
@pytest.mark.parametrize("given", ["nothing", "score", "both"])
@pytest.mark.parametrize("method", ["bfgs", "newton", "bhhh"])
@pytest.mark.parametrize("family", ["logit", "poisson"])
def test_agrees_with_statsmodels_on_raw_columns(family, method, given):
    x, y, rng = regression(1)
    y = y if family == "logit" else rng.poisson(np.exp(x @ [1, 0.4, -0.3]))
    x = x * [1, 2e4, 5] + [0, 5e4, 2000]  # an income, and a year
    model = (sm.Logit if family == "logit" else sm.Poisson)(y, x)
    extras = {"nothing": {}, "score": {"score": model.score_obs}}.get(
        given, {"score": model.score_obs, "hessian": model.hessian}
    )
    fit = mx.maximize_likelihood(model.loglikeobs, np.zeros(3), method=method, **extras)
    start = (
        sm.GLM(1.0 * y, x, (sm.families.Binomial if family == "logit" else sm.families.Poisson)())
        .fit()
        .params
    )
    for kind, name in {"hessian": "nonrobust", "sandwich": "HC0"}.items():
        theirs = model.fit(start, disp=False, cov_type=name)
        assert_allclose(fit.params, theirs.params, rtol=1e-5)
        assert_allclose(fit.covariance(kind), theirs.cov_params(), rtol=2e-4)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("method", METHODS)
def test_a_normal_at_any_scale_from_a_poor_start(method, scale):
    x = scale * np.random.default_rng(0).normal(3, 1, 200)
    fit = mx.maximize_likelihood(
        lambda p: stats.norm.logpdf(x, p["mean"], p["sd"]),
        {"mean": 0, "sd": 20 * scale},
        method=method,
    )
    assert_allclose([fit.params["mean"], fit.params["sd"]], [x.mean(), x.std()], rtol=1e-6)
    assert_allclose(fit.standard_errors(), x.std() / np.sqrt([200, 400]), rtol=1e-4)


@pytest.mark.parametrize("method", ["newton", "dfp", "bfgs"])
def test_one_observation_that_is_a_curved_valley(method):
    fit = mx.maximize_likelihood(
        lambda p: [-100 * (p[1] - p[0] ** 2) ** 2 - (1 - p[0]) ** 2], [-1.2, 1], method=method
    )
    assert_allclose(fit.params, 1, atol=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_recovery_from_convex_ground_and_from_a_saddle(method):
    rng = np.random.default_rng(0)
    x = rng.standard_cauchy(50)
    assert (
        abs(
            mx.maximize_likelihood(lambda c: -np.log1p((x - c) ** 2), [1e3], method=method).params[
                0
            ]
        )
        < 0.5
    )
    y = rng.normal(size=300) + rng.choice([-2, 2], 300)
    fit = mx.maximize_likelihood(
        lambda m: np.logaddexp(-((y - m[0]) ** 2) / 2, -((y - m[1]) ** 2) / 2),
        [0, 0],
        method=method,
    )
    assert_allclose(np.sort(fit.params), [-2, 2], atol=0.25)


@pytest.mark.parametrize("criterion", ["gradient", "relative"])
def test_the_gradient_criteria(criterion):
    loglike, score = conditional_logit()
    rough, fine = (
        mx.maximize_likelihood(loglike, np.zeros(6), score=score, criterion=criterion, tol=tol)
        for tol in (1e-3, None)
    )
    sizes = np.abs(rough.params) if criterion == "relative" else 1
    assert np.abs(score(rough.params).mean(axis=0) * sizes).max() <= 1e-3
    assert rough.n_iter < fine.n_iter and fine.statistic < 1e-9


def test_several_starts_find_every_maximum():
    x, grid = np.array([-9.0, 0.0, 0.4, 8.0]), np.linspace(-12, 12, 24001)
    found = mx.find_maxima(
        lambda p: -np.log1p((x - p["centre"]) ** 2), {"centre": (-10, 10)}, starts=60, rng=0
    )
    heights = -np.log1p((x[:, None] - grid) ** 2).sum(axis=0)
    peaks = grid[1:-1][(heights[1:-1] > heights[2:]) & (heights[1:-1] > heights[:-2])]
    assert_allclose(sorted(fit.params[0] for fit in found.fits), peaks, atol=1e-3)
    assert sum(found.counts) == 60 and found.best.loglike == pytest.approx(heights.max())


def test_a_right_score_is_not_blamed_far_along_a_ridge():
    x, y, _ = regression(2, 120)
    loglike, score = logit(np.column_stack([x, x[:, 1] - 2 * x[:, 2]]), y)
    with pytest.raises(mx.IdentificationError, match="1, 2 and 3"):
        mx.maximize_likelihood(loglike, [0.5, -1e5, 2e5, 1e5], score=score)
    # Here too few digits are left to be sure of the ridge, so either refusal is right.
    with pytest.raises((mx.IdentificationError, mx.ConvergenceError)):
        mx.maximize_likelihood(loglike, [0.5, -8e8, 16e8, 8e8], score=score, max_iter=20)


@pytest.mark.parametrize("seed", range(4))
def test_newton_does_not_slide_away_along_a_flat_direction(seed):
    x, y, rng = regression(seed, 120)
    for extra in (np.eye(3)[rng.integers(3, size=120)], 1609.344 * x[:, 1], x[:, 1] - 2 * x[:, 2]):
        columns = np.column_stack([x, extra])
        with pytest.raises(mx.IdentificationError, match="not identified"):
            mx.maximize_likelihood(logit(columns, y)[0], 0 * columns[0], method="newton")
    counts = rng.poisson(np.exp(x @ [0.2, 0.5, -0.3]))
    x = np.column_stack([x, (counts == 0) & (rng.random(120) < 0.3)])
    with pytest.raises(mx.SeparationError, match=r"parameter\(s\) 3 run"):
        mx.maximize_likelihood(
            lambda b: counts * (x @ b) - np.exp(x @ b), np.zeros(4), method="newton"
        )


@pytest.mark.parametrize("method", ["bfgs", "dfp", "newton", "bhhh"])
def test_a_wild_start_is_not_taken_for_a_fault_of_the_model(method):
    recovered = 0
    for seed in range(6):
        x, y, rng = regression(seed, 200)
        counts = rng.poisson(np.exp(x @ [0.3, 0.5, 0.2]))
        x = np.column_stack([x * [1, 10, 3] + [0, 40, 10], ~y])
        with suppress(mx.ConvergenceError):
            fit = mx.maximize_likelihood(
                lambda b, x=x, counts=counts: counts * (x @ b) - np.exp(x @ b),
                np.ones(4),  # where the log-likelihood is about -1e33
                method=method,
                max_iter=30 if method == "bhhh" else None,
                progress=False,
            )
            assert_allclose(fit.params, sm.Poisson(counts, x).fit(disp=False).params, atol=1e-5)
            recovered += 1
    assert method == "bhhh" or recovered >= 4  # rounding decides the path, so one may stray


@pytest.mark.parametrize("method", ["bfgs", "newton"])
def test_a_constant_in_the_likelihood_changes_nothing(method):
    x, y, _ = regression()
    loglike = logit(x * [1, 10, 3] + [0, 40, 10], y)[0]
    plain, shifted = (
        mx.maximize_likelihood(lambda b, c=c: loglike(b) - c, np.zeros(3), method=method)
        for c in (0, 1e5)
    )
    assert_allclose((shifted.params - plain.params) / plain.standard_errors(), 0, atol=1e-3)


@pytest.mark.parametrize("analytic", [True, False])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("fault", ["complete", "dummy", "reference", "collinear", "unused"])
def test_separation_and_lack_of_identification_are_told_apart(fault, method, analytic):
    x, y, rng = regression(2, 120)
    rare = y & (rng.random(len(y)) < 0.2)
    extra = {
        "complete": y + 0.3 * rng.random(len(y)),
        "dummy": rare,
        "reference": ~rare,
        "collinear": x[:, 1] - 2 * x[:, 2],
        "unused": 0 * y,
    }
    loglike, score = logit(np.column_stack([x, extra[fault]]), y)
    words = "not identified" if fault in ("collinear", "unused") else "separation"
    with pytest.raises(mx.IdentificationError, match=f"{words}.*'d'"):
        mx.maximize_likelihood(
            loglike,
            dict.fromkeys("abcd", 0),
            score=score if analytic else None,
            method=method,
            progress=False,
        )


@pytest.mark.parametrize("method", METHODS)
def test_other_likelihoods_with_no_single_maximum(method):
    x, y, rng = regression(3)
    with pytest.raises(mx.IdentificationError, match="not identified.*0 and 1"):
        mx.maximize_likelihood(lambda p: -((x[:, 1] + 3 - p[0] * p[1]) ** 2), [1, 2], method=method)
    never = CHOSEN[:, 2] == 0
    with pytest.raises(mx.SeparationError, match=r"parameter\(s\) 5 run"):
        mx.maximize_likelihood(
            conditional_logit(CHOICES[never], CHOSEN[never])[0],
            np.zeros(6),
            method=method,
            progress=False,
        )
    counts = rng.poisson(2, len(y)) * y
    with pytest.raises(mx.SeparationError):
        mx.maximize_likelihood(
            lambda b: stats.poisson.logpmf(counts, np.exp(b[0] + b[1] * ~y)), [0, 0], method=method
        )
    with pytest.raises(mx.MaxEntError):
        mx.maximize_likelihood(
            lambda p: -np.log(p[1]) - ((np.ones(9) - p[0]) / p[1]) ** 2,
            [0, 1],
            method=method,
            max_iter=100,
        )


def test_near_separation_is_still_a_maximum():
    x = np.linspace(-1, 1, 400)
    y, x = (x > 0) ^ np.isin(np.arange(400), [199, 200]), np.column_stack([np.ones(400), x])
    assert mx.maximize_likelihood(logit(x, y)[0], [0, 0]).params[1] > 100


def test_mistakes_in_the_functions_are_named():
    x, y, _ = regression()
    (loglike, score), start = logit(x, y), pd.Series(0.0, list("abc"))
    mistakes = {
        "not the derivative.*parameter 'c'": {"score": lambda b: score(b) * [1, 1, 1.05]},
        "not the derivative": {"score": lambda b: (y - stats.norm.cdf(x @ b))[:, None] * x},
        "not their sum": {"score": lambda b: score(b).sum(axis=0)},
        "hessian is not": {"score": score, "hessian": lambda b: -x.T @ x},
        "method must be": {"method": "nelder-mead"},
    }
    for words, options in mistakes.items():
        with pytest.raises(ValueError, match=words):
            mx.maximize_likelihood(loglike, start, **options)
    with pytest.raises(ValueError, match="not their sum"):
        mx.maximize_likelihood(lambda b: loglike(b).sum(), start)
    with pytest.raises(ValueError, match="not finite at the start: observation 0"):
        mx.maximize_likelihood(lambda b: np.log(b[0]) * y, start)


def test_intervals_cover_and_only_the_sandwich_survives_a_wrong_model():
    rng, covered = np.random.default_rng(0), []
    for _ in range(300):
        x = np.column_stack([np.ones(300), rng.normal(size=300)])
        for spread in (1, rng.gamma(1, 1, 300)):
            y = rng.poisson(spread * np.exp(x @ [1, 0.3]))
            fit = mx.maximize_likelihood(
                lambda b, x=x, y=y: y * (x @ b) - np.exp(x @ b) - gammaln(y + 1), [0, 0]
            )
            covered.append(
                [
                    abs(fit.params[1] - 0.3) < 1.96 * fit.standard_errors(kind)[1]
                    for kind in ("hessian", "opg", "sandwich")
                ]
            )
    right, wrong = np.reshape(covered, (-1, 2, 3)).mean(axis=0)
    assert_allclose([*right, wrong[2]], 0.95, atol=0.035)
    assert wrong[:2].max() < 0.8


def test_a_fit_pickles_tabulates_and_can_be_tested():
    x, y, _ = regression()
    fit = pickle.loads(
        pickle.dumps(mx.maximize_likelihood(logit(x, y)[0], dict.fromkeys(["<b>", "b", "c"], 0)))
    )
    theirs = sm.Logit(y, x).fit(disp=False)
    assert_allclose(fit.summary().columns["p"], theirs.pvalues, rtol=1e-3)
    assert "<b>" in repr(fit.summary()) and "<b>" not in fit._repr_html_()
    test = mx.likelihood_ratio(mx.maximize_likelihood(logit(x[:, :1], y)[0], [0]), fit)
    assert_allclose([test.statistic, test.p_value], [theirs.llr, theirs.llr_pvalue], rtol=1e-5)


@pytest.mark.parametrize("analytic", [True, False])
@pytest.mark.parametrize("rows", [20, 25, 30, 50, 100, "longley"])
def test_a_regression_on_nearly_collinear_columns(rows, analytic):
    nile, longley = sm.datasets.nile.load_pandas().data, sm.datasets.longley.load_pandas()
    x, y = (
        (sm.add_constant(longley.exog), longley.endog)
        if rows == "longley"
        else (np.vander(nile["year"][:rows], 3), nile["volume"][:rows])
    )
    x, y = np.asarray(x), np.asarray(y)

    def score(b):
        u = y - x @ b[:-1]
        return np.column_stack([x * u[:, None] / b[-1] ** 2, u * u / b[-1] ** 3 - 1 / b[-1]])

    start = [0] * x.shape[1] + [y.std()]
    fit = mx.maximize_likelihood(
        lambda b: -np.log(b[-1]) - ((y - x @ b[:-1]) / b[-1]) ** 2 / 2,
        start,
        score=score if analytic else None,
    )
    exact = sm.OLS(y, x).fit(method="qr")
    errors = exact.bse * np.sqrt(exact.df_resid / len(y))
    assert_allclose((fit.params[:-1] - exact.params) / errors, 0, atol=1e-3)
    assert_allclose(fit.standard_errors()[:-1], errors, rtol=2e-3)


def test_separation_in_a_probit_written_the_textbook_way():
    x, y, _ = regression(4, 40)
    x = np.column_stack([x, y & (np.arange(40) < 10)])
    with pytest.raises(mx.SeparationError):
        mx.maximize_likelihood(
            lambda b: (
                y * np.log(stats.norm.cdf(x @ b)) + (1 - y) * np.log(1 - stats.norm.cdf(x @ b))
            ),
            np.zeros(4),
        )
