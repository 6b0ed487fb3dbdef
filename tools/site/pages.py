"""Turn the project's pages, written for nbdev and Quarto, into ones that Sphinx reads."""

import ast
import json
import os
import re

import nbformat
import yaml

import maxent_nb
from tools.notebooks import NBS, ROOT, WIDGET_MARK, WIDGET_VIEW, execute

SOURCE = ROOT / "_build" / "source"
WEBSITE = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))["website"]
HOME, *SECTIONS = WEBSITE["sidebar"]["contents"]
DIRECTIVE = re.compile(r"^#\| *([\w-]+):? *(.*)\n?", re.MULTILINE)
HIDDEN = {"hide", "export", "default_exp"}


def listed_pages():
    return [HOME, *(page for section in SECTIONS for page in section["contents"])]


def _toctrees():
    """Write the sidebar for Sphinx."""
    return "\n\n".join(
        "\n".join(["```{toctree}", ":hidden:", f":caption: {s['section']}", *s["contents"], "```"])
        for s in SECTIONS
    )


def _autodoc(match):
    """Expand `<!-- api: name name -->` into the entries for those names."""
    entries = []
    for name in match[1].split():
        module, _, last = f"maxent_nb.{name}".rpartition(".")
        is_class = isinstance(getattr(maxent_nb, last, None), type)
        entries.append(f".. {'autoclass' if is_class else 'autofunction'}:: {module}.{last}")
    return "\n\n".join(["```{eval-rst}", *entries, "```"])


def _adapt(cell, page):
    """Apply a code cell's directives; return whether the cell is shown."""
    directives = dict(DIRECTIVE.findall(cell.source))
    cell.source = DIRECTIVE.sub("", cell.source)
    cell.metadata = {"tags": ["remove-input"] if directives.get("echo") == "false" else []}
    if all(isinstance(node, ast.Import | ast.ImportFrom) for node in ast.parse(cell.source).body):
        cell.metadata["tags"].append("hide-input")
    if "exports" in directives:
        cell.metadata["tags"].append("exported")
    if any("image/png" in output.get("data", {}) for output in cell.outputs):
        if "fig-cap" not in directives:
            raise ValueError(f"{page}: a figure has no `#| fig-cap:` line:\n{cell.source}")
        caption = json.loads(directives["fig-cap"])
        cell.metadata["mystnb"] = {"image": {"alt": caption}, "figure": {"caption": caption}}
        if len(cell.outputs) > 1:
            raise ValueError(f"{page}: a figure must be its cell's only output:\n{cell.source}")
    return not HIDDEN & set(directives)


def _prune_widgets(notebook):
    """Drop the state of widgets that were made but never shown."""
    for saved in notebook.metadata.get("widgets", {}).values():
        models, outputs = saved["state"], [o for c in notebook.cells for o in c.get("outputs", [])]
        queue = [
            o.data[WIDGET_VIEW]["model_id"] for o in outputs if WIDGET_VIEW in o.get("data", {})
        ]
        uses = {
            key: re.findall(r"IPY_MODEL_(\w+)", json.dumps(model)) for key, model in models.items()
        }
        for key in queue:
            queue += [used for used in uses[key] if used not in queue]
        links = [key for key, model in models.items() if "Link" in model["model_name"]]
        saved["state"] = {
            key: models[key] for key in queue + [k for k in links if uses[k][0] in queue]
        }


def widget_count(page):
    """Count the widgets among a page's saved outputs."""
    return (NBS / page).read_text(encoding="utf-8").count(WIDGET_MARK)


def stage(page, *, saved=False):
    """Run one page, unless its `saved` outputs will do, and write it where Sphinx will look."""
    source, target = NBS / page, SOURCE / page
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.suffix == ".md":
        text = re.sub(r"<!-- api: (.*?) -->", _autodoc, source.read_text(encoding="utf-8"))
        target.write_text(text, encoding="utf-8")
        return
    if saved and not widget_count(page):
        notebook = nbformat.read(source, as_version=4)
        notebook.metadata.language_info = {"name": "python"}
    else:
        notebook = execute(source, frames=True)
    notebook.cells = [c for c in notebook.cells if c.cell_type != "code" or _adapt(c, page)]
    _prune_widgets(notebook)
    link = os.path.relpath(source, target.parent)
    notebook.cells[0].source += f"\n\n{{download}}`Download this notebook <{link}>`"
    if page == HOME:
        notebook.cells.append(nbformat.v4.new_markdown_cell(_toctrees()))
    nbformat.write(notebook, target)
