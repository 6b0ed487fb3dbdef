"""Run the long sweeps, each against its own oracle. Any wrong answer fails the command.

Usage: python -m tools.stress [sweep ...] [a sweep's options, such as --save]
"""

import subprocess
import sys
from itertools import takewhile

SWEEPS = [
    "general",
    "four_moments",
    "planted",
    "uncertain",
    "sparse",
    "crossed",
    "outliers",
    "noisy",
    "tables",
    "pairwise",
    "coverage",
]


def main():
    names = list(takewhile(str.isidentifier, sys.argv[1:]))
    if set(names) - set(SWEEPS):
        sys.exit(f"{__doc__}\nThe sweeps are {', '.join(SWEEPS)}.")
    failed = []
    for name in names or SWEEPS:
        command = [sys.executable, "-m", f"tools.stress.{name}", *sys.argv[1 + len(names) :]]
        failed += [name] * bool(subprocess.run(command, check=False).returncode)
    sys.exit(f"These failed: {', '.join(failed)}." if failed else 0)


if __name__ == "__main__":
    main()
