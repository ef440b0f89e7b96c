"""Users' tables and YAML, as people save them. `docs/data-files.md` has the rules."""
