"""The numbers of the 2024 memo."""

from srwc_lib.display.claims import Claim
from srwc_lib.engine.results import Results
from srwc_lib.reference_points import ricker
from srwc_lib.reference_points.memo import GRAYS_HARBOR

PROXIES = {
    "Klamath and Rogue": ("0.58", "0.58"),
    "Oregon Coast fall": ("0.66",),
    "Oregon Coast, all runs": ("0.66",),
    "With the Oregon mean": ("0.61", "0.61"),
    "With the Columbia too": ("0.64", "0.62"),
    "All but spring runs, singly": ("0.66", "0.68"),
}


def text_claims(results: Results) -> list[Claim]:
    """The numbers in the memo's text and footnotes."""
    groups, stocks = results.table("proxies"), results.table("stocks")
    claims = []
    for group, printed in PROXIES.items():
        ours = groups[groups["group"] == group]
        for average, published in zip(("mean", "median"), printed, strict=False):
            reason = "Your groups or stocks are not the memo's."
            claims.append(Claim("Proxies", f"{group}: {average}", published, ours[average].tolist(), reason))

    gap = (stocks["y_msy"] / stocks["r_msy"] - stocks["s_ratio"]).abs().max()
    name = "Largest gap between Y/R at MSY and S_MSY/S_MP"
    claims.append(Claim("Table 1", name, "< 0.00000001", gap, kind="check", words="equal"))

    for river, published in {"Chehalis": "0.66", "Humptulips": "0.63"}.items():
        rate = float(ricker.f_msy(GRAYS_HARBOR[river]))
        claims.append(Claim("Footnote 7", f"F_MSY of the {river}", published, rate, kind="check"))

    reason = "Needs the posterior of Confer and Falcy."
    claims.append(Claim("Text", "Posterior mean F_MSY of the Rogue", "0.54", None, reason))
    reason = "Needs the 20 older estimates, which the memo does not print."
    claims.append(Claim("Text", "The earlier proxy", "0.78", None, reason))
    return claims
