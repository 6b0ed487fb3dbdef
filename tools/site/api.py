"""Write the API reference as Markdown, from the docstrings."""

import ast
import inspect
import re
from functools import cache

import yaml

from tools.interface import AREAS, REFERENCE, members, public_objects
from tools.notebooks import NBS, all_notebooks

OBJECTS = public_objects()
FIELDS = {"Parameters", "Returns", "Yields", "Raises", "Warns", "Attributes", "See Also"}
# For each name, the page and the anchor of its entry.
ENTRIES = {name: f"{area}.md#maxent_nb.{name}" for area, names in AREAS.items() for name in names}


def link(name, folder=""):
    return f"[`{name.rpartition('.')[2]}`]({folder}{ENTRIES[name]})"


def _runnable(example):
    """Write a doctest as code that can be pasted, with its results as comments."""
    lines = example.splitlines()
    return "\n".join(x[4:] if x.startswith((">>>", "... ")) else f"# {x}" for x in lines)


@cache
def _notebooks():
    """Map each page to its text."""
    return {p.relative_to(NBS).as_posix(): p.read_text(encoding="utf-8") for p in all_notebooks()}


def _further(name, thing):
    """Link an entry to the notebook that defines it, and to the guides that use it most."""
    module = thing.__module__.removeprefix("maxent_nb").lstrip(".") or "__init__"
    home = next(p for p, text in _notebooks().items() if f'default_exp {module}"' in text)
    uses = {
        page: len(re.findall(rf"\bmx\.{name}\b", text))
        for page, text in _notebooks().items()
        if page.startswith("guides/")
    }
    links = [f"[Source](../../{home})"]
    for page in sorted(filter(uses.get, uses), key=uses.get, reverse=True)[:3]:
        title = re.search(r'"# (.*?)\\n"', _notebooks()[page])[1]
        links.append(f"[{title}](../../{page})")
    return f"::: download\n{' · '.join(links)}\n:::"


def _prose(text):
    """Fence the examples, and link the public names that stand between single backticks."""
    parts = re.split(r"(^>>> .*(?:\n.+)*)", text, flags=re.MULTILINE)
    parts[1::2] = [f"```python\n{_runnable(example)}\n```" for example in parts[1::2]]
    parts[::2] = [
        re.sub(r"(?<!`)`(\w+)`", lambda m: link(m[1]) if m[1] in ENTRIES else m[0], part)
        for part in parts[::2]
    ]
    return "".join(parts)


def _field(match):
    """Write one parameter, result or error as an item of a definition list."""
    names, _, kind = match[1].partition(" : ")
    term = ", ".join(
        link(n) if n in ENTRIES and n[0].isupper() else f"`{n}`" for n in names.split(", ")
    )
    term += f" [{kind}]{{.kind}}" * bool(kind)
    text = _prose(" ".join(match[2].split()))
    return f"{term}\n:   {text}\n\n" if text else f"{term}\n\n"


def _docstring(thing):
    first, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing), flags=re.MULTILINE)
    yield _prose(first)
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        yield f"**{title}**"
        item = r"^(\S.*)((?:\n+ +.*)*)\n*"
        yield re.sub(item, _field, body, flags=re.MULTILINE) if title in FIELDS else _prose(body)


def _signature(name, thing):
    arguments = inspect.signature(thing).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in arguments if p.name != "self"]
    return f"```{{.python .signature}}\n{name}{inspect.Signature(plain)}\n```"


def _entry(title, anchor, thing, classes=".api"):
    """Write an entry. Methods too get second-level headings, since search indexes only those."""
    # A chapter's names carry their module, so that a search finds the library's own first.
    heading = anchor.removeprefix("method.") if anchor.startswith("method.") else title
    yield f"## `{heading}` {{#maxent_nb.{anchor} {classes}}}"
    if anchor in ENTRIES:
        yield _further(anchor, thing)
    if anchor in ENTRIES and "." in anchor:
        yield f"```python\nfrom maxent_nb.{anchor.rpartition('.')[0]} import {title}\n```"
    if inspect.isfunction(thing) or "Parameters\n" in thing.__doc__:
        yield _signature(title, thing)
    if inspect.isclass(thing):
        bases = [link(base.__name__) for base in thing.__bases__ if base.__name__ in ENTRIES]
        yield from [f"A kind of {' and '.join(bases)}."] if bases else []
    yield from _docstring(thing)
    for key, member in members(thing).items() if inspect.isclass(thing) else ():
        is_field = (member.__doc__ or "Alias").startswith("Alias")  # of a named tuple
        if key[0] != "_" and hasattr(member, "__get__") and not is_field:
            yield from _entry(
                f"{title}.{key}", f"{anchor}.{key}", getattr(thing, key), ".api .member"
            )


# With no text before its first heading, a page would be one search result for all its entries.
OPENING = "See also [all the names](../api.md), and [shared arguments](../api.md#shared-arguments)."


def area_page(area):
    entries = (_entry(name.rpartition(".")[2], name, OBJECTS[name]) for name in AREAS[area])
    return "\n\n".join([OPENING, *(part for entry in entries for part in entry)])


def summary_tables():
    """List every name with the first line of its docstring, by area."""
    lines = []
    for area, names in AREAS.items():
        script = ast.parse((REFERENCE / f"{area}.md.py").read_text(encoding="utf-8"))
        title = yaml.safe_load(ast.get_docstring(script).strip("-"))["title"]
        lines += [f"## [{title}](api/{area}.md)", "", "::: api-summary", "| | |", "| --- | --- |"]
        for name in names:
            first = inspect.getdoc(OBJECTS[name]).partition("\n")[0]
            lines.append(f"| {link(name, 'api/')} | {first} |")
        lines += [":::", ""]
    return "\n".join(lines)
