"""Simulate how often the 95% intervals of `rake` and `balance` cover the truth, for each option.

Usage: python -m tools.stress.coverage [samples] [--only WORD] [--save]

An interval that comes with a PrecisionWarning makes no promise, so it is counted apart.
A test at the 5% level counts as covering when it does not reject a true hypothesis.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, ndtr

import maxent_nb as mx
from maxent_nb.weighting.estimation.designs import LONELY
from tools.stress.results import SAVE_HELP, save

LEAST_COVERAGE = 0.92  # first-order intervals fall a little short at these sizes
SEX, AGE = {0: 0.5, 1: 0.5}, {0: 0.3, 1: 0.4, 2: 0.3}
MARGINS = {"sex": SEX, "age": AGE}
COUNTS = {name: {k: 1e4 * share for k, share in m.items()} for name, m in MARGINS.items()}


def survey(rng, n=600):
    """Draw a sample with too many of some people. In the population y has mean 4.5 and x has 0."""
    sex, age = rng.choice(2, n, p=[0.6, 0.4]), rng.choice(3, n, p=[0.4, 0.4, 0.2])
    town, x = rng.integers(2, size=n), rng.normal(size=n)
    y = 2 * sex + 2 * age + 3 * town + 2 * x + rng.normal(size=n)
    return {"sex": sex, "age": age, "town": town, "x": x, "y": y}


def raked(rng, margins=MARGINS, **options):
    return mx.rake(survey(rng), margins, **options).mean("y"), 4.5


def raked_total(rng):
    return mx.rake(survey(rng), COUNTS).total("y"), 45_000


def joint_margin(rng):
    return raked(rng, {("sex", "age"): {(s, a): SEX[s] * AGE[a] for s in SEX for a in AGE}})


def noisy_mean(rng, sigma):
    return raked(rng, means={"x": mx.Noisy(rng.normal(0, sigma), sigma)})


def ranged_mean(rng, width):
    low = -width * rng.random()
    return raked(rng, means={"x": mx.Between(low, low + width)})


def base_weights(rng):
    """Keep people with a chance that rises with x, and weight by its inverse."""
    data = survey(rng, 1200)
    chance = 0.2 + 0.6 * expit(2 * data["x"])
    kept = rng.random(1200) < chance
    data = {name: column[kept] for name, column in data.items()}
    return mx.rake(data, MARGINS, weights=1 / chance[kept]).mean("y"), 4.5


def missing_level(rng):
    data = survey(rng)
    data["age"] = np.where(data["age"] == 2, np.nan, data["age"])
    margins = {"sex": SEX, "age": {0: 0.3, 1: 0.4, None: 0.3}}
    return mx.rake(data, margins, missing="level").mean("y"), 4.5


def domain(rng):
    data = survey(rng)
    return mx.rake(data, MARGINS).mean("y", where=data["town"] == 1), 6


def share(rng, rate):
    data = survey(rng)
    return mx.rake(data, MARGINS).mean(rng.random(600) < 2 * rate * data["sex"]), rate


def clustered(rng, count, strata=None):
    data, cluster = survey(rng), np.arange(600) % count
    y = data["y"] + rng.normal(size=count)[cluster] + (2 * (cluster % 2) if strata else 1)
    layers = cluster % 2 if strata else None
    return mx.rake(data, MARGINS).mean(y, cluster=cluster, strata=layers), 5.5


def uneven_clusters(rng, first, target):
    """The first cluster has `first` rows. With a `target`, it is also a level of its own."""
    data, cluster = survey(rng), np.maximum((np.arange(600) - first) // 10 + 1, 0)
    margins = MARGINS | ({"first": {True: target, False: 1 - target}} if target else {})
    y = data["y"] + 3 * rng.normal(size=61)[cluster]
    return mx.rake(data | {"first": cluster == 0}, margins).mean(y, cluster=cluster), 4.5


def noisy_with_an_outlier(rng):
    data = survey(rng)
    data["x"] = np.append(999, data["x"][1:] + 0.5)
    data["y"] = data["y"] + 1
    noisy = {"x": mx.Noisy(rng.normal(0, 0.1), 0.1)}
    return mx.rake(data, MARGINS, means=noisy).mean("y"), 4.5


def half_the_population(rng):
    people, rows = survey(rng, 1200), rng.permutation(1200)[:600]
    margins = {name: dict(enumerate(np.bincount(people[name]))) for name in MARGINS}
    sample = {name: column[rows] for name, column in people.items()}
    return mx.rake(sample, margins).mean("y", fpc=1200), people["y"].mean()


def many_levels(rng, levels):
    data = survey(rng) | {
        "zone": np.append(np.arange(levels), rng.integers(levels, size=600 - levels))
    }
    margins = MARGINS | {"zone": dict.fromkeys(range(levels), 1 / levels)}
    return mx.rake(data, margins).mean(data["sex"] + rng.normal(size=600)), 0.5


def crosstab(rng):
    """The share who answer 0 is 0.2 among one sex and 0.5 among the other."""
    data = survey(rng)
    answer = np.searchsorted([0, 0.3], rng.random(600) - 0.2 - 0.3 * data["sex"])
    return mx.rake(data, MARGINS).shares(answer, by="town")[1, 0], 0.35


def difference(rng, clusters):
    data, cluster = survey(rng), np.arange(600) % clusters
    y = data["y"] + 2 * rng.normal(size=clusters)[cluster]
    return mx.rake(data, MARGINS).means(y, "town", cluster=cluster).difference(1, 0), 3


def quantile(rng, q, step=0):
    """With a `step`, the values are rounded up to its multiples, so that many tie."""
    data = survey(rng)
    y = 2 * data["sex"] + data["x"]
    truth = brentq(lambda t: ndtr(t) + ndtr(t - 2) - 2 * q, -9, 9)
    if step:
        y, truth = step * np.ceil(y / step), step * np.ceil(truth / step)
    return mx.rake(data, MARGINS).quantile(y, q), truth


def ratio(rng):
    data = survey(rng)
    return mx.rake(data, MARGINS).ratio("y", 1 + data["town"] + data["sex"]), 2.25


def replicated_slope(rng, method, **options):
    """Carry replicates to a regression of y on town, in 20 clusters of 2 strata."""
    data, cluster = survey(rng), np.arange(600) % 20
    raked, town = mx.rake(data, MARGINS), data["town"]
    y = data["y"] + rng.normal(size=20)[cluster] * town
    options |= {"rng": rng} if options else {}
    replicates = raked.replicates(method, cluster=cluster, strata=cluster % 2, **options)
    w = np.column_stack([raked.weights, replicates.weights])
    slopes = (y * town) @ w / (town @ w) - (y * (1 - town)) @ w / ((1 - town) @ w)
    error = np.sqrt(replicates.scales @ (slopes[1:] - slopes[0]) ** 2)
    return mx.Estimate(slopes[0], error, replicates.degrees_of_freedom), 3


def capped(rng):
    """The outcome depends on the base weight, and so on which rows reach a limit."""
    data = survey(rng)
    base = np.where(data["town"], 1.6, 0.4)
    raked = mx.rake(data, {"sex": {0: 360, 1: 240}}, weights=base, weight_limits=(0, 1.5))
    return raked.mean(data["town"] + 0.2 * data["x"]), 0.75


def rare_difference(rng):
    data = survey(rng)
    raked = mx.rake(data, MARGINS)
    return raked.means(rng.random(600) < 0.05, np.arange(600) < 40).difference(True, False), 0


def missing_kept(rng):
    """A quarter skip the question on age, and their y is higher by 4."""
    data, skipped = survey(rng), rng.random(600) < 0.25
    true_age = rng.choice(3, 600, p=list(AGE.values()))
    data["y"] += skipped * (4 + 2 * (true_age - data["age"]))
    data["age"] = np.where(skipped, np.nan, data["age"])
    return mx.rake(data, MARGINS, missing="keep").mean("y"), 5.5


def households(rng, own_margins):
    """Homes hold 1 or 3 people, half of each in the population. The small ones answer less."""
    sizes = rng.choice([1, 3], 250, p=[0.4, 0.6])
    home = np.repeat(np.arange(250), sizes)
    data = {"sex": rng.integers(2, size=len(home)), "home": home, "size": sizes[home]}
    y = 2 * data["sex"] + own_margins * data["size"] + rng.normal(size=250)[home]
    homes = {"size": {1: 2500, 3: 2500}} if own_margins else None
    raked = mx.rake(data, {"sex": COUNTS["sex"]}, household="home", household_margins=homes)
    return raked.mean(y), 1 + 2.5 * own_margins


def lonely_strata(rng, lonely):
    """Two of 22 strata have one cluster, and the rest have two. The strata are alike."""
    data, cluster = survey(rng), np.arange(600) % 42
    y, strata = data["y"] + rng.normal(size=42)[cluster], np.maximum(cluster // 2, cluster - 20)
    return mx.rake(data, MARGINS, cluster=cluster, strata=strata, lonely=lonely).mean(y), 4.5


def two_stages(rng):
    """Draw 30 of 40 schools, and 5 of each one's 50 pupils."""
    scores = 0.3 * rng.normal(size=(40, 1)) + rng.normal(size=(40, 50))
    school, pupil = np.divmod(np.arange(150), 5)
    data = {"school": school, "pupil": pupil, "schools": [40] * 150, "pupils": [50] * 150}
    raked = mx.rake(data, {}, cluster=["school", "pupil"], fpc=["schools", "pupils"])
    return raked.mean(scores[school, pupil]), scores.mean()


def skipped_gaps(rng):
    data, cluster = survey(rng), np.arange(600) % 40
    y = np.where(rng.random(600) < 0.3, np.nan, data["y"] + rng.normal(size=40)[cluster])
    return mx.rake(data, MARGINS, cluster=cluster).mean(y, skipna=True), 4.5


def two_columns(rng):
    return mx.rake(survey(rng), MARGINS).means("y", ["sex", "town"])[1, 0], 4


def _unrelated_answers(rng, clusters, levels):
    """Rake a sample with two independent answers, each of which is alike within a cluster."""
    cluster, cuts = np.arange(600) % clusters, np.linspace(-1, 1, levels + 1)[1:-1]
    leanings = 0.5 * rng.normal(size=(2, clusters))[:, cluster] + rng.normal(size=(2, 600))
    a, b = np.searchsorted(2 * cuts, leanings)
    return mx.rake(survey(rng) | {"a": a, "b": b}, MARGINS, cluster=cluster)


def no_association(rng, clusters, levels):
    return _unrelated_answers(rng, clusters, levels).association("a", "b").p_value < 0.05


def rare_levels(rng, shares):
    """Two independent answers with these shares are also the margins."""
    data, margin = (
        {name: rng.choice(len(shares), 600, p=shares) for name in "ab"},
        dict(enumerate(shares)),
    )
    return mx.rake(data, {"a": margin, "b": margin}).association("a", "b").p_value < 0.05


def association_with_tolerance(rng):
    """The sample links the group to schooling, and so to the vote. The margin leaves some of it."""
    group, schooled = rng.integers(2, size=3000), rng.random(3000) < 0.3
    vote = rng.random(3000) < np.where(schooled, 0.8, 0.3)
    kept = rng.random(3000) < np.where(group == schooled, 1, 0.6)
    data = {"group": group[kept], "schooled": schooled[kept], "vote": vote[kept]}
    raked = mx.rake(data, {"schooled": {True: 0.3, False: 0.7}}, by="group", tolerance=0.03)
    return raked.association("group", "vote").p_value < 0.05


def no_marks(rng, clusters):
    return any(_unrelated_answers(rng, clusters, 2).banner("a", "b").cells["higher_than"])


def study(rng, n=800, terms=2):
    """Draw a study in which the treated differ by 0.5 in x0. The effect is 1 + x0."""
    treat, x = rng.random(n) < 0.4, rng.normal(size=(terms, n))
    x[0] += 0.5 * treat
    y = 2 * x[0] + x[1] + treat * (1 + x[0]) + rng.normal(size=n)
    return {"treat": treat, "y": y} | {f"x{k}": column for k, column in enumerate(x)}


def balanced(rng, terms=2, **options):
    truth = {"ATT": 1.5, "ATC": 1, "ATE": 1.2}[options.get("estimand", "ATT")]
    covariates = [f"x{k}" for k in range(terms)]
    return mx.balance(study(rng, terms=terms), "treat", covariates, **options).effect("y"), truth


def balanced_base(rng):
    return balanced(rng, weights=rng.uniform(0.3, 2, 800))


def balanced_gaps(rng):
    data = study(rng)
    data["x1"][rng.random(800) < 0.2] = np.nan
    return mx.balance(data, "treat", ["x0", "x1"], missing="level").effect("y"), 1.5


def own_covariates(rng):
    data = study(rng)
    effect = mx.balance(data, "treat", ["x0", "x1"]).effect("y", fixed_covariates=True)
    return effect, 1 + data["x0"][data["treat"]].mean()


def three_arms(rng):
    data = study(rng)
    arms = np.where(data["treat"], 2, rng.integers(2, size=800))
    fit = mx.balance(data, arms, ["x0", "x1"], estimand="ATE")
    return fit.effect("y", treated=2, control=0), 1.2


def treated_by_site(rng, sites):
    """Each arm has its own sites, and each site its own shock."""
    data = study(rng)
    site = rng.integers(sites, size=800) + sites * data["treat"]
    y = data["y"] + rng.normal(size=2 * sites)[site]
    return mx.balance(data, "treat", ["x0", "x1"]).effect(y, cluster=site), 1.5


def small_arm(rng, rows):
    x, y = rng.normal(size=(2, 400))
    return mx.balance({"treat": np.arange(400) < rows, "x": x}, "treat", ["x"]).effect(y), 0


def covariates_of_sites(rng, treated):
    site, values = np.arange(800) // 10, rng.normal(size=(5, 80))
    data = {f"x{k}": column[site] for k, column in enumerate(values[1:])}
    fit = mx.balance(data, site < treated, list(data), estimand="ATE")
    return fit.effect(values[0, site] + rng.normal(size=800), cluster=site), 0


def arm_mean(rng):
    return mx.balance(study(rng), "treat", ["x0", "x1"]).mean("y", False), 1


def risks(rng, scale):
    """Among the treated the risk is 0.3, and would have been 0.2."""
    treat = rng.random(800) < 0.4
    data = {"treat": treat, "x": rng.random(800) < 0.3 + 0.2 * treat}
    event = rng.random(800) < 0.1 + 0.2 * data["x"] + 0.1 * treat
    fit = mx.balance(data, "treat", ["x"])
    if scale == "risk":
        return fit.mean(event, False), 0.2
    return fit.effect(event, scale=scale), {"ratio": 1.5, "odds": 12 / 7}[scale]


def subgroups(rng, group):
    data, by = study(rng), rng.integers(3, size=800)
    y = data["y"] + 2 * by * data["treat"]
    fit = mx.balance(data, "treat", ["x0", "x1"], by=by)
    return fit.effect(y, group=group), 3.5 if group is None else 1.5 + 2 * group


def subgroups_differ(rng, clusters):
    """The groups share their clusters, whose shocks then cancel in the difference."""
    data, by, cluster = study(rng), rng.integers(2, size=800), np.arange(800) % clusters
    y = data["y"] + (2 * by + 2 * rng.normal(size=clusters)[cluster]) * data["treat"]
    effects = mx.balance(data, "treat", ["x0", "x1"], by=by).effects(y, cluster=cluster)
    return effects.difference(1, 0), 2


def odds_differ(rng):
    """A small and a large subgroup have the odds ratios 3.86 and 1.71."""
    data, small = study(rng, 1200), np.arange(1200) < 200
    event = rng.random(1200) < np.where(data["treat"], np.where(small, 27 / 55, 0.3), 0.2)
    effects = mx.balance(data, "treat", ["x0"], by=small).effects(event, scale="odds")
    return effects.difference(True, False), 27 / 7 - 12 / 7


def outcome_gaps(rng):
    data = study(rng)
    y = np.where(rng.random(800) < 0.25, np.nan, data["y"])
    return mx.balance(data, "treat", ["x0", "x1"]).effect(y, skipna=True), 1.5


def dose(rng, **options):
    x = rng.uniform(-1.5, 1.5, size=(2, 800))
    data = {"dose": 0.3 * x[0] + rng.normal(size=800), "x0": x[0], "x1": x[1]}
    y = 0.7 * data["dose"] + 2 * x[0] + x[1] + rng.normal(size=800)
    return mx.balance(data, "dose", ["x0", "x1"], continuous=True, **options).effect(y), 0.7


OPTIONS = {
    "rake": raked,
    "rake, a total": raked_total,
    "rake, joint margin": joint_margin,
    "rake, weights": base_weights,
    "rake, ratio_limits": partial(raked, ratio_limits=(0.65, 1.75)),
    "rake, exact mean": partial(raked, means={"x": 0}),
    **{f"rake, Noisy {s}": partial(noisy_mean, sigma=s) for s in (0.01, 0.1, 0.5, 100)},
    **{f"rake, Between {w}": partial(ranged_mean, width=w) for w in (0.01, 0.1, 1)},
    "rake, by with shares": partial(raked, by="town"),
    "rake, by with counts": partial(raked, margins={0: COUNTS, 1: dict(COUNTS)}, by="town"),
    **{f"rake, tolerance {t}": partial(raked, tolerance=t) for t in (0.005, 0.03, 0.2)},
    "rake, missing": missing_level,
    "rake, rescale": partial(raked, margins=COUNTS | {"age": {0: 3, 1: 4, 2: 3}}, rescale=True),
    "rake, where": domain,
    **{f"rake, a share of {r}": partial(share, rate=r) for r in (0.003, 0.02, 0.3)},
    **{f"rake, {k} clusters": partial(clustered, count=k) for k in (6, 40)},
    **{
        f"rake, a cluster of {k}": partial(uneven_clusters, first=k, target=0)
        for k in (60, 120, 300)
    },
    **{
        f"rake, a cluster is {t}": partial(uneven_clusters, first=10, target=t) for t in (0.04, 0.3)
    },
    "rake, Noisy with an outlier": noisy_with_an_outlier,
    "rake, strata": partial(clustered, count=20, strata=True),
    "rake, fpc": half_the_population,
    **{f"rake, {k} levels": partial(many_levels, levels=k) for k in (30, 55, 150)},
    "rake, crosstab": crosstab,
    **{f"rake, difference in {k} clusters": partial(difference, clusters=k) for k in (15, 600)},
    **{f"rake, quantile {q}": partial(quantile, q=q) for q in (0.05, 0.5, 0.75)},
    **{f"rake, quantile in steps of {s}": partial(quantile, q=0.6, step=s) for s in (0.1, 0.7)},
    "rake, ratio": ratio,
    "rake, jackknife": partial(replicated_slope, method="jackknife"),
    "rake, bootstrap": partial(replicated_slope, method="bootstrap", size=60),
    "rake, missing kept": missing_kept,
    "rake, weight_limits": partial(raked, weight_limits=(0.65, 1.75)),
    "rake, capped base weights": capped,
    "rake, difference of rare shares": rare_difference,
    "rake, households": partial(households, own_margins=False),
    "rake, household_margins": partial(households, own_margins=True),
    "rake, no margins": lambda rng: (mx.rake(survey(rng), {}).mean("y"), 3.9),
    **{f"rake, lonely {k}": partial(lonely_strata, lonely=k) for k in LONELY[1:]},
    "rake, two stages": two_stages,
    "rake, skipna": skipped_gaps,
    "rake, by two columns": two_columns,
    **{
        f"rake, {k} x {k} test, {c} clusters": partial(no_association, clusters=c, levels=k)
        for c, k in ((600, 2), (600, 4), (20, 2), (40, 4))
    },
    "rake, test with rare levels": partial(rare_levels, shares=[0.45, 0.3, 0.17, 0.08]),
    "rake, test with tolerance": association_with_tolerance,
    **{f"rake, banner in {c} clusters": partial(no_marks, clusters=c) for c in (30, 600)},
    "balance, an arm's mean": arm_mean,
    "balance, risk": partial(risks, scale="risk"),
    "balance, risk ratio": partial(risks, scale="ratio"),
    "balance, odds ratio": partial(risks, scale="odds"),
    "balance, one subgroup": partial(subgroups, group=2),
    "balance, pooled subgroups": partial(subgroups, group=None),
    **{
        f"balance, effects in {c} clusters": partial(subgroups_differ, clusters=c)
        for c in (25, 800)
    },
    "balance, effects as odds": odds_differ,
    "balance, skipna": outcome_gaps,
    "balance, continuous": dose,
    "balance, continuous tolerance": partial(dose, tolerance=0.05),
    **{f"balance, {e}": partial(balanced, estimand=e) for e in ("ATT", "ATC", "ATE")},
    "balance, weights": balanced_base,
    "balance, ratio_limits": partial(balanced, ratio_limits=(0.3, 2.2)),
    **{f"balance, tolerance {t}": partial(balanced, tolerance=t) for t in (0.01, 0.1)},
    "balance, ATE tolerance": partial(balanced, estimand="ATE", tolerance=0.1),
    "balance, order": partial(balanced, order=2),
    "balance, interactions": partial(balanced, interactions=True),
    "balance, missing": balanced_gaps,
    "balance, fixed_covariates": own_covariates,
    "balance, three arms": three_arms,
    **{f"balance, {k} treated": partial(small_arm, rows=k) for k in (3, 6, 20)},
    **{f"balance, {k} sites of 80": partial(covariates_of_sites, treated=k) for k in (15, 40)},
    **{f"balance, {k} sites an arm": partial(treated_by_site, sites=k) for k in (3, 8, 30)},
    **{f"balance, {k} terms": partial(balanced, terms=k) for k in (20, 40, 70)},
}


def covers(found):
    """Judge an estimate and its truth, or whether a test has rejected a true hypothesis."""
    if not isinstance(found, tuple):
        return not found
    low, high = found[0].interval()
    return low <= found[1] <= high


def tally(name, samples):
    """Count intervals without and with a warning (rows) that miss and that cover (columns)."""
    rng, counts = np.random.default_rng(list(name.encode())), np.zeros((2, 2), dtype=int)
    for _ in range(samples):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                covered = covers(OPTIONS[name](rng))
            except mx.InfeasibleError:
                continue
        warned = any(warning.category is mx.PrecisionWarning for warning in caught)
        counts[int(warned), int(covered)] += 1
    return counts


def falls_short(counts):
    """Say whether the intervals with no warning cover too seldom for chance to explain."""
    missed, covered = counts[0]
    n = missed + covered
    return covered < n * LEAST_COVERAGE - 2.5 * np.sqrt(n * LEAST_COVERAGE * (1 - LEAST_COVERAGE))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", type=int, nargs="?", default=2000)
    parser.add_argument("--only", default="", help="run the options that have this word")
    parser.add_argument("--save", action="store_true", help=SAVE_HELP)
    args, failed, found = parser.parse_args(), [], {}
    names = [name for name in OPTIONS if args.only in name]
    print(f"{'option':<34}{'no warning':>11}{'covered':>9}{'warned':>9}{'covered':>9}")
    with ProcessPoolExecutor() as pool:
        tallies = pool.map(partial(tally, samples=args.samples), names)
        for name, counts in zip(names, tallies, strict=True):
            cells = (f"{r.sum():>9}{r[1] / r.sum():>9.1%}" if r.any() else " " * 18 for r in counts)
            print(f"{name:<36}{''.join(cells)}".rstrip(), flush=True)
            failed += [name] * bool(falls_short(counts) or counts.sum() < args.samples / 2)
            found[name] = {"intervals": int(counts[0].sum()), "covered": int(counts[0, 1])}
    if args.save:
        save("coverage", found)
    sys.exit(f"Too little coverage, or too many refusals: {'; '.join(failed)}" if failed else None)


if __name__ == "__main__":
    main()
