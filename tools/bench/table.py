"""Every benchmark: its section, its name, and how to build it.

A builder is named as "module.function", so that a process imports only the peers that it times.
"""

BASELINE = "b30f2cf"  # the section "hard" has no peers, so it is also timed at this commit
TILTS = {"mild": 0.5, "steep": 2.0}
CELLS = [
    (10**k, m)
    for k in range(2, 7)
    for m in (2, 10, 50, 200, 1000)
    if 5 * m <= 10**k and m * 10**k <= 2e7
]
SIZES = [(1_000, 10), (10_000, 20), (3_000, 200), (100_000, 20), (1_000_000, 20), (200_000, 100)]
LIMITS = {"binding": (0.4, 2.1), "one": (0.9, 1.1), "together": (0.5, 1.65)}

SECTIONS = {
    "dense": {
        **{f"{n:,} × {m}": ("dense.plain", {"n": n, "m": m}) for n, m in SIZES},
        "sorted rows": ("dense.sorted_rows", {}),
        "heavy tails": ("dense.heavy_tails", {}),
        "with a prior": ("dense.with_prior", {}),
        "a mixed frame": ("dense.frame", {}),
        "census": ("dense.census", {}),
    },
    "map": {
        f"{kind}, {n:,} × {m:,}": ("dense.cell", {"n": n, "m": m, "tilt": tilt})
        for kind, tilt in TILTS.items()
        for n, m in CELLS
    },
    "hard": {
        "street counts, Noisy": ("hard.street_counts", {"noisy": True}),
        "street counts, Between": ("hard.street_counts", {"noisy": False}),
        "150 decay curves": ("hard.decay_curves", {}),
        "150 Gaussian kernels": ("hard.blurred_peaks", {}),
        "a triangular table": ("hard.triangle", {"n": 200}),
        "SIR epidemic of 1,000, order 2": ("others.epidemic", {"people": 1000}),
    },
    "uncertain": {
        "342 option quotes": ("uncertain.options", {}),
        "20 views, 100,000 scenarios": ("uncertain.views", {}),
        "2,000 × 1,000, noisy": ("uncertain.noisy", {"n": 2000, "m": 1000}),
        "10,000 × 1,000 ranges": ("uncertain.few_bind", {"n": 10_000, "m": 1000}),
    },
    "kinds": {
        "sparse, uneven levels": ("scale.dummies", {"skew": 1, "tilt": 0.5}),
        "sparse, even levels": ("scale.dummies", {"skew": 0, "tilt": 0.2}),
        "a batch of 10,000": ("scale.batch", {}),
        "a memory map of 4 GB": ("scale.mapped", {}),
    },
    "growth": {f"{10**k:,} states": ("scale.growing", {"n": 10**k}) for k in range(3, 8)},
    "jobs": {
        **{f"raking {n:,} rows": ("jobs.raking", {"n": n}) for n in (2000, 1_000_000)},
        **{f"table, width {w}": ("jobs.tables", {"width": w}) for w in (0.005, 0.05)},
    },
    "options": {
        **{
            f"rake, {first + 60:,} levels: {name}": ("cliffs.raking", {"first": first, **options})
            for first in (300, 5940)
            for name, options in {
                "a tolerance": {"tolerance": 0.05 / first},
                "limits that bind": {"ratio_limits": LIMITS["binding"]},
                "one level refutes the limits": {"ratio_limits": LIMITS["one"], "fails": True},
            }.items()
        },
        "rake, 360 levels: several refute the limits": (
            "cliffs.raking",
            {"first": 300, "ratio_limits": LIMITS["together"], "fails": True},
        ),
        "solve, 200,000 × 20: limits refused": ("cliffs.tight_limits", {"noisy": False}),
        "the same, with a Noisy target": ("cliffs.tight_limits", {"noisy": True}),
        "solve, dummies: a last share of zero": ("cliffs.zero_share", {}),
        "balance: 500 levels": ("cliffs.many_sites", {}),
        "an effect at 500 levels": ("cliffs.effect_of_many_sites", {}),
        "fit_table, 1,000 × 1,000: signed": ("cliffs.signed_table", {"n": 1000}),
    },
    "pairwise": {f"{n} variables": ("pairwise.fit", {"n": n}) for n in (20, 100)},
    "densities": {"92 four-moment densities": ("densities.four_moments", {})},
    "others": {
        "logit, 100,000 × 20": ("others.logit", {"n": 100_000, "k": 20}),
        "dimerisation, order 3": ("others.dimerisation", {}),
        "Algorithm 2, 1,000 steps": ("loops.control", {}),
        "a new process solves the die": ("others.starting", {}),
    },
}
PROBLEMS = {
    name: (section, *how) for section, part in SECTIONS.items() for name, how in part.items()
}
