"""Ready a notebook to be read by itself, away from the site and the other notebooks."""

import os
import posixpath
import re
from pathlib import PurePosixPath

import nbformat

from tools.site.install import install_line, packages_for


def built(page):
    """Name a page's HTML file. nbdev drops a chapter's number."""
    return re.sub(r"\b\d+_", "", PurePosixPath(page).with_suffix(".html").as_posix())


def _standing_alone(text, page, site):
    """Point each link between pages at the site or, if its address is unknown, leave the words."""

    def relink(match):
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), match[2]))
        return f"[{match[1]}]({site}{built(target)}{match[3] or ''})" if site else match[1]

    return re.sub(r"\[([^]]*)\]\((?!https?:)([^)#]+\.(?:ipynb|md))(#[^)]*)?\)", relink, text)


def for_download(path, page):
    """Return a notebook's text, with an install line, no dead link, and its solutions folded."""
    notebook, site = nbformat.read(path, as_version=4), os.environ.get("MAXENT_NB_SITE", "")
    site += "/" * bool(site and not site.endswith("/"))
    cells = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _standing_alone(cell.source, page, site)
        if cell.source.startswith("#| solution"):
            code = cell.source.partition("\n")[2]
            before = cells[-1].source.removesuffix("</details>")
            cells[-1].source = f"{before}```python\n{code}\n```\n\n</details>"
        else:
            cells.append(cell)
    packages = packages_for(cell.source for cell in notebook.cells if cell.cell_type == "code")
    line = install_line(packages, site and f"{site}assets/")
    where = "" if site else ", with the wheel from the site's Install page"
    note = nbformat.v4.new_markdown_cell(f"To run this notebook{where}: `{line}`", id="install")
    notebook.cells = [cells[0], note, *cells[1:]]
    return nbformat.writes(notebook)
