"""Run the tests against the package as it is installed, away from the source tree.

Usage: python -m tools.wheel [pytest's arguments]

It builds the source archive, builds the wheel from that, and installs the wheel in a new
environment, which borrows every other package from this one.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

# The checkout. Tests that run from a copy are told where it is.
SOURCE = Path(os.environ.get("MAXENT_NB_SOURCE", Path(__file__).parents[1]))
LITTER = (".*", "_build", "_docs", "_proc", "build", "dist", "*.egg-info", "__pycache__")
PIP = (sys.executable, "-m", "pip")


def run(*command, cwd):
    """Run a command with no help from PYTHONPATH, and return what it prints."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return done.stdout


def copy_project(folder, *without):
    """Copy the project, less its environments and build products."""
    return shutil.copytree(SOURCE, folder, ignore=shutil.ignore_patterns(*LITTER, *without))


def package_files():
    """List what the wheel must hold. nbdev's index is only for its own tools."""
    modules = {path.relative_to(SOURCE).as_posix() for path in SOURCE.glob("maxent_nb/**/*.py")}
    return modules - {"maxent_nb/_modidx.py"} | {"maxent_nb/py.typed"}


def check_contents(wheel):
    """Fail unless a wheel holds the package's files and no others."""
    with zipfile.ZipFile(wheel) as packed:
        names = {name for name in packed.namelist() if ".dist-info/" not in name}
    if wrong := sorted(names ^ package_files()):
        raise RuntimeError(f"The wheel and the package differ in {', '.join(wrong)}.")


def build(folder):
    """Build the source archive, and the wheel from it. Return both."""
    source = copy_project(folder / "source", "nbs")
    run(sys.executable, "-m", "build", cwd=source)
    (archive,), (wheel,) = (source.glob(f"dist/*{end}") for end in (".tar.gz", "-any.whl"))
    check_contents(wheel)
    return archive, wheel


def install(wheel, folder, *options):
    """Install a wheel in a new environment, and return its interpreter."""
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    run(*PIP, "--python", python, "install", *options, wheel, cwd=folder)
    return python


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        python = install(build(folder)[1], folder, "--no-deps")
        tests = copy_project(folder / "project", "maxent_nb")
        where = run(python, "-c", "import sysconfig as s; print(s.get_path('purelib'))", cwd=tests)
        # A folder named in a .pth file has its own left unread, so an editable install is unseen.
        borrowed = Path(where.strip(), "borrowed.pth")
        borrowed.write_text(sysconfig.get_path("purelib"), encoding="utf-8")
        environment = os.environ | {"MAXENT_NB_SOURCE": str(SOURCE), "PYTHONPATH": ""}
        arguments = sys.argv[1:] or ["-q", "-n", "auto", "--dist", "worksteal"]
        command = [python, "-m", "pytest", "-c", "pyproject.toml", *arguments]
        command += [] if sys.argv[1:] else ["./tests", "--pyargs", "maxent_nb"]
        sys.exit(subprocess.run(command, cwd=tests, env=environment, check=False).returncode)


if __name__ == "__main__":
    main()
