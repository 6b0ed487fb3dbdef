"""The chapters' functions: against the library and SciPy, and as the code that the library runs."""

import ast
import cProfile
import pstats
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import maxent_nb as mx
from maxent_nb.method.dual import gibbs
from maxent_nb.method.feasibility import independent_features, is_certificate, phase_one
from maxent_nb.method.newton import solve_dual
from maxent_nb.method.smoothing import Box, bounds, smoothing_for, solve_smoothed
from tools.wheel import SOURCE

CHAPTERS = ["dual", "feasibility", "newton", "quadrature", "smoothing"]
CHAPTERS += ["likelihood", "sampling", "closure", "control"]


def problem(seed):
    """Draw features at any scale, a prior, and targets inside the hull."""
    rng = np.random.default_rng(seed)
    features = rng.standard_t(4, (rng.integers(8, 40), 3)) * 10.0 ** rng.integers(-4, 5, 3)
    prior, weights = rng.dirichlet(np.full(len(features), 0.7), 2)
    return features, weights @ features, np.log(prior)


@pytest.mark.parametrize("seed", range(30))
def test_newton_converges_from_far_away(seed):
    features, targets, log_prior = problem(seed)
    start = 10.0 ** (seed % 4) * np.array([1, -1, 1]) / features.std(axis=0)
    p = gibbs(features, log_prior, solve_dual(features, targets, log_prior, start))[1]
    assert_allclose(p, mx.solve(features, targets, log_prior=log_prior).p, atol=1e-8)


@pytest.mark.parametrize("seed", range(30))
def test_phase_one_agrees_with_a_linear_program(seed):
    rng = np.random.default_rng(seed)
    features, targets = rng.integers(-2, 3, (12, 4)) * 1.0, rng.integers(-4, 5, 4) / 4
    equations = np.vstack([np.ones(12), features.T]), np.append(1, targets)
    feasible, p, certificate = phase_one(features, targets)
    assert feasible == optimize.linprog(np.zeros(12), None, None, *equations).success
    if feasible:
        assert_allclose(equations[0] @ p, equations[1], atol=1e-12)
        assert p.min() >= 0
    else:
        assert is_certificate(features, targets, certificate)


def test_dependence_is_found_through_a_large_offset():
    start, length = np.random.default_rng(0).random((2, 50))
    assert independent_features(np.column_stack([1e9 + start, 1e9 + start + length, length])) == [
        0,
        1,
    ]


@pytest.mark.parametrize("seed", range(5))
def test_the_smoothed_method_keeps_its_guarantee(seed):
    features, targets, log_prior = problem(seed)
    features = (features - targets) / features.std(axis=0)
    box, slater = (
        Box(np.full(3, -0.1), np.full(3, 0.1)),
        mx.solve(features, [0] * 3, log_prior=log_prior).p,
    )
    plan = smoothing_for(features, box, log_prior, slater, 0.01)
    multipliers = solve_smoothed(features, box, log_prior, plan)
    lower, upper = bounds(features, box, log_prior, multipliers, plan.reach)
    best = mx.solve(features, mx.Between(*box), log_prior=log_prior).divergence
    assert best - 0.01 <= lower <= best + 1e-12 and best <= upper + 1e-12


def test_the_library_calls_the_chapters():
    faces = np.arange(1.0, 7.0)
    with cProfile.Profile() as profile:
        mx.solve(np.column_stack([faces, 7 - faces]), [4.5, 2.5])
        mx.solve(faces, mx.Between(4.4, 4.6), method="smoothed", tol=0.01)
        mx.from_moments([0, 1, 0, 2], method="ormoneit-white")
        mx.maximize_likelihood(lambda b: -((faces - b[0]) ** 4), [0.0], method="dfp")
        mx.metropolis(lambda x: -(x**2), mx.antithetic([[1.0]]), 5, rng=0)
        mx.ReactionNetwork([mx.Reaction({"A": 1}, {}, 1)]).exact({"A": 3}, [1])
        mx.inventory_model(1, 0.5, 1, 0.5, 0.1).solve_accelerated(steps=1, grid=5)
    called = {
        name for path, _, name in pstats.Stats(profile).stats if Path(path).parent.name == "method"
    }
    assert called >= {
        *("log_sum_exp", "gram_schmidt", "newton_step", "damped", "line_search"),
        *("whole_line_rule", "fast_gradient", "a_posteriori"),
        *("dfp_update", "accepts", "mirrored", "propensities", "smoothed_occupations"),
    }


@pytest.mark.parametrize("k", range(len(CHAPTERS)))
def test_a_chapter_imports_only_earlier_ones(k):
    tree = ast.parse((SOURCE / "maxent_nb" / "method" / f"{CHAPTERS[k]}.py").read_text("utf-8"))
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    ours = {
        n.module.removeprefix("maxent_nb.method.")
        for n in imports
        if n.level or "maxent" in n.module
    }
    assert ours <= set(CHAPTERS[:k])


@pytest.mark.parametrize("unit", [1e-13, 1, 1e4])
def test_phase_one_does_not_depend_on_the_units(unit):
    features = unit * np.arange(1.0, 7.0)[:, None] * [1, 1.1]
    for p in np.random.default_rng(0).dirichlet(np.ones(6), 20):
        assert phase_one(features, p @ features).feasible
    assert not phase_one(features, 1.5 * features[-1]).feasible


def test_the_smoothed_method_refuses_a_prior_that_does_not_sum_to_one():
    features, box = np.array([[-1.0], [1.0]]), Box(np.array([-0.1]), np.array([0.1]))
    with pytest.raises(ValueError, match="sum to one"):
        smoothing_for(features, box, np.zeros(2), np.full(2, 0.5), 0.01)
