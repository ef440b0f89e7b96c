# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# ## Results
#
# Five rules meet three climates, each with independent (ρ = 0) and autocorrelated (ρ = 0.5) juvenile survival. Rule
# 0 is no fishing; rules 1 and 2 are constant rates of 0.25 and 0.2. The climates are our assumptions.
# *Recent* resamples 2010 to 2021, of which a quarter were hot. *Cool* leaves those out. *More drought* makes
# three years in eight hot, three at a time.

# %% tags=["parameters"]
trials = 500

# %%
import pandas as pd

from srwc_lib import Results, design, load, run
from srwc_lib.display import show
from srwc_lib.winter_chinook.pages import figures

results, others, crossed = (
    run(load(f"../../params/{name}.yml", trials=trials)) for name in ("ofarrell2017", "forecasts2017", "crossed2017")
)
RISK, FISHING = "p_size_at_risk", "mean_realized_impact"
recent = results.where(degree_days="recent")


def at(metric, rule, climate="recent", rho=0.5, among=results):
    return among.estimate(metric, rule=rule, degree_days=climate, juvenile_survival_autocorrelation=rho)


def points(difference):
    return show.points(difference, 2)


# %% jupyter={"source_hidden": true}
design.show_scorecard(recent, "Recent temperatures", "Over a century.")

# %% jupyter={"source_hidden": true}
caption = "Trials that end with 2,500 fish or fewer in three runs. Compare down a panel for rules, across for climates."
show.figure(figures.bars(results, RISK, "Trials at risk", ".1%"), "Risk", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The realised rate. With ρ = 0.5, the 2018 rule's goes from {at(FISHING, 2018, "cool"):.3f} in the cool
    climate to {at(FISHING, 2018, "more drought"):.3f} with more drought."""
show.figure(figures.bars(results, FISHING), "Fishing", caption)

# %% jupyter={"source_hidden": true}
change = at("mean_escapement", 0, "more drought") / at("mean_escapement", 0, "cool") - 1
caption = f"The same step changes the unfished run by {change:+.0%}."
show.figure(figures.bars(results, "mean_escapement"), "Escapement", caption)

# %% [markdown]
# ### What did the forecast gain?
#
# The 2018 rule changed two things at once: the curve, and what the curve is applied to. To tell them apart we run
# each curve on each input. A count of fry reveals a hot summer in time to act, but says nothing about the ocean.
# Past runs do, though late.

# %% jupyter={"source_hidden": true}
design.show_scorecard(
    crossed.where(juvenile_survival_autocorrelation=0.5, degree_days="recent"),
    "The four cells",
    "With ρ = 0.5 and recent temperatures.",
)

# %%
pairs = {"SWR": ("SWR curve on the forecast", "SWR"), "2018": ("2018", "2018 curve on past runs")}
metrics = {"risk": RISK, "fishing": FISHING, "closed": "share_years_closed", "move": "mean_cap_change"}
effects = pd.DataFrame(
    {"scenario": f"ρ = {rho}, {climate}", "curve": curve}
    | {name: at(m, new, climate, rho, crossed) - at(m, old, climate, rho, crossed) for name, m in metrics.items()}
    for rho in (0, 0.5)
    for climate in ("recent", "more drought")
    for curve, (new, old) in pairs.items()
)

# %% jupyter={"source_hidden": true}
table = effects.assign(risk=100 * effects["risk"], closed=100 * effects["closed"])
table.columns = [
    "Scenario",
    "Curve",
    "Risk (points)",
    "Mean impact rate",
    "Years closed (points)",
    "Yearly move of the cap",
]
caption = "The forecast less past runs, on the same curve and the same centuries, with one standard error."
show.table(
    table,
    "The forecast's own effect",
    caption,
    dict(zip(table.columns[2:], ["+.2f", "+.4f", "+.1f", "+.3f"], strict=True)),
)

# %% jupyter={"source_hidden": true}
risk, fishing, move = (effects[name].map(lambda effect: effect.sign) for name in ("risk", "fishing", "move"))
safer = "; ".join(f"{row.scenario}, {row.curve} curve" for row in effects[risk < 0].itertuples())
show.say(f"""By two standard errors, the forecast raises risk in {(risk > 0).sum()} of these {len(effects)} cases and
    lowers it in {(risk < 0).sum()}{f" ({safer})" if safer else ""}. It lowers fishing in {(fishing < 0).sum()}, and
    makes the cap move more in {(move > 0).sum()}. It is better on both risk and fishing in
    {((risk < 0) & (fishing > 0)).sum()}. The forecast is a median of age-3 fish alone, so the same curve is not
    equally strict on both inputs: less risk with less fishing is not by itself a gain.""")

# %% [markdown]
# ### What would a perfect forecast be worth?

# %% jupyter={"source_hidden": true}
paper = recent.where(rule=2018).cases
paper = [({**labels, "forecast_method": "median"}, tables) for labels, tables in paper]
cases = sorted(paper + others.cases, key=lambda case: case[0]["juvenile_survival_autocorrelation"])
keys = ["rule", *others.grid]
by_method = Results(others.inputs, [({key: labels[key] for key in keys}, t) for labels, t in cases])
design.show_scorecard(by_method, "Forecasts", "The 2018 rule at recent temperatures, with three forecasts.")


# %% jupyter={"source_hidden": true}
def against_paper(metric, method):
    return others.estimate(metric, forecast_method=method, juvenile_survival_autocorrelation=0.5) - at(metric, 2018)


show.say(f"""With ρ = 0.5, knowing exactly how many fish are at sea would change risk by
    {points(against_paper(RISK, "perfect"))} points and the mean impact rate by
    {against_paper("mean_realized_impact", "perfect"):+.3f}. For scale, ending all fishing would change risk by
    {points(at(RISK, 0) - at(RISK, 2018))} points. A realistic error in the count of fry changes it by
    {points(against_paper(RISK, "noisy_count"))}.""")

# %% [markdown]
# ### How much do droughts matter beside the rule?

# %% jupyter={"source_hidden": true}
fished = [at(RISK, rule) for rule in (1, 2, "SWR", 2018)]
by_climate = {climate: at(RISK, 2018, climate) for climate in ("cool", "recent", "more drought")}
climate_effect, rule_effect = by_climate["more drought"] - by_climate["recent"], abs(fished[3] - fished[2])
show.say(f"""With ρ = 0.5 and the 2018 rule, risk is {by_climate["cool"]:.1%} in the cool climate,
    {by_climate["recent"]:.1%} in the recent one and {by_climate["more drought"]:.1%} with more drought. That last
    step is {points(climate_effect)} points, where SWR and the 2018 rule differ by {100 * rule_effect:.2f}. All four
    fishing rules lie between {min(fished):.1%} and {max(fished):.1%} in the recent climate. With more drought, risk
    is {at(RISK, 0, "more drought"):.1%} even without fishing.""")

# %% jupyter={"source_hidden": true}
autocorrelated = results.where(juvenile_survival_autocorrelation=0.5)
show.figure(
    figures.cap_classes(autocorrelated.where(rule=["SWR", 2018])), "Reductions", "Where the cap stands, with ρ = 0.5."
)
