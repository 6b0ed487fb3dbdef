"""The nbdev processor that readies a notebook for Quarto. See `doc_procs` in pyproject.toml."""

import base64
import io
import json
import re
from pathlib import Path

import nbformat
import yaml
from fastcore.nbio import mk_cell
from nbdev.process import Processor
from PIL import Image

from tools.notebooks import NBS, WIDGET_MARK, WIDGET_VIEW, execute
from tools.site.api import ENTRIES, link
from tools.site.assets import fetch_scripts, put_asset
from tools.site.download import for_download
from tools.site.folding import needed_by, split
from tools.site.install import install_block, packages_for, put_wheel
from tools.site.links import anchored, linked
from tools.site.pages import HOME

DIRECTIVE = re.compile(r"^#\|.*\n?", re.MULTILINE)
HOME_LAYOUT = {
    "sidebar": False,
    "toc": False,
    "page-layout": "full",
    "body-classes": "home",
    "page-navigation": False,
}


def _raw(html):
    """Pass HTML as Markdown, or Quarto would load jQuery and require.js from another host."""
    return {"text/markdown": f"```{{=html}}\n{html}\n```"}


def _script(kind, value):
    text = json.dumps(value).replace("</", "<\\/")
    return f'<script type="{kind}">{text}</script>'


def _has_widget(cell):
    return WIDGET_MARK in str(cell.get("outputs"))


def _shown_models(models, views):
    """Drop the state of widgets that were made but never shown."""
    uses = {key: re.findall(r"IPY_MODEL_(\w+)", json.dumps(model)) for key, model in models.items()}
    shown = [view["model_id"] for view in views]
    for key in shown:
        shown += [used for used in uses[key] if used not in shown]
    links = [
        k for k, model in models.items() if "Link" in model["model_name"] and uses[k][0] in shown
    ]
    return {key: models[key] for key in shown + links}


def widget_outputs(path, up):
    """Run a notebook as far as its last widget, and return each widget's HTML by its cell's id."""
    saved = nbformat.read(path, as_version=4).cells
    last = max(k for k, cell in enumerate(saved) if _has_widget(cell))
    ran = execute(path, frames=True, cells=last + 1)
    views = {
        cell.id: output.data[WIDGET_VIEW]
        for cell in ran.cells
        for output in cell.get("outputs", [])
        if WIDGET_VIEW in output.get("data", {})
    }
    ((kind, state),) = ran.metadata.widgets.items()
    state["state"] = _shown_models(state["state"], views.values())
    html = {key: _script(WIDGET_VIEW, view) for key, view in views.items()}
    html[next(iter(html))] += (
        f'{_script(kind, state)}<script defer src="{up}assets/widgets/embed.js"></script>'
    )
    return html


def _with_thumbnail(match):
    """Put the saved picture of a page's first widget into a link to that page."""
    title, page = match.groups()
    cell = next(filter(_has_widget, nbformat.read(NBS / page, as_version=4).cells))
    name = f"gallery/{Path(page).stem}.png"
    put_asset(name, base64.b64decode(cell.outputs[-1].data["image/png"]))
    return f'- [![](assets/{name}){{fig-alt="The sliders of: {title}"}}{title}]({page})'


WIDE = 640  # pixels; a wider figure would have tiny text if it shrank to fit a phone


def _classes(cell):
    """Mark output that must scroll on a narrow screen: columns of text, or a wide figure."""
    for output in cell.outputs:
        picture = output.get("data", {}).get("image/png")
        if picture and Image.open(io.BytesIO(base64.b64decode(picture))).width > WIDE:
            return "#| classes: wide\n"
        if re.search(r"\S  +\S", "".join(output.get("text", ""))):
            return "#| classes: aligned\n"
    return ""


def _folded(cell, later, *, fold_imports):
    """Split a code cell into cells, with all but the lesson folded."""
    source, caption = DIRECTIVE.sub("", cell.source).strip(), cell.directives_.get("fig-cap")
    if "exports" in cell.directives_:
        return [mk_cell(f"#| classes: exported\n{source}")]
    if "solution" in cell.directives_:
        cell.source = source
        return [cell, mk_cell("</details>", "markdown")]
    kind = "figure" if caption or WIDGET_VIEW in str(cell.outputs) else None
    kind = kind or ("other" if cell.outputs else None)
    parts = split(source, kind, needed_by(later), fold_imports=fold_imports)
    cells = [
        mk_cell(f'#| code-fold: true\n#| code-summary: "{summary}"\n{code}' if summary else code)
        for summary, code in parts
    ]
    shown = cells[-2 if len(parts) > 1 and parts[-1][0] == "Check" else -1]
    shown.outputs, shown.source = cell.outputs, _classes(cell) + shown.source
    if caption:
        shown.source = f"#| fig-cap: {caption}\n#| fig-alt: {caption}\n{shown.source}"
    if cell.directives_.get("echo") == "false":
        shown.source = f"#| echo: false\n{shown.source}"
    return cells


class for_site(Processor):
    def begin(self):
        self.path = Path(self.nb.path_).resolve()
        self.page = self.path.relative_to(NBS).as_posix()
        self.up = "../" * self.page.count("/")
        has_widgets = any(map(_has_widget, self.nb.cells))
        self.widgets = widget_outputs(self.path, self.up) if has_widgets else {}
        put_asset(f"notebooks/{self.page}", for_download(self.path, self.page).encode())
        if self.page == HOME:
            fetch_scripts()
            put_wheel()
        self.runnable = self.page.startswith(("guides/", "method/", "tour"))
        saved = [c.source for c in nbformat.read(self.path, 4).cells if c.cell_type == "code"]
        self.packages = packages_for(saved)
        if self.runnable:  # nbdev hides the imports of a chapter's library code
            hidden = [DIRECTIVE.sub("", text) for text in saved if text.startswith("#| export\n")]
            first = next(
                c for c in self.nb.cells if c.cell_type == "code" and "import " in c.source
            )
            first.source = "\n\n".join([*hidden, first.source])

    def cell(self, cell):
        if cell.cell_type == "markdown":
            cell.source = linked(anchored(cell.source), self.page)
        if cell.cell_type == "markdown" and "<summary>Solution" in cell.source:
            cell.source = cell.source.removesuffix("</details>")  # it closes after the code
        if cell.cell_type == "markdown" and 'class="gallery"' in cell.source:
            cell.source = re.sub(r"^- \[(.*?)\]\((.*?)\)", _with_thumbnail, cell.source, flags=re.M)
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if WIDGET_MARK in str(data.get("text/plain")):
                output["data"] = _raw(self.widgets[cell.id])
            elif "text/html" in data:
                output["data"] = _raw("".join(data["text/html"]))
            elif "image/png" in data and "fig-cap" not in cell.directives_:
                raise ValueError(f"{self.page}: a figure has no `#| fig-cap:` line:\n{cell.source}")

    def _links(self):
        """Offer the notebook and, on a guide, the entries of the names that it uses."""
        text = f"[Download this notebook]({self.up}assets/notebooks/{self.page}){{download=''}}"
        code = "\n".join(cell.source for cell in self.nb.cells)
        names = dict.fromkeys(name for name in re.findall(r"\bmx\.(\w+)", code) if name in ENTRIES)
        if names and self.page.startswith(("guides/", "tour")):
            text += " · In the API: " + ", ".join(
                link(n, f"{self.up}reference/api/") for n in names
            )
        if self.runnable:
            return mk_cell(install_block(self.up, self.packages, f" · {text}"), "markdown")
        return mk_cell(f"::: download\n{text}\n:::", "markdown")

    def end(self):
        front, *body = self.nb.cells
        cells = []
        for k, cell in enumerate(body):
            later = [other.source for other in body[k + 1 :] if other.cell_type == "code"]
            is_code = cell.cell_type == "code"
            cells += _folded(cell, later, fold_imports=not self.runnable) if is_code else [cell]
        if self.page == HOME:
            front.source = f"---\n{yaml.dump(self.nb.frontmatter_ | HOME_LAYOUT)}---\n"
            self.nb.cells = [front, *cells, self._links()]
        else:
            self.nb.cells = [front, self._links(), *cells]
