project:
  type: website
  output-dir: _docs

format:
  html:
    theme:
      light: cosmo
      dark: darkly
    toc: true

website:
  title: maxent_nb
  description: "Maximum-entropy distributions: a checked answer, or a proof that there is none."
  search: true
  sidebar:
    style: floating
    contents:
      - index.ipynb
      - section: How to
        contents:
          - howto/rake.ipynb
          - howto/balance.ipynb
          - howto/tables.ipynb
          - howto/reweight.ipynb
          - howto/infeasible.ipynb
          - howto/large.ipynb
          - howto/cluster.ipynb
          - howto/density.ipynb
          - howto/options.ipynb
          - howto/views.ipynb
          - howto/logit.ipynb
          - howto/reactions.ipynb
          - howto/inventory.ipynb
      - section: The method
        contents:
          - core/dual.ipynb
          - core/independence.ipynb
          - core/feasibility.ipynb
          - core/certificate.ipynb
          - core/line_search.ipynb
          - core/minimise.ipynb
          - core/newton.ipynb
          - core/witness.ipynb
      - section: Densities
        contents:
          - continuous/moments.ipynb
          - continuous/existence.ipynb
          - continuous/paper.ipynb
          - continuous/grid.ipynb
          - continuous/quadrature.ipynb
          - continuous/adapt.ipynb
          - continuous/density.ipynb
          - continuous/solve_density.ipynb
          - continuous/boxes.ipynb
      - section: Uncertain targets
        contents:
          - core/region.ipynb
          - core/proximal.ipynb
          - core/smoothing.ipynb
          - core/slater.ipynb
          - core/smoothed.ipynb
          - continuous/smoothed_density.ipynb
          - continuous/moment_bounds.ipynb
      - section: Surveys, studies and tables
        contents:
          - core/margins.ipynb
          - core/limits.ipynb
          - apps/estimates.ipynb
          - apps/raked.ipynb
          - apps/balanced.ipynb
      - section: Likelihood and draws
        contents:
          - core/directions.ipynb
          - inference/likelihood.ipynb
          - inference/diagnosis.ipynb
          - inference/maxima.ipynb
          - core/information.ipynb
          - core/evidence.ipynb
          - continuous/sampling.ipynb
          - inference/sampled.ipynb
      - section: Reactions and control
        contents:
          - apps/reactions.ipynb
          - apps/master.ipynb
          - apps/gillespie.ipynb
          - apps/moment_equations.ipynb
          - apps/closure.ipynb
          - apps/slack.ipynb
          - apps/occupation.ipynb
          - apps/policy.ipynb
          - apps/planning.ipynb
          - apps/accelerated.ipynb
      - section: At every size
        contents:
          - core/sparse_states.ipynb
          - core/wide.ipynb
          - core/wide_face.ipynb
          - core/remote.ipynb
          - core/batch.ipynb
      - section: Reference
        contents:
          - reference/api.md
          - reference/limits.md
          - reference/papers.md
          - reference/notation.md
          - reference/departures.md
          - howto/benchmarks.ipynb
          - reference/contributing.ipynb
      - section: Inside the solver
        contents:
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
          - inference/derivatives.ipynb
          - core/progress.ipynb
      - section: Inside the densities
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
      - section: Inside the jobs
        contents:
          - core/layouts.ipynb
          - core/margin_engine.ipynb
          - core/margin_conflict.ipynb
          - core/limited.ipynb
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
      - section: Inside reactions and control
        contents:
          - apps/lattice.ipynb
          - core/tracking.ipynb
          - apps/reach.ipynb
          - apps/course.ipynb
          - apps/closure_error.ipynb
          - apps/network.ipynb
          - apps/process.ipynb
          - apps/control_solution.ipynb
          - apps/control.ipynb
          - apps/inventory.ipynb
      - section: Input and output
        contents:
          - core/containers.ipynb
          - core/table.ipynb
          - core/storage.ipynb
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
          - package.ipynb
      - section: Display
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
