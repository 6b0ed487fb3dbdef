# Paths are relative to nbs/, where nbdev finds this file through a link.
project:
  type: website
  output-dir: _docs
  render: ["**/*.ipynb", "**/*.md", "!assets/", "!reference/api/summary.md"]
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
      - {text: Tour, href: tour.ipynb}
      - {text: The method, href: method/00_entropy.ipynb}
      - {text: Guides, href: howto/rake.ipynb}
      - {text: API, href: reference/api.md}
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - text: Home
        href: index.ipynb
      - tour.ipynb
      - section: The method
        contents:
          - method/00_entropy.ipynb
          - method/01_dual.ipynb
          - method/02_feasibility.ipynb
          - method/03_newton.ipynb
          - method/04_quadrature.ipynb
          - method/05_smoothing.ipynb
      - section: Guides
        contents:
          - section: Weights and tables
            contents:
              - howto/rake.ipynb
              - howto/balance.ipynb
              - howto/tables.ipynb
              - howto/reweight.ipynb
              - howto/infeasible.ipynb
          - section: Densities and finance
            contents:
              - howto/density.ipynb
              - howto/options.ipynb
              - howto/views.ipynb
          - section: Models and dynamics
            contents:
              - howto/logit.ipynb
              - howto/reactions.ipynb
              - howto/inventory.ipynb
          - section: Size
            contents:
              - howto/large.ipynb
              - howto/cluster.ipynb
      - section: Further topics
        contents:
          - section: Densities
            contents:
              - continuous/moments.ipynb
              - continuous/existence.ipynb
              - continuous/grid.ipynb
              - continuous/quadrature.ipynb
              - continuous/adapt.ipynb
              - continuous/solve_density.ipynb
              - continuous/boxes.ipynb
          - section: Uncertain targets
            contents:
              - core/region.ipynb
              - core/proximal.ipynb
              - core/smoothed.ipynb
              - continuous/moment_bounds.ipynb
          - section: Raking and its standard errors
            contents:
              - core/margins.ipynb
              - core/limits.ipynb
              - apps/estimates.ipynb
              - apps/raked.ipynb
              - apps/balanced.ipynb
          - section: Maximum likelihood
            contents:
              - core/directions.ipynb
              - inference/likelihood.ipynb
              - inference/diagnosis.ipynb
              - inference/maxima.ipynb
              - core/information.ipynb
              - core/evidence.ipynb
          - section: Simulation
            contents:
              - continuous/sampling.ipynb
              - inference/sampled.ipynb
          - section: Moment closure
            contents:
              - apps/reactions.ipynb
              - apps/master.ipynb
              - apps/gillespie.ipynb
              - apps/moment_equations.ipynb
              - apps/closure.ipynb
              - apps/slack.ipynb
          - section: Constrained control
            contents:
              - apps/occupation.ipynb
              - apps/policy.ipynb
              - apps/planning.ipynb
              - apps/accelerated.ipynb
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
          - howto/benchmarks.ipynb
          - reference/contributing.ipynb
      - section: Annotated source
        contents:
          - section: core
            contents:
              - core/products.ipynb
              - core/independence.ipynb
              - core/feasibility.ipynb
              - core/certificate.ipynb
              - core/line_search.ipynb
              - core/minimise.ipynb
              - core/newton.ipynb
              - core/witness.ipynb
              - core/blocks.ipynb
              - core/vectors.ipynb
              - core/lazy.ipynb
              - core/states.ipynb
              - core/spread.ipynb
              - core/targets.ipynb
              - core/fit.ipynb
              - core/yardstick.ipynb
              - core/problem.ipynb
              - core/engine.ipynb
              - core/widest_wall.ipynb
              - core/active_set.ipynb
              - core/overlap.ipynb
              - core/region_engine.ipynb
              - core/pipeline.ipynb
              - core/wide_engine.ipynb
              - core/setting.ipynb
              - core/other_methods.ipynb
              - core/progress.ipynb
              - core/layouts.ipynb
              - core/margin_engine.ipynb
              - core/margin_conflict.ipynb
              - core/limited.ipynb
              - core/tracking.ipynb
              - core/containers.ipynb
              - core/table.ipynb
              - core/storage.ipynb
              - core/old_paths.ipynb
              - core/distributions.ipynb
              - core/inputs.ipynb
              - core/uncertain.ipynb
              - core/options.ipynb
              - core/labels.ipynb
              - core/errors.ipynb
              - core/cautions.ipynb
              - core/explain.ipynb
              - core/solution.ipynb
              - core/covariance.ipynb
              - core/formula.ipynb
              - core/request.ipynb
              - core/solve.ipynb
              - core/solve_batch.ipynb
              - core/sparse_states.ipynb
              - core/wide.ipynb
              - core/wide_face.ipynb
              - core/remote.ipynb
              - core/batch.ipynb
              - core/smoothing.ipynb
              - core/slater.ipynb
          - section: continuous
            contents:
              - continuous/axis.ipynb
              - continuous/window.ipynb
              - continuous/family.ipynb
              - continuous/nodes.ipynb
              - continuous/refusal.ipynb
              - continuous/cumulative.ipynb
              - continuous/average.ipynb
              - continuous/density_fit.ipynb
              - continuous/power_fit.ipynb
              - continuous/uncertain_moments.ipynb
              - continuous/from_moments.ipynb
              - continuous/joint.ipynb
              - continuous/sample_errors.ipynb
              - continuous/paper.ipynb
              - continuous/density.ipynb
              - continuous/smoothed_density.ipynb
          - section: inference
            contents:
              - inference/derivatives.ipynb
          - section: apps
            contents:
              - apps/levels.ipynb
              - apps/row_order.ipynb
              - apps/frames.ipynb
              - apps/sheets.ipynb
              - apps/totals.ipynb
              - apps/population.ipynb
              - apps/survey.ipynb
              - apps/rake.ipynb
              - apps/covariates.ipynb
              - apps/balance.ipynb
              - apps/seeds.ipynb
              - apps/tables.ipynb
              - apps/lattice.ipynb
              - apps/reach.ipynb
              - apps/course.ipynb
              - apps/closure_error.ipynb
              - apps/network.ipynb
              - apps/process.ipynb
              - apps/control_solution.ipynb
              - apps/control.ipynb
              - apps/inventory.ipynb
          - section: display
            contents:
              - display/style.ipynb
              - display/plots.ipynb
              - display/reports.ipynb
              - display/densities.ipynb
              - display/widgets.ipynb
              - display/explore.ipynb
              - display/lessons.ipynb
              - display/weights.ipynb
              - display/raking.ipynb
              - display/race.ipynb
              - display/formulas.ipynb
              - display/dynamics.ipynb
              - display/closing.ipynb
              - display/book.ipynb
          - package.ipynb
