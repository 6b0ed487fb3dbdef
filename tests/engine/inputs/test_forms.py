"""Every form of input gives the same answer, and every malformed one a clear error."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import maxent_nb as mx

COLUMNS = {"age": [20, 30, 40, 50, 60], "owns": [False, True, False, True, True]}
TARGETS = {"owns": 0.5, "age": 42}
MATRIX = np.column_stack([*COLUMNS.values()]).astype(float)
EXPECTED = mx.solve(MATRIX, [42, 0.5])
FRAME = pd.DataFrame(COLUMNS, index=list("vwxyz"))


@pytest.mark.parametrize(
    "features",
    [
        COLUMNS,
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.astype(float),
        FRAME.astype(object),
        pl.DataFrame(COLUMNS),
        pa.table(COLUMNS),
        FRAME.to_records(index=False),
    ],
)
@pytest.mark.parametrize(
    "targets",
    [TARGETS, [42, 0.5], pd.Series(TARGETS), pd.Series([42, 0.5]), pl.DataFrame([TARGETS])],
)
def test_named_forms(features, targets):
    solution = mx.solve(features, targets)
    assert_allclose(solution.p, EXPECTED.p, rtol=1e-12)
    assert_allclose(solution.multipliers["owns"], EXPECTED.multipliers[1], rtol=1e-12)


@pytest.mark.parametrize(
    "features",
    [
        MATRIX.tolist(),
        MATRIX.astype(np.float32),
        MATRIX.astype(np.uint8),
        np.asfortranarray(MATRIX),
        [[Decimal(int(v)) for v in row] for row in MATRIX],
    ],
)
def test_unnamed_forms(features):
    assert_allclose(mx.solve(features, {1: 0.5, 0: 42}).p, EXPECTED.p, rtol=1e-12)


def test_reordered_columns_of_one_pandas_block():
    frame = pd.DataFrame(MATRIX, columns=["age", "owns"])[["owns", "age"]]
    assert_allclose(mx.solve(frame, TARGETS).p, EXPECTED.p, rtol=1e-7)


def test_pandas_rows_are_matched_by_index():
    prior = pd.Series([1.0, 2, 3, 4, 5], index=FRAME.index)
    solution = mx.solve(FRAME, TARGETS, prior=prior[::-1])
    assert_allclose(solution.p, mx.solve(MATRIX, [42, 0.5], prior=prior.to_numpy()).p, rtol=1e-12)
    assert solution.p.index.equals(FRAME.index)
    assert_allclose(solution.expect(FRAME["age"][::-1]), 42, rtol=1e-9)


def test_the_callers_data_is_untouched():
    arrays = {
        "features": MATRIX.copy(),
        "targets": np.array([42, 0.5]),
        "log_prior": np.arange(5.0),
        "start": np.zeros(2),
    }
    copies = {name: array.copy() for name, array in arrays.items()}
    mx.solve(**arrays)
    for name, array in arrays.items():
        assert_array_equal(array, copies[name])
        assert array.flags.writeable


def spoiled(value):
    matrix = MATRIX.copy()
    matrix[3, 1] = value
    return matrix


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"features": spoiled(np.nan)}, "features, row 3, column 1 is missing"),
        ({"features": spoiled(-np.inf)}, "features, row 3, column 1 is infinite"),
        ({"features": spoiled(1e305)}, "row 3, column 1 .* past the limit"),
        ({"features": spoiled(np.nan), "prior": [1, 1, 1, 0, 1]}, "row 3, column 1 is missing"),
        ({"features": np.ma.masked_equal(MATRIX, 40)}, "row 2, column 0 is missing"),
        (
            {"features": FRAME.convert_dtypes().mask(FRAME == 30)},
            r"row 1 \(index 'w'\), column 'age'",
        ),
        (
            {"features": pl.DataFrame({"a": [1, 2], "b": [True, None]})},
            "row 1, column 'b' is missing",
        ),
        ({"features": FRAME.assign(owns=list("nynyy"))}, "column 'owns', row 0 is the text 'n'"),
        ({"features": FRAME.astype({"age": str})}, "column 'age', row 0 is the text '20'"),
        ({"features": FRAME.astype({"age": "category"})}, "column 'age' is categorical"),
        (
            {"features": FRAME.assign(age=pd.Timestamp(2020, 1, 1))},
            "column 'age', row 0 is of type",
        ),
        ({"features": FRAME.set_axis(["a", "a"], axis=1)}, "more than one column named 'a'"),
        ({"features": MATRIX + 0j}, "row 0, column 0 is of type complex"),
        ({"features": [[1, 2], [3]]}, "features, row 1 has 1 entries"),
        ({"features": {"a": [1, 2], "b": [1]}}, "column 'b' has 1 rows"),
        ({"features": []}, "features is empty"),
        ({"features": {}}, "features is empty"),
        ({"features": FRAME[:0]}, "features is empty"),
        ({"features": None}, "features must have a row for each state"),
        ({"features": np.zeros((2, 2, 2))}, r"has shape \(2, 2, 2\)"),
        ({"features": MATRIX.T}, "transposed"),
        ({"features": np.zeros((2, 6000))}, "limit of 5,000 constraints.*transposed"),
        ({"features": pl.LazyFrame(COLUMNS)}, "features is a lazy frame"),
        ({"targets": [42]}, "targets has 1 entries"),
        ({"targets": []}, "targets has 0 entries"),
        ({"targets": [42, np.nan]}, "targets, column 1 is missing"),
        ({"targets": [42, "half"]}, "targets, entry 1 is the text 'half'"),
        ({"targets": TARGETS}, "targets names 'owns', which is not a column"),
        ({"features": FRAME, "targets": {"Age": 42, "owns": 0.5}}, "Did you mean 'age'"),
        ({"features": FRAME, "targets": {"age": 42}}, "nothing for the feature 'owns'"),
        (
            {"features": FRAME, "targets": {"age": [1, 2], "owns": 1}},
            r"targets\['age'\] must be one number",
        ),
        ({"targets": mx.Observed([1, 1, -1, 1, 1])}, "Observed counts, row 2 is negative"),
        ({"prior": [1, 1, -1, 1, 1]}, "prior, row 2 is negative"),
        ({"prior": [1, 1, 1, np.inf, 1]}, "prior, row 3 is infinite"),
        ({"prior": "weight"}, "not a column's name"),
        ({"targets": mx.Observed(pd.Series([*range(5), 4]).value_counts())}, "order of frequency"),
        ({"prior": np.zeros(5)}, "prior is 0 in every row"),
        ({"prior": np.ones(4)}, "prior has 4 entries"),
        ({"log_prior": [0, np.nan, 0, 0, 0]}, "log_prior, row 1 is missing"),
        ({"prior": np.ones(5), "log_prior": np.ones(5)}, "not both"),
        ({"features": FRAME, "prior": pd.Series(np.ones(5))}, "prior has a different index"),
        ({"start": [0, 0, 0]}, "start has 3 entries"),
        ({"method": "magic"}, "method must be"),
        ({"tol": 0}, "tol must be"),
        ({"max_iter": -1}, "max_iter must be"),
    ],
)
def test_malformed_input(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mx.solve(**{"features": MATRIX, "targets": [42, 0.5]} | changes)
