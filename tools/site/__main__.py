"""Build the site in _docs/ with nbdev and Quarto, or serve it with live reload.

Usage: python -m tools.site [preview]
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tools.notebooks import NBS, ROOT, all_notebooks
from tools.site.pages import listed_pages
from tools.site.search import extend_index

QUARTO = "1.9.38"
QUARTO_HOME = ROOT / ".venv-quarto"
BIN = Path(sys.executable).parent


def with_quarto():
    """Return what must go before a command for it to find Quarto, which is installed if need be.

    Left to itself, nbdev would install Quarto as root.
    """
    if shutil.which("quarto"):
        return []
    for tool, options in (("micromamba", []), ("conda", ["--no-capture-output"])):
        if shutil.which(tool):
            create = [tool, "create", "-qy", "-p", QUARTO_HOME, "--override-channels"]
            if not (QUARTO_HOME / "bin" / "quarto").exists():
                subprocess.run([*create, "-c", "conda-forge", f"quarto={QUARTO}"], check=False)
            if (QUARTO_HOME / "bin" / "quarto").exists():
                return [tool, "run", *options, "-p", QUARTO_HOME]
    subprocess.run([sys.executable, "-m", "pip", "install", f"quarto-cli=={QUARTO}"], check=False)
    if not shutil.which("quarto"):
        sys.exit("Could not install Quarto. Get it from https://quarto.org/docs/get-started/.")
    return []


def main():
    if sys.argv[1:] not in ([], ["preview"]):
        sys.exit(__doc__)
    notebooks = {path.relative_to(NBS).as_posix() for path in all_notebooks()}
    if unlisted := notebooks - set(listed_pages()):
        sys.exit(f"Add these to the sidebar in _quarto.yml: {', '.join(sorted(unlisted))}")
    if not shutil.which("npm"):
        sys.exit("The site's scripts and fonts come from npm packages: install Node.js.")
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    os.environ["PYTHONPATH"] = str(ROOT)  # for nbdev to import our processor
    launcher = with_quarto()
    # nbdev caches each page by its source's time, and would miss a change in the library.
    shutil.rmtree(ROOT / "_proc", ignore_errors=True)
    preview = [BIN / "nbdev-preview", "--host", "127.0.0.1", "--port", "8000", "--no-browser"]
    command = preview if sys.argv[1:] else [BIN / "nbdev-docs"]
    if failure := subprocess.run([*launcher, *command], cwd=ROOT, check=False).returncode:
        sys.exit(failure)
    if not sys.argv[1:]:
        extend_index(ROOT / "_docs")


if __name__ == "__main__":
    main()
