# Beyond Rupp et al. (2012): the whole range of forecast skill, with the fitted curves.
study: coho
title: Coho at every skill
grid:
  recruitment: [beverton_holt, ricker]
  forecast_skill: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1]
