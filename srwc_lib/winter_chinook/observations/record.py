"""The columns of a stock's record, which has a row a calendar year.

Fry, pre-smolts and degree days belong to the brood spawned in that year.
"""

LABELS = {  # as a briefing prints them
    "escapement": "Run (fish)",
    "hatchery_origin": "Hatchery-origin spawners (fish)",
    "females": "Females in the river (fish)",
    "fry": "Fry (fish)",
    "presmolts": "Hatchery release (fish)",
    "degree_days": "Summer heat (degree days)",
    "impact_rate": "Impact rate",
    "broodstock": "Broodstock (fish)",
    "fry_cv": "CV of the count of fry",
    "cap": "Cap",
    "forecast": "Official forecast (fish)",
    "jacks": "Jacks (fish)",
}
COUNTED = ["escapement", "hatchery_origin", "females", "fry", "jacks"]  # a row with none of these holds only inputs
