"""From a parameter file to checked cases, and from those to saved tables."""
