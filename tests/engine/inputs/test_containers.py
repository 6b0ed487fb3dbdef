"""Every public function, over every container: the same answer, and the same refusal of a gap."""

import inspect

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sympy
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import maxent_nb as mx


def masked(values):
    """Hide an ordinary number behind each gap, so that only the mask shows it."""
    return np.ma.array([1 if v is None else v for v in values], mask=[v is None for v in values])


def floats(values):
    return np.array(values, dtype=float)


def records(columns):
    arrays = {name: masked(column) for name, column in columns.items()}
    kind = [(name, array.dtype) for name, array in arrays.items()]
    table = np.ma.zeros(len(next(iter(columns.values()))), dtype=kind)
    for name, array in arrays.items():
        table[name] = array
    return table


def of_columns(vector):
    return vector, lambda columns: {name: vector(column) for name, column in columns.items()}


def dataset(columns):
    return xr.Dataset({name: ("row", floats(column)) for name, column in columns.items()})


# For each container: how to make a vector from a list, and a table from a dict of lists.
CONTAINERS = {
    "tuple": of_columns(lambda values: tuple(np.nan if v is None else v for v in values)),
    "NumPy": of_columns(floats),
    "NumPy scalars": of_columns(lambda values: list(floats(values))),
    "masked": (masked, records),
    "pandas": (pd.Series, pd.DataFrame),
    "pandas, nullable": (
        lambda values: pd.Series(values, dtype="Float64"),
        lambda columns: pd.DataFrame(columns).convert_dtypes(),
    ),
    "pandas on Arrow": (
        lambda values: pd.Series(values, dtype="double[pyarrow]"),
        lambda columns: pd.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow"),
    ),
    "Polars": (lambda v: pl.Series(v, strict=False), lambda c: pl.DataFrame(c, strict=False)),
    "Arrow": (pa.array, pa.table),
    "Arrow, chunked": of_columns(lambda values: pa.chunked_array([values])),
    "xarray": (lambda values: xr.DataArray(floats(values)), dataset),
}

DIE = {"face": [1, 2, 3, 4, 5, 6], "even": [0, 1, 0, 1, 0, 1]}
COUNTS, MEANS, WAITS = [3, 1, 4, 1, 5, 9], [4.5, 0.6], np.array([1.0, 2, 3, 10])
PEOPLE = {"age": [30, 25, 41, 38, 52, 33], "sex": [0, 1, 1, 0, 1, 0], "treat": [1, 0, 0, 1, 0, 0]}
SEXES, X = {"sex": {0: 5, 1: 7}}, sympy.Symbol("x")
DECAY = mx.ReactionNetwork([mx.Reaction({"A": 1}, {}, 1)])


def waiting(rate):
    return np.log(rate) - rate * WAITS


def ratio(v, t):
    fits = (mx.solve(t(f), mx.Observed(v(COUNTS))) for f in ({"face": DIE["face"]}, DIE))
    return mx.likelihood_ratio(*fits).statistic


def balance(v, t):
    fit = mx.balance(t(PEOPLE), "treat", ["age"], weights=v(COUNTS))
    return fit.effect(v([4, 3, 6, 5, 9, 4])).interval()


def fit_table(v, t):
    seed, cost = t({"a": [4, 1], "b": [2, 3]}), t({"b": [1, 5], "a": [2, 3]})
    fit = mx.fit_table(seed, {0: v([30, 70])}, cost=cost, mean_cost=3.5)
    return fit.solution.p


# Each call takes a maker of vectors and a maker of tables, and returns numbers.
CALLS = {
    "solve": lambda v, t: mx.solve(t(DIE), v(MEANS), prior=v(COUNTS)).expect(v(COUNTS)),
    "solve, one feature": lambda v, t: mx.solve(v(COUNTS), 4, log_prior=v(DIE["even"])).p,
    "solve, Between": lambda v, t: mx.solve(DIE, mx.Between(v(MEANS), v([5, 0.7]))).p,
    "solve, Noisy": lambda v, t: mx.solve(DIE, mx.Noisy(v(MEANS), v([0.1, 0.2]))).p,
    "solve, Ball": lambda v, t: mx.solve(DIE, mx.Ball(v(MEANS), 0.1)).p,
    "solve, start": lambda v, t: mx.solve(DIE, MEANS, start=v([0.1, 0.2])).p,
    "solve, predict": lambda v, t: mx.solve(DIE, MEANS).predict(t(dict(reversed(DIE.items())))),
    "solve, covariance": lambda v, t: (
        mx.solve(DIE, mx.Noisy(v(MEANS), covariance=t({"even": [1, 0.5], "face": [0.5, 2]}))).p
    ),
    "solve, tolerance": lambda v, t: mx.solve(DIE, mx.Observed(COUNTS, tolerance=v([0.1, 0]))).p,
    "solve, sensitivity": lambda v, t: mx.solve(DIE, MEANS).sensitivity(v(COUNTS), features=t(DIE)),
    "solve_path": lambda v, t: (
        mx.solve_path(
            t(DIE), mx.Noisy(v(MEANS), 0.2), thetas=v([1, 100]), choose="discrepancy"
        ).theta
    ),
    "solve_measure": lambda v, t: mx.solve_measure(t(DIE), v([45, 6]), prior=v(COUNTS)).amounts,
    "rake, shares": lambda v, t: mx.rake(PEOPLE, SEXES).shares(v([1, 2] * 3))[1].interval(),
    "check": lambda v, t: mx.check(t(DIE), v([7, 0.5])).error.nearest,
    "solve_batch": lambda v, t: mx.solve_batch(t(DIE), t({"even": [0.5, 0.6], "face": [3, 4]})).p,
    "smoothing_plan": lambda v, t: mx.smoothing_plan(t(DIE), mx.Ball(v(MEANS), 0.1)).iterations,
    "explore": lambda v, t: len(mx.explore(t(DIE), v(MEANS), live=True).children),
    "likelihood_ratio": ratio,
    "rake": lambda v, t: mx.rake(t(PEOPLE), SEXES, means={"age": 36}, weights=v(COUNTS)).weights,
    "rake, mean": lambda v, t: (
        mx.rake(PEOPLE, SEXES).mean(v(COUNTS), cluster=v([1, 2, 3] * 2)).interval()
    ),
    "balance": balance,
    "fit_table": fit_table,
    "fit_pairwise": lambda v, t: (
        mx.fit_pairwise(t({"a": [0, 0, 1, 1, 0, 1], "b": [0, 1] * 3}), weights=v(COUNTS)).couplings
    ),
    "from_moments": lambda v, t: mx.from_moments(v([0.5, 1])).var(),
    "from_stats": lambda v, t: mx.from_stats(0.4, 0.2, support=v([0, 1])).entropy(),
    "from_samples": lambda v, t: mx.from_samples(v(COUNTS), 2, weights=v(DIE["face"])).var(),
    "from_quantiles": lambda v, t: mx.from_quantiles({0.5: 1}, support=v([0, 3])).var(),
    "from_bins": lambda v, t: mx.from_bins(v([0, 1, 3]), v([2, 5])).var(),
    "solve_density": lambda v, t: mx.solve_density(
        [X], v([0.4]), support=(0, 1), breakpoints=v([0.5])
    ).var(),
    "density_smoothing_plan": lambda v, t: (
        mx.density_smoothing_plan([X], mx.Ball(v([0.4]), 0.1), support=(0, 1), tol=0.1).iterations
    ),
    "moment_bounds": lambda v, t: mx.moment_bounds(v([1, 2]), support=(0, 1), size=3),
    "maximize_likelihood": lambda v, t: mx.maximize_likelihood(waiting, v([1])).params,
    "find_maxima": lambda v, t: mx.find_maxima(waiting, [v([0.1, 2])], starts=2, rng=0).best.params,
    "solve_by_sampling": lambda v, t: (
        mx.solve_by_sampling(np.square, v([1]), stats.norm(0, 1.2), size=500, rng=0).multipliers
    ),
    "metropolis": lambda v, t: mx.metropolis(np.cos, [v([0.5])], 5, rng=0).draws,
    "antithetic": lambda v, t: mx.antithetic(v(COUNTS)),
    "close": lambda v, t: DECAY.close({"A": 5}, v([0.5, 1])).mean("A"),
    "exact": lambda v, t: DECAY.exact({"A": 5}, v([0.5, 1])).mean("A"),
    "simulate": lambda v, t: DECAY.simulate({"A": 5}, v([0.5, 1]), runs=9, rng=0).mean("A"),
    "multiplier_table": lambda v, t: mx.multiplier_table([v([0, 2.5])])["lambda4"],
}
TAKE_NO_DATA = {"accept_reject", "inventory_model"}


def test_every_public_function_is_here():
    functions = {name for name in mx.__all__ if inspect.isfunction(getattr(mx, name))}
    assert functions - set(CALLS) == TAKE_NO_DATA


@pytest.mark.parametrize("name", CALLS)
def test_every_container_gives_the_same_answer(name):
    expected = floats(CALLS[name](list, dict))
    for container, makers in CONTAINERS.items():
        found = floats(CALLS[name](*makers))
        assert_allclose(found, expected, rtol=1e-7, atol=1e-12, err_msg=container)


class Spoiler:
    """Makes a call's inputs in turn, and puts a gap in the one with a given number."""

    def __init__(self, makers, which):
        self.makers, self.which, self.count = makers, which, 0

    def spoiled(self, values):
        self.count += 1
        return [*values[:-1], None] if self.count == self.which else values

    def vector(self, values):
        return self.makers[0](self.spoiled(values))

    def table(self, columns):
        first = next(iter(columns))
        return self.makers[1](columns | {first: self.spoiled(columns[first])})


@pytest.mark.parametrize("name", CALLS)
def test_a_gap_in_any_input_is_refused(name):
    counter = Spoiler((list, dict), 0)
    CALLS[name](counter.vector, counter.table)
    accepted = []
    for container, makers in CONTAINERS.items():
        for which in range(1, counter.count + 1):
            spoiler = Spoiler(makers, which)
            try:
                CALLS[name](spoiler.vector, spoiler.table)
                accepted.append((container, which))
            except (TypeError, ValueError) as error:
                assert not isinstance(error, mx.MaxEntError), (container, which)
    assert counter.count > 0 and accepted == []


def test_labelled_xarray_goes_by_name():
    seed = xr.DataArray([[4, 1], [2, 3]], coords={"from": ["a", "b"], "to": ["u", "v"]})
    totals = xr.DataArray([70, 30], coords={"from": ["b", "a"]})
    assert_allclose(mx.fit_table(seed, {"from": totals}).table.sum("to"), [30, 70])
    targets = xr.DataArray(MEANS[::-1], coords={"feature": ["even", "face"]})
    assert_allclose(mx.solve(DIE, targets).moments, MEANS, rtol=1e-8)
