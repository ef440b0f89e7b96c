# The 2018 rule with a worse and a better forecast than that of O'Farrell (2017), at recent temperatures.
study: winter_chinook
base: ofarrell2017
title: Other forecasts
rules: [2018]
grid:
  juvenile_survival_autocorrelation: [0, 0.5]
  forecast_method: [noisy_count, perfect]
