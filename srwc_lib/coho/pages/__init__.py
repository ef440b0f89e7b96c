"""The figures and claims of the coho page."""
