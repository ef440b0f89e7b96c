"""Figures from the Pacific Fishery Management Council that more than one study uses."""

# Postseason age-3 impact rates on winter Chinook south of Point Arena (PFMC 2022, Table II-2). We lack 2010's.
POSTSEASON_RATES = dict(enumerate([0.214, 0.233, 0.218, 0.103, 0.248, 0.172, 0.151, 0.178, 0, 0], 2000))
POSTSEASON_RATES |= {2011: 0.283, 2012: 0.126}
