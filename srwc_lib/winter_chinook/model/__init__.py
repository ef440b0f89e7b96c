"""The equations, the rules, the year loop and the metrics. Nothing here reads a file or draws a chart."""
