"""The claim of Winship et al. (2012) about the real stock."""

from srwc_lib.display.claims import Claim
from srwc_lib.files import datasets
from srwc_lib.files.workspace import NEEDS_DATA, have_data
from srwc_lib.winter_chinook.observations import observed


def observed_claims() -> list[Claim]:
    """The memo's one statement about the real stock, which needs the public data."""
    large, reason = None, NEEDS_DATA
    if have_data(datasets.ESCAPEMENT):
        large = float((observed.escapement().loc[1970:2008] > 20_000).sum())
        reason = "We count GrandTab's Sacramento system total; the memo does not print its series."
    return [
        Claim("Results", "Years of 1970-2008 with an observed run over 20,000", "9", large, reason, kind="comparison")
    ]
