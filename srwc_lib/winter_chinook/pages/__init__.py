"""The figures and claims of the winter Chinook pages."""
