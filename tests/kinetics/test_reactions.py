"""Reaction networks, against published values, closed forms and each other."""

import pickle
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import maxent_nb as mx
from maxent_nb.kinetics import closure


def network(*reactions):
    return mx.ReactionNetwork([mx.Reaction(*reaction) for reaction in reactions])


def dimerisation(joining=1, parting=10):
    return network(({"M": 2}, {"D": 1}, joining), ({"D": 1}, {"M": 2}, parting))


ENZYME = network(
    ({"S": 1, "E": 1}, {"C": 1}, 0.1),
    ({"C": 1}, {"S": 1, "E": 1}, 1),
    ({"C": 1}, {"P": 1, "E": 1}, 0.5),
)
OPEN = network(({}, {"A": 1}, 10), ({"A": 2}, {}, 0.1))
REPRESSOR = network(
    ({"G": 1}, {"G": 1, "P": 1}, 20),
    ({"P": 1}, {}, 1),
    ({"G": 1, "P": 1}, {"B": 1}, 0.1),
    ({"B": 1}, {"G": 1, "P": 1}, 0.5),
)


def test_the_dimerisation_matrices():
    k1, k2, total = 3, 7, 10
    A, B = dimerisation(k1, k2).moment_equations(2).matrices({"M": 4, "D": 3})
    expected = [
        [0, 0, 0, 0],
        [k2 * total, 2 * k1 - k2, -2 * k1, 0],
        [2 * k2 * total, 2 * k2 * (total - 1) - 4 * k1, 8 * k1 - 2 * k2, -4 * k1],
    ]
    assert_array_equal(np.hstack([A, B]), expected)


@pytest.mark.parametrize("how", ["exact", "close"])
def test_the_dimerisation_moments(how):
    options = {"order": 5} if how == "close" else {}
    course = getattr(dimerisation(), how)({"M": 10, "D": 0}, [0, 0.02, 0.1, 10], **options)
    assert_allclose(course.moment("M", 1), [10, 7.555329, 5.335358, 5.114382], atol=1e-6)
    assert_allclose(course.moment("M", 2), [100, 60.005193, 31.815373, 29.542471], atol=2e-6)
    assert_allclose(course.mean("M") + 2 * course.mean("D"), 10)


@pytest.mark.parametrize(("order", "mean"), [(2, 5.110507), (3, 5.113621), (4, 5.114341)])
def test_the_closure_at_rest(order, mean):
    course = dimerisation().close({"M": 10}, [10], order=order)
    assert_allclose(course.mean("M"), mean, atol=1e-6)
    assert_allclose(course.distribution("M") @ np.arange(11), mean, atol=1e-6)
    assert not course.distribution("M")[:, 1::2].any()


@pytest.mark.parametrize(
    ("model", "initial", "end"),
    [
        (dimerisation(1, 0.1), {"M": 11}, 3),
        (dimerisation(0.1, 3), {"M": 30, "D": 5}, 3),
        (dimerisation(1e4, 1e5), {"D": 10}, 100),
        (network(({"A": 2}, {}, 1)), {"A": 20}, 1000),
        (OPEN, {}, 10),
        (ENZYME, {"S": 15, "E": 4}, 20),
        (REPRESSOR, {"G": 1}, 10),
    ],
)
def test_the_error_falls_with_the_order(model, initial, end):
    times, name = np.append(0, np.geomspace(1e-7, 1, 30)) * end, model.species[-1]
    exact = model.exact(initial, times).mean(name)
    closed = [model.close(initial, times, order=k, tol=1e-7).mean(name) for k in (2, 3, 4)]
    errors = np.abs(closed - exact).max(axis=1)
    assert (errors[1:] < errors[:-1] / 1.5).all() and errors[-1] < 2e-3


@pytest.mark.parametrize("method", ["BDF", "Radau", "RK45", "RK23", "DOP853"])
def test_every_ode_solver_leaves_the_boundary(method):
    course = dimerisation().close({"M": 10}, [0.02, 1], order=3, method=method, tol=1e-6)
    assert_allclose(course.mean("M"), [7.555329, 5.113621], atol=2e-4)


def test_large_counts_keep_their_digits():
    model, times = dimerisation(1e-3, 1), [0.1, 2]
    exact, closed = model.exact({"M": 1000}, times), model.close({"M": 1000}, times, order=4)
    assert_allclose(closed.variance("M"), exact.variance("M"), rtol=1e-6)
    assert len(closed.joint()[1]) < 300 and closed.lost_mass.max() < 1e-8


def test_kappa_keeps_the_conservation_law_and_stays_near():
    course = dimerisation().close({"M": 10}, [0, 0.1, 1], order=3, kappa=0.01, tol=1e-6)
    assert_allclose(course.mean("M") + 2 * course.mean("D"), 10)
    assert_allclose(course.mean("M"), [10, 5.335358, 5.114382], atol=0.01)
    assert abs(course.mean("M")[-1] - 5.113621) > 1e-4


def test_a_first_order_network_closes_exactly():
    gene = network(
        ({}, {"m": 1}, 2), ({"m": 1}, {}, 1), ({"m": 1}, {"m": 1, "p": 1}, 1), ({"p": 1}, {}, 0.5)
    )
    closed, exact = gene.close({"m": 1}, [0, 1, 5], order=3), gene.exact({"m": 1}, [0, 1, 5])
    assert_allclose(closed.moment("p", 3), exact.moment("p", 3), rtol=1e-7)
    assert_allclose(closed.covariance("m", "p"), exact.covariance("m", "p"), atol=1e-7)
    p = pickle.loads(pickle.dumps(closed)).distribution("p")
    assert_allclose(p @ np.arange(p.shape[1]) ** 3, closed.moment("p", 3), rtol=1e-5)


def test_a_first_order_network_needs_no_states():
    chain = network(*(({k: 1}, {k + 1: 1}, 1) for k in range(8)))
    course, share = chain.close({0: 10**6}, [2.0]), stats.poisson.pmf(3, 2)
    assert_allclose(course.mean(3), 1e6 * share)
    assert_allclose(course.variance(3), 1e6 * share * (1 - share), rtol=1e-7)


@pytest.mark.parametrize("speed", [1, 1e6])
def test_exact_truncates_and_reports_it(speed):
    model = network(({}, {"X": 1}, 30 * speed), ({"X": 1}, {}, speed))
    course = model.exact({}, [0.5, 0.5, 2])
    p, means = course.distribution("X"), -30 * np.expm1(-speed * course.times)
    assert_allclose(p, stats.poisson.pmf(np.arange(p.shape[1]), means[:, None]), atol=1e-9)
    assert_allclose(p.sum(axis=1) + course.lost_mass, 1, atol=1e-9)
    assert 0 < course.lost_mass[-1] <= 1e-10


def test_a_simulation_has_the_exact_distribution():
    times, runs = [0, 1, 1, 6, 500], 20_000
    runs_ = ENZYME.simulate({"S": 4, "E": 2}, times, runs=runs, rng=1)
    exact = ENZYME.exact({"S": 4, "E": 2}, times)
    for row in (1, 2, 3):
        found, truth = runs_.distribution("S")[row], exact.distribution("S")[row]
        assert stats.chisquare(runs * found, runs * truth).pvalue > 0.001
    assert_array_equal(runs_.paths[:, [0, -1]], [[[4, 2, 0, 0], [0, 2, 0, 4]]] * 100)
    assert_allclose(runs_.standard_error("S"), np.sqrt(exact.variance("S") / runs), atol=2e-4)
    again = ENZYME.simulate({"S": 4, "E": 2}, times, runs=runs, rng=1)
    assert_array_equal(again.paths, runs_.paths)


@pytest.mark.parametrize("how", ["close", "exact", "simulate"])
@pytest.mark.parametrize(
    ("model", "count", "times"),
    [(dimerisation(), 1, [0, 5]), (dimerisation(0, 0), 4, [1, 5]), (dimerisation(), 4, [0, 0])],
)
def test_nothing_happens(how, model, count, times):
    course = getattr(model, how)({"M": count}, times)
    assert_allclose(course.mean("M"), [count, count])
    assert_allclose(course.distribution("M")[:, count], 1)


@pytest.mark.parametrize("how", ["close", "exact", "simulate"])
@pytest.mark.parametrize(
    ("initial", "times", "words"),
    [
        ({"X": 1}, [1], "unknown species 'X'"),
        ({"M": -1}, [1], "whole number"),
        ({"M": 1.5}, [1], "whole number"),
        ({"M": 4}, [1, 0.5], "sorted"),
        ({"M": 4}, [-1], "negative"),
        ({"M": 4}, [np.nan], "missing"),
        ({"M": 4}, [], "times must list"),
    ],
)
def test_bad_arguments(how, initial, times, words):
    with pytest.raises(ValueError, match=words):
        getattr(dimerisation(), how)(initial, times)


@pytest.mark.parametrize("rate", [-1, np.nan, np.inf, "1"])
def test_bad_rates(rate):
    with pytest.raises(ValueError, match="rate of A → ∅"):
        mx.Reaction({"A": 1}, {}, rate)


@pytest.mark.parametrize("how", ["close", "exact"])
def test_too_many_states(how):
    crowd = network(*(({}, {name: 1}, 1e3) for name in "ABCDEF"), ({"A": 1, "B": 1}, {}, 1e-3))
    with pytest.raises(ValueError, match="past the limit"):
        getattr(crowd, how)(dict.fromkeys("ABCDEF", 1000), [10])


def test_labels_stay_text():
    model = network(({"$a_b": 2}, {"<b>x</b>": 1}, 1), ({"<b>x</b>": 1}, {"k_1": 1}, 1))
    latex = model.moment_equations(1)._repr_latex_()
    assert "<b>" not in latex and latex.count("$") == 4 and "a_b" not in latex


@pytest.mark.parametrize(("binding", "parting", "end"), [(1, 1, 100), (1e3, 1e5, 1e4)])
def test_the_closure_runs_into_an_absorbing_corner(binding, parting, end):
    model = network(
        ({"E": 1, "S": 1}, {"C": 1}, binding),
        ({"C": 1}, {"E": 1, "S": 1}, parting),
        ({"C": 1}, {"E": 1, "P": 1}, 1),
    )
    problem = {"E": 5, "S": 50}, [5, end]
    assert_allclose(model.close(*problem).mean("P"), model.exact(*problem).mean("P"), atol=0.01)


def test_fast_reactions_do_not_stall_bdf(monkeypatch):
    monkeypatch.setattr(closure, "MAX_STEPS", 4000)
    model = network(
        ({"A": 1, "B": 1}, {"C": 1}, 1e4), ({"C": 1}, {"A": 1, "B": 1}, 1e6), ({"C": 1}, {}, 1)
    )
    course = model.close({"A": 3, "B": 3}, 1e5, method="BDF", progress=False)
    assert_allclose(course.mean("A"), 0, atol=1e-6)


def test_a_stalled_solver_is_replaced(monkeypatch):
    # Rounding decides when LSODA stalls by itself, so here its steps are held short.
    monkeypatch.setattr(integrate, "LSODA", partial(integrate.LSODA, max_step=1e-3))
    monkeypatch.setattr(closure, "MAX_STEPS", 4000)
    course = dimerisation().close({"M": 10}, 1e4, order=5, progress=False)
    assert_allclose(course.mean("M"), 5.114382, atol=1e-5)


def test_exact_reaches_any_time():
    assert_allclose(dimerisation().exact({"M": 10}, [1e10, 1e15]).mean("M"), 5.114382, atol=1e-6)
    assert OPEN.exact({}, 1e9).lost_mass[0] < 1e-10


def test_a_variance_survives_huge_counts():
    times = np.array([1e-6, 1e-3, 0.1])
    course = network(({}, {"X": 1}, 10), ({"X": 1}, {}, 1)).close({"X": 10**12}, times)
    assert_allclose(course.variance("X"), -np.expm1(-times) * (10 + 1e12 * np.exp(-times)))


@pytest.mark.parametrize("order", [2, 3])
def test_gauss_sums_give_the_closure_that_whole_sums_do(order, monkeypatch):
    network = mx.ReactionNetwork([mx.Reaction({}, {"X": 2}, 4000), mx.Reaction({"X": 2}, {}, 1e-3)])
    courses = []
    for few in (10, np.inf):
        monkeypatch.setattr("maxent_nb.kinetics.closure.FEW_STATES", few)
        courses.append(network.close({"X": 1000}, [0.1, 0.3], order=order))
    summed, whole = courses
    assert_allclose(
        summed.distribution("X")[:, :1500], whole.distribution("X")[:, :1500], atol=1e-7
    )
    assert_allclose(summed.variance("X"), whole.variance("X"), rtol=1e-5)
