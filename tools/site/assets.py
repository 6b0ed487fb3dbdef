"""Copy the scripts and fonts that pages need from npm packages, so that none is hot-linked."""

import shutil
import subprocess
import tarfile
from fnmatch import fnmatch

from tools.notebooks import ROOT

ASSETS = ROOT / "_proc" / "assets"  # Quarto copies this folder into the site
ARCHIVES = ROOT / "_build" / "npm"
PACKAGES = {
    "@jupyter-widgets/html-manager@1.0.15": (
        "widgets",
        ["embed.js", "embed.js.LICENSE.txt", "*.woff2"],
    ),
    "katex@0.16.22": ("katex", ["katex.min.css", "katex.min.js", "fonts/*.woff2"]),
}


def put_asset(name, content):
    """Add a file to the site's assets."""
    (ASSETS / name).parent.mkdir(parents=True, exist_ok=True)
    (ASSETS / name).write_bytes(content)


def fetch_scripts():
    ARCHIVES.mkdir(parents=True, exist_ok=True)
    for package, (folder, patterns) in PACKAGES.items():
        archive = ARCHIVES / (package.lstrip("@").replace("/", "-").replace("@", "-") + ".tgz")
        if not archive.exists():
            pack = [shutil.which("npm"), "pack", "--silent", package]
            subprocess.run(pack, cwd=ARCHIVES, check=True, stdout=subprocess.DEVNULL)
        with tarfile.open(archive) as tar:
            for member in tar:
                name = member.name.removeprefix("package/dist/")
                if any(fnmatch(name, pattern) for pattern in patterns):
                    put_asset(f"{folder}/{name}", tar.extractfile(member).read())
