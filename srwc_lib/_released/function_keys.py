"""Only programs written against earlier releases import this. A case that uses a user's function is never saved."""

from typing import Any


class Unknowable(Exception):
    pass


def function_key(*values: Any) -> str | None:
    """None, which means that the function must be run afresh."""
    return None
