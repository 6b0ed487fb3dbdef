"""What the benchmarks of particular jobs share: timing a call, and printing and saving the rows."""

import argparse
import json
import time
import warnings
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "nbs" / "guides"
REPEAT_FOR = 3  # seconds, after which no further timed call starts


def best_time(call):
    """Return the least time of repeated calls, and the last result."""
    times = []
    while sum(times) < REPEAT_FOR or (len(times) < 3 and times[0] < 2 * REPEAT_FOR):
        start = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def compare(problem, calls, miss, scales=None):
    """Time each named call, ours first, and measure its result with `miss`.

    `scales` multiplies the times of calls that do only a part of the work.
    """
    rows = []
    print(f"\n{problem}")
    for solver, call in calls.items():
        seconds, result = best_time(call)
        seconds *= (scales or {}).get(solver, 1)
        row = {
            "problem": problem,
            "solver": solver,
            "seconds": seconds,
            "miss": float(miss(result)),
        }
        rows.append(row)
        ratio = seconds / rows[0]["seconds"]
        print(
            f"  {solver:<28}{1e3 * seconds:10.1f} ms {ratio:7.1f}x   miss {row['miss']:.0e}",
            flush=True,
        )
    return rows


def run(measure, name, description):
    """Measure and, given --save, replace the rows that the benchmarks page shows."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--save", action="store_true")
    save, rows = parser.parse_args().save, measure()
    if save:
        (FOLDER / name).write_text(json.dumps(rows, indent=1) + "\n")
