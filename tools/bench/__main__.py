"""Time the library beside other packages. Each problem runs in a new process.

Usage: python -m tools.bench [--save] [--alone] [--at COMMIT] [word ...]
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from tools.bench.table import BASELINE, PROBLEMS
from tools.bench.timing import measure

ROOT = Path(__file__).parents[2]
RESULTS = ROOT / "nbs" / "guides" / "benchmarks.json"
PACKAGES = "numpy scipy bussilab entropy-pooling empirical_calibration cvxpy POT statsmodels"


def measure_here(name, alone):
    """Measure one problem, and print its rows as the last line."""
    _, builder, arguments = PROBLEMS[name]
    module, function = builder.split(".")
    contest = getattr(import_module(f"tools.bench.{module}"), function)(**arguments)
    rows = measure(contest, alone=alone)
    # An editable install would lend an old commit any module that it lacks.
    for name, loaded in sys.modules.items():
        path = getattr(loaded, "__file__", None) if name.startswith("maxent_nb.") else None
        if path and not Path(path).resolve().is_relative_to(Path.cwd().resolve()):
            sys.exit(f"{name} is not part of this commit.")
    print(json.dumps(rows))


def measure_apart(name, alone, commit=None):
    """Do so in a new process, with the package as it is or as it was at a commit."""
    code = f"from tools.bench.__main__ import measure_here; measure_here({name!r}, {alone})"
    with ExitStack() as stack:
        folder = ROOT
        if commit:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            archive = subprocess.check_output(["git", "archive", commit, "maxent_nb"], cwd=ROOT)
            subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        printed = subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=environment)
    return json.loads(printed.splitlines()[-1])


def measure_at(name, commit):
    """Return the row for a commit, or none if that commit lacks something that the problem uses."""
    try:
        ours = measure_apart(name, True, commit)[0]
    except subprocess.CalledProcessError:
        print(f"{name} does not run at {commit}.")
        return []
    return [ours | {"role": "yardstick", "name": f"commit {commit}"}]


def has_commit(commit):
    found = subprocess.run(["git", "cat-file", "-e", commit], cwd=ROOT, capture_output=True)
    return not found.returncode


def show(name, rows):
    print(f"\n{name}")
    for row in rows:
        ratio = row["seconds"] / rows[0]["seconds"]
        text = f"{ratio:.1f}x ours" if ratio >= 1 else f"ours is {1 / ratio:.1f}x"
        line = (
            f"  {row['name']:<36}{1e3 * row['seconds']:10.2f} ms {text * (row is not rows[0]):>16}"
        )
        line += f"   miss {row['miss']:.0e}" if "miss" in row else ""
        print(line + (f"   memory {row['memory']:.2f}" if "memory" in row else ""), flush=True)


def machine():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the sections or problems that have one")
    parser.add_argument("--save", action="store_true", help="replace the results on the page")
    parser.add_argument("--alone", action="store_true", help="time only this library")
    parser.add_argument("--at", help="also time this library as it was at a commit")
    args, results = parser.parse_args(), []
    if args.save and (args.words or args.alone or args.at):
        parser.error("The page shows one whole run, so --save takes no other argument.")
    if args.at and not has_commit(args.at):
        parser.error(f"There is no commit {args.at}.")
    for name, (section, *_) in PROBLEMS.items():
        if args.words and not any(word == section or word in name for word in args.words):
            continue
        rows = measure_apart(name, args.alone)
        if commit := args.at or (BASELINE if section == "hard" and has_commit(BASELINE) else None):
            rows += measure_at(name, commit)
        show(name, rows)
        results += [{"section": section, "problem": name} | row for row in rows]
    if args.save:
        versions = {name: version(name) for name in PACKAGES.split()}
        versions = {"Python": platform.python_version()} | versions
        found = {"machine": machine(), "versions": versions, "rows": results}
        RESULTS.write_text(json.dumps(found, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main()
