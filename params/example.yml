# A file to copy and change. Run it with:  srwc run params/example.yml --out my-results
# docs/parameter-files.md lists every key. The rule and the broodstock here are only illustrations.
study: winter_chinook
base: winship2012        # the values to start from; state only what differs
title: An example
report: false            # delete this line in your copy, and the report will give it pages
trials: 20000
years: 100
seed: 1

parameters:
  broodstock_target: 60

rules:
  - SWR                  # a published rule, by name
  - name: gentle ramp    # and one of your own
    input: spawners      # the geometric mean of the last `window` estimates
    points: [[0, 0], [500, 0.1], [4000, 0.2]]  # linear between, flat beyond; a repeated x is a step

grid:                    # each combination is a scenario, and every scenario runs every rule
  juvenile_survival_autocorrelation: [0, 0.5]
