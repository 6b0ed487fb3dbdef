"""Input past a stated limit is refused before it can take the machine's memory or time."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory needs Linux.")
def test_each_limit_is_refused_under_a_cap():
    script = Path(__file__).with_name("oversized.py")
    outcomes = json.loads(subprocess.check_output([sys.executable, script]))
    assert len(outcomes) > 40
    refusal = re.compile(r"ValueError: .*(limit|at most)")
    assert {name: text for name, text in outcomes.items() if not refusal.match(text)} == {}
