"""Export, lint and test only what the changed notebooks touch.

Usage: python -m tools.quick [notebook ...]

By default it takes the notebooks that differ from the last commit.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from tools.notebooks import NBS, ROOT


def changed():
    """List the notebooks that are new or modified."""
    commands = ("diff --name-only --diff-filter=d HEAD", "ls-files --others --exclude-standard")
    lines = (subprocess.check_output(["git", *c.split()], cwd=ROOT, text=True) for c in commands)
    return [ROOT / name for text in lines for name in text.splitlines() if name.endswith(".ipynb")]


def tests_for(notebook):
    """List a notebook's module, for its examples, and the nearest folder's files of tests."""
    exported = re.search(r"default_exp ([\w.]+)", notebook.read_text(encoding="utf-8"))
    if not exported:
        return []
    *folders, name = exported[1].split(".")
    mirrors = (ROOT.joinpath("tests", *folders[:k]) for k in range(len(folders), 0, -1))
    nearest = next(filter(Path.is_dir, mirrors), None)
    files = sorted(nearest.glob("test_*.py")) if nearest else []
    return [ROOT.joinpath("maxent_nb", *folders, f"{name}.py"), *files]


def run(*command):
    environment = os.environ | {"MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1"}
    program = Path(sys.executable).with_name(command[0])
    if failure := subprocess.run([program, *command[1:]], cwd=ROOT, env=environment).returncode:
        sys.exit(failure)


def main():
    notebooks = [Path(name).resolve() for name in sys.argv[1:]] or changed()
    if not notebooks or not all(path.is_relative_to(NBS) and path.is_file() for path in notebooks):
        sys.exit(f"{__doc__}\nName a notebook in nbs/, or change one.")
    run("nbdev-export")
    run("ruff", "check", *notebooks)
    run("ruff", "format", "--check", *notebooks)
    run("python", "-m", "tools.pages", *notebooks)
    if tests := dict.fromkeys(path for notebook in notebooks for path in tests_for(notebook)):
        run("pytest", "-q", "-n", "auto", "--dist", "worksteal", *tests)


if __name__ == "__main__":
    main()
