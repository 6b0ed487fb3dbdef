"""What the library assumes of HiGHS, SciPy's distributions and Arrow, as their manuals state it."""

from types import SimpleNamespace

import numpy as np
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import maxent_nb as mx
from maxent_nb.engine.geometry.faces import LP_OPTIONS

FACES = np.arange(1.0, 7.0)


def test_highs_takes_our_tolerances_and_signs_its_prices_as_we_expect():
    # A tolerance that it rejected would warn, and warnings are errors here.
    found = optimize.linprog([-1], [[1]], [2], method="highs-ds", options=LP_OPTIONS)
    assert found.status == 0 and found.ineqlin.marginals[0] == -1


@pytest.mark.parametrize("status", [1, 2, 3, 4])
def test_a_failed_program_never_gives_a_wrong_answer(status, monkeypatch):
    calls = []

    def failing(*_, **__):
        calls.append(status)
        return SimpleNamespace(status=status, success=False, x=None)

    monkeypatch.setattr("scipy.optimize.linprog", failing)
    found = mx.solve(np.column_stack([FACES, FACES**2]), [3.5, 12.5])
    assert calls
    assert_allclose(found.p, [0, 0, 0.5, 0.5, 0, 0], atol=1e-9)


@pytest.mark.parametrize("method", ["logcdf", "logsf"])
def test_log_tails_keep_their_digits_near_one(method):
    x = np.array([-19, -3, 1, 21, np.nan])
    ours, theirs = mx.from_stats(1, 2), stats.norm(1, 2)
    assert_allclose(getattr(ours, method)(x), getattr(theirs, method)(x), rtol=1e-7)


def test_a_function_that_is_undefined_has_no_mean():
    normal = mx.from_stats(0, 1)
    assert np.isnan([normal.expect(np.sqrt), normal.expect(np.log), normal.moment(0.5)]).all()
    assert_allclose(normal.expect(np.sqrt, lb=0), stats.norm.expect(np.sqrt, lb=0), rtol=1e-7)
    assert_allclose(normal.expect(lambda x: np.sin(x) / x), 0.855624392, rtol=1e-7)


def test_discrete_noise_with_a_fractional_shift():
    model = mx.ConstrainedMDP(
        (0, 30),
        (0, 1),
        lambda s, a: s + a,
        lambda s, a, w: np.clip(w, 0, 30),
        noise=stats.poisson(3, loc=0.1),
    )
    assert_allclose(model.solve().cost, 3.1, rtol=1e-5)


def test_a_prior_of_the_wrong_dimension_or_with_no_parameters():
    with pytest.raises(ValueError, match="prior has 2 dimension"):
        mx.solve_density([np.positive], 0, support=(-9, 9), prior=stats.multivariate_normal([0, 0]))
    with pytest.raises(TypeError, match="whole family"):
        mx.from_moments([1], prior=stats.gamma)


def test_a_dirichlet_takes_its_points_as_columns():
    draws = mx.accept_reject(lambda x: np.log(x[:, 0]), stats.dirichlet([1, 1, 1]), 4000, rng=0)
    assert_allclose(draws.mean(axis=0), [0.5, 0.25, 0.25], atol=0.015)


def test_nulls_in_an_arrow_dictionary_are_missing():
    table = pa.table({"x": pa.array([0, 1, None, 1]).dictionary_encode()})
    with pytest.raises(ValueError, match="row 2.*missing"):
        mx.solve(table, 0.3)
