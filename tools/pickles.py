"""One small result of each kind, and the questions that a stored one must still answer.

Usage: python -m tools.pickles FOLDER

That writes each result that the folder lacks, beside the answers that it gives. Run at a
release, it makes that release's folder in tests/pickles. It uses only NumPy's containers and
functions, since pandas and lambdas have stored formats of their own.
"""

import gzip
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import sympy

import maxent_nb as mx

FACES = np.arange(1.0, 7.0)
DIE = {"face": FACES, "even": FACES % 2 == 0}
PEOPLE = {
    "sex": list("fmmfmmfmfmmm"),
    "town": list("aaaaaabbbbbb"),
    "treat": [1, 0, 0, 1, 0, 0] * 2,
    "age": [30, 25, 41, 38, 52, 33, 44, 29, 35, 47, 22, 39],
    "pay": [4, 3, 6, 5, 9, 4, 7, 2, 6, 8, 3, 5],
}
SEXES = {"sex": {"f": 50, "m": 70}}
SHARES = {"sex": {"f": 0.4, "m": 0.6}}
VOTES = {"tax": ["no", "no", "yes", "yes"], "war": [0, 1, 0, 1]}
WAITS = np.array([1.0, 2.0, 3.0, 10.0])
X, Y = sympy.symbols("x y")


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except mx.MaxEntError as error:
        return error
    raise AssertionError(f"{function.__name__} raised nothing")


def waiting(rate):
    return np.log(rate) - rate * WAITS


def dimers():
    return mx.ReactionNetwork(
        [mx.Reaction({"M": 2}, {"D": 1}, 1), mx.Reaction({"D": 1}, {"M": 2}, 10)]
    )


def decay():
    return mx.ReactionNetwork([mx.Reaction({"A": 1}, {}, 1)])


def shop():
    return mx.inventory_model(1, 0.5, 1, 0.5, 0.1)


def control():
    return shop().solve(nodes=5, tol=0.5)


def sampled(size=300):
    from scipy import stats

    return mx.solve_by_sampling(np.square, [1], stats.norm(0, 1.2), size=size, rng=0)


def of_solution(solution):
    rows = {"face": [2, 6], "even": [1, 1]}
    return solution.p, solution.covariance, solution.expect(FACES**2), solution.predict(rows)


def of_density(density):
    points = np.array([0.2, 0.7])
    tails = density.truncate(lower=0.3).mean(), density.ppf(points), density.cdf(points)
    return density.pdf(points), density.entropy(), density.solution.divergence, *tails


def of_raked(raked):
    mean, total = raked.mean("pay"), raked.total("pay")
    solution = raked.solution["a"] if isinstance(raked.solution, dict) else raked.solution
    return raked.weights, raked.margins["after"], mean.estimate, total.estimate, solution.entropy


def of_course(course):
    name = course.species[0]
    return course.mean(name), course.variance(name), course.distribution(name)[:, :3]


def of_fit(fit):
    return fit.params, fit.standard_errors("sandwich"), fit.summary().columns["z"]


def of_pairwise(fit):
    return fit.couplings, fit.log_prob(VOTES), float(fit.entropy), len(fit.sample(3)["war"])


def of_refusal(error):
    return error.certificate, error.nearest, len(error.conflict)


def nothing(_):
    return ()


# For each name: how to make a result, and how to get numbers from it by its methods.
KINDS = {
    "solution": (lambda: mx.solve(DIE, [4.5, 0.6]), of_solution),
    "boundary": (lambda: mx.solve(DIE, [4.5, 1]), of_solution),
    "ranges": (lambda: mx.solve(DIE, [mx.Between(4, 5), mx.Noisy(0.7, 0.1)]), of_solution),
    "limited": (lambda: mx.solve(DIE, [4.5, 0.6], ratio_limits=(0.4, 2)), of_solution),
    "observed": (
        lambda: mx.solve(DIE, mx.Observed([3, 1, 4, 1, 5, 9])),
        lambda fit: (*of_fit(fit.uncertainty), fit.uncertainty.expect(FACES).standard_error),
    ),
    "uncertainty": (
        lambda: mx.solve(DIE, mx.Observed([3, 1, 4, 1, 5, 9])).uncertainty,
        lambda found: (*of_fit(found), found.expect(FACES**2).standard_error),
    ),
    "named_array": (lambda: mx.solve(DIE, [4.5, 0.6]).moments, lambda means: [means["even"]]),
    "step": (lambda: mx.solve(FACES, 4.5).history[0], lambda step: [step.miss]),
    "diagnosis": (lambda: mx.check(DIE, [7, 0.5]), lambda d: (d.rank, *of_refusal(d.error))),
    "batch": (lambda: mx.solve_batch(FACES, [4.5, 6, 7]), lambda b: (b[0].p, b[1].p, b[2].nearest)),
    "correlated": (
        lambda: mx.solve(DIE, mx.Noisy([mx.Between(4), 0.7], covariance=[[2, 0.5], [0.5, 1]])),
        lambda s: (*of_solution(s), s.objective, s.sensitivity(FACES**2, features=DIE)),
    ),
    "path": (
        lambda: mx.solve_path(DIE, mx.Noisy([4.5, 0.7], 0.2), thetas=[100, 10, 1]),
        lambda path: (path.score, path.theta, *of_solution(path[2])),
    ),
    "measure": (lambda: mx.solve_measure(DIE, [45, 6], prior=1), lambda m: (m.amounts, m.totals)),
    "smoothing_plan": (
        lambda: mx.smoothing_plan(FACES, mx.Between(4, 5), tol=0.1),
        lambda plan: (plan.iterations, plan.run().p),
    ),
    "density_plan": (
        lambda: mx.density_smoothing_plan([X], mx.Between(0.3, 0.4), support=(0, 1), tol=0.1),
        lambda plan: (plan.iterations, plan.run().mean()),
    ),
    "density": (lambda: mx.solve_density([np.log], [-0.7], support=(0, 1)), of_density),
    "expression": (lambda: mx.solve_density([X], mx.Between(0.6), support=(0, 1)), of_density),
    "moments": (lambda: mx.from_moments([0.5, 1]), of_density),
    "samples": (
        lambda: mx.from_samples([0.1, 0.2, 0.2, 0.3, 0.5, 0.8], 2),
        lambda density: (*of_density(density), density.uncertainty.standard_errors()),
    ),
    "joint": (
        lambda: mx.solve_density([X * Y], [0.3], support=[(0, 1), (0, 1)]),
        lambda joint: (joint.pdf([0.2, 0.7]), joint.mean(), joint.marginal(0).cdf(0.5)),
    ),
    "raked": (
        lambda: mx.rake(PEOPLE, SEXES, means={"age": 37}),
        lambda raked: (*of_raked(raked), raked.mean("pay").standard_error),
    ),
    "raked_by": (lambda: mx.rake(PEOPLE, SHARES, by="town", tolerance=0.01), of_raked),
    "balanced": (
        lambda: mx.balance(PEOPLE, "treat", ["age"]),
        lambda b: (b.weights, b.table["before"], b.effect("pay").interval(), b.solution.entropy),
    ),
    "estimate": (lambda: mx.rake(PEOPLE, SEXES).mean("pay"), lambda mean: mean.interval(0.9)),
    "estimates": (
        lambda: mx.rake(PEOPLE, SEXES).shares("treat", by="town"),
        lambda found: (found.covariance, found.difference(("a", 1), ("b", 1)).interval()),
    ),
    "quantile": (lambda: mx.rake(PEOPLE, SEXES).quantile("pay", 0.5), lambda q: q.interval(0.8)),
    "replicates": (lambda: mx.rake(PEOPLE, SEXES).replicates(), lambda r: (r.weights, r.scales)),
    "designed": (
        lambda: mx.rake(PEOPLE, {}, cluster=["town", "age"], fpc=[10, 0.5]),
        lambda raked: (raked.weights, raked.total("pay").standard_error),
    ),
    "association": (
        lambda: mx.rake(PEOPLE, {}).association("sex", "treat"),
        lambda test: (test.statistic, test.degrees_of_freedom, test.p_value),
    ),
    "banner": (
        lambda: mx.rake(PEOPLE, SEXES).banner("treat", "town"),
        lambda b: [b.table["Total"]],
    ),
    "households": (
        lambda: mx.rake(PEOPLE, SEXES, household=np.arange(12) // 2, weight_limits=(4.5, 14)),
        of_raked,
    ),
    "subgroups": (
        lambda: mx.balance(PEOPLE, "treat", ["age"], by=np.arange(12) % 6 < 3),
        lambda b: (b.table["before"], b.effect("pay", scale="ratio").interval()),
    ),
    "table": (
        lambda: mx.fit_table([[4, 1], [2, 3]], {0: [30, 70], 1: [40, 60]}),
        lambda fit: (fit.table, fit.solution.p),
    ),
    "signed_table": (
        lambda: mx.fit_table([[4, -2], [1, 3]], {0: [7, 4], 1: [9, 2]}, signed=True),
        lambda fit: (fit.table, fit.solution.p),
    ),
    "pairwise": (lambda: mx.fit_pairwise(VOTES, weights=[4, 1, 2, 3]), of_pairwise),
    "pairwise_sampled": (lambda: mx.fit_pairwise(VOTES, l2=0.1, method="mcmc", rng=0), of_pairwise),
    "likelihood": (lambda: mx.maximize_likelihood(waiting, {"rate": 1}), of_fit),
    "summary": (
        lambda: mx.maximize_likelihood(waiting, [1]).summary(),
        lambda summary: [summary.columns["estimate"]],
    ),
    "maxima": (
        lambda: mx.find_maxima(waiting, [(0.1, 2)], starts=2, rng=0),
        lambda m: of_fit(m.best),
    ),
    "ratio": (
        lambda: mx.likelihood_ratio(
            *(mx.solve(f, mx.Observed([1, 2, 7])) for f in ([1, 2, 3], np.eye(3)))
        ),
        lambda test: [test.p_value],
    ),
    "chains": (lambda: mx.metropolis(np.cos, [[0]], 5, rng=0), lambda chains: [chains.draws]),
    "sampled": (sampled, lambda fit: fit.expect(np.ravel).interval()),
    "network": (dimers, lambda network: of_course(network.exact({"M": 4}, 1))),
    "equations": (lambda: dimers().moment_equations(1), lambda e: e.matrices({"M": 4})),
    "closure": (lambda: dimers().close({"M": 10}, [0.1, 1]), of_course),
    "linear_closure": (lambda: decay().close({"A": 5}, [0.5]), of_course),
    "simulation": (
        lambda: decay().simulate({"A": 5}, [0.5], runs=20, rng=0),
        lambda course: (*of_course(course), course.standard_error("A")),
    ),
    "model": (shop, lambda model: [model.solve(nodes=5, tol=0.5).cost]),
    "control": (control, lambda found: (found.cost, found.policy(0.5))),
    "policy": (lambda: control().policy, lambda policy: [policy(0.5)]),
    "rollout": (lambda: control().simulate(steps=20, runs=4, rng=0), lambda r: r.cost.interval()),
    "infeasible": (lambda: raised(mx.solve, DIE, [7, 0.5]), of_refusal),
    "empty_level": (lambda: raised(mx.rake, {"sex": ["f"]}, SEXES), of_refusal),
    "unconverged": (
        lambda: raised(mx.solve, DIE, [5.5, 0.8], max_iter=1),
        lambda error: of_solution(error.solution),
    ),
    "too_few_draws": (lambda: raised(sampled, 200), nothing),
    "no_maximum": (lambda: raised(mx.from_stats, 0, 1, 0, 2), lambda e: [e.entropy_bound]),
    "precision": (lambda: raised(mx.from_moments, [1e8, 1e16 + 2]), nothing),
    "unidentified": (
        lambda: raised(mx.maximize_likelihood, lambda b: waiting(b[0] + b[1]), [1, 1]),
        nothing,
    ),
    "separated": (
        lambda: raised(mx.maximize_likelihood, lambda b: -np.log1p(np.exp(-b * WAITS)), [0]),
        nothing,
    ),
}


def answers(name, result):
    """Ask a result its questions, and return the numbers as one list."""
    return [float(x) for part in KINDS[name][1](result) for x in np.ravel(np.asarray(part))]


def write(folder):
    """Store every result that pickles, and its answers. What is stored already is kept."""
    folder.mkdir(parents=True, exist_ok=True)
    index = folder / "expected.json"
    expected = json.loads(index.read_text(encoding="utf-8")) if index.exists() else {}
    for name in [name for name in KINDS if name not in expected]:
        result = KINDS[name][0]()
        try:
            stored = pickle.dumps(result)
        except (AttributeError, pickle.PicklingError) as error:
            print(f"{name} does not pickle: {error}")
            continue
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(stored, mtime=0))
        expected[name] = {"type": type(result).__name__, "answers": answers(name, result)}
    lines = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in expected.items())
    index.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
