"""Each chapter and guide runs with only what its install line brings."""

import json
import os
import subprocess
import sys
from functools import cache
from importlib import metadata

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.notebooks import NBS
from tools.site.install import packages_for
from tools.site.pages import listed_pages

PAGES = [
    page
    for page in listed_pages()
    if page.startswith(("guides/", "method/", "tour")) and page.endswith(".ipynb")
]
RUNNER = """
import importlib.machinery, json, sys
absent, cells = json.load(sys.stdin)
finders = sys.meta_path[:]

class Without:
    def find_spec(name, *rest):
        found = (f.find_spec(name, *rest) for f in finders if name not in absent)
        return next(filter(None, found), None)

    def find_distributions(*arguments):
        return importlib.machinery.PathFinder.find_distributions(*arguments)

sys.meta_path[:] = [Without]
page = {"__name__": "__main__"}
for cell in cells:
    exec(cell, page)
"""


@cache
def brought_by(text):
    """Name a requirement's distribution, and all those that pip would install with it."""
    wanted = Requirement(text)
    found = {canonicalize_name(wanted.name)}
    for other in map(Requirement, metadata.requires(wanted.name) or ()):
        extras = ({"extra": extra} for extra in ("", *wanted.extras))
        if other.marker is None or any(map(other.marker.evaluate, extras)):
            own = f"[{','.join(sorted(other.extras))}]" * bool(other.extras)
            found |= set() if other.name == "dask" and not own else brought_by(other.name + own)
    return found


def run(cells, packages, folder):
    there = set().union(*(brought_by(name.strip('"')) for name in ["maxent_nb", *packages]))
    absent = [
        module
        for module, homes in metadata.packages_distributions().items()
        if not there & set(map(canonicalize_name, homes)) and module.isidentifier()
    ]
    return subprocess.run(
        [sys.executable, "-c", RUNNER],
        input=json.dumps([absent, cells]),
        cwd=folder,
        env=os.environ | {"MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("page", PAGES)
def test_a_page_runs_with_only_its_install_line(page):
    cells = [
        c.source for c in nbformat.read(NBS / page, as_version=4).cells if c.cell_type == "code"
    ]
    shown = [source for source in cells if not source.startswith("#| hide")]
    done = run(shown, packages_for(cells), (NBS / page).parent)
    assert not done.returncode, done.stderr


def test_a_package_that_the_line_lacks_is_missed(tmp_path):
    assert "ModuleNotFoundError" in run(["import pandas"], [], tmp_path).stderr
