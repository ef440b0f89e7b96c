"""Headline results for any winter Chinook experiment."""

from srwc_lib import show
from srwc_lib.results import Results
from srwc_lib.winter_chinook import figures


def overview(results: Results) -> None:
    show.metrics(results, figures.HEADLINES, "Performance", "Risk is by population size at the end of the run.")
    risk = figures.bars(results, "p_size_at_risk", "Trials at moderate or high risk", ".2%")
    show.figure(risk, "Risk", "Shorter bars are safer. Lines span two standard errors either way.")
