"""Put problems with known outcomes to every kind of states, and check each result independently.

Usage: python -m tools.stress.sparse [count] [--first SEED]
"""

import warnings
from dataclasses import replace

import numpy as np

import maxent_nb as mx
from tools.stress import general, uncertain
from tools.stress.problems import make_case
from tools.stress.sparse_problems import FORMS, wide_case
from tools.stress.uncertain_problems import make_uncertain_case

RANGED = [f"{name}, ranges" for name in FORMS if name != "batch"]
KINDS = (*FORMS, *RANGED, "wide sparse")


def wide_faults(case):
    """List what is false in the outcome of a wide problem."""
    dense = replace(case, features=case.features.toarray())
    try:
        solution = mx.solve(case.features, case.targets, log_prior=case.log_prior, progress=False)
    except mx.InfeasibleError as error:
        mx.solve(case.features, error.nearest, progress=False)
        return general.refusal_faults(dense, error)
    if case.kind != "ranges":
        return general.answer_faults(dense, solution)
    means, room = solution.p @ dense.features, 1e-9 * dense.features.std(axis=0)
    within = (case.targets.lower - room <= means) & (means <= case.targets.upper + room)
    close = np.abs(solution.p - case.p).sum() < 1e-6
    return ["a range is missed"] * (not within.all()) + ["wrong probabilities"] * (not close)


def judge_seed(seed):
    number, kind = seed // len(KINDS), KINDS[seed % len(KINDS)]
    if kind in RANGED:
        form = FORMS[kind.removesuffix(", ranges")]
        return seed, kind, *uncertain.judge(make_uncertain_case(number), form)
    if kind in FORMS:
        case = make_case(number)
        return seed, kind, *general.judge(case, FORMS[kind])
    try:
        with warnings.catch_warnings(action="error"):
            faults = wide_faults(wide_case(number))
    except mx.ConvergenceError as error:
        return seed, kind, "gave up", [str(error)]
    except mx.InfeasibleError:
        faults = ["nearest is infeasible"]
    return seed, kind, "wrong" if faults else "right", faults


if __name__ == "__main__":
    general.run_all("kinds of states", judge_seed, KINDS, 800, __doc__)
