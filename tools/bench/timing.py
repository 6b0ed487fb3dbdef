"""Time the calls on one problem, and measure their results."""

import time
import tracemalloc
import warnings
from collections.abc import Callable
from typing import NamedTuple

OURS = "maxent_nb"
REPEAT_FOR = 1.5  # seconds, after which no further timed call starts
PAUSE = 0.3  # seconds; BLAS's threads spin for a moment after the call before


class Contest(NamedTuple):
    """The calls to time on one problem. Each but `ours` has a name."""

    ours: Callable
    miss: Callable | None = None  # the error in our result, or in a peer's
    peers: dict = {}  # other ways to do the same job
    yardsticks: dict = {}  # calls that do another job, such as one matrix-vector product
    scales: dict = {}  # multiplies the time of a call that does only a part of the work
    nbytes: int | None = None  # of the input, if our memory is to be measured against it
    repeat_for: float = REPEAT_FOR


def best_time(call, repeat_for):
    """Return the least time of repeated calls, and the last result."""
    time.sleep(PAUSE)
    times = []
    while sum(times) < repeat_for or (len(times) < 3 and times[0] < 2 * repeat_for):
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_of(call):
    """Return the most memory that a call allocates at once."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(contest, *, alone=False):
    """Return a row for each call, ours first. With `alone`, that is the only one."""
    roles = {"ours": {OURS: contest.ours}, "peer": contest.peers, "yardstick": contest.yardsticks}
    rows = []
    for role in ["ours"] if alone else roles:
        for name, call in roles[role].items():
            seconds, result = best_time(call, contest.repeat_for)
            row = {"role": role, "name": name, "seconds": seconds * contest.scales.get(name, 1)}
            if contest.miss and role != "yardstick":
                row["miss"] = float(contest.miss(result))
            rows.append(row)
    if contest.nbytes:
        rows[0]["memory"] = peak_of(contest.ours) / contest.nbytes
    return rows
