# A briefing. Copy this file, change it, and run:  srwc briefing my-briefing.yml --out my-briefing
# docs/briefing.md lists every key. This copy makes the report's pages on today's stock and on choosing a rule.
title: "Sacramento winter Chinook: the outlook and some illustrative rules"
# author: Your team           # these five are optional
# date: 2027-02-20
# agenda_item: C.3.a
# logo: logo.png
# remarks: remarks.md         # your own words, which follow the first page
# previous: ../2026/briefing  # the folder that last year's briefing wrote
record: public
# updates: new-counts.csv   # a table of newer or corrected values, in the same folder as this file
in_force: 2018

# The three rules after the first are our illustrations, and nobody's proposals. They span the trade-off that the
# report's last page finds: a higher top removes more risk at a similar mean impact rate, but limits more seasons.
rules:
  - 0                       # no fishing
  - name: "Illustration: floor of 0.1"
    input: lower            # the lower of the forecast and the past runs
    window: 1               # the past runs are here the last one alone
    points: [[2200, 0.1], [4400, 0.25]]
  - name: "Illustration: top of 0.25"
    input: spawners
    window: 1
    points: [[1700, 0], [3400, 0.25]]
  - name: "Illustration: top of 0.35"
    input: spawners
    window: 1
    points: [[4000, 0], [8000, 0.35]]

models:
  - standard                # twelve of them; `base` is the base case alone
  # - {name: No hatchery, parameters: {broodstock_target: 0}}

# The review. These objectives, candidates and stresses are illustrations too, and nobody's proposals.
# Delete the three keys for a shorter, quicker briefing.
objectives:                 # each must hold under every model
  risk: {at_most: in_force}
  closures: {at_most: 0.05}
  cap_change: {at_most: 0.04}
  impact_rate: {at_least: 0.1}
candidates:                 # every combination is a rule
  signal: [forecast, last_run, three_runs, lower]
  floor: [0, 0.1]
  top: [0.2, 0.25]
  ramp: [[1200, 2400], [2500, 5000]]
stresses:
  - standard                # nine of them, each tried on the base case
  # - {name: Poor ocean and high forecasts, parameters: {survival_multiplier: 0.7, forecast_bias: 2}}

trials: 10000
