"""A quick slice of `make stress`, and proof that its judge can fail."""

from dataclasses import replace

import numpy as np
import pytest

import maxent_nb as mx
from tools.stress.general import answer_faults, judge, refusal_faults
from tools.stress.problems import KINDS, make_case

THIN_HULLS = [1609, 1777, 4889, 7977, 10945]  # just inside, far from the origin
NOISY_SLOPES = [2055, 6639, 10207]  # rounding hides the slope before the targets are met
COPLANAR_POOL = [5036]  # misleads non-negative least squares


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_slice(first):
    for seed in range(first, first + 50):
        assert judge(make_case(seed)) == ("right", []), seed


@pytest.mark.parametrize("seed", THIN_HULLS + NOISY_SLOPES + COPLANAR_POOL)
def test_delicate_seeds(seed):
    assert judge(make_case(seed)) == ("right", [])


@pytest.mark.parametrize("seed", range(2 * len(KINDS)))
def test_every_kind_in_blocks(seed):
    assert judge(make_case(seed, shape=(90_000, 7))) == ("right", [])


def test_the_judge_catches_a_wrong_answer():
    case = make_case(0, shape=(50, 3))
    solution = mx.solve(case.features, case.targets, log_prior=case.log_prior)
    assert "a target is missed" in answer_faults(case, replace(solution, p=np.roll(solution.p, 1)))
    assert answer_faults(case, replace(solution, log_partition=solution.log_partition + 1e-6)) == [
        "not in Gibbs form"
    ]


def test_the_judge_catches_a_wrong_certificate():
    case = make_case(KINDS.index("just outside"), shape=(50, 3))
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.solve(case.features, case.targets, log_prior=case.log_prior)
    caught.value.certificate = -caught.value.certificate
    assert refusal_faults(case, caught.value) == ["the certificate fails"]
