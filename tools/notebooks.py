"""Run notebooks and save their outputs, in a form that reads well in a repository browser.

Usage: python -m tools.notebooks [notebook ...]
"""

import base64
import io
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

ROOT = Path(__file__).parents[1]
NBS = ROOT / "nbs"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDGET_MARK = "Run this cell to get the sliders."  # stands for a widget among saved outputs
INLINE = "module://matplotlib_inline.backend_inline"  # any other backend would lose the figures
# Whether a progress bar appears depends on the machine's speed, so a page never has one.
NO_BARS = (
    "__import__('importlib').import_module('maxent_nb.base.progress').QUIET_SECONDS = float('inf')"
)


def all_notebooks():
    return sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def execute(path, *, frames=False, cells=None):
    """Run a notebook, or its first `cells`. With `frames`, widgets draw all their frames."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = notebook.cells[:cells]
    client = NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
        extra_arguments=["--IPKernelApp.log_level=ERROR", f"--IPKernelApp.code_to_run={NO_BARS}"],
    )
    settings = {"MAXENT_NB_FRAMES": "1" if frames else "", "MPLBACKEND": INLINE}
    client.execute(env=os.environ | settings)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise RuntimeError(f"{path.name} printed a warning:\n{output.text}")
    return notebook


def _encoded(picture):
    """Encode a picture with a palette, which about halves its size."""
    buffer = io.BytesIO()
    small = picture.convert("RGB").quantize(
        128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
    )
    small.save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def _decoded(text):
    return Image.open(io.BytesIO(base64.b64decode(text)))


def _still(view, models):
    """Turn a live widget into a picture of its first frame."""
    child = models[view["model_id"]]["state"]["children"][-1].removeprefix("IPY_MODEL_")
    panels = [*map(_decoded, re.findall('base64,([^"]+)', models[child]["state"]["value"]))]
    size = sum(panel.width for panel in panels), max(panel.height for panel in panels)
    picture, left = Image.new("RGB", size, "white"), 0
    for panel in panels:
        picture.paste(panel, (left, 0))
        left += panel.width
    half = picture.resize((size[0] // 2, size[1] // 2), Image.Resampling.LANCZOS)
    return {"image/png": _encoded(half), "text/plain": WIDGET_MARK}


def refresh(path):
    """Save a notebook's outputs, with no widget state or execution counts."""
    notebook = execute(path)
    widgets = notebook.metadata.get("widgets", {})
    models = widgets.get("application/vnd.jupyter.widget-state+json", {}).get("state")
    for cell in notebook.cells:
        folded = {"jupyter": {"source_hidden": True, "outputs_hidden": True}}
        cell.metadata = folded if cell.source.startswith("#| solution") else {}
        if cell.cell_type == "code":
            cell.execution_count = None
        for output in cell.get("outputs", []):
            if "execution_count" in output:
                output.execution_count = None
            if WIDGET_VIEW in output.get("data", {}):
                output.data = _still(output.data[WIDGET_VIEW], models)
            elif "image/png" in output.get("data", {}):
                output.data["image/png"] = _encoded(_decoded(output.data["image/png"]))
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    nbformat.write(notebook, path)


def _try_refresh(path):
    try:
        refresh(path)
    except Exception as error:
        return f"{path.name} failed:\n{error}"


def main():
    paths = [Path(name).resolve() for name in sys.argv[1:]] or all_notebooks()
    with ProcessPoolExecutor() as pool:
        failures = [failure for failure in pool.map(_try_refresh, paths) if failure]
    sys.exit("\n\n".join(failures) or None)


if __name__ == "__main__":
    main()
