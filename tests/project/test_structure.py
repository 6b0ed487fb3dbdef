"""The shape of the package and of the book, which no single notebook can check."""

import ast
import graphlib
import re
from importlib.util import resolve_name
from itertools import pairwise

import nbformat
import pytest

from tools.notebooks import NBS, all_notebooks
from tools.site.pages import listed_pages
from tools.wheel import SOURCE

# Each part may import from itself, and from those before it.
LAYERS = [
    "method",
    "base",
    "render",
    "engine.optimize",
    "engine.states",
    "engine.model",
    "engine.inputs",
    "engine.geometry",
    "engine.solvers",
    "engine.results",
    "engine.stages",
    "engine.routes",
    "engine",
    "densities.integrate",
    "densities.fit",
    "densities.moments",
    "densities",
    "inference",
    "tables",
    "weighting.estimation",
    "weighting.calibration",
    "weighting.surveys",
    "weighting.studies",
    "pairwise",
    "kinetics",
    "control",
    "display",
]
PACKAGE = SOURCE / "maxent_nb"
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_bytes())
    for path in PACKAGE.glob("*/**/*.py")
    if path.stem != "__init__"
}
PAGES = [path.relative_to(NBS).as_posix() for path in all_notebooks()]
LONGEST_BODY = 40  # lines, without the signature and the docstring
LONGEST_CELL = 70


def imported(name, tree):
    """Yield the package's modules that a module imports, in any way and at any depth."""
    folder = f"maxent_nb.{name}".rpartition(".")[0]
    for node in ast.walk(tree):
        paths = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), folder)
            paths = [source, *(f"{source}.{alias.name}" for alias in node.names)]
        if "maxent_nb" in paths:
            yield from MODULES  # the top level holds everything
        yield from {path.removeprefix("maxent_nb.") for path in paths} & set(MODULES)


def layer(name):
    return LAYERS.index(name.rpartition(".")[0])


def test_every_spelling_of_an_import_is_seen():
    code = """
from ..states.dense import View
from . import targets
def f():
    import maxent_nb.base.labels
    from maxent_nb.render.html import report
"""
    assert set(imported("engine.model.dual", ast.parse(code))) == {
        "engine.states.dense",
        "engine.model.targets",
        "base.labels",
        "render.html",
    }


def test_imports_run_one_way():
    graph = {name: set(imported(name, tree)) for name, tree in MODULES.items()}
    assert [(a, b) for a in graph for b in graph[a] if layer(b) > layer(a)] == []
    graphlib.TopologicalSorter(graph).prepare()  # raises on a cycle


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
        (r"warnings\.warn\(", {"base.cautions"}),
        (r"class \w+\(.*(Error|Exception|Warning)\)", {"base.errors", "base.cautions"}),
        (r"\bLine\(", {"engine.optimize.descent"}),  # only the one loop searches along a line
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


@pytest.mark.parametrize("page", PAGES)
def test_a_long_cell_holds_one_definition(page):
    for cell in nbformat.read(NBS / page, as_version=4).cells:
        if cell.source.startswith("#| exports") and cell.source.count("\n") > LONGEST_CELL:
            body = ast.parse(cell.source).body
            assert sum(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in body) <= 1
