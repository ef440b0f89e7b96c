# The F_MSY proxy of the Sacramento River Fall Chinook Work Group (2024). The base holds its 20 stocks and six groups.
study: reference_points
base: srwg2024
title: The 2024 proxy

# In a copy of this file, for `srwc report`, groups of your own replace the memo's.
# Each stock counts once, and so does the mean of each earlier group named.
# parameters:
#   stocks: my-stocks.csv    # leave this out to keep the memo's
#   groups:
#     - {name: Umpqua, stocks: [South Umpqua, North Umpqua spring, South Umpqua spring]}
#     - {name: Southern, stocks: [Rogue, Klamath, Elk], means_of: [Umpqua]}
