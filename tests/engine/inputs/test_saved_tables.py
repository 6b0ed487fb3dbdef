"""Matrices, crosstabs and zone totals mean the same however they were saved and read."""

import copy
import io
import pickle
import unicodedata

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import maxent_nb as mx

READERS = {
    "indexed": lambda text: pd.read_csv(io.StringIO(text), index_col=0),
    "plain": lambda text: pd.read_csv(io.StringIO(text)),
    "polars": lambda text: pl.read_csv(io.StringIO(text)),
    "batch": lambda text: pl.read_csv(io.StringIO(text)).to_arrow().to_batches()[0],
}
indexed = READERS["indexed"]
each_reader = pytest.mark.parametrize("read", READERS.values(), ids=READERS)
TRIPS = np.array([[9.0, 4, 1], [3, 17, 5], [2, 7, 26]])
COSTS = np.array([[1.0, 4, 8], [5, 1, 3], [6, 2, 1]])
OUT, INTO = np.array([25.0, 35, 40]), np.array([18.0, 31, 51])


def saved(cells, rows, columns, corner="zone"):
    return pd.DataFrame(cells, rows, columns).rename_axis(corner).to_csv()


def cells_of(table):
    table = table if isinstance(table, pd.DataFrame) else pl.DataFrame(table)
    return table.to_numpy()[:, -3:].astype(float)


@each_reader
@pytest.mark.parametrize("zones", [[2, 0, 1], [30, 10, 20], [1, 2, 3], ["c", "a", "b"]])
@pytest.mark.parametrize("corner", ["zone", None])
def test_zones_match_by_label(read, zones, corner):
    order = np.argsort(zones)
    ranked = np.array(zones)[order]
    margins = {
        axis: read(saved(totals[order], ranked, ["n"])) for axis, totals in enumerate([OUT, INTO])
    }
    cost = read(saved(COSTS[order][:, order[::-1]], ranked, ranked[::-1], corner))
    fit = mx.fit_table(read(saved(TRIPS, zones, zones, corner)), margins, cost=cost, mean_cost=2.2)
    expected = mx.fit_table(TRIPS, {0: OUT, 1: INTO}, cost=COSTS, mean_cost=2.2).table
    assert_allclose(cells_of(fit.table), expected)


@each_reader
def test_costs_numbered_from_zero_meet_an_unlabelled_seed(read):
    order = [2, 0, 1]
    costs = COSTS, read(saved(COSTS[order][:, order], order, order))
    fits = (mx.fit_table(TRIPS, {0: OUT, 1: INTO}, cost=c, mean_cost=2.2).table for c in costs)
    assert_allclose(*fits)


def test_a_label_that_could_be_either_of_two_is_refused():
    with pytest.raises(ValueError, match="not a level"):
        mx.fit_table(pd.DataFrame(np.eye(2), columns=["1", "01"]), {1: {1: 3, "01": 4}})


def test_numbers_saved_as_text_match_in_every_function():
    features = pd.DataFrame({"7": [1.0, 2, 3], "8": [0.0, 1, 0]}, index=["2", "0", "1"])
    found = mx.solve(features, pd.Series({8: 0.2, 7: 2.1}), prior=pd.Series([1, 2, 3], [1, 0, 2]))
    assert_allclose(found.p, mx.solve(features.to_numpy(), [2.1, 0.2], prior=[3, 2, 1]).p)
    assert_allclose(mx.rake({"z": [1, 2, 2]}, {"z": {"2": 6, "1": 4}}).weights, [4, 3, 3])


def test_unicode_forms_of_one_word_match():
    one, two = (unicodedata.normalize(form, "Liège") for form in ("NFC", "NFD"))
    raked = mx.rake({two: [one, two, "Gent"]}, {one: {one: 8, "Gent": 2}})
    assert_allclose(raked.weights, [4, 4, 2])
    assert_allclose(mx.solve({two: [0, 1]}, {one: 0.3}).p, [0.7, 0.3])
    fit = mx.fit_table(pd.DataFrame([[1], [1]], [two, "Gent"]), {0: {"Gent": 2, one: 8}})
    assert_allclose(fit.table[0], [8, 2])


PEOPLE = {"pet": list("nnyy"), "bike": list("nyny"), "age": [1, 2, 2, 1]}


@each_reader
@pytest.mark.parametrize("key", [("pet", "bike"), ("bike", "pet")])
def test_a_crosstab_goes_by_its_one_name(read, key):
    raked = mx.rake(PEOPLE, {key: read("Bike,n,y\nn,5,6\ny,7,8\n")})
    assert_allclose(raked.weights, [5, 7, 6, 8])


@each_reader
@pytest.mark.parametrize("key", [("pet", "age"), ("age", "pet")])
def test_a_crosstab_with_no_name_goes_by_its_levels(read, key):
    assert_allclose(mx.rake(PEOPLE, {key: read(",n,y\n1,5,6\n2,7,8\n")}).weights, [5, 7, 8, 6])


@each_reader
def test_an_ambiguous_crosstab_says_so(read):
    with pytest.warns(mx.MaxEntWarning, match="ambiguous"):
        mx.rake(PEOPLE, {("pet", "bike"): read("table 3,n,y\nn,5,6\ny,7,8\n")})


@each_reader
def test_a_tables_margin_goes_by_its_one_name(read):
    axes = {"pet": list("ny"), "bike": list("ny"), "age": [1]}
    seed = xr.DataArray(np.ones((2, 2, 1)), axes)
    fit = mx.fit_table(seed, {("pet", "bike"): read("bike,n,y\nn,5,6\ny,7,8\n")})
    assert_allclose(fit.table[..., 0], [[5, 7], [6, 8]])


@each_reader
@pytest.mark.parametrize("name", ["Total", "All", "Yhteensä"])
def test_a_row_of_sums_draws_a_warning(read, name):
    zones = ["a", "b", "c", name]
    seed = read(saved(np.vstack([TRIPS, TRIPS.sum(axis=0)]), zones, zones[:3]))
    with pytest.warns(mx.MaxEntWarning, match=name):
        mx.fit_table(seed, {0: dict(zip(zones, [*OUT, 100], strict=True))})


def test_a_zone_that_is_only_named_like_a_sum_is_a_zone():
    seed = pd.DataFrame(TRIPS, ["All Saints", "b", "c"])
    assert_allclose(mx.fit_table(seed, {0: OUT}).table.sum(axis=1), OUT)


def test_a_refusal_points_to_the_row_of_sums():
    margins = {"pet": {"n": 4, "y": 6}, "bike": {"n": 3, "y": 7, "Yhteensä": 10}}
    with pytest.raises(ValueError, match="Yhteensä.*sum"):
        mx.rake(PEOPLE, margins)


def test_zones_of_one_household_and_of_none():
    data = {"zone": list("aaabbc"), "home": [1, 1, 2, 3, 3, 4], "sex": list("fmffmf")}
    data["kind"] = ["house"] * 6
    people = {"a": {"f": 30, "m": 10}, "b": {"f": 1, "m": 1}, "c": {"f": 0, "m": 0}}
    homes = {"a": 30, "b": 1, "c": 0}
    with pytest.warns(mx.WeightWarning, match="'c' to zero"):
        raked = mx.rake(
            data,
            {zone: {"sex": totals} for zone, totals in people.items()},
            by="zone",
            household="home",
            household_margins={zone: {"kind": {"house": n}} for zone, n in homes.items()},
        )
    assert_allclose(raked.weights, [10, 10, 20, 1, 1, 0], rtol=1e-7)


def test_a_zone_of_one_among_counts():
    data = {"zone": list("aabb"), "sex": list("fmff")}
    margins = {"a": {"sex": {"f": 30, "m": 70}}, "b": {"sex": {"f": 1, "m": 0}}}
    assert_allclose(mx.rake(data, margins, by="zone").weights, [30, 70, 0.5, 0.5])


def test_values_that_balance_cannot_use_draw_a_warning():
    data = pd.DataFrame({"treat": [1, 1, 0, 0], "age": [30, 40, 20, 40]})
    with pytest.warns(mx.MaxEntWarning, match="rake"):
        mx.balance(data, "treat", {"age": 33})
    assert_allclose(mx.balance(data, "treat", data[["age"]]).weights, [1, 1, 0.5, 1.5])


def test_record_batches_and_chunked_arrays():
    values = np.arange(1.0, 5)
    expected = mx.solve(values, 3).p
    array = xr.DataArray(values[:, None], {"of": ["x"]}, ("row", "of")).chunk({"row": 2})
    dataset = xr.Dataset({"x": ("row", values)}).chunk(2)
    for features in (pa.record_batch({"x": values}), array, dataset):
        assert_allclose(mx.solve(features, {"x": 3}).p, expected)
    assert_allclose(mx.rake(pa.record_batch(PEOPLE), {"pet": {"n": 2, "y": 6}}).weights[2], 3)
    fit = mx.fit_table(xr.DataArray(TRIPS).chunk(2), {0: xr.DataArray(OUT, dims="dim_0").chunk(1)})
    assert_allclose(fit.table.sum("dim_1"), OUT)


def test_named_arrays_keep_their_names_while_the_order_holds():
    means = mx.solve({"b": [0, 4, 0], "a": [0, 0, 1]}, [2, 0.25]).moments
    assert "a" in means and "c" not in means and means.get("c") is None
    stored = pickle.loads(pickle.dumps(means))
    for same in (means.copy(), copy.copy(means), copy.deepcopy(means), means.round(3), stored):
        assert_allclose(same[["a", "b"]], [0.25, 2])
    changed = means.copy()
    changed["a"] = -1
    changed.sort()
    assert changed[0] == -1 and not changed.names


def test_an_estimate_acts_as_its_number():
    pay = mx.Estimate(5.25, 0.5, 9)
    assert (f"{pay:.1f}", round(pay), 2 * pay, 6 - pay, pay > 5) == ("5.2", 5, 10.5, 0.75, True)
    with pytest.raises(TypeError, match="covariance"):
        pay - pay


@each_reader
@pytest.mark.parametrize("mark", [";", "\t"])
def test_lines_that_were_not_split_name_the_separator(read, mark):
    with pytest.raises((ValueError, TypeError), match="check the separator"):
        mx.fit_table(read(saved(TRIPS, [1, 2, 3], [1, 2, 3]).replace(",", mark)), {0: OUT})


@pytest.mark.parametrize("read", [READERS["plain"], READERS["polars"]])
@pytest.mark.parametrize("header", ["bike,animal", "Bike, Pet", "cycle,pet"])
def test_a_long_margin_goes_by_the_names_that_it_has(read, header):
    margin = read(header + ",people\nn,n,5\nn,y,6\ny,n,7\ny,y,8\n")
    assert_allclose(mx.rake(PEOPLE, {("pet", "bike"): margin}).weights, [5, 7, 6, 8])


@each_reader
def test_numbered_rows_that_are_not_the_columns(read):
    fit = mx.fit_table(read("from,7,8,9\n1,1,1,2\n0,1,1,3\n"), {0: {0: 10, 1: 20}})
    assert_allclose(cells_of(fit.table), [[5, 5, 10], [2, 2, 6]])
    margin = read(",n,y\n0,5,6\n1,7,8\n")
    raked = mx.rake(PEOPLE | {"age": [0, 1, 1, 0]}, {("age", "pet"): margin})
    assert_allclose(raked.weights, [5, 7, 8, 6])
    seed = xr.DataArray(np.ones((2, 2, 1)), {"age": [1, 2], "pet": list("ny"), "z": [0]})
    fit = mx.fit_table(seed, {("age", "pet"): read("age,n,y\n2,5,6\n1,7,8\n")})
    assert_allclose(fit.table[..., 0], [[7, 8], [5, 6]])


@each_reader
def test_totals_indexed_by_zone(read):
    seed, totals = read(saved(TRIPS, [3, 1, 2], [3, 1, 2])), pd.Series(INTO).rename_axis("zone")
    assert_allclose(
        cells_of(
            mx.fit_table(seed, {1: totals.set_axis(pd.Index([3, 1, 2], name="zone"))}).table
        ).sum(axis=0),
        INTO,
    )
    with pytest.warns(mx.MaxEntWarning, match="by position"):
        mx.fit_table(seed, {0: totals})


def test_groups_with_margins_of_their_own():
    margins = {1: {"pet": {"n": 4, "y": 6}}, 2: {"bike": {"n": 2, "y": 3}}}
    raked = mx.rake(PEOPLE, margins, by="age", tolerance={"pet": 0.2})
    assert_allclose(raked.weights, [5, 3, 2, 5])
    with pytest.raises(ValueError, match="empty where age is 2"):
        mx.rake(PEOPLE, margins | {2: {}}, by="age")
    with pytest.raises(ValueError, match="no people"):
        empty = margins | {2: {"bike": {"n": 0, "y": 0}}}
        mx.rake(PEOPLE, empty, by="age", household=range(4), household_margins=margins)
