"""Publishing notebooks as web pages and documents. Nothing here knows what the notebooks are about."""

import sys

# jsonschema, which Altair and nbformat import, spends over a second loading an optional checker of web addresses.
# Nothing here uses it, so a build and its kernels go without.
UNWANTED = "rfc3987_syntax"
sys.modules.setdefault(UNWANTED, None)  # type: ignore[arg-type]
