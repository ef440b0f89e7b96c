"""From executed notebooks to self-contained HTML pages."""
