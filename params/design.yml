# Two illustrative rules beside the published ones, under the 2017 model. notebooks/how_to_compare_rules runs it.
study: winter_chinook
base: ofarrell2017
title: Two new rules
report: false
rules:
  - 2018
  - SWR
  - 2
  - {name: steep, input: forecast, points: [[500, 0], [4000, 0.25]]}
  - {name: floor, input: spawners, points: [[500, 0.08], [4000, 0.16]]}
grid:
  juvenile_survival_autocorrelation: [0, 0.5]
  degree_days:                                              # both climates are our assumptions
    recent: [3, 2, 1, 61, 340, 313, 14, 1, 13, 3, 40, 366]
    more drought: {frequency: 0.125, length: 3}
