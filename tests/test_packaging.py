"""The package as a user installs and imports it."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT, PIP = Path(__file__).parents[1], (sys.executable, "-m", "pip")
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


def assert_solves(python, folder, path=""):
    answer, location = run(python, "-c", path + DIE, cwd=folder).split(maxsplit=1)
    assert answer == "0.347494"
    assert location.startswith(str(folder)) and "source" not in Path(location).parts


def test_install_from_a_wheel(source, tmp_path):
    run(sys.executable, "-m", "build", cwd=source)  # builds the wheel from the source archive
    (wheel,), (archive,) = (list((source / "dist").glob(end)) for end in ("*-any.whl", "*.tar.gz"))
    modules = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("maxent_nb/**/*.py")}
    modules = modules - {"maxent_nb/_modidx.py"} | {"maxent_nb/py.typed"}
    with zipfile.ZipFile(wheel) as packed:
        assert {name for name in packed.namelist() if ".dist-info/" not in name} == modules
    with tarfile.open(archive) as packed:
        names = {
            m.name.partition("/")[2] for m in packed if m.isfile() and "egg-info" not in m.name
        }
    building = {"pyproject.toml", "setup.py", "setup.cfg", "settings.ini", "MANIFEST.in"}
    assert names == modules | building | {"README.md", "LICENSE", "PKG-INFO"}

    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    python = tmp_path / "env" / "bin" / "python"
    run(*PIP, "--python", python, "install", "--no-compile", wheel, cwd=tmp_path)
    assert_solves(python, tmp_path)
    # That environment has no extras.
    bounds = "import maxent_nb as mx; mx.moment_bounds([1], support=(0, 1))"
    with pytest.raises(AssertionError, match=r'ImportError: .*pip install "\.\[sdp\]"'):
        run(python, "-c", bounds, cwd=tmp_path)


def test_install_from_a_git_url(source, tmp_path):
    git = "git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false"
    for step in ("init", "add .", "commit -m Snapshot"):
        run(*f"{git} {step}".split(), cwd=source)
    run(*PIP, "install", "--no-deps", "--target", "lib", f"git+{source.as_uri()}", cwd=tmp_path)
    assert_solves(sys.executable, tmp_path, f"import sys; sys.path.insert(0, '{tmp_path}/lib'); ")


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
