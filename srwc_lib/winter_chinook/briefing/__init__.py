"""The numbers behind a briefing. Its sentences and figures are in the notebooks of `6_today` and `7_design`."""

from srwc_lib.winter_chinook.briefing import review
from srwc_lib.winter_chinook.briefing.briefing import Briefing
from srwc_lib.winter_chinook.briefing.hindsight import Hindsight
from srwc_lib.winter_chinook.briefing.loading import load_briefing, standard_briefing
from srwc_lib.winter_chinook.briefing.previous import Previous

__all__ = ["Briefing", "Hindsight", "Previous", "load_briefing", "review", "standard_briefing"]
