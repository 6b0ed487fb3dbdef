"""Values from the papers and from real data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
from tools import demo

POWERS = np.arange(1, 21)[:, None] ** np.arange(1, 4)


@pytest.mark.parametrize(
    ("log_partition", "multipliers", "entropy"),
    [
        (5.0092456, [-0.15596813], 2.6697237),
        (4.3616606, [-0.02661718, -0.00520611], 2.6608761),
        (2.0027341, [1.19373181, -0.13422001, 0.00376556], 2.5456013),
    ],
)
def test_agmon_table_one(log_partition, multipliers, entropy):
    m = len(multipliers)
    solution = mx.solve(POWERS[:, :m], [15, 250, 4300][:m])
    assert_allclose(solution.multipliers, multipliers, rtol=0, atol=1e-8)
    assert_allclose(
        [solution.log_partition, solution.entropy], [log_partition, entropy], rtol=0, atol=1e-7
    )


def test_agmon_angles():
    assert_allclose(mx.check(POWERS, [15, 250, 4300]).angles, [28.774, 8.967, 2.588], atol=5e-4)


SURVEY = [0.0975, 0.1656, 0.0290, 0.1430, 0.1967, 0.1104, 0.0299, 0.1397, 0.0883]


@pytest.mark.parametrize(
    ("prior", "first_row", "distance"),
    [
        (None, [0.077884, 0.147423, 0.066757], 0.0726254),
        (SURVEY, [0.095525, 0.167216, 0.029323], 0.0057311),
    ],
)
def test_mattos_veiga_trips(prior, first_row, distance):
    flows = np.array([30, 52, 10, 45, 65, 35, 9, 42, 27])
    margins = np.hstack([np.repeat(np.eye(3), 3, axis=0), np.tile(np.eye(3), (3, 1))])
    solution = mx.solve(margins, mx.Observed(flows), prior=prior)
    assert_allclose(solution.p[:3], first_row, atol=1e-6)
    assert_allclose(np.linalg.norm(solution.p - flows / flows.sum()), distance, atol=1e-7)
    assert solution.redundant == (2, 5)


def test_die():
    expected = [0.054353, 0.078772, 0.114160, 0.165447, 0.239774, 0.347494]
    assert_allclose(mx.solve(range(1, 7), 4.5).p, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("features", "entropy"),
    [
        ({"pips": range(1, 7)}, 1.7901024),
        ({"pips": range(1, 7), "shape": [1, 1, -2, -2, 1, 1]}, 1.7852248),
        (np.eye(6), 1.7849903),
    ],
)
def test_wolfs_die(features, entropy):
    counts = mx.Observed([3246, 3449, 2897, 2841, 3635, 3932])
    assert_allclose(mx.solve(features, counts).entropy, entropy, rtol=0, atol=1e-7)


def test_demo_prints_the_lalonde_effect(capsys):
    demo.main()
    printed = capsys.readouterr().out
    assert "1273.2618 dollars" in printed
    assert "98.4578" in printed
