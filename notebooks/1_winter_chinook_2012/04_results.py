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
# The figures come in pairs: first with independent years (ρ = 0), then with autocorrelated ones (ρ = 0.5). The
# memo's scenarios a, b and c are the panels T = 1, 3 and 5. They serve for its Figures A.4 to A.29 too, which add
# SWR at T = 3; we show it at every T. Point at a mark for its value.

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import load, run
from srwc_lib.display import show
from srwc_lib.display.charts import y_axis
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.winter_chinook.pages import figures

results = run(load("../../params/winship2012.yml", trials=trials))
plain, linked = (results.where(juvenile_survival_autocorrelation=rho) for rho in (0, 0.5))
sliding, RISK, RUN, LARGE = ["3", "4", "5", "SWR"], "p_size_at_risk", "mean_escapement", "p_escapement_over_20000"


def at(scenarios, metric, rule, window=3):
    return scenarios.estimate(metric, rule=rule, window=window)


def span(scenarios, metric, format=".0%", **only):
    values = scenarios.estimates(metric, **only)
    return f"{min(values):{format}} to {max(values):{format}}"


# %% [markdown]
# ### Escapement

# %% jupyter={"source_hidden": true}
show.say(f"""With independent years the run averages {at(plain, RUN, 0):,.0f} fish under rule 0,
    {at(plain, RUN, 1):,.0f} under rule 1 and {at(plain, RUN, 2):,.0f} under rule 2. Rule 5 changes that by
    {at(plain, RUN, 5) - at(plain, RUN, 2):+,.0f}, or by {at(linked, RUN, 5) - at(linked, RUN, 2):+,.0f} with
    autocorrelation.""")

# %% jupyter={"source_hidden": true}
caption = """Escapement with ρ = 0 and T = 3, on a logarithmic scale. Grey: a hundred trials. Black: one of them.
    Colour: the mean of all. The black lines rise and fall together because every rule meets the same environment."""
show.figure(figures.trajectories(plain.where(window=3)), "Figure 4", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The same with ρ = 0.5. Rule 2's mean changes by {at(linked, RUN, 2) / at(plain, RUN, 2) - 1:+.0%};
    compare the spread."""
show.figure(figures.trajectories(linked.where(window=3)), "Figure 5", caption)

# %% jupyter={"source_hidden": true}
size = y_axis("y", "Final population size (fish)", type="symlog", constant=100, domain=[0, 2e6])
caption = """The last three runs, summed, with ρ = 0. Width shows how many trials end there, and a black line is the
    mean. At or below the dashes, risk is moderate or high."""
show.figure(figures.distributions(plain, "final_population", "final_population", size, ",.0f"), "Figure 6", caption)

# %% jupyter={"source_hidden": true}
caption = "The same with ρ = 0.5. The lower tail is where the risk lies."
show.figure(figures.distributions(linked, "final_population", "final_population", size, ",.0f"), "Figure 7", caption)

# %% [markdown]
# ### Risk by population size

# %% jupyter={"source_hidden": true}
show.say(f"""With independent years rule 1 leaves {at(plain, RISK, 1):.1%} of trials at moderate or high risk. With
    autocorrelation it leaves {at(linked, "p_size_moderate", 1):.1%} at moderate and
    {at(linked, "p_size_high", 1):.1%} at high risk. Moving from rule 2 to rule 3 then changes the total by
    {show.points(at(linked, RISK, 3) - at(linked, RISK, 2), 2)} percentage points, and from rule 3 to rule 5 by
    {show.points(at(linked, RISK, 5) - at(linked, RISK, 3), 2)}.""")

# %% jupyter={"source_hidden": true}
caption = f"""Risk by final population size, with ρ = 0. Mind the scale: {span(plain, "p_size_low", ".1%")} of trials
    are at low risk."""
show.figure(figures.risk_classes(plain, "size"), "Figure 8", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The same with ρ = 0.5, on another scale. Risk is {span(linked, RISK, ".1%", rule=3)} across rule 3's
    windows, and {span(linked, RISK, ".1%", rule=[2, 3, 4, 5], window=3)} across rules 2 to 5."""
show.figure(figures.risk_classes(linked, "size"), "Figure 9", caption)

# %% jupyter={"source_hidden": true}
caption = "The share of trials with a population of 2,500 or fewer, year by year, with ρ = 0. All trials begin alike."
show.figure(figures.over_time(plain, RISK), "Figure 10", caption)

# %% jupyter={"source_hidden": true}
show.figure(figures.over_time(linked, RISK), "Figure 11", "The same with ρ = 0.5.")

# %% [markdown]
# ### Decline and catastrophe
#
# A stock that wanders about a steady level is going down about half the time, however lightly it is fished. So
# read these two criteria beside rule 0.

# %% jupyter={"source_hidden": true}
falling = at(linked, "p_fast_decline_over_500", 0) + at(linked, "p_fast_decline_500_or_less", 0)
show.say(f"""With autocorrelation, the run is falling by a tenth or more a year in {falling:.0%} of trials under rule
    0. The model has no catastrophes, yet ordinary bad luck halves the population within a generation in
    {1 - at(linked, "p_catastrophe_low", 0):.0%} of trials under rule 0 and
    {1 - at(linked, "p_catastrophe_low", 1):.0%} under rule 1.""")

# %% jupyter={"source_hidden": true}
caption = "The decline criterion with ρ = 0. Warm colours mark a recent run of 500 or fewer."
show.figure(figures.decline_classes(plain), "Figure 12", caption)

# %% jupyter={"source_hidden": true}
caption = "The same with ρ = 0.5. A bar falls short of 100% where a run of zero leaves the trend undefined."
show.figure(figures.decline_classes(linked), "Figure 13", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The catastrophe criterion with ρ = 0. Moderate risk is {span(plain, "p_catastrophe_moderate")} across
    the rules."""
show.figure(figures.risk_classes(plain, "catastrophe"), "Figure 14", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The same with ρ = 0.5. Falls of 90% come in {span(linked, "p_catastrophe_high", ".1%")} of trials,
    against {span(plain, "p_catastrophe_high", ".1%")}."""
show.figure(figures.risk_classes(linked, "catastrophe"), "Figure 15", caption)

# %% [markdown]
# ### Hatchery influence

# %% jupyter={"source_hidden": true}
HATCHERY = "hatchery_year_share"
show.say(f"""The hatchery aims at the same release in every year, so whatever shrinks the natural stock raises the
    hatchery's share. With independent years that share passes a tenth in {at(plain, HATCHERY, 0):.0%} of years under
    rule 0, {at(plain, HATCHERY, 2):.0%} under rule 2 and {at(plain, HATCHERY, 1):.0%} under rule 1.""")

# %% jupyter={"source_hidden": true}
years = y_axis("y", "Years with over 10% hatchery fish", ".0%", domain=[0, 1])
caption = """The share of years 30 to 100 in which hatchery fish exceed a tenth of the run, across trials, with ρ = 0.
    Black lines are means."""
show.figure(figures.distributions(plain, HATCHERY, HATCHERY, years, ".1%"), "Figure 16", caption)

# %% jupyter={"source_hidden": true}
caption = f"The same with ρ = 0.5. Rule 2's mean is {at(linked, HATCHERY, 2):.0%}."
show.figure(figures.distributions(linked, HATCHERY, HATCHERY, years, ".1%"), "Figure 17", caption)

# %% [markdown]
# ### Large runs

# %% jupyter={"source_hidden": true}
show.say(f"""A run of 20,000 has been suggested as a sign of recovery. With independent years the final run exceeds it
    in {at(plain, LARGE, 0):.0%} of trials under rule 0, {at(plain, LARGE, 1):.0%} under rule 1,
    {at(plain, LARGE, 2):.0%} under rule 2 and {at(plain, LARGE, 3):.0%} under rule 3.""")

# %% jupyter={"source_hidden": true}
caption = "Trials whose last run exceeds 20,000, with ρ = 0. Lines span two standard errors either way."
show.figure(figures.bars(plain, LARGE, "Trials ending over 20,000", ".1%"), "Figure 18", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The same with ρ = 0.5, which changes rule 2's share by
    {show.points(at(linked, LARGE, 2) - at(plain, LARGE, 2))} points."""
show.figure(figures.bars(linked, LARGE, "Trials ending over 20,000", ".1%"), "Figure 19", caption)

# %% jupyter={"source_hidden": true}
show.figure(
    figures.over_time(plain, LARGE),
    "Figure 20",
    "The share of trials with a run over 20,000, year by year, with ρ = 0.",
)

# %% jupyter={"source_hidden": true}
show.figure(figures.over_time(linked, LARGE), "Figure 21", "The same with ρ = 0.5.")

# %% [markdown]
# ### What the fishery gives up

# %% jupyter={"source_hidden": true}
REDUCED = "share_years_reduced"
show.say(f"""With autocorrelation and T = 3, rule 3 reduces the allowable impact rate in {at(linked, REDUCED, 3):.1%}
    of years, and is at its de minimis floor of 0.1 in {at(linked, "share_years_at_10", 3):.1%}. A reduction lasts
    {at(linked, "mean_run_length", 3):.1f} years on average. With T = 1 the figures are
    {at(linked, REDUCED, 3, 1):.1%} of years and {at(linked, "mean_run_length", 3, 1):.1f} years.""")

# %% jupyter={"source_hidden": true}
caption = f"""Where the cap stands in years 30 to 99, with ρ = 0. At T = 3, SWR reduces it in
    {at(plain, REDUCED, "SWR"):.0%} of years and rule 3 in {at(plain, REDUCED, 3):.1%}."""
show.figure(figures.cap_classes(plain), "Figure 22", caption)

# %% jupyter={"source_hidden": true}
caption = f"""The same with ρ = 0.5. At T = 3, {at(linked, "share_years_closed", 5) / at(linked, REDUCED, 5):.0%} of
    rule 5's reduced years are closures."""
show.figure(figures.cap_classes(linked), "Figure 23", caption)

# %% jupyter={"source_hidden": true}
show.figure(
    figures.cap_changes(plain.where(rule=sliding)),
    "Figure 24",
    "Changes in the cap from one year to the next, with ρ = 0.",
)

# %% jupyter={"source_hidden": true}
caption = f"""The same with ρ = 0.5. At T = 3 the cap moves in {1 - at(linked, "share_cap_same", "SWR"):.0%} of years
    under SWR, and in {1 - at(linked, "share_cap_same", 3):.0%} under rule 3."""
show.figure(figures.cap_changes(linked.where(rule=sliding)), "Figure 25", caption)

# %% jupyter={"source_hidden": true}
length = y_axis("y", "Length of a reduction (years)", domain=[0, 30])
caption = f"""Lengths of unbroken spells with a cap below 0.2, with ρ = 0. Black lines are means. At T = 1,
    {at(plain, "share_runs_1_year", 3, 1):.0%} of rule 3's last a single year."""
show.figure(
    figures.distributions(plain.where(rule=sliding), "run_length", "mean_run_length", length, ".1f"),
    "Figure 26",
    caption,
)

# %% jupyter={"source_hidden": true}
caption = "The same with ρ = 0.5. Spells beyond 30 years are off the chart, but count in the mean."
show.figure(
    figures.distributions(linked.where(rule=sliding), "run_length", "mean_run_length", length, ".1f"),
    "Figure 27",
    caption,
)

# %% jupyter={"source_hidden": true}
rate, fishing = y_axis("y", "Realised impact rate", ".2~f", domain=[0, 0.6]), ["1", "2", *sliding]
realised = "realized_impact", "mean_realized_impact", rate, ".3f", {y: POSTSEASON_RATES[y] for y in range(2000, 2010)}
caption = """Realised age-3 rates south of Point Arena in years 30 to 99, with ρ = 0. The flat tops are the ceiling of
    0.35. Circles are the estimates for 2000 to 2009 (PFMC 2022)."""
show.figure(figures.distributions(plain.where(rule=fishing), *realised), "Figure 28", caption)

# %% jupyter={"source_hidden": true}
caption = "The same with ρ = 0.5. Closures show as a bar at zero."
show.figure(figures.distributions(linked.where(rule=fishing), *realised), "Figure 29", caption)

# %% jupyter={"source_hidden": true}
caption = """Winter Chinook killed by the fishery in an average year, with ρ = 0.5. This is the rate times the stock,
    so it is no measure of what the fleet gains: that comes from other stocks. Rule 0's are from north of Point
    Arena."""
show.figure(figures.bars(linked, "mean_fish_killed"), "Beyond the memo", caption)

# %% [markdown]
# ## Discussion
#
# Like the memo, we lean on the criterion of population size, and on the three-year window: one year's count is
# jumpy, and a five-year mean is slow.

# %% jupyter={"source_hidden": true}
risk = {rule: at(linked, RISK, rule) for rule in results.rules}
share = {rule: (risk["1"] - risk[rule]) / (risk["1"] - risk["0"]) for rule in risk}
show.say(f"""With autocorrelation, ending all fishing would take risk from rule 1's {risk["1"]:.1%} to
    {risk["0"]:.1%}. Rule 2 achieves {share["2"]:.0%} of that change, rule 3 achieves {share["3"]:.0%} and rule 5
    {share["5"]:.0%}. Rule 5 closes the fishery in {at(linked, "share_years_closed", 5):.1%} of years, and rule 4 sets
    a cap below 0.1 in {at(linked, "share_years_below_de_minimis", 4):.1%}. Autocorrelation itself changes rule 3's
    risk by {show.points(risk["3"] - at(plain, RISK, 3))} points, where rules 2 and 5 differ by
    {100 * abs(risk["2"] - risk["5"]):.1f}.""")

# %% [markdown]
# The memo favours rule 3. A cap of 0.1 is a severe cut, but it leaves some access to the abundant stocks that the
# fleet is really after, and the memo judges the added risk too small to justify closures. Pairing the rules on
# the same simulated years lets us resolve that added risk; whether it is worth a closure is a question of values.
#
# Four cautions apply. Rule 1's 0.25 is the memo's figure for the past; the later hindcast, on its own page, puts
# the 1980s and 1990s higher. The memo assumes the autocorrelation, and does not estimate it. The parameters are
# treated as known, although they come from about a decade of data. And the model has no droughts, trends or
# genetic cost of the hatchery, so its risks are best read as comparisons between rules.
