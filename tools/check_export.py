"""Fail unless the package is what the notebooks export, and they are clean. Changes nothing."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def contents(root, pattern):
    found = (path for path in root.glob(pattern) if ".ipynb_checkpoints" not in path.parts)
    return {path.relative_to(root): path.read_bytes() for path in found}


def check(command, pattern, folder, remedy):
    """Run one of nbdev's commands in a copy, and fail if some files then differ from ours."""
    program = shutil.which(command, path=Path(sys.executable).parent)
    subprocess.run([program], cwd=folder, check=True)
    made, present = contents(folder, pattern), contents(ROOT, pattern)
    if stale := sorted(str(p) for p in {*made, *present} if made.get(p) != present.get(p)):
        sys.exit(f"{command} would change these; run `{remedy}`: {', '.join(stale)}")
    print(f"{command} changes none of {len(present)} files.")


def main():
    with tempfile.TemporaryDirectory() as name:
        shutil.copytree(ROOT / "nbs", Path(name, "nbs"))
        shutil.copy(ROOT / "pyproject.toml", name)
        check("nbdev-export", "maxent_nb/**/*.py", Path(name), "make export")
        check("nbdev-clean", "nbs/**/*.ipynb", Path(name), "make refresh")


if __name__ == "__main__":
    main()
