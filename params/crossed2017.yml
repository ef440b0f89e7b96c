# The two adopted curves, each on both inputs, to tell what the curve does from what the forecast does.
study: winter_chinook
base: ofarrell2017
title: Curves and inputs crossed
rules:
  - SWR
  - {name: SWR curve on the forecast, input: forecast, points: [[500, 0], [500, 0.1], [4000, 0.2]], max_realized: 0.35}
  - {name: 2018 curve on past runs, input: spawners, points: [[0, 0], [500, 0.1], [3000, 0.2]], max_realized: 0.35}
  - 2018
grid:
  juvenile_survival_autocorrelation: [0, 0.5]
  degree_days:                                              # both climates are our assumptions
    recent: [3, 2, 1, 61, 340, 313, 14, 1, 13, 3, 40, 366]
    more drought: {frequency: 0.125, length: 3}
