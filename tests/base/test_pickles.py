"""Every result and error pickles as plain data, and those of every release still open."""

import gzip
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import maxent_nb as mx
from maxent_nb.base.storage import VERSION, reduced
from tools.pickles import KINDS, PEOPLE, SEXES, answers

FOLDER = Path(__file__).parents[1] / "pickles"
STORED = {
    (path.parent.name, name): expected
    for path in sorted(FOLDER.glob("*/expected.json"))
    for name, expected in json.loads(path.read_text(encoding="utf-8")).items()
}
pytestmark = pytest.mark.filterwarnings("ignore::maxent_nb.PrecisionWarning")


class OneName(pickle.Unpickler):
    """Refuses any name of the package but the one that opens a stored result."""

    def find_class(self, module, name):
        assert not module.startswith("maxent_nb") or (module, name) == ("maxent_nb", "_restore")
        return super().find_class(module, name)


def copied(result):
    return OneName(io.BytesIO(pickle.dumps(result))).load()


@pytest.mark.parametrize(("version", "name"), STORED)
def test_a_stored_result_opens_and_answers_as_it_did(version, name):
    result = pickle.loads(gzip.decompress((FOLDER / version / f"{name}.pickle.gz").read_bytes()))
    assert type(result) is getattr(mx, STORED[version, name]["type"])
    assert repr(result) and getattr(result, "_repr_html_", result.__repr__)()
    for opened in (result, copied(result)):
        assert_allclose(answers(name, opened), STORED[version, name]["answers"], 1e-6, 1e-9)


@pytest.mark.parametrize("name", KINDS)
def test_a_new_result_is_stored_whole(name):
    result = KINDS[name][0]()
    copy = copied(result)
    assert (type(copy), repr(copy), str(copy)) == (type(result), repr(result), str(result))
    assert_allclose(answers(name, copy), answers(name, result), rtol=1e-12)


def test_the_current_format_has_a_sample_of_every_result_and_error():
    inputs = {"Ball", "Between", "Noisy", "Observed", "Reaction", "MaxEntError"}
    classes = {name for name in mx.__all__ if name[0].isupper() and "Warning" not in name}
    stored = {found["type"] for (version, _), found in STORED.items() if version == str(VERSION)}
    assert stored == classes - inputs


def test_a_result_keeps_its_lambdas():
    density = mx.solve_density([lambda x: x**2], [0.2], support=(0, 1), prior=lambda x: 1 + x)
    assert copied(density).pdf(0.3) == density.pdf(0.3)


def test_a_result_keeps_its_frame():
    raked = mx.rake(pd.DataFrame(PEOPLE, index=np.arange(12) * 3), SEXES)
    pd.testing.assert_series_equal(copied(raked).weights, raked.weights)
    assert copied(raked).mean("pay", cluster="town") == raked.mean("pay", cluster="town")


def test_a_later_format_is_refused():
    restore, (version, plain) = reduced(mx.solve([1, 2, 3], 2))
    with pytest.raises(pickle.UnpicklingError, match="Upgrade"):
        restore(version + 1, plain)
