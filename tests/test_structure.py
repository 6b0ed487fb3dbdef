"""The shape of the package and of the book, which no single notebook can check."""

import ast
import graphlib
import re
from itertools import pairwise

import nbformat
import pytest

from tools.notebooks import NBS, ROOT, all_notebooks
from tools.site.pages import listed_pages

LAYERS = ["method", "core", "continuous", "inference", "apps", "display"]
MODULES = {
    f"{path.parent.name}.{path.stem}": ast.parse(path.read_text(encoding="utf-8"))
    for path in ROOT.glob("maxent_nb/*/*.py")
}
PAGES = [path.relative_to(NBS).as_posix() for path in all_notebooks()]
LONGEST_BODY = 40  # lines, without the signature and the docstring


def imported(name, nodes):
    """Yield the package's modules that some statements import."""
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level:
            yield node.module if node.level == 2 else f"{name.partition('.')[0]}.{node.module}"


def test_imports_run_one_way():
    graph = {name: set(imported(name, tree.body)) for name, tree in MODULES.items()}
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle
    for name, tree in MODULES.items():
        own, *_ = name.split(".")
        for other in imported(name, ast.walk(tree)):
            layer, *_ = other.split(".")
            on_use = layer == "display" and other not in graph[name]
            assert on_use or LAYERS.index(layer) <= LAYERS.index(own), (name, other)


def test_no_function_is_long():
    lengths = {
        f"{name}.{node.name}": node.end_lineno - node.body[bool(ast.get_docstring(node))].lineno + 1
        for name, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef) and len(node.body) > 1
    }
    assert {name: length for name, length in lengths.items() if length > LONGEST_BODY} == {}


@pytest.mark.parametrize(
    ("pattern", "homes"),
    [
        (r"logsumexp|softmax|def log_sum_exp", {"method.dual"}),
        (r"warnings\.warn\(", {"core.cautions"}),
        (r"class \w+\(.*(Error|Exception|Warning)\)", {"core.errors", "core.cautions"}),
        (r"\bLine\(", {"core.minimise"}),  # only the one loop searches along a line
    ],
)
def test_each_shared_job_has_one_home(pattern, homes):
    assert {
        name for name, tree in MODULES.items() if re.search(pattern, ast.unparse(tree))
    } == homes


@pytest.mark.parametrize("page", PAGES)
def test_every_caption_has_its_saved_figure(page):
    for cell in nbformat.read(NBS / page, as_version=4).cells:
        if cell.cell_type == "code" and "#| fig-cap" in cell.source:
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)


def test_a_link_to_the_next_page_goes_there():
    order = [page for page in listed_pages() if page.endswith(".ipynb")]
    for page, following in pairwise(order):
        text = (NBS / page).read_text(encoding="utf-8")
        for link in re.findall(r"\[[Tt]he next page[^]]*\]\((.*?)\)", text):
            assert ((NBS / page).parent / link).resolve() == (NBS / following).resolve()


@pytest.mark.parametrize("page", PAGES)
def test_every_exported_cell_is_introduced(page):
    cells = nbformat.read(NBS / page, as_version=4).cells
    for before, cell in pairwise(cells):
        if cell.source.startswith("#| exports"):
            bare = before.cell_type == "markdown" and re.fullmatch(r"#+ .*", before.source)
            unbroken = before.source.startswith("#| export")
            assert not (bare or unbroken), cell.source[:80]
