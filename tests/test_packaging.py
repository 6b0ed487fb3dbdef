"""The package as a user installs and imports it."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DIE = "import maxent_nb as mx; print(mx.solve(range(1, 7), 4.5).p[5].round(6), mx.__file__)"


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the project without its environments and build products."""
    litter = shutil.ignore_patterns(".*", "_build", "_docs", "build", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=litter)


def assert_installs_and_solves(requirement, folder):
    run(sys.executable, "-m", "venv", "env", cwd=folder)
    python = folder / "env" / "bin" / "python"
    run(python, "-m", "pip", "install", "--no-compile", requirement, cwd=folder)
    answer, location = run(python, "-c", DIE, cwd=folder).split(maxsplit=1)
    assert answer == "0.347494"
    assert "site-packages" in location


def test_install_from_a_wheel(source, tmp_path):
    run(sys.executable, "-m", "build", cwd=source)  # builds the wheel from the source archive
    (wheel,) = (source / "dist").glob("*-py3-none-any.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert "maxent_nb/py.typed" in names
    assert all(name.startswith("maxent_nb") for name in names)
    assert_installs_and_solves(wheel, tmp_path)


def test_install_from_a_git_url(source, tmp_path):
    git = [
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    ]
    for step in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run(*git, *step, cwd=source)
    assert_installs_and_solves(f"git+{source.as_uri()}", tmp_path)


def test_solving_loads_no_heavy_package(tmp_path):
    loaded = run(
        sys.executable, "-c", f"{DIE}; import sys; print(*sys.modules)", cwd=tmp_path
    ).split()
    assert "scipy" in loaded
    assert not {"matplotlib", "sympy", "ipywidgets", "pandas", "dask", "fastcore"} & set(loaded)


def test_the_readme_example_prints_what_it_says(tmp_path):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    promised = re.findall(r"^print.*# (.*)$", example, re.MULTILINE)
    assert promised
    assert run(sys.executable, "-c", example, cwd=tmp_path).splitlines() == promised
