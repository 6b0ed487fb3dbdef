"""Build the site in _docs/ from the pages that _quarto.yml lists.

Usage: python -m tools.site [--saved]

Every notebook is run. With --saved, only those with widgets are, and the rest show their saved
outputs.
"""

import argparse
import shutil
import subprocess
import sys
import tarfile
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from tools.notebooks import NBS, ROOT, all_notebooks
from tools.site.pages import SOURCE, listed_pages, stage

HERE, ASSETS, SITE = Path(__file__).parent, ROOT / "_build" / "assets", ROOT / "_docs"
PACKAGES = {
    "@jupyter-widgets/html-manager@1.0.15": (
        "widgets",
        ["embed.js", "embed.js.LICENSE.txt", "*.woff2"],
    ),
    "katex@0.16.22": ("katex", ["katex.min.css", "fonts/*.woff2"]),
}


def fetch_assets():
    """Copy the scripts and fonts that pages need from npm packages, so that none is hot-linked."""
    ASSETS.mkdir(parents=True, exist_ok=True)
    for package, (folder, patterns) in PACKAGES.items():
        archive = ASSETS / (package.lstrip("@").replace("/", "-").replace("@", "-") + ".tgz")
        if not archive.exists():
            npm = shutil.which("npm") or sys.exit("Building the site needs npm: install Node.js.")
            subprocess.run([npm, "pack", "--silent", package], cwd=ASSETS, check=True)
        with tarfile.open(archive) as tar:
            for member in tar:
                name = member.name.removeprefix("package/dist/")
                if any(fnmatch(name, pattern) for pattern in patterns):
                    target = SOURCE / "_static" / folder / name
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(tar.extractfile(member).read())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--saved", action="store_true")
    saved, pages = parser.parse_args().saved, listed_pages()
    if unlisted := {path.relative_to(NBS).as_posix() for path in all_notebooks()} - set(pages):
        sys.exit(f"Add these to the sidebar in _quarto.yml: {', '.join(sorted(unlisted))}")
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    fetch_assets()
    shutil.copy(HERE / "site.css", SOURCE / "_static")
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(stage, saved=saved), pages))
    sphinx = [sys.executable, "-m", "sphinx", "-qE", "-jauto", "--fail-on-warning", "-c", HERE]
    subprocess.run([*sphinx, "-d", ROOT / "_build" / "doctrees", SOURCE, SITE], check=True)
    shutil.rmtree(ROOT / "jupyter_execute", ignore_errors=True)  # MyST-NB's scratch folder
    print(f"Built {len(pages)} pages in {SITE.name}/")


if __name__ == "__main__":
    main()
