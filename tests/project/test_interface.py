"""The public interface may grow, but nothing in it may change. Every part of it is documented."""

import doctest
import inspect
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import maxent_nb as mx
from tools.interface import describe, members, public_objects

PINNED = set((Path(__file__).parents[1] / "interface.txt").read_text(encoding="utf-8").splitlines())
PUBLIC = public_objects()


def test_every_pinned_name_and_argument_is_still_there():
    assert len(PINNED) > 500
    assert sorted(PINNED - describe()) == []


def test_no_pinned_function_gains_a_required_argument():
    added = [line for line in describe() - PINNED if line.endswith(" required")]
    assert [line for line in added if line.partition("(")[0] in PINNED] == []


def test_the_package_shows_nothing_else():
    shown = {
        name for name in vars(mx) if name[0] != "_" and not inspect.ismodule(getattr(mx, name))
    }
    assert shown == set(mx.__all__)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_name_has_an_example(name):
    # pytest runs the examples themselves, with --doctest-modules.
    examples = doctest.DocTestParser().get_examples(PUBLIC[name].__doc__)
    assert examples or name.startswith("method.")  # there, the chapter is the example
    for attribute, value in members(PUBLIC[name]).items() if isinstance(PUBLIC[name], type) else ():
        if attribute[0] != "_" and (
            callable(value) or isinstance(value, property | cached_property)
        ):
            assert value.__doc__, attribute


def test_errors_are_one_family_and_so_are_warnings():
    kinds = [v for v in PUBLIC.values() if isinstance(v, type) and issubclass(v, Exception)]
    for kind in kinds:
        assert issubclass(kind, mx.MaxEntWarning if issubclass(kind, Warning) else mx.MaxEntError)


def test_a_warning_points_at_the_callers_line():
    near = {"x": [1, 2, 3, 4, 2.5], "y": [1, 2.0001, 3, 4, 2.5], "treat": [0, 0, 0, 0, 1]}
    near["y"][-1] += 2e-5
    with pytest.warns(mx.MaxEntWarning) as caught:
        mx.balance(near, "treat", ["x", "y"])
        mx.from_moments([1e6, 1e12 + 1])
        mx.from_stats(0, 1).expect(lambda x: 1 / x, lb=-1, ub=2)
    assert len(caught) >= 3 and {warning.filename for warning in caught} == {__file__}


def test_second_spellings():
    data = {"treat": [1, 1, 0, 0, 0, 0], "age": [30, 40, 20, 33, 38, 50]}
    weights = [mx.balance(data, "treat", ["age"], **{k: 2}).weights for k in ("order", "moments")]
    assert_array_equal(*weights)
    assert mx.antithetic([1], centre=2).tolist() == mx.antithetic([1], center=2).tolist() == [1, 3]
    fit = mx.solve_by_sampling(np.square, [1], stats.norm(0, 2), draws=2000, rng=0)
    assert len(fit.p) == 2000
    assert fit.expect(function=np.ravel) == fit.expect(func=np.ravel)
    shop = mx.inventory_model(1, 0.5, 1, 0.5, 0.1)
    assert len(shop.solve_accelerated(steps=1, grid=5).p) == 25
    with pytest.raises(TypeError, match="nodes or grid, not both"):
        shop.solve(grid=5, nodes=5)


@pytest.mark.parametrize("name", PUBLIC)
def test_no_public_function_returns_any(name):
    public = PUBLIC[name]
    found = members(public) if isinstance(public, type) else {name: public}
    for attribute, value in found.items():
        function = getattr(value, "fget", None) or getattr(value, "func", value)
        if inspect.isfunction(function) and attribute != "__getitem__":
            assert function.__annotations__["return"] not in (Any, "Any"), attribute
