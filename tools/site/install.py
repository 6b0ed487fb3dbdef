"""Say what to install for each page, and put the wheel on the site."""

import ast
import os
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from tools.site.assets import put_asset
from tools.wheel import build

WHEEL = f"maxent_nb-{version('maxent_nb')}-py3-none-any.whl"
INCLUDED = {"maxent_nb", "numpy", "scipy", "matplotlib", "sympy", "ipywidgets", "IPython"}
SPELLINGS = {"dask": '"dask[array,dataframe,distributed]"'}


def packages_for(sources):
    """List the packages that some cells import, and that the wheel does not bring."""
    names = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules = [getattr(node, "module", None) or alias.name for alias in node.names]
            names |= {module.partition(".")[0] for module in modules}
    extra = sorted(names - INCLUDED - sys.stdlib_module_names)
    return [SPELLINGS.get(name, name) for name in extra]


def install_line(packages, place=""):
    return " ".join(["pip install", place + WHEEL, *packages])


def install_block(up, packages, more=""):
    """Write an install line. In a browser, a script puts the wheel's full address into it."""
    wheel = f"[Download the wheel]({up}assets/{WHEEL}){{download=''}}"
    return f"::: install\n```sh\n{install_line(packages)}\n```\n\n{wheel}{more}\n:::"


def repository_line():
    """Name the repository, if the build knows where it is."""
    server, name = map(os.environ.get, ("GITHUB_SERVER_URL", "GITHUB_REPOSITORY"))
    if not (server and name):
        return ""
    return f"The source is at <{server}/{name}>. `pip install git+{server}/{name}` works too."


def put_wheel():
    with tempfile.TemporaryDirectory() as folder:
        put_asset(WHEEL, build(Path(folder))[1].read_bytes())
