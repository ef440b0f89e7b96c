"""The numbers in the Results and Discussion of Winship et al. (2012), and the metrics that answer them."""

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display.claims import Claim, with_their_error
from srwc_lib.engine.results import Results
from srwc_lib.files import datasets
from srwc_lib.files.workspace import NEEDS_DATA, have_data
from srwc_lib.winter_chinook.observations import observed

THEIR_TRIALS = 20_000
WINDOWS, BOTH = (1, 3, 5), (0, 0.5)


def memo_claims(results: Results) -> list[Claim]:
    """`results` must hold rules 0 to 5 at each window and autocorrelation of the memo."""

    def m(metric: str, rules: str, rho: object = BOTH, window: object = WINDOWS) -> list[Estimate]:
        return results.estimates(metric, rule=list(rules), juvenile_survival_autocorrelation=rho, window=window)

    def spread(metric: str, rules: str) -> list[Estimate]:
        groups = [m(metric, rules, rho, window) for rho in BOTH for window in WINDOWS]
        return [max(group) - min(group) for group in groups]

    def over(tops: list[Estimate], bottoms: list[Estimate]) -> list[Estimate]:
        return [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]

    def rest(shares: list[Estimate]) -> list[Estimate]:
        return [1 - share for share in shares]

    sample = results.table("sample")["escapement"]
    size, escapement, risk = "final_population", "mean_escapement", "p_size_at_risk"
    hatchery, large = "hatchery_year_share", "p_escapement_over_20000"
    one_year, long = "share_runs_1_year", "share_runs_over_5_years"
    declining = [1 - a - b for a, b in zip(m("p_stable_over_500", "0"), m("p_stable_500_or_less", "0"), strict=True)]
    risk_cut = [1 - share / m(risk, "1", 0.5, 3)[0] for share in m(risk, "345", 0.5, 3)]
    reduced = m("share_years_reduced", "3", 0.5, 3)[0]
    claims = [
        Claim("Figs 4-5", "Largest escapement among the plotted trials", "> 50,000", sample.max(), kind="check"),
        Claim("Figs 4-5", "Mean escapement, rule 0", "23,000 to 24,000", m(escapement, "0"), unit=1000),
        Claim("Figs 4-5", "Mean escapement, rule 1", "10,000", m(escapement, "1"), unit=1000),
        Claim("Figs 4-5", "Mean escapement, rules 2-5", "13,000", m(escapement, "2345"), unit=1000),
        Claim("Figs 4-5", "Spread of mean escapement among rules 2-5", "< 1,000", spread(escapement, "2345")),
        Claim(
            "Figs 6-7",
            "Final population over mean escapement",
            "3",
            over(m(size, "012345"), m(escapement, "012345")),
            kind="check",
        ),
        Claim(
            "Figs 6-7",
            "Trials that end below the mean population",
            "> 50%",
            _below_mean(results),
            kind="check",
        ),
        Claim("Figs 6-7", "Final population lost under rule 1", "> 50%", rest(over(m(size, "1"), m(size, "0")))),
        Claim("Fig 9", "High size risk at worst (rule 1, ρ = 0.5)", "1%", m("p_size_high", "1", 0.5)),
        Claim("Fig 9", "Moderate size risk at worst (rule 1, ρ = 0.5)", "9%", m("p_size_moderate", "1", 0.5)),
        Claim("Figs 8-11", "Spread of size risk among rules 3-5", "≤ 1%", spread(risk, "345")),
        Claim("Figs 12-13", "Trials that end in decline, rule 0", "50%", declining, unit=5),
        Claim("Fig 15", "High catastrophe risk", "≤ 2%", m("p_catastrophe_high", "012345")),
        Claim("Figs 14-15", "Moderate catastrophe risk", "≤ 50%", m("p_catastrophe_moderate", "012345")),
        Claim("Fig 16", "Years over 10% hatchery fish, rule 0, ρ = 0", "0.1", m(hatchery, "0", 0)),
        Claim("Fig 16", "Years over 10% hatchery fish, rule 1, ρ = 0", "0.4", m(hatchery, "1", 0)),
        Claim("Fig 16", "Years over 10% hatchery fish, rules 2-5, ρ = 0", "0.3", m(hatchery, "2345", 0)),
        Claim("Fig 17", "Years over 10% hatchery fish, rule 1, ρ = 0.5", "0.5", m(hatchery, "1", 0.5)),
        Claim("Figs 18-21", "Escapement over 20,000, rule 0", "38 to 42%", m(large, "0")),
        Claim("Figs 18-21", "Escapement over 20,000, rule 1", "13 to 15%", m(large, "1")),
        Claim("Figs 18-21", "Escapement over 20,000, rules 2-5", "18 to 21%", m(large, "2345")),
        Claim(
            "Figs 22-23",
            "Years at the full cap, rules 3-5",
            "> 50%",
            m("share_years_full", "345"),
            kind="check",
            words="the majority",
        ),
        Claim("Fig 26", "Reductions of one year, T = 1, ρ = 0", "> 80%", m(one_year, "345", 0, 1)),
        Claim("Fig 26", "Reductions of five years or less, T = 1, ρ = 0", "> 99%", rest(m(long, "345", 0, 1))),
        Claim(
            "Fig 26", "Reductions of two years or more, T = 3 or 5, ρ = 0", "> 50%", rest(m(one_year, "345", 0, (3, 5)))
        ),
        Claim("Fig 26", "Reductions over five years, T = 3 or 5, ρ = 0", "9 to 17%", m(long, "345", 0, (3, 5))),
        Claim("Fig 27", "Reductions over one year, T = 1, ρ = 0.5", "38 to 39%", rest(m(one_year, "345", 0.5, 1))),
        Claim(
            "Fig 27",
            "Reductions of two years or more, T = 3 or 5, ρ = 0.5",
            "75 to 82%",
            rest(m(one_year, "345", 0.5, (3, 5))),
        ),
        Claim("Fig 27", "Reductions over five years, T = 3 or 5, ρ = 0.5", "30 to 38%", m(long, "345", 0.5, (3, 5))),
        Claim(
            "Figs 28-29",
            "Realised rates between 0.1 and 0.4, rule 1",
            "> 50%",
            m("share_realized_10_to_40", "1"),
            kind="check",
            words="the bulk",
        ),
        Claim("Discussion", "Moderate size risk, rules 3-5, ρ = 0.5", "4 to 5%", m("p_size_moderate", "345", 0.5, 3)),
        Claim("Discussion", "High size risk, rules 3-5, ρ = 0.5", "< 1%", m("p_size_high", "345", 0.5, 3)),
        Claim("Discussion", "Moderate or high size risk, rules 3-5, ρ = 0", "< 1%", m(risk, "345", 0, 3)),
        Claim("Discussion", "Risk removed by rules 3-5 against rule 1, ρ = 0.5", "> 50%", risk_cut),
        Claim("Discussion", "Moderate or high size risk, rule 0, ρ = 0.5", "1%", m(risk, "0", 0.5, 3)),
        Claim(
            "Discussion",
            "Years with a reduced cap, rules 3-5, ρ = 0.5",
            "7 to 9%",
            m("share_years_reduced", "345", 0.5, 3),
        ),
        Claim("Discussion", "Years with rule 3 at 0.1, ρ = 0", "1%", m("share_years_at_10", "3", 0, 3)),
        Claim(
            "Discussion",
            "Years with rule 3 at 0.1, ρ = 0.5",
            "9%",
            m("share_years_at_10", "3", 0.5, 3),
            f"Cause unknown. The memo's figure is nearer the share of years with any reduction ({reduced:.1%} here), "
            "which the same paragraph puts at 7 to 9%.",
        ),
        Claim("Discussion", "Years closed by rule 5, ρ = 0", "< 1%", m("share_years_closed", "5", 0, 3)),
        Claim("Discussion", "Years closed by rule 5, ρ = 0.5", "5%", m("share_years_closed", "5", 0.5, 3)),
    ]
    return [with_their_error(claim, results.inputs["trials"], THEIR_TRIALS) for claim in claims]


def observed_claims() -> list[Claim]:
    large, reason = None, NEEDS_DATA
    if have_data(datasets.ESCAPEMENT):
        large = float((observed.escapement().loc[1970:2008] > 20_000).sum())
        reason = "We count GrandTab's Sacramento system total; the memo does not print its series."
    return [
        Claim("Results", "Years of 1970-2008 with an observed run over 20,000", "9", large, reason, kind="comparison")
    ]


def _below_mean(results: Results) -> list[Estimate]:
    """A lower bound, since it counts only histogram bins that lie wholly below the mean."""
    shares = []
    for (_, tables), mean in zip(results.cases, results.estimates("final_population"), strict=True):
        bins = tables["distributions"].query("quantity == 'final_population'")
        share = bins["share"][bins["high"] <= mean.value].sum()
        shares.append(Estimate.proportion(share, results.inputs["trials"]))
    return shares
