"""Run notebooks, and fail one that exports a function which its own cells never call.

Usage: python -m tools.pages [notebook ...]

A call through the package runs the last export, so it cannot notice an edited cell. Here only the
page's own copy of a function counts.
"""

import ast
import contextlib
import io
import json
import multiprocessing
import os
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

NBS = Path(__file__).parents[1] / "nbs"
COMMON = ["IPython", "numpy.testing", "scipy.optimize", "pandas", "matplotlib.pyplot"]


def functions(tree):
    """Yield the functions and methods that a cell defines, with their names, but no stubs."""
    for node in tree.body:
        members = node.body if isinstance(node, ast.ClassDef) else [node]
        for member in members:
            if isinstance(member, ast.FunctionDef) and not _is_stub(member):
                yield member.name if member is node else f"{node.name}.{member.name}", member


def _is_stub(function):
    return all(
        isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
        for line in function.body
    )


class Roll(ast.NodeTransformer):
    """Makes each exported function strike its own name from `uncalled` when it runs."""

    def __init__(self):
        # A dict, since Dask needs a function's globals to pickle in the same order each time.
        self.uncalled, self.exporting = {}, False

    def visit_Module(self, tree):
        for name, function in functions(tree) if self.exporting else ():
            self.uncalled[name] = None
            strike = ast.parse(f"__uncalled__.pop({name!r}, None)").body[0]
            function.body.insert(bool(ast.get_docstring(function)), strike)
        return tree


class Shell(InteractiveShell):
    """A shell with no windows, which leaves the reporting of errors to its caller."""

    def enable_gui(self, gui=None):
        pass

    def showtraceback(self, *arguments, **options):
        pass


def fault(path):
    """Run one notebook in this process. Return what is wrong with it, or None."""
    roll = Roll()
    shell = Shell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.ast_transformers.append(roll)
    shell.user_ns["__uncalled__"] = roll.uncalled
    shell.display_formatter.active_types = shell.display_formatter.format_types
    os.chdir(path.parent)
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] != "code":
            continue
        source = "".join(cell["source"])
        roll.exporting = source.startswith("#| export")
        with contextlib.redirect_stdout(io.StringIO()):
            result = shell.run_cell(source)
        if error := result.error_before_exec or result.error_in_exec:
            report = "".join(traceback.format_exception(error, limit=-6))
            return f"{path} failed in this cell:\n{source}\n\n{report}"
    if roll.uncalled:
        return f"{path} never calls its own {', '.join(sorted(roll.uncalled))}."
    return None


def fresh_processes():
    """Give each page a process of its own, forked if possible from one with the common imports."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return ProcessPoolExecutor(max_tasks_per_child=1)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(COMMON)
    return ProcessPoolExecutor(mp_context=context, max_tasks_per_child=1)


def main():
    os.environ["MPLBACKEND"] = "Agg"
    paths = [Path(name).resolve() for name in sys.argv[1:]] or [
        path for path in sorted(NBS.rglob("*.ipynb")) if ".ipynb_checkpoints" not in path.parts
    ]
    with fresh_processes() as pool:
        faults = [found for found in pool.map(fault, paths) if found]
    print(*faults, f"{len(paths) - len(faults)} passed, {len(faults)} failed", sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
