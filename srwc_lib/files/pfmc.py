"""Figures from the Pacific Fishery Management Council that more than one study uses."""

from srwc_lib.files import published

# Postseason age-3 impact rates on winter Chinook south of Point Arena, as far as the hindcast goes. We lack 2010's.
POSTSEASON_RATES = published.by_year("impact_rate", up_to=2012)
