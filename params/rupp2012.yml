# The experiment of Rupp, Wainwright and Lawson (2012): 4 strategies, 4 skills, 2 curves and 10 parameter sets.
study: coho
base: rupp2012
title: The value of a coho forecast
trials: 500
years: 60
seed: 1

parameters:
  # residual_sd: 0.6   # not printed; by default our estimates for each curve, and 0.6 in the south
  harvest_matrix:      # Table 5. Columns: Extremely low, Low, Medium and High survival
    - [0.08, 0.15, 0.30, 0.45]   # High status of the parents
    - [0.08, 0.15, 0.20, 0.38]   # Medium
    - [0.08, 0.15, 0.15, 0.25]   # Low
    - [0.08, 0.11, 0.11, 0.11]   # Very low
    - [0.08, 0.08, 0.08, 0.08]   # Critical
  survival_classes: [0.011, 0.044, 0.103]
  seeding_classes: [0.19, 0.5, 0.75]              # Table 6
  full_seeding: [21700, 55000, 50000, 5400]       # north to south
  critical_spawners: [3596, 4652, 6740, 648]

rules: [A13a, A13b, CE50, CE200]   # or, say, {name: CE100, escapement_goal: 100000}

grid:
  recruitment: [beverton_holt, ricker]
  parameter_set: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]   # 0 is the paper's fit; the rest are our draws within its ranges
  forecast_skill: [1, 0.9, 0.75, 0.5]
