"""What notebooks show: prose, source, charts, tables and claims."""
