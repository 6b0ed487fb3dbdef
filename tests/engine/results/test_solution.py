"""The results: their fields, methods, pickles and displays."""

import contextlib
import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import maxent_nb as mx

FACES = np.arange(1.0, 7.0)
FEATURES = {"face": FACES, "even": FACES % 2 == 0}
MATRIX = np.column_stack([*FEATURES.values()])
PRIOR = np.array([3.0, 1, 4, 1, 5, 9])
SOLUTION = mx.solve(FEATURES, [4.5, 0.4], prior=PRIOR)


def test_fields_agree_with_their_definitions():
    s = SOLUTION
    assert_allclose(s.p, PRIOR * np.exp(-MATRIX @ s.multipliers - s.log_partition), rtol=1e-12)
    assert_allclose(
        [s.entropy, s.divergence], [stats.entropy(s.p), stats.entropy(s.p, PRIOR)], rtol=1e-12
    )
    assert_allclose(s.moments, s.p @ MATRIX, rtol=1e-14)
    assert_allclose(s.residuals, s.p @ MATRIX - [4.5, 0.4], atol=1e-14)
    assert_allclose(s.covariance, np.cov(MATRIX.T, aweights=s.p, ddof=0), rtol=1e-12)
    assert_allclose(s.effective_size, 1 / (s.p**2).sum(), rtol=1e-12)
    assert len(s.history) == s.n_iter + 1


@pytest.mark.parametrize("tol", [0.1, 1e-2, 1e-4, 1e-9])
def test_bounds_hold_the_optimum_at_any_tolerance(tol):
    lower, upper = mx.solve(FEATURES, [4.5, 0.4], prior=PRIOR, tol=tol).bounds
    assert lower <= mx.solve(FEATURES, [4.5, 0.4], prior=PRIOR, tol=1e-15).divergence <= upper
    assert upper - lower < 10 * tol


def test_a_solution_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        SOLUTION.entropy = 0


@pytest.mark.parametrize("features", [FEATURES, pd.DataFrame(FEATURES)])
def test_results_and_errors_pickle(features):
    solution = pickle.loads(pickle.dumps(mx.solve(features, [4.5, 0.4], prior=PRIOR)))
    assert solution.multipliers["even"] == SOLUTION.multipliers["even"]
    assert_allclose(solution.predict(features, prior=PRIOR), SOLUTION.p, rtol=1e-12)
    error = pickle.loads(pickle.dumps(mx.check(features, [5.9, 0.1]).error))
    assert error.conflict == ("face", "even")
    assert error.certificate["face"] > 0


def test_predict_matches_columns_by_name_and_needs_the_prior():
    new = {"even": [0, 1], "face": [5, 6]}
    assert_allclose(SOLUTION.predict(new, prior=PRIOR[4:]), SOLUTION.p[4:], rtol=1e-12)
    assert_allclose(
        SOLUTION.predict(new, prior=PRIOR[4:], normalise=True),
        SOLUTION.p[4:] / SOLUTION.p[4:].sum(),
        rtol=1e-12,
    )
    with pytest.raises(ValueError, match="had a prior"):
        SOLUTION.predict(new)


def test_predict_on_a_slanted_face():
    parabola = np.column_stack([FACES, FACES**2])
    solution = mx.solve(parabola, [3.25, 10.75])
    assert_allclose(solution.predict(parabola), [0, 0, 0.75, 0.25, 0, 0], rtol=1e-8)
    with pytest.raises(ValueError, match="row 0 lies beyond the boundary"):
        solution.predict([[3.5, 12.25]])


def test_samples_are_seeded_and_follow_p():
    draws = SOLUTION.sample(20_000, rng=1)
    assert_array_equal(draws, SOLUTION.sample(20_000, rng=np.random.default_rng(1)))
    assert stats.chisquare(np.bincount(draws), 20_000 * SOLUTION.p).pvalue > 0.01


def test_labels_stay_text():
    names = ["<b>x</b>", "$a_b_c$"]
    frame = pd.DataFrame(np.eye(2), index=names, columns=names)
    solution, diagnosis = mx.solve(frame, [0.3, 0.7]), mx.check(frame, [0.3, 0.8])
    widget = mx.explore(frame, [0.3, 0.8])
    for page in (solution._repr_html_(), diagnosis._repr_html_(), widget.children[-1].value):
        assert "<b>" not in page and "&lt;b&gt;x" in page
    assert "$" not in widget.children[1].description
    ax = solution.plot(Figure().add_subplot())
    ax.figure.draw_without_rendering()  # a double subscript would raise here, if read as a formula
    assert ax.get_xticklabels()[0].get_text() == names[0]


def test_a_loose_tolerance_stops_early():
    assert 1e-6 < mx.solve(FACES, 4.5, tol=0.05).miss < 0.05


def test_progress_is_shown_on_request_or_when_slow(capsys, monkeypatch):
    mx.solve(FACES, 4.5)
    assert capsys.readouterr().err == ""
    mx.solve(FACES, 4.5, progress=True)
    assert "100%" in capsys.readouterr().err
    monkeypatch.setattr("maxent_nb.base.progress.QUIET_SECONDS", 0)
    mx.solve(FACES, 4.5)
    assert capsys.readouterr().err == ""  # output that goes to a file gets no bar unasked
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    mx.solve(FACES, 4.5)
    assert "miss" in capsys.readouterr().err
    mx.solve(FACES, 4.5, progress=False)
    assert capsys.readouterr().err == ""


def test_expect_aligns_series_inside_a_dict():
    solution = mx.solve(pd.Series([1, 2, 3], index=list("abc")), 2.5)
    assert_allclose(
        solution.expect({"v": pd.Series([30, 20, 10], index=list("cba"))})["v"], 25, rtol=1e-9
    )


def test_scaling_the_weights_leaves_the_solution_alone():
    solution = mx.solve(pd.DataFrame(FEATURES), [4.5, 0.4])
    weights = solution.p
    with contextlib.suppress(ValueError):  # older pandas refuses outright
        weights *= 100
    assert_allclose(solution.p.sum(), 1, rtol=1e-14)


def test_predict_takes_one_row_and_ignores_other_columns():
    frame = pd.DataFrame(FEATURES).assign(note="text")
    solution = mx.solve(frame[["face", "even"]], [4.5, 0.4])
    assert_allclose(solution.predict(frame), solution.p, rtol=1e-12)
    assert_allclose(solution.predict(frame.iloc[2]), solution.p[2], rtol=1e-12)


def test_a_diagnosis_is_true_only_if_feasible():
    assert mx.check(FACES, 6) and not mx.check(FACES, 6.001) and mx.check(FACES, 6.001, tol=0.01)


def test_a_redundant_share_follows_the_sliders():
    first, _, view = mx.explore(np.eye(3), [0.3, 0.3, 0.4]).children
    first.value = 0.5
    assert f"Entropy {stats.entropy([0.5, 0.3, 0.2]):.4g}" in view.value
