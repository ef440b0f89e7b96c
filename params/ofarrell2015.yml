# The hindcast of O'Farrell and Satterthwaite (2015), on the public data.
study: hindcast
base: ofarrell2015
title: The hindcast
trials: 20000   # bootstrap replicates
seed: 1
inputs: public
needs: [data]   # without which the report leaves this file out

# For tables of your own (docs/data-files.md), copy this file and give the copy to `srwc report`. Any of the three may be `public`:
# inputs: {effort: effort.csv, contact_rates: rates.csv, regulations: regulations.csv}
# To try a proposed season against a cap:
# parameters: {season: proposal.csv, cap: 0.157}
