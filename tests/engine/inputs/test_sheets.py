"""Margins as people save them: each sheet gives the right weights, or an error that says why."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx

PEOPLE = pd.DataFrame({"age": [1.0, 2.0, 1.0, 2.0], "sex": list("ffmm")})
SHEET = "variable,level,total\nage,1,40\nage,2,60\nsex,f,50\nsex,m,50\n"
READERS = [pd.read_csv, pl.read_csv]


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    "text",
    [
        SHEET,
        SHEET.replace("sex,f", ",,\nsex,f"),
        SHEET.replace("\n", ",\n"),
        SHEET.replace("age,2", ",2").replace("sex,m", ",m"),
        SHEET.replace("variable,level,total", "Variable, Level, Total"),
    ],
    ids=["float codes", "blank row", "blank column", "merged cells", "headings"],
)
def test_a_sheet_is_read(read, text):
    assert_allclose(mx.rake(PEOPLE, read(io.StringIO(text))).weights, [20, 30, 20, 30])


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SHEET.replace(",", ";"), "separator"),
        (SHEET.replace("40", '"4,000"'), "thousands"),
        (SHEET + "Source: census,,\n", "notes"),
        (SHEET + "sex,m,50\n", "more than once"),
    ],
)
def test_a_sheet_is_refused_with_its_cause(read, text, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        mx.rake(PEOPLE, read(io.StringIO(text)))


@pytest.mark.parametrize("large", [{"f": 52, "m": 48}, {"f": 0.52, "m": 0.48}])
def test_percentages_by_group_come_with_a_warning(large):
    data = {"g": ["large"] * 90 + ["small"] * 10, "sex": ["f", "m"] * 50}
    with pytest.warns(mx.WeightWarning, match="percentages"):
        raked = mx.rake(
            data, {"large": {"sex": large}, "small": {"sex": {"f": 51, "m": 49}}}, by="g"
        )
    assert_allclose(raked.weights[90:].sum(), 100)


def test_a_group_whose_totals_are_all_zero_gets_no_weight():
    homes = {"zone": list("aabb"), "size": [1, 2, 1, 2]}
    with pytest.warns(mx.WeightWarning, match="zero"):
        raked = mx.rake(
            homes, {"a": {"size": {1: 3, 2: 5}}, "b": {"size": {1: 0, 2: 0}}}, by="zone"
        )
    assert_allclose(raked.weights, [3, 5, 0, 0])


def test_rounded_margins_that_overlap_are_rescaled_as_in_a_table():
    rng = np.random.default_rng(0)
    firms = pd.DataFrame(rng.integers(4, size=(2000, 3)), columns=["country", "size", "sector"])
    truth = firms.assign(n=rng.lognormal(5, 1, 2000))
    keys = [("country", "size"), ("country", "sector")]
    margins = {key: truth.groupby(list(key)).n.sum().round() for key in keys}
    raked = firms.assign(n=mx.rake(firms, margins, rescale=True).weights)
    table = mx.fit_table(firms.groupby(list(firms)).size(), margins, rescale=True).table
    assert_allclose(raked.groupby(list(firms)).n.sum(), table, rtol=1e-6)
