"""Changes to a problem that must not change its answer."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import maxent_nb as mx

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 2**32)
pytestmark = pytest.mark.filterwarnings("ignore::maxent_nb.NearDependenceWarning")


def problem(seed):
    rng = np.random.default_rng(seed)
    features = rng.normal(size=(rng.integers(12, 60), rng.integers(1, 6)))
    weights, prior = rng.dirichlet(np.ones(len(features)), size=2)
    return (
        rng,
        features,
        weights @ features,
        prior,
        mx.solve(features, weights @ features, prior=prior),
    )


@quick
@given(seeds)
def test_rescaling_columns_only_rescales_the_multipliers(seed):
    rng, features, targets, prior, plain = problem(seed)
    scale = 10 ** rng.uniform(-30, 30, len(targets)) * rng.choice([-1, 1], len(targets))
    scaled = mx.solve(features * scale, targets * scale, prior=prior)
    assert_allclose(scaled.p, plain.p, rtol=1e-6)
    assert_allclose(scaled.multipliers * scale, plain.multipliers, atol=1e-6)


@quick
@given(seeds, st.floats(-1e5, 1e5))
def test_shifting_columns_changes_nothing(seed, shift):
    _, features, targets, prior, plain = problem(seed)
    assert_allclose(mx.solve(features + shift, targets + shift, prior=prior).p, plain.p, rtol=1e-6)


@quick
@given(seeds)
def test_reordering_changes_nothing(seed):
    rng, features, targets, prior, plain = problem(seed)
    rows, columns = map(rng.permutation, features.shape)
    shuffled = mx.solve(features[rows][:, columns], targets[columns], prior=prior[rows])
    assert_allclose(shuffled.p, plain.p[rows], rtol=1e-6)
    assert_allclose(shuffled.multipliers, plain.multipliers[columns], atol=1e-6)


@quick
@given(seeds, st.floats(-1e4, 1e4))
def test_the_priors_scale_moves_only_the_log_partition(seed, shift):
    _, features, targets, prior, plain = problem(seed)
    scaled = mx.solve(features, targets, log_prior=np.log(prior) + shift)
    assert_allclose(scaled.p, plain.p, rtol=1e-6)
    assert_allclose(
        [scaled.divergence, scaled.log_partition - shift],
        [plain.divergence, plain.log_partition],
        atol=1e-7,
    )


@quick
@given(seeds)
def test_an_answer_is_its_own_answer(seed):
    _, features, targets, prior, plain = problem(seed)
    assert mx.solve(features, targets, prior=plain.p).divergence < 1e-14
    assert mx.solve(features, targets, prior=prior, start=plain).n_iter == 0


@quick
@given(seeds)
def test_the_nearest_targets_can_be_met(seed):
    rng, features, targets, prior, _ = problem(seed)
    far = targets + 10 * rng.choice([-1, 1], len(targets))
    nearest = mx.check(features, far).error.nearest
    assert mx.solve(features, nearest, prior=prior).status == "boundary"
