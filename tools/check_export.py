"""Fail unless the package is exactly what the notebooks export. Changes nothing."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def modules(root):
    return {path.relative_to(root): path.read_bytes() for path in root.glob("maxent_nb/**/*.py")}


def main():
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "nbs", Path(folder, "nbs"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        subprocess.run([Path(sys.executable).with_name("nbdev-export")], cwd=folder, check=True)
        exported, present = modules(Path(folder)), modules(ROOT)
    stale = sorted(
        str(path) for path in {*exported, *present} if exported.get(path) != present.get(path)
    )
    if stale:
        sys.exit(f"These differ from the notebooks; run `make export`: {', '.join(stale)}")
    print(f"The package matches the notebooks ({len(present)} modules).")


if __name__ == "__main__":
    main()
