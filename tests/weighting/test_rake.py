"""Raking: the weights, the forms that data comes in, the refusals and the standard errors."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import maxent_nb as mx

SHARES = {"sex": {"f": 0.52, "m": 0.48}, "age": {1: 0.3, 2: 0.45, 3: 0.25}}


def sample(n=240, seed=0):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(
        {"sex": rng.choice(["f", "m"], n, p=[0.4, 0.6]), "age": rng.integers(1, 4, n)}
    )
    data["base"], data["height"] = rng.uniform(1, 3, n), rng.normal(170, 9, n)
    data["y"] = data["age"] + (data["sex"] == "f") + rng.normal(size=n)
    data["school"], data["region"] = (
        np.arange(n) // 10,
        np.where(np.arange(n) < n // 2, "north", "south"),
    )
    return data.set_axis(rng.permutation(n) // 2)  # unsorted, with repeats


DATA = sample()


def proportional_fit(data, margins, base):
    """The classic algorithm, run for far longer than it needs."""
    weights = base.to_numpy().copy()
    for _ in range(200):
        for column, shares in margins.items():
            for level, share in shares.items():
                rows = (data[column] == level).to_numpy()
                weights[rows] *= share * base.sum() / weights[rows].sum()
    return weights


EXPECTED = proportional_fit(DATA, SHARES, DATA["base"])
TIDY = pd.DataFrame(
    [(c, level, s) for c in SHARES for level, s in SHARES[c].items()],
    columns=["variable", "level", "share"],
)


@pytest.mark.parametrize(
    "data",
    [
        DATA,
        DATA.astype({"sex": object, "age": float}),
        DATA.astype({"sex": pd.CategoricalDtype(["x", "m", "f"]), "age": "category"}),
        DATA.convert_dtypes(),
        DATA.convert_dtypes(dtype_backend="pyarrow"),
        pl.from_pandas(DATA),
        pl.from_pandas(DATA).cast({"sex": pl.Categorical, "age": pl.UInt8}),
        pl.from_pandas(DATA).cast({"sex": pl.Enum(["x", "m", "f"])}),
        pl.from_pandas(DATA).to_arrow(),
        DATA.to_dict("list"),
    ],
)
def test_every_kind_of_data_gives_the_classic_weights(data):
    raked = mx.rake(data, SHARES, weights="base")
    assert_allclose(raked.weights, EXPECTED, rtol=1e-8)
    assert_allclose(raked.mean("y").estimate, np.average(DATA["y"], weights=EXPECTED))
    assert not isinstance(data, pd.DataFrame) or raked.weights.index.equals(DATA.index)


@pytest.mark.parametrize(
    "margins",
    [
        TIDY,
        TIDY[["share", "level", "variable"]],
        pl.from_pandas(TIDY.astype({"level": str})),
        {c: pd.Series(s) for c, s in SHARES.items()},
    ],
)
def test_every_form_of_margins(margins):
    assert_allclose(mx.rake(DATA, margins, weights=DATA["base"]).weights, EXPECTED, rtol=1e-8)


def test_counts_set_the_total_and_the_report_describes_the_weights():
    before = DATA.copy()
    counts = {
        column: {level: 5000 * s for level, s in shares.items()}
        for column, shares in SHARES.items()
    }
    raked = pickle.loads(pickle.dumps(mx.rake(DATA, counts, weights="base")))
    w = 5000 * EXPECTED / EXPECTED.sum()
    assert_allclose(raked.weights, w, rtol=1e-8)
    assert_allclose(
        [raked.effective_size, raked.design_effect], [5000**2 / (w @ w), len(w) * (w @ w) / 5000**2]
    )
    assert_allclose(raked.weight_range, [w.min(), w.max()])
    assert_allclose(raked.margins["after"], raked.solution.moments)
    pd.testing.assert_frame_equal(DATA, before)


def test_base_weights_that_fit_come_back_unchanged():
    margins = {column: DATA.groupby(column)["base"].sum() for column in ("sex", "age")}
    assert_array_equal(mx.rake(DATA, margins, weights="base").weights, DATA["base"])


def test_joint_margins_booleans_and_means():
    data = DATA.assign(tall=DATA["height"] > 172)
    joint = pd.Series([1, 2, 3, 2, 1, 1], pd.MultiIndex.from_product([["f", "m"], [1, 2, 3]])) / 10
    w = mx.rake(
        data, {("sex", "age"): joint, "tall": {True: 0.5, False: 0.5}}, means={"height": 171.5}
    ).weights
    assert_allclose(w.groupby([data["sex"], data["age"]]).sum() / len(w), joint)
    assert_allclose(
        [np.average(data[name], weights=w) for name in ("tall", "height")], [0.5, 171.5]
    )
    with pytest.warns(mx.PrecisionWarning, match="A range in means= binds"):
        tall = mx.rake(data, {}, means={"height": mx.Between(lower=173)}).mean("height")
    assert_allclose(tall.estimate, 173)


def test_by_group_is_the_same_as_raking_each():
    north, other = (DATA["region"] == "north").to_numpy(), {"sex": {"f": 300, "m": 100}}
    shared = mx.rake(DATA, SHARES, by="region", weights="base")
    assert_allclose(shared.weights[north], mx.rake(DATA[north], SHARES, weights="base").weights)
    with pytest.warns(mx.WeightWarning, match="look like shares"):
        own = mx.rake(DATA, {"north": SHARES, "south": other}, by="region")
    assert_allclose(own.weights[~north], mx.rake(DATA[~north], other).weights)
    assert set(own.solution) == {"north", "south"}
    tidy = pd.concat([TIDY.assign(region=name) for name in ("south", "north")])
    assert_allclose(mx.rake(DATA, tidy, by="region", weights="base").weights, shared.weights)
    with pytest.raises(ValueError, match="must be shares"):
        mx.rake(DATA, other, by="region")


def test_tolerance_and_limits_agree_with_solve_on_the_rows():
    dummies = np.column_stack([DATA[c] == level for c in SHARES for level in SHARES[c]])
    shares = TIDY["share"].to_numpy()
    raked = mx.rake(DATA, SHARES, weights="base", tolerance=0.02, ratio_limits=(0.67, 1.755))
    direct = mx.solve(
        dummies,
        mx.Between(shares - 0.02, shares + 0.02),
        prior=DATA["base"],
        ratio_limits=(0.67, 1.755),
    )
    assert_allclose(raked.weights, direct.p * DATA["base"].sum(), rtol=1e-7)
    assert raked.ratio_range[1] == pytest.approx(1.755)
    with pytest.raises(mx.InfeasibleError, match="would work") as caught:
        mx.rake(DATA, SHARES, ratio_limits=(0.95, 1.05))
    assert (
        mx.rake(DATA, SHARES, ratio_limits=caught.value.ratio_limits).ratio_range[1]
        <= caught.value.ratio_limits[1] + 1e-12
    )


@pytest.mark.parametrize("convert", [lambda d: d, pd.DataFrame.convert_dtypes, pl.from_pandas])
def test_missing_values_are_counted_or_are_a_level(convert):
    data = convert(DATA.assign(age=DATA["age"].where(np.arange(len(DATA)) >= 12)))
    with pytest.raises(ValueError, match="column 'age' has 12 missing values"):
        mx.rake(data, SHARES)
    with pytest.raises(ValueError, match="under the key None"):
        mx.rake(data, SHARES, missing="level")
    weights = mx.rake(data, {"age": {1: 0.3, 2: 0.3, 3: 0.3, np.nan: 0.1}}, missing="level").weights
    assert_allclose(np.asarray(weights)[:12], 2)


def test_zero_targets_and_zero_base_weights():
    data = DATA.assign(base=DATA["base"] * (np.arange(len(DATA)) > 5))
    with pytest.warns(mx.WeightWarning, match="to zero"):
        weights = mx.rake(data, {"age": {1: 0, 2: 0.5, 3: 0.5, 4: 0}}, weights="base").weights
    assert_array_equal(weights == 0, (data["age"] == 1) | (data["base"] == 0))


@pytest.mark.parametrize(
    ("margins", "error", "words"),
    [
        (
            {"sex": {"F ": 0.5, "m": 0.5}},
            ValueError,
            "level 'f', which has no target.* Did you mean 'F '",
        ),
        ({"age": {"1": 0.3, "01": 0.3, "2": 0.2, "3": 0.2}}, ValueError, "number stored as text"),
        (
            {"age": {1: 0.3, 2: 0.3, 3: 0.3, 4: 0.1}},
            mx.EmptyLevelError,
            "age=4 has a target of 0.1 but no rows",
        ),
        ({"age": {1: "0.3", 2: 0.3, 3: 0.4}}, TypeError, "numbers stored as text"),
        ({"age": {1: -1, 2: 3, 3: 4}}, ValueError, r"margins\['age'\]\[1\] is negative"),
        ({"age": {1: 0.3, 2: 0.3, 3: 0.3}}, ValueError, "add up to 0.9, not 1"),
        ({"Sex": SHARES["sex"]}, ValueError, "Did you mean 'sex'"),
        (
            {"sex": {"f": 50, "m": 50}, "age": {1: 40, 2: 40, 3: 40}},
            ValueError,
            "up to 100, but 'age' to 120",
        ),
    ],
)
def test_bad_margins_are_named(margins, error, words):
    with pytest.raises(error, match=words):
        mx.rake(DATA, margins)


def test_rounded_totals_are_rescaled_to_the_first():
    with pytest.warns(mx.RescaledWarning):
        weights = mx.rake(DATA, {"sex": {"f": 50, "m": 50}, "age": {1: 34, 2: 34, 3: 34}}).weights
    assert_allclose(weights.groupby(DATA["age"]).sum(), 100 / 3)


def test_margins_that_the_sample_cannot_meet():
    data = DATA[(DATA["age"] != 3) | (DATA["sex"] == "f")]
    with pytest.raises(mx.InfeasibleError, match="cannot hold together") as caught:
        mx.rake(data, {"sex": {"f": 200, "m": 800}, "age": {1: 300, 2: 300, 3: 400}})
    assert "age=3" in caught.value.conflict and "age=3 (total 400)" in str(caught.value)


def test_the_standard_error_is_the_textbook_one():
    raked = mx.rake(DATA, SHARES, weights="base", means={"height": 171})
    x = np.column_stack([pd.get_dummies(DATA["age"]), DATA["sex"] == "f", DATA["height"]]).astype(
        float
    )
    y, root, w = DATA["y"].to_numpy(), np.sqrt(DATA["base"].to_numpy()), raked.weights.to_numpy()
    z = w * (y - x @ np.linalg.lstsq(x * root[:, None], y * root)[0]) / w.sum()
    schools = z.reshape(2, 12, 10).sum(axis=2)
    variance = (1 - 12 / np.array([40, 100])) @ (12 * schools.var(axis=1, ddof=1))

    fpc = np.where(DATA["region"] == "north", 40, 100)
    assert_allclose(
        raked.mean("y", cluster="school", strata="region", fpc=fpc).standard_error,
        np.sqrt(variance),
    )
    assert_allclose(
        raked.mean("y", cluster="school", strata="region", fpc=12 / fpc).standard_error,
        np.sqrt(variance),
    )
    assert_allclose(raked.total("y").standard_error, w.sum() * np.sqrt(len(z) * z.var(ddof=1)))
    assert raked.mean(DATA["sex"] == "f").standard_error < 1e-8
    with pytest.raises(ValueError, match="only one cluster"):
        raked.mean("y", cluster="region", strata="region")
    with pytest.raises(ValueError, match="but 24 were sampled"):
        raked.mean("y", cluster="school", fpc=10)


def test_intervals_cover_the_population_mean():
    rng, clusters, size = np.random.default_rng(0), 300, 8
    effects = np.repeat(rng.normal(size=clusters), size)
    a, b = (rng.normal(size=(2, clusters * size)) + effects / 2 > 0).astype(int)
    y = 2 * a - b + effects + rng.normal(size=len(a))
    margins = {"a": dict(enumerate(np.bincount(a))), "b": dict(enumerate(np.bincount(b)))}
    covered = []
    for _ in range(400):
        rows = (size * rng.choice(clusters, 60, replace=False)[:, None] + np.arange(size)).ravel()
        raked = mx.rake({"a": a[rows], "b": b[rows], "y": y[rows]}, margins)
        for where, truth in ((None, y.mean()), (a[rows] == 1, y[a == 1].mean())):
            low, high = raked.mean("y", cluster=rows // size, fpc=clusters, where=where).interval()
            covered.append(low <= truth <= high)
    assert_allclose(np.reshape(covered, (-1, 2)).mean(axis=0), 0.95, atol=0.03)


def test_labels_stay_text():
    raked = mx.rake({"<b>c</b>": ["$a_b", "<i>"]}, {"<b>c</b>": {"$a_b": 0.5, "<i>": 0.5}})
    assert "<b>c" not in raked._repr_html_() and "<i>" not in raked._repr_html_()


def test_a_joint_margin_goes_by_its_own_names_in_any_order():
    data = {"a": [0, 0, 1, 1], "b": [0, 1, 0, 1]}
    long = pd.DataFrame(data | {"n": [10, 20, 30, 40]})[["n", "b", "a"]]
    series = long.set_index(["b", "a"])["n"]
    for margin in (long, pl.from_pandas(long), series, series.unstack("a"), series.unstack("b")):
        assert_allclose(mx.rake(data, {("a", "b"): margin}).weights, [10, 20, 30, 40])


def test_estimates_see_later_columns_but_not_shuffled_rows():
    data = DATA.reset_index(drop=True)
    raked = mx.rake(data, SHARES)
    before = raked.mean("y").estimate
    data["double"], data["y"] = 2 * data["y"], data["y"] + 1
    assert_allclose(
        [raked.mean("double").estimate, raked.mean("y").estimate], [2 * before, before + 1]
    )
    for name in data:
        data[name] = data[name].to_numpy()[::-1]
    with pytest.raises(ValueError, match="rows of data have changed"):
        raked.mean("y")


def test_suggested_limits_suit_every_group():
    data = {"g": [0] * 10 + [1] * 10, "x": [0] * 4 + [1] * 6 + [0] * 2 + [1] * 8}
    with pytest.raises(mx.InfeasibleError) as caught:
        mx.rake(data, {"x": {0: 0.5, 1: 0.5}}, by="g", ratio_limits=(0.9, 1.1))
    assert f"{caught.value.ratio_limits[1]:g}) would" in str(caught.value)
    assert mx.rake(
        data, {"x": {0: 0.5, 1: 0.5}}, by="g", ratio_limits=caught.value.ratio_limits
    ).ratio_range[1] == pytest.approx(2.5)


def test_a_tolerance_in_percentage_points_is_refused():
    with pytest.raises(ValueError, match="percentage point"):
        mx.rake(DATA, SHARES, tolerance=2)
