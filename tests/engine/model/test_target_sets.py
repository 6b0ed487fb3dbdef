"""Ranges, balls and noise, against known optima and against CVXPY."""

import pickle

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
from tools.stress.markets import option_chain, scenario_views
from tools.stress.uncertain import judge
from tools.stress.uncertain_problems import make_uncertain_case

FACES = np.arange(1.0, 7.0)
ignore_near_dependence = pytest.mark.filterwarnings("ignore::maxent_nb.NearDependenceWarning")


# 954 and 1089 have a constant column far from its target; 1755 has a ball that meets one point.
@pytest.mark.parametrize("seed", [*range(48), 954, 1089, 1755])
def test_seeded_problems_get_their_known_outcome(seed):
    assert judge(make_uncertain_case(seed)) == ("right", [])


@pytest.mark.parametrize("seed", [0, 3, 5, 7])
def test_seeded_problems_that_are_swept_in_blocks(seed):
    assert judge(make_uncertain_case(seed, shape=(70_000, 9))) == ("right", [])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["between", "ball", "noisy", "mixed"])
def test_agrees_with_cvxpy(kind, seed):
    rng = np.random.default_rng(seed)
    features, prior = rng.normal(size=(60, 6)) * rng.uniform(0.5, 3, 6), rng.dirichlet(np.ones(60))
    centre, width = rng.dirichlet(np.ones(60) / 4) @ features, rng.uniform(0.02, 0.3, 6)
    p = cp.Variable(60)
    off = features.T @ p - centre
    targets, limits, penalty = {
        "between": (mx.Between(centre - width, centre + width), [cp.abs(off) <= width], 0),
        "ball": (mx.Ball(centre, width[0]), [cp.norm(off) <= width[0]], 0),
        "noisy": (mx.Noisy(centre, width), [], cp.sum_squares(off / width) / 2),
        "mixed": (
            [
                centre[0],
                mx.Between(upper=centre[1]),
                mx.Noisy(centre[2], 0.1),
                mx.Ball(centre[3:], 0.1),
            ],
            [off[0] == 0, off[1] <= 0, cp.norm(off[3:]) <= 0.1],
            cp.square(off[2] / 0.1) / 2,
        ),
    }[kind]
    objective = cp.Minimize(cp.sum(cp.rel_entr(p, prior)) + penalty)
    optimum = cp.Problem(objective, [cp.sum(p) == 1, *limits]).solve(solver="CLARABEL")

    solution = mx.solve(features, targets, prior=prior)
    assert_allclose([solution.objective, *solution.bounds], optimum, atol=1e-6)
    assert_allclose(solution.p, p.value, atol=1e-4)


def test_an_option_chain_within_bid_and_ask():
    payoffs, bids, asks = option_chain()
    solution = mx.solve(payoffs, mx.Between(bids, asks), progress=False)
    prices, pushes = solution.p @ payoffs, solution.multipliers

    assert payoffs.shape == (801, 342) and mx.check(payoffs, mx.Between(bids, asks)).rank == 172
    assert solution.status == "optimal" and np.ptp(solution.bounds) < 1e-8
    assert solution.binding == tuple(np.flatnonzero(pushes))
    # Gibbs form, feasibility and complementary slackness together prove optimality.
    assert_allclose(np.log(solution.p), -payoffs @ pushes - solution.log_partition, atol=1e-8)
    assert_allclose(
        prices,
        np.select([pushes > 0, pushes < 0], [asks, bids], prices.clip(bids, asks)),
        atol=1e-6,
    )


@ignore_near_dependence
@pytest.mark.parametrize("seed", [0, 1])
def test_mid_prices_are_refused_and_their_nearest_prices_are_met(seed):
    payoffs, bids, asks = option_chain(seed)
    error = mx.check(payoffs, (bids + asks) / 2).error
    assert error.certificate @ (bids + asks) / 2 > (payoffs @ error.certificate).max()

    solution = mx.solve(payoffs, error.nearest, progress=False)
    assert solution.status == "boundary"
    assert (np.abs(solution.p @ payoffs - error.nearest) <= 1e-9 * payoffs.std(axis=0)).all()


def test_views_on_many_scenarios_take_few_steps_and_restart_at_once():
    features, lower, upper = scenario_views()
    solution = mx.solve(features, mx.Between(lower, upper))
    means = solution.p @ features

    assert_allclose(means, means.clip(lower, upper), atol=1e-9)
    assert solution.n_iter <= 12 and solution.binding
    assert mx.solve(features, mx.Between(lower, upper), start=solution).n_iter <= 1


def test_ranges_stretched_to_the_nearest_targets_touch_the_hull():
    features, lower, upper = np.column_stack([FACES, FACES**2]), [4.4, 0], [4.6, 19]
    nearest = mx.check(features, mx.Between(lower, upper)).error.nearest
    solution = mx.solve(
        features, mx.Between(np.minimum(lower, nearest), np.maximum(upper, nearest))
    )
    assert solution.excluded.tolist() == [0, 1, 2, 5]


def test_a_limit_of_zero_excludes_states_however_small_their_prior():
    solution = mx.solve([0, 0, 1], mx.Between(upper=0), prior=[1, 1, 1e-200])
    assert (solution.status, solution.excluded.tolist(), solution.binding) == (
        "boundary",
        [2],
        (0,),
    )


def test_a_very_uneven_prior_with_ranges():
    rng = np.random.default_rng(0)
    features, log_prior = rng.normal(size=(300, 6)), -690 * rng.uniform(size=300)
    solution = mx.solve(features, mx.Between(-0.01, 0.01), log_prior=log_prior)
    exact = mx.solve(features, solution.moments, log_prior=log_prior)
    assert_allclose(solution.moments, 0.01 * np.sign(solution.multipliers), atol=1e-9)
    assert_allclose(solution.divergence, exact.divergence, rtol=1e-9)


def test_noisy_shares_that_do_not_add_up_split_the_difference():
    solution = mx.solve(np.eye(3), mx.Noisy([0.2, 0.3, 0.53], 1e-6))
    assert_allclose(solution.p, [0.19, 0.29, 0.52], atol=1e-8)


def test_labels_are_matched_and_survive_a_pickle():
    frame = pd.DataFrame({"a": FACES, "b": FACES**2}, index=list("uvwxyz"))
    targets = mx.Between(pd.Series({"b": 0, "a": 4.4}), {"a": 4.6, "b": np.inf})
    solution = pickle.loads(pickle.dumps(mx.solve(frame, targets)))
    assert solution.binding == ("a",) and solution.multipliers["b"] == 0
    assert_allclose(solution.residuals, 0, atol=1e-9)
    assert "lower end" in solution._repr_html_()


def test_dependent_exact_targets_are_redundant_beside_a_range():
    features = np.column_stack([FACES % 2, 1 - FACES % 2, FACES])
    solution = mx.solve(features, [0.4, 0.6, mx.Between(4, 5)])
    assert len(solution.redundant) == 1 and solution.multipliers[solution.redundant[0]] == 0


def test_explore_moves_a_range_whole():
    widget = mx.explore({"face": FACES}, mx.Between(4.4, 4.6), live=True)
    widget.children[0].value = 3.55
    assert f"Entropy {np.log(6):.4g}" in widget.children[-1].value


@pytest.mark.parametrize(
    ("targets", "error", "words"),
    [
        (mx.Between([2, 5], [3, 4]), ValueError, "column 'b': no number lies between"),
        (mx.Between(np.inf, np.inf), ValueError, "no number lies between"),
        (mx.Between([2, np.nan], 9), ValueError, "Between.lower, column 'b' is missing"),
        (mx.Between([1, 2, 3], 9), ValueError, "has 3 entries"),
        (mx.Between("1", 9), TypeError, "text '1'"),
        (mx.Noisy([3, np.inf], 1), ValueError, "Noisy.value, column 'b' is infinite"),
        (mx.Noisy([3, 9], -1), ValueError, "Noisy.sigma, column 'a' is negative"),
        (mx.Ball([3, 9], [1, 2]), ValueError, "radius must be one number"),
        ([mx.Between(1, 2)], ValueError, "covers 1 columns, but there are 2"),
        ({"a": mx.Between(1, 2)}, ValueError, "nothing for the feature 'b'"),
    ],
)
def test_malformed_targets_are_named(targets, error, words):
    with pytest.raises(error, match=words):
        mx.solve({"a": FACES, "b": FACES**2}, targets)


def test_a_second_ball_is_refused():
    with pytest.raises(ValueError, match="more than one Ball"):
        mx.solve(np.eye(4), [mx.Ball([0.2, 0.2], 0.1), mx.Ball([0.3, 0.3], 0.1)])


@pytest.mark.parametrize("scale", [1e4, 1e8, 1e12])
def test_a_ball_over_columns_of_very_different_size(scale):
    solution = mx.solve(
        np.column_stack([scale * FACES, FACES == 6]), mx.Ball([4.5 * scale, 0.3], 0.01)
    )
    assert_allclose(
        solution.p, mx.solve(np.column_stack([FACES, FACES == 6]), [4.5, 0.31]).p, atol=1e-6
    )


@pytest.mark.parametrize("ends", [([4, None], [None, 18]), ({"a": 4}, {"b": 18, "a": None})])
def test_an_end_that_is_none_or_left_out_is_open(ends):
    assert_allclose(mx.solve({"a": FACES, "b": FACES**2}, mx.Between(*ends)).moments, [4, 18])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_noise_at_any_scale(scale):
    scaled = mx.solve(scale * FACES, mx.Noisy(4.5 * scale, scale))
    assert_allclose(scaled.p, mx.solve(FACES, mx.Noisy(4.5, 1)).p, rtol=1e-8)


def test_noise_at_its_extremes():
    assert_allclose(mx.solve(FACES, mx.Noisy(4.5, 1e155)).p, 1 / 6)
    assert mx.solve(FACES, mx.Noisy(1e7, 1)).p[5] == 1
    with pytest.raises(ValueError, match="too small for double precision"):
        mx.solve(FACES, mx.Noisy(7, 1e-200))


@pytest.mark.parametrize("seed", range(3))
def test_exact_targets_and_ranges_on_sixty_smooth_kernels(seed):
    rng = np.random.default_rng(seed)
    features = np.exp(-((np.linspace(0, 1, 200)[:, None] - np.linspace(0, 1, 60)) ** 2) / 0.02)
    p = np.exp(features @ rng.normal(size=60) / 2)
    p /= p.sum()
    means, draws, room = p @ features, rng.random(60), 0.01 * (np.arange(60) % 4 > 0)
    lower, upper = means - room * (draws > 0.2), means + room * (draws < 0.8)
    solution = mx.solve(features, mx.Between(lower, upper))
    reached = solution.p @ features
    assert_allclose(reached, reached.clip(lower, upper), rtol=0, atol=1e-9)
    feasible = p @ np.log(200 * p)  # which is the optimum itself, to the tolerance
    assert solution.bounds[0] <= feasible
    assert solution.divergence <= feasible + 1e-9
