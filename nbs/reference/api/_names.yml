# The public names, by area. Each area has a page, which NAME.md.py writes.
solving:
  solve Solution check Diagnosis solve_path SolutionPath solve_measure Measure solve_batch Batch
  explore Step NamedArray
targets:
  Between Ball Noisy Observed
weighting:
  rake Raked Estimates Association Banner Replicates balance Balanced Estimate fit_table TableFit
densities:
  from_moments from_stats from_samples from_quantiles from_bins solve_density multiplier_table Density JointDensity
smoothing:
  smoothing_plan density_smoothing_plan SmoothingPlan moment_bounds
likelihood:
  maximize_likelihood LikelihoodFit find_maxima Maxima Uncertainty Summary likelihood_ratio
  LikelihoodRatio
draws:
  solve_by_sampling SampledFit accept_reject metropolis Chains antithetic
pairwise:
  fit_pairwise PairwiseFit
reactions:
  Reaction ReactionNetwork TimeCourse SimulatedCourse MomentEquations
control:
  ConstrainedMDP inventory_model ControlSolution Policy Rollout
errors:
  MaxEntError InfeasibleError EmptyLevelError NoMaximumError ConvergenceError
  IdentificationError SeparationError SamplingError PrecisionError MaxEntWarning
  NearDependenceWarning PrecisionWarning RescaledWarning WeightWarning StartWarning
method:
  method.dual.kl_divergence method.dual.log_sum_exp method.dual.gibbs method.dual.dual
  method.dual.deviations method.dual.covariance method.feasibility.orthogonalise
  method.feasibility.gram_schmidt method.feasibility.Orthogonalised
  method.feasibility.independent_features method.feasibility.is_certificate
  method.feasibility.first_tableau method.feasibility.pivots method.feasibility.Tableau
  method.feasibility.phase_one method.feasibility.Verdict method.newton.cholesky_factor
  method.newton.whiten method.newton.newton_step method.newton.vertex method.newton.line_search
  method.newton.damped method.newton.newton_path method.newton.Iterate method.newton.solve_dual
  method.quadrature.Rule method.quadrature.midpoint_rule method.quadrature.gauss_legendre_rule
  method.quadrature.whole_line_rule method.quadrature.fit_moments method.quadrature.density
  method.quadrature.moment_errors method.smoothing.Box method.smoothing.slater_constants
  method.smoothing.a_posteriori method.smoothing.bounds method.smoothing.fast_gradient
  method.smoothing.Smoothing method.smoothing.smoothing_for method.smoothing.smoothed_path
  method.smoothing.solve_smoothed
  method.likelihood.logit method.likelihood.logit_hessian method.likelihood.likelihood_path
  method.likelihood.positive_inverse method.likelihood.bhhh method.likelihood.dfp_update
  method.likelihood.bfgs_update method.likelihood.learner method.likelihood.covariances
  method.sampling.survival_levels method.sampling.effective_size method.sampling.accepts
  method.sampling.gibbs_sweep method.sampling.mirrored method.sampling.halton
  method.sampling.solve_from_draws method.closure.propensities method.closure.generator_matrix
  method.closure.closed_speed method.closure.close method.control.best_occupation
  method.control.smoothed_occupations
widgets:
  display.lessons.die_widget display.lessons.hull_widget display.lessons.newton_widget
  display.lessons.parallel_widget display.lessons.shape_widget display.lessons.noise_widget
  display.race.race_widget display.closing.closure_widget display.raking.limits_widget
  display.path.theta_widget display.temperature.temperature_widget
