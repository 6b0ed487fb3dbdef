# Paths are relative to nbs/, where nbdev finds this file through a link.
project:
  type: website
  output-dir: _docs
  render: ["**/*.ipynb", "**/*.md", "!assets/", "!reference/api/summary.md", "!reference/api/install.md"]
  resources: ["assets/**"]

format:
  html:
    theme:
      light: [cosmo, site.scss]
      dark: [darkly, site.scss]
    respect-user-color-scheme: true
    highlight-style: a11y
    html-math-method: {method: katex, url: /assets/katex/}
    grid: {body-width: 900px, sidebar-width: 270px, margin-width: 200px}
    toc: true
    toc-depth: 2
    code-copy: true
    tbl-colwidths: false
    include-after-body:
      text: |
        <script>  // An install line gives the wheel's address, wherever the site is served.
        for (const block of document.querySelectorAll(".install")) {
          const wheel = block.querySelector("a[href$='.whl']"), line = block.querySelector("pre code");
          line.textContent = line.textContent.replace(/\S+\.whl/, wheel.href);
        }
        </script>
    include-in-header:
      text: <link rel="icon" href="data:,">  # or browsers ask the server's root for one

website:
  title: maxent_nb
  description: "Maximum-entropy distributions: a checked answer, or a proof that there is none."
  page-navigation: true
  bread-crumbs: true
  search: {location: navbar, type: overlay}
  navbar:
    background: "#12384f"
    foreground: white
    left:
      - {text: Install, href: install.md}
      - {text: Tour, href: tour.ipynb}
      - {text: The book, href: method/00_entropy.ipynb}
      - {text: Guides, href: guides/index.md}
      - {text: API, href: reference/api.md}
      - {text: Source, href: source.md}
  sidebar:
    - id: book
      style: docked
      collapse-level: 1
      contents:
        - text: Home
          href: index.ipynb
        - install.md
        - tour.ipynb
        - section: I. The method
          contents:
            - method/00_entropy.ipynb
            - method/01_dual.ipynb
            - method/02_feasibility.ipynb
            - method/03_newton.ipynb
            - method/04_quadrature.ipynb
            - method/05_smoothing.ipynb
        - section: II. The method at work
          contents:
            - method/06_likelihood.ipynb
            - method/07_sampling.ipynb
            - method/08_closure.ipynb
            - method/09_control.ipynb
        - section: Guides
          href: guides/index.md
          contents:
            - section: Weights and tables
              contents:
                - guides/rake.ipynb
                - guides/poll.ipynb
                - guides/balance.ipynb
                - guides/study.ipynb
                - guides/maic.ipynb
                - guides/tables.ipynb
                - guides/reweight.ipynb
                - guides/infeasible.ipynb
            - section: Noisy measurements
              contents:
                - guides/ensemble.ipynb
                - guides/spectrum.ipynb
                - guides/species.ipynb
            - section: Densities and finance
              contents:
                - guides/density.ipynb
                - guides/brackets.ipynb
                - guides/options.ipynb
                - guides/views.ipynb
            - section: Models and dynamics
              contents:
                - guides/logit.ipynb
                - guides/pairwise.ipynb
                - guides/reactions.ipynb
                - guides/inventory.ipynb
            - section: Size
              contents:
                - guides/large.ipynb
                - guides/cluster.ipynb
        - section: Further topics
          contents:
            - densities/moments/windows.ipynb
            - densities/fit/hankel.ipynb
            - densities/moments/existence.ipynb
            - densities/integrate/panels.ipynb
            - engine/model/target_sets.ipynb
            - engine/solvers/scaling.ipynb
            - engine/model/divergences.ipynb
            - weighting/estimation/variance.ipynb
        - section: Reference
          contents:
            - section: API
              href: reference/api.md
              contents:
                - reference/api/solving.md
                - reference/api/targets.md
                - reference/api/weighting.md
                - reference/api/densities.md
                - reference/api/smoothing.md
                - reference/api/likelihood.md
                - reference/api/draws.md
                - reference/api/pairwise.md
                - reference/api/reactions.md
                - reference/api/control.md
                - reference/api/errors.md
                - reference/api/method.md
                - reference/api/widgets.md
            - reference/glossary.md
            - reference/limits.md
            - reference/bibliography.md
            - reference/papers.md
            - reference/departures.md
            - guides/benchmarks.ipynb
            - reference/contributing.ipynb
    - id: source
      style: docked
      collapse-level: 1
      contents:
        - source.md
        - section: base
          href: base/index.md
          contents:
            - base/tolerances.ipynb
            - base/errors.ipynb
            - base/cautions.ipynb
            - base/labels.ipynb
            - base/progress.ipynb
            - base/parallel.ipynb
            - base/vectors.ipynb
            - base/lazy.ipynb
            - base/storage.ipynb
            - base/old_paths.ipynb
            - base/containers.ipynb
            - base/linalg.ipynb
        - section: render
          href: render/index.md
          contents:
            - render/style.ipynb
            - render/plots.ipynb
            - render/html.ipynb
            - render/densities.ipynb
            - render/weights.ipynb
            - render/formulas.ipynb
            - render/dynamics.ipynb
            - render/pairwise.ipynb
        - section: engine
          href: engine/index.md
          contents:
            - section: optimize
              contents:
                - engine/optimize/conjugate_gradients.ipynb
                - engine/optimize/line_search.ipynb
                - engine/optimize/descent.ipynb
                - engine/optimize/newton.ipynb
                - engine/optimize/active_set.ipynb
                - engine/optimize/quasi_newton.ipynb
            - section: states
              contents:
                - engine/states/matrix_free.ipynb
                - engine/states/preconditioned.ipynb
                - engine/states/protocol.ipynb
                - engine/states/rows.ipynb
                - engine/states/dense.ipynb
                - engine/states/sparse.ipynb
                - engine/states/margins.ipynb
                - engine/states/dask.ipynb
                - engine/states/spread.ipynb
                - engine/states/basis.ipynb
                - engine/states/yardstick.ipynb
            - section: model
              contents:
                - engine/model/dual.ipynb
                - engine/model/targets.ipynb
            - section: inputs
              contents:
                - engine/inputs/chunks.ipynb
                - engine/inputs/matrix.ipynb
                - engine/inputs/arguments.ipynb
                - engine/inputs/noise.ipynb
                - engine/inputs/targets.ipynb
                - engine/inputs/batch.ipynb
                - engine/inputs/options.ipynb
                - engine/inputs/distributions.ipynb
                - engine/inputs/levels.ipynb
                - engine/inputs/row_order.ipynb
                - engine/inputs/factors.ipynb
                - engine/inputs/frames.ipynb
                - engine/inputs/crosstabs.ipynb
                - engine/inputs/sheets.ipynb
            - section: geometry
              contents:
                - engine/geometry/certificate.ipynb
                - engine/geometry/faces.ipynb
                - engine/geometry/facial_reduction.ipynb
                - engine/geometry/projection.ipynb
                - engine/geometry/intervals.ipynb
                - engine/geometry/interior.ipynb
                - engine/geometry/matrix_free.ipynb
                - engine/geometry/transport.ipynb
            - section: solvers
              contents:
                - engine/solvers/sweeps.ipynb
                - engine/solvers/start.ipynb
                - engine/solvers/newton.ipynb
                - engine/solvers/newton_cg.ipynb
                - engine/solvers/steps.ipynb
                - engine/solvers/limited.ipynb
                - engine/solvers/batch.ipynb
                - engine/solvers/tracking.ipynb
                - engine/solvers/slater.ipynb
                - engine/solvers/smoothing.ipynb
                - engine/solvers/proximal_newton.ipynb
            - section: results
              contents:
                - engine/results/solution.ipynb
                - engine/results/expectation.ipynb
                - engine/results/predict.ipynb
                - engine/results/covariance.ipynb
                - engine/results/sensitivity.ipynb
                - engine/results/estimates.ipynb
                - engine/results/information.ipynb
                - engine/results/uncertainty.ipynb
            - section: stages
              contents:
                - engine/stages/problem.ipynb
                - engine/stages/verify.ipynb
                - engine/stages/search.ipynb
                - engine/stages/boundary.ipynb
                - engine/stages/narrow.ipynb
                - engine/stages/pipeline.ipynb
            - section: routes
              contents:
                - engine/routes/explain.ipynb
                - engine/routes/request.ipynb
                - engine/routes/many.ipynb
                - engine/routes/wide.ipynb
                - engine/routes/margin_search.ipynb
                - engine/routes/margins.ipynb
                - engine/routes/wider_limits.ipynb
                - engine/routes/limited.ipynb
                - engine/routes/other_methods.ipynb
                - engine/routes/driver.ipynb
            - engine/setting.ipynb
            - engine/solve.ipynb
            - engine/path.ipynb
            - engine/amounts.ipynb
            - engine/measure.ipynb
            - engine/batch.ipynb
            - engine/smoothed.ipynb
        - section: densities
          href: densities/index.md
          contents:
            - section: integrate
              contents:
                - densities/integrate/transform.ipynb
                - densities/integrate/window.ipynb
                - densities/integrate/cumulative.ipynb
                - densities/integrate/expectation.ipynb
                - densities/integrate/distribution.ipynb
                - densities/integrate/sampling.ipynb
            - section: fit
              contents:
                - densities/fit/formula.ipynb
                - densities/fit/family.ipynb
                - densities/fit/nodes.ipynb
                - densities/fit/refusal.ipynb
                - densities/fit/density.ipynb
                - densities/fit/joint.ipynb
                - densities/fit/assemble.ipynb
                - densities/fit/smoothed.ipynb
                - densities/fit/uncertainty.ipynb
                - densities/fit/adapt.ipynb
                - densities/fit/solve.ipynb
                - densities/fit/cubature.ipynb
            - section: moments
              contents:
                - densities/moments/ormoneit_white.ipynb
                - densities/moments/lagrange.ipynb
                - densities/moments/modes.ipynb
                - densities/moments/checked.ipynb
                - densities/moments/fit.ipynb
                - densities/moments/uncertain.ipynb
                - densities/moments/from_moments.ipynb
                - densities/moments/table.ipynb
                - densities/moments/bounds.ipynb
            - densities/brackets.ipynb
        - section: inference
          href: inference/index.md
          contents:
            - inference/functions.ipynb
            - inference/derivatives.ipynb
            - inference/diagnosis.ipynb
            - inference/ascent.ipynb
            - inference/likelihood_fit.ipynb
            - inference/search.ipynb
            - inference/likelihood.ipynb
            - inference/maxima.ipynb
            - inference/sampled.ipynb
        - section: tables
          href: tables/index.md
          contents:
            - tables/totals.ipynb
            - tables/seeds.ipynb
            - tables/matching.ipynb
            - tables/sum_rows.ipynb
            - tables/gras.ipynb
            - tables/incomplete.ipynb
            - tables/fit_table.ipynb
        - section: weighting
          href: weighting/index.md
          contents:
            - section: estimation
              contents:
                - weighting/estimation/designs.ipynb
                - weighting/estimation/estimates.ipynb
                - weighting/estimation/quantiles.ipynb
            - section: calibration
              contents:
                - weighting/calibration/survey.ipynb
                - weighting/calibration/households.ipynb
                - weighting/calibration/gaps.ipynb
                - weighting/calibration/population.ipynb
                - weighting/calibration/matching.ipynb
                - weighting/calibration/size.ipynb
                - weighting/calibration/fitting.ipynb
                - weighting/calibration/groups.ipynb
            - section: surveys
              contents:
                - weighting/surveys/linearisation.ipynb
                - weighting/surveys/domains.ipynb
                - weighting/surveys/replicates.ipynb
                - weighting/surveys/association.ipynb
                - weighting/surveys/banner.ipynb
                - weighting/surveys/raked.ipynb
                - weighting/surveys/rake.ipynb
            - section: studies
              contents:
                - weighting/studies/treatments.ipynb
                - weighting/studies/covariates.ipynb
                - weighting/studies/arms.ipynb
                - weighting/studies/reweighting.ipynb
                - weighting/studies/effects.ipynb
                - weighting/studies/balanced.ipynb
                - weighting/studies/balance.ipynb
        - section: pairwise
          href: pairwise/index.md
          contents:
            - pairwise/model.ipynb
            - pairwise/observations.ipynb
            - pairwise/exact.ipynb
            - pairwise/gibbs.ipynb
            - pairwise/pseudolikelihood.ipynb
            - pairwise/monte_carlo.ipynb
            - pairwise/result.ipynb
            - pairwise/fit.ipynb
        - section: kinetics
          href: kinetics/index.md
          contents:
            - kinetics/reactions.ipynb
            - kinetics/lattice.ipynb
            - kinetics/course.ipynb
            - kinetics/master.ipynb
            - kinetics/gillespie.ipynb
            - kinetics/moment_equations.ipynb
            - kinetics/summation.ipynb
            - kinetics/reach.ipynb
            - kinetics/closure.ipynb
            - kinetics/slack.ipynb
            - kinetics/closure_error.ipynb
            - kinetics/network.ipynb
        - section: control
          href: control/index.md
          contents:
            - control/process.ipynb
            - control/occupation.ipynb
            - control/policy.ipynb
            - control/planning.ipynb
            - control/accelerated.ipynb
            - control/solution.ipynb
            - control/mdp.ipynb
            - control/inventory.ipynb
        - section: display
          href: display/index.md
          contents:
            - display/reports.ipynb
            - display/style.ipynb
            - display/book.ipynb
            - display/widgets.ipynb
            - display/explore.ipynb
            - display/lessons.ipynb
            - display/race.ipynb
            - display/raking.ipynb
            - display/path.ipynb
            - display/temperature.ipynb
            - display/closing.ipynb
        - package.ipynb
