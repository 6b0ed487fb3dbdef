# The public names, by area. Each area has a page, which NAME.md.py writes.
solving:
  solve Solution check Diagnosis solve_batch Batch explore Step NamedArray
targets:
  Between Ball Noisy Observed
weighting:
  rake Raked balance Balanced Estimate fit_table TableFit
densities:
  from_moments from_stats from_samples solve_density multiplier_table Density JointDensity
smoothing:
  smoothing_plan density_smoothing_plan SmoothingPlan moment_bounds
likelihood:
  maximize_likelihood LikelihoodFit find_maxima Maxima Uncertainty Summary likelihood_ratio
  LikelihoodRatio
draws:
  solve_by_sampling SampledFit accept_reject metropolis Chains antithetic
reactions:
  Reaction ReactionNetwork TimeCourse SimulatedCourse MomentEquations
control:
  ConstrainedMDP inventory_model ControlSolution Policy Rollout
errors:
  MaxEntError InfeasibleError EmptyLevelError NoMaximumError ConvergenceError
  IdentificationError SeparationError SamplingError PrecisionError MaxEntWarning
  NearDependenceWarning PrecisionWarning RescaledWarning WeightWarning StartWarning
widgets:
  display.lessons.die_widget display.lessons.hull_widget display.lessons.newton_widget
  display.lessons.parallel_widget display.lessons.shape_widget display.lessons.noise_widget
  display.race.race_widget display.closing.closure_widget display.raking.limits_widget
