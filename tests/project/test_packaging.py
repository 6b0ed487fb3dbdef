"""The package as a user installs and imports it."""

import re
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

import maxent_nb as mx
from tools.notebooks import ROOT
from tools.wheel import (
    PIP,
    SOURCE,
    build,
    check_contents,
    copy_project,
    install,
    package_files,
    run,
)

DIE = "import maxent_nb as mx; print(mx.solve(range(1, 7), 4.5).p[5].round(6), mx.__file__)"


def assert_solves(python, folder, path=""):
    answer, location = run(python, "-c", path + DIE, cwd=folder).split(maxsplit=1)
    assert answer == "0.347494"
    assert location.startswith(str(folder)) and "source" not in Path(location).parts


def assert_the_readme_holds(python, folder):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    promised = re.findall(r"^print.*# (.*)$", example, re.MULTILINE)
    assert promised
    assert run(python, "-c", example, cwd=folder).splitlines() == promised


def test_the_wheel_works_with_only_its_requirements(tmp_path):
    archive, wheel = build(tmp_path)
    with tarfile.open(archive) as packed:
        names = {
            m.name.partition("/")[2] for m in packed if m.isfile() and "egg-info" not in m.name
        }
    building = {"pyproject.toml", "setup.py", "setup.cfg", "settings.ini", "MANIFEST.in"}
    assert names == package_files() | building | {"README.md", "LICENSE", "PKG-INFO"}

    python = install(wheel, tmp_path, "--no-compile")
    assert_solves(python, tmp_path)
    assert_the_readme_holds(python, tmp_path)
    project = copy_project(tmp_path / "project", "maxent_nb", "nbs")
    (missing,) = run(python, "-m", "tools.bare", cwd=project).splitlines()
    assert "moment_bounds" in missing and "pip install cvxpy" in missing


def test_a_wheel_that_lacks_a_module_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "short.whl", "w") as packed:
        for name in package_files() - {"maxent_nb/display/race.py"}:
            packed.writestr(name, "")
    with pytest.raises(RuntimeError, match="differ in maxent_nb/display/race.py.$"):
        check_contents(tmp_path / "short.whl")


def test_a_copy_of_the_tests_cannot_see_the_checkout():
    assert Path(mx.__file__).is_relative_to(SOURCE / "maxent_nb") == (ROOT == SOURCE)


def test_install_from_a_git_url(tmp_path):
    source = copy_project(tmp_path / "source")
    git = "git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false"
    for step in ("init", "add .", "commit -m Snapshot"):
        run(*f"{git} {step}".split(), cwd=source)
    run(*PIP, "install", "--no-deps", "--target", "lib", f"git+{source.as_uri()}", cwd=tmp_path)
    assert_solves(sys.executable, tmp_path, f"import sys; sys.path.insert(0, '{tmp_path}/lib'); ")


def test_solving_loads_no_heavy_package(tmp_path):
    loaded = run(
        sys.executable, "-c", f"{DIE}; import sys; print(*sys.modules)", cwd=tmp_path
    ).split()
    assert "scipy.linalg" in loaded
    assert not {"scipy.stats", "scipy.optimize", "maxent_nb.weighting"} & set(loaded)
    assert not {"matplotlib", "sympy", "ipywidgets", "pandas", "dask", "fastcore"} & set(loaded)


def test_every_name_is_seen_before_it_is_loaded(tmp_path):
    code = "import maxent_nb as mx; print(*dir(mx)); help(mx)"
    names, _, manual = run(sys.executable, "-c", code, cwd=tmp_path).partition("\n")
    assert set(mx.__all__) <= set(names.split())
    assert "fit_pairwise(samples" in manual and "class Raked" in manual
