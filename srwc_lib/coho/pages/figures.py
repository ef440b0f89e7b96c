"""The names, colours and axis that the charts of the coho evaluation share."""

from srwc_lib.display import charts
from srwc_lib.display.charts import x_axis

NAMES = {"beverton_holt": "Beverton-Holt", "ricker": "Ricker", "hockey_stick": "Hockey stick"}
CURVE = charts.colour("recruitment", {"Beverton-Holt": charts.BLUE, "Ricker": charts.RED})
SKILL = x_axis("forecast_skill", "Skill (1 is perfect)", ".2~f", zero=False, nice=False, padding=12)
STRATEGY_NAMES = {
    "A13a": "A13a: matrix",
    "A13b": "A13b: doubled matrix",
    "CE50": "CE50: low goal",
    "CE200": "CE200: high goal",
}
