# The model of O'Farrell (2017). Its companion report's nine rules and its temperature scenarios were not
# available, so these rules are the published ones that we know, and the three climates are our own assumptions.
study: winter_chinook
base: ofarrell2017
title: The 2017 model
trials: 20000
years: 100
seed: 1
rules: [0, 1, 2, SWR, 2018]
grid:
  juvenile_survival_autocorrelation: [0, 0.5]
  degree_days:
    cool: [3, 2, 1, 61, 14, 1, 13, 3, 40]                     # 2010 to 2021 without the three hot years
    recent: [3, 2, 1, 61, 340, 313, 14, 1, 13, 3, 40, 366]    # 2010 to 2021, our own calculation
    more drought: {frequency: 0.125, length: 3, severity: [340, 313, 366]}  # three hot years in eight, together
