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
    points: [[1800, 0.1], [3600, 0.25]]
  - name: "Illustration: top of 0.25"
    input: spawners
    window: 1
    points: [[1200, 0], [2400, 0.25]]
  - name: "Illustration: top of 0.35"
    input: spawners
    window: 1
    points: [[4000, 0], [8000, 0.35]]

models:
  - standard                # twelve of them; `base` is the base case alone
  # - {name: No hatchery, parameters: {broodstock_target: 0}}
trials: 10000
