"""Keep each sweep's tally where the benchmarks page reads it."""

import json
from pathlib import Path

RESULTS = Path(__file__).parents[2] / "nbs" / "guides" / "stress.json"
SAVE_HELP = "replace this sweep's tally on the benchmarks page"


def save(sweep, tally):
    """Replace one sweep's entry."""
    results = json.loads(RESULTS.read_text("utf-8")) if RESULTS.exists() else {}
    RESULTS.write_text(json.dumps(results | {sweep: tally}, indent=1) + "\n", "utf-8")
