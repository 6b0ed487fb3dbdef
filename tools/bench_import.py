"""Time `import maxent_nb` beside the import of the SciPy modules that it uses.

Usage: python -m tools.bench_import [--save]
"""

import compileall
import subprocess
import sys
from pathlib import Path

import maxent_nb
from tools.timing import run

ROUNDS = 15


def seconds(modules):
    """Time an import in a new interpreter."""
    code = f"import time; t = time.perf_counter(); import {modules}; print(time.perf_counter() - t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def measure():
    compileall.compile_dir(Path(maxent_nb.__file__).parent, quiet=1)  # as pip's install does
    used = [name for name in sys.modules if name.startswith("scipy.") and name.count(".") == 1]
    imports = {"maxent_nb": "maxent_nb", "SciPy": ", ".join(n for n in used if "._" not in n)}
    rounds = [[seconds(modules) for modules in imports.values()] for _ in range(ROUNDS)]
    best = dict(zip(imports, map(min, zip(*rounds, strict=True)), strict=True))
    print(f"\nimport maxent_nb takes {best['maxent_nb'] / best['SciPy']:.2f}x as long as SciPy's")
    return best


if __name__ == "__main__":
    run(measure, "benchmarks_import.json", __doc__)
