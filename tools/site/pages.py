"""The site's pages, as the sidebars in _quarto.yml list them."""

import yaml

from tools.notebooks import NBS, ROOT, WIDGET_MARK

HOME = "index.ipynb"


def _flattened(entries):
    for entry in entries:
        if isinstance(entry, str):
            yield entry
        else:
            yield from [entry["href"]] if "href" in entry else []
            yield from _flattened(entry.get("contents", []))


def listed_pages():
    """List the pages in reading order."""
    settings = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
    return list(_flattened(settings["website"]["sidebar"]))


def widget_count(page):
    """Count the widgets among a page's saved outputs."""
    is_notebook = page.endswith(".ipynb")
    return (NBS / page).read_text(encoding="utf-8").count(WIDGET_MARK) if is_notebook else 0
