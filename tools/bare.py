"""Call each area of the library, and open each stored result, with no optional package at hand.

The packaging test runs this where only the wheel and its requirements are installed.
"""

import copy
import gzip
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import matplotlib
from numpy.testing import assert_allclose

import maxent_nb as mx
from tools.pickles import DIE, KINDS, answers

OPTIONAL = ("pandas", "polars", "pyarrow", "xarray", "dask", "cvxpy", "nbdev")


def main():
    assert not any(map(find_spec, OPTIONAL))
    matplotlib.use("Agg")
    warnings.simplefilter("ignore", mx.PrecisionWarning)
    for name, (make, _) in KINDS.items():
        result = make()
        for other in (copy.copy(result), copy.deepcopy(result)):
            assert_allclose(answers(name, other), answers(name, result))
        assert getattr(result, "_repr_html_", result.__repr__)()
    for path in Path(__file__).parents[1].glob("tests/pickles/*/*.gz"):
        assert repr(pickle.loads(gzip.decompress(path.read_bytes())))
    with ProcessPoolExecutor(1) as pool:
        die = pool.submit(mx.solve, DIE, [4.5, 0.5]).result()
    assert die.plot().has_data() and mx.explore(DIE, die.targets).children
    try:
        mx.moment_bounds([1.0], support=(0, 1))
    except ImportError as error:
        print(error)


if __name__ == "__main__":
    main()
