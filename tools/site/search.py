"""Add to Quarto's search index the words that people type, and that no heading has."""

import json

from tools.site.api import ENTRIES

ALSO_KNOWN_AS = {
    "guides/rake.html": ["Weight a survey", "Survey weights", "Calibration", "Post-stratification"],
    "guides/balance.html": ["Entropy balancing", "Causal effect"],
    "guides/tables.html": ["Iterative proportional fitting", "IPF", "RAS", "Gravity model"],
    "guides/brackets.html": ["Percentiles", "Histogram", "Gini coefficient"],
    "guides/views.html": ["Entropy pooling"],
    "guides/benchmarks.html": ["Speed", "Performance"],
    "install.html": ["pip", "Download"],
}


def extend_index(site):
    path = site / "search.json"
    index = json.loads(path.read_text(encoding="utf-8"))
    known = {entry["href"]: entry for entry in index}
    aliases = [(page, word) for page, words in ALSO_KNOWN_AS.items() for word in words]
    aliases += [
        ("reference/api/" + entry.replace(".md#", ".html#"), f"mx.{name}")
        for name, entry in ENTRIES.items()
        if "." not in name
    ]
    for href, word in aliases:
        entry = known.get(href) or next(e for e in index if e["href"].startswith(href))
        text = f"{word}: {entry['text'][:160]}"
        index.append({"objectID": word, "href": href, "title": word, "section": word, "text": text})
    path.write_text(json.dumps(index), encoding="utf-8")
