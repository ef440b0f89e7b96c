"""From a page to its PDF, Word and Excel files."""
