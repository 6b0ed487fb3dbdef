"""Describe the public interface: every name, with its arguments, attributes or base classes.

Usage: python -m tools.interface > tests/interface.txt

Run that after adding a name or an argument. Nothing may be taken out of the file.
"""

import dataclasses
import importlib
import inspect
import re
from pathlib import Path

import yaml

import maxent_nb as mx

REFERENCE = Path(__file__).parents[1] / "nbs" / "reference" / "api"
AREAS = {
    area: names.split()
    for area, names in yaml.safe_load((REFERENCE / "_names.yml").read_text("utf-8")).items()
}
PROTOCOLS = {"__call__", "__getitem__", "__len__", "__bool__", "__float__"}


def public_objects():
    """Map each public name to its object: the package's, the chapters' and the widgets."""
    objects = {name: getattr(mx, name) for name in mx.__all__}
    for path in (*AREAS["method"], *AREAS["widgets"]):
        module, _, name = path.rpartition(".")
        objects[path] = getattr(importlib.import_module(f"maxent_nb.{module}"), name)
    return objects


def _arguments(name, function):
    """Yield a line for each argument: its position, if it has one, and its default."""
    arguments = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for k, p in enumerate(arguments):
        place = k if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.description
        default = "" if p.default is p.empty else f" = {p.default!r}"
        required = p.default is p.empty and p.kind is not p.VAR_KEYWORD
        yield f"{name}({place}: {p.name}{default}){' required' * required}"


def members(cls):
    """Map a class's public methods and properties to their objects."""
    ours = [base for base in cls.__mro__[::-1] if base.__module__.startswith("maxent_nb")]
    found = {name: value for base in ours for name, value in vars(base).items()}
    return {name: value for name, value in found.items() if name[0] != "_" or name in PROTOCOLS}


def _describe_class(name, cls):
    if "Parameters\n" in cls.__doc__:  # callers make it themselves
        yield from _arguments(name, cls)
    if issubclass(cls, Exception):
        yield from (f"{name} is a {base.__name__}" for base in cls.__mro__[1:-3])
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    documented = re.search(r"Attributes\n *-+\n(.*?)(\n\n|\Z)", inspect.getdoc(cls), re.DOTALL)
    listed = re.findall(r"^(\w[\w, ]*) :", documented[1], re.MULTILINE) if documented else []
    for attribute in {*fields, *members(cls), *", ".join(listed).replace(",", "").split()}:
        if attribute[0] != "_" or attribute in PROTOCOLS:
            yield f"{name}.{attribute}"
    for attribute, value in members(cls).items():
        if inspect.isfunction(value):
            yield from _arguments(f"{name}.{attribute}", value)


def describe():
    """Return the interface as a set of lines, each of which is one promise."""
    lines = set()
    for name, value in public_objects().items():
        lines |= {name, *(_describe_class if isinstance(value, type) else _arguments)(name, value)}
    return lines


if __name__ == "__main__":
    print(*sorted(describe()), sep="\n")
