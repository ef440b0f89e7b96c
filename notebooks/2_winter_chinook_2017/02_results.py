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
# Five rules meet three climates, each with independent (ρ = 0) and streaky (ρ = 0.5) juvenile survival. Rule
# 0 is no fishing; rules 1 and 2 are constant rates of 0.25 and 0.2. The climates are our assumptions.
# *Recent* resamples 2010 to 2021, of which a quarter were hot. *Cool* leaves those out. *More drought* makes
# three years in eight hot, three at a time.

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import load, run
from srwc_lib.display import show
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.pages import figures

results = run(load("../../params/ofarrell2017.yml", trials=trials))
others = run(load("../../params/forecasts2017.yml", trials=trials))
RISK = "p_size_at_risk"


def at(metric, rule, climate="recent", rho=0.5):
    return results.estimate(metric, rule=rule, degree_days=climate, juvenile_survival_autocorrelation=rho)


def points(difference):
    return (100 * difference).with_error("+.2f")


# %%
recent = results.where(degree_days="recent")
show.metrics(recent, figures.HEADLINES, "Recent temperatures", "Risk is by population size at the end of a century.")

# %%
caption = "Trials that end with 2,500 fish or fewer in three runs. Compare down a panel for rules, across for climates."
show.figure(figures.bars(results, RISK, "Trials at risk", ".1%"), "Risk", caption)
caption = "The realised rate. The two sliding rules give up more fishing as the climate worsens."
show.figure(figures.bars(results, "mean_realized_impact"), "Fishing", caption)
show.figure(figures.bars(results, "mean_escapement"), "Escapement", "Hot summers shrink the run under every rule.")

# %% [markdown]
# ### What did the forecast gain and cost?
#
# Differences are between the same simulated centuries, with one standard error.

# %%
for rho, survival in [(0, "independent years"), (0.5, "streaks")]:
    old, new = (
        {m: at(m, rule, rho=rho) for m in [RISK, *figures.HEADLINES, "share_years_closed"]} for rule in ("SWR", 2018)
    )
    show.say(f"""**With {survival}** and recent temperatures, moving from SWR to the 2018 rule takes risk from
    {old[RISK]:.1%} to {new[RISK]:.1%} ({points(new[RISK] - old[RISK])} points), and the mean impact rate from
    {old["mean_realized_impact"]:.3f} to {new["mean_realized_impact"]:.3f}. The cap is cut in
    {new["share_years_reduced"]:.0%} of years, against {old["share_years_reduced"]:.0%}. The fishery is closed in
    {new["share_years_closed"]:.1%} of years, against {old["share_years_closed"]:.1%}.""")

# %% [markdown]
# The gain is fewer cutbacks and almost no closures. The cost is some protection, most of all when survival is
# streaky. A count of fry reveals a hot summer in time to act, but says nothing about the ocean; past runs do,
# though late. Part of the difference is simply that the 2018 rule is the more lenient curve.
#
# ### What would a perfect forecast be worth?
#
# A modest fall in risk, paid for with a little fishing. Counting fry better would be worth almost nothing.

# %%
paper = recent.where(rule=2018).cases
paper = [({**labels, "forecast_method": "median"}, tables) for labels, tables in paper]
cases = sorted(paper + others.cases, key=lambda case: case[0]["juvenile_survival_autocorrelation"])
keys = ["rule", *others.grid]
by_method = Results(others.inputs, [({key: labels[key] for key in keys}, t) for labels, t in cases])
columns = {RISK: ("At risk", ".2%")} | {
    m: figures.HEADLINES[m] for m in ("share_years_reduced", "mean_realized_impact")
}
show.metrics(by_method, columns, "Forecasts", "The 2018 rule at recent temperatures, with three forecasts.")


# %%
def against_paper(metric, method):
    return others.estimate(metric, forecast_method=method, juvenile_survival_autocorrelation=0.5) - at(metric, 2018)


show.say(f"""With streaks, knowing exactly how many fish are at sea would change risk by
    {points(against_paper(RISK, "perfect"))} points and the mean impact rate by
    {against_paper("mean_realized_impact", "perfect"):+.3f}. For scale, ending all fishing would change risk by
    {points(at(RISK, 0) - at(RISK, 2018))} points. A realistic error in the count of fry changes it by
    {points(against_paper(RISK, "noisy_count"))}.""")

# %% [markdown]
# ### How much do droughts matter beside the rule?
#
# More than any choice among the rules that have been in force.

# %%
fished = [at(RISK, rule) for rule in (1, 2, "SWR", 2018)]
by_climate = {climate: at(RISK, 2018, climate) for climate in ("cool", "recent", "more drought")}
climate_effect, rule_effect = by_climate["more drought"] - by_climate["recent"], abs(fished[3] - fished[2])
show.say(f"""With streaks and the 2018 rule, risk is {by_climate["cool"]:.1%} in the cool climate,
    {by_climate["recent"]:.1%} in the recent one and {by_climate["more drought"]:.1%} with more drought. That last step
    is {points(climate_effect)} points, where SWR and the 2018 rule differ by {100 * rule_effect:.2f}. All four fishing
    rules lie between {min(fished):.1%} and {max(fished):.1%} in the recent climate. With more drought, risk is
    {at(RISK, 0, "more drought"):.1%} even without fishing.""")

# %%
streaky = results.where(juvenile_survival_autocorrelation=0.5)
caption = "Where the cap stands, with streaks. SWR closes the fishery when the 2018 rule would only narrow it."
show.figure(figures.cap_classes(streaky.where(rule=["SWR", 2018])), "Cutbacks", caption)
