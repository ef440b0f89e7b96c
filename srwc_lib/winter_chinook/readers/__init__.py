"""Users' gauges, counts, records and updates, with their checks."""
