"""Sort a cell's statements into the lesson, its figure code and its checks."""

import ast
import re

DRAWING = re.compile(r"\b(plt|ax|axes)\b[.\[]|\bpanel\(")
API_CALL = re.compile(r"\bmx\.\w+\(")


def _is_assertion(node):
    called = getattr(node, "func", None) if isinstance(node, ast.Call) else None
    return isinstance(node, ast.Assert) or getattr(called, "id", "").startswith("assert_")


def _is_check(statement):
    """Say whether a statement asserts something, and neither defines nor shows anything."""
    text = ast.unparse(statement)
    shows = "print(" in text or "refused(" in text or DRAWING.search(text)
    defines = isinstance(statement, ast.FunctionDef | ast.ClassDef)
    return any(map(_is_assertion, ast.walk(statement))) and not (shows or defines)


def _defined(statements):
    """Name what some statements leave behind for later cells."""
    names = {s.name for s in statements if isinstance(s, ast.FunctionDef | ast.ClassDef)}
    assigned = (t for s in statements if isinstance(s, ast.Assign) for t in s.targets)
    return names | {
        n.id for target in assigned for n in ast.walk(target) if isinstance(n, ast.Name)
    }


def needed_by(sources):
    """Name what some cells read before they have set it themselves."""
    needed, known = set(), set()
    for statement in (s for source in sources for s in ast.parse(source).body):
        needed |= {
            node.id
            for node in ast.walk(statement)
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
        } - known
        known |= _defined([statement])
    return needed


def split(source, outputs, needed, *, fold_imports=True):
    """Return a cell's parts in order, as (summary, code). The lesson's summary is None.

    `outputs` is "figure", "other" or None, and `needed` names what later cells read.
    """
    statements, lines = ast.parse(source).body, source.splitlines()
    if all(isinstance(s, ast.Import | ast.ImportFrom) for s in statements):
        return [("Imports" if fold_imports else None, source)]
    checks = [s for s in statements if _is_check(s)]
    lesson = [s for s in statements if s not in checks]
    if checks and outputs is None and not _defined(lesson) & needed:
        return [("Check", source)]
    drawn = [k for k, s in enumerate(lesson) if DRAWING.search(ast.unparse(s))]
    figure = []
    if outputs == "figure" and drawn:
        teaches = [
            k + 1
            for k, s in enumerate(lesson[: drawn[0]])
            if API_CALL.search(ast.unparse(s)) or _defined([s]) & needed
        ]
        lesson, figure = lesson[: max(teaches, default=0)], lesson[max(teaches, default=0) :]
    # Each statement takes the comments and blank lines above it.
    starts = dict(zip(statements, [0, *(s.end_lineno for s in statements)], strict=False))
    return [
        (summary, "\n".join(x for s in part for x in lines[starts[s] : s.end_lineno]).strip("\n"))
        for summary, part in ((None, lesson), ("Figure code", figure), ("Check", checks))
        if part
    ]
