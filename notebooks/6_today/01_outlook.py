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

# %% [markdown] tags=["page-only"]
# # Today's stock
#
# How likely are endangered Sacramento River winter Chinook to become dangerously scarce, and what would change that?
# This page is the first half of a briefing, and [Choosing a rule](../7_design/01_decision.ipynb) is the second. That
# page ends with the sources and the limits of both.

# %% [markdown] tags=["notebook-only"]
# This notebook is a template. It takes its record, rules and models from the file named in the next cell, and computes
# every year and result from them. To add a year of counts, edit that file (see `docs/briefing.md`). To change a
# sentence or a figure, edit its cell here and save. The first run fits the model, which takes about half a minute.
#
# `srwc briefing` joins the notebooks of this folder and of `7_design` into one document. Its first page is made of the
# cells tagged `summary`: those below, and then those of [Choosing a rule](../7_design/01_decision.ipynb).

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %%
import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import needs
from srwc_lib.display import charts, show, words
from srwc_lib.winter_chinook import stock_status
from srwc_lib.winter_chinook.briefing import load_briefing

needs("data", "fit")
briefing = load_briefing(briefing_file, trials)
outlook = briefing.run(in_force_only=True)
base_case = outlook.where(model="Base case")
every_season_closed = briefing.what_if(cap=0)

years = briefing.years
period = f"{years[0]} to {years[-1]}"
show.size(outlook, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown] tags=["summary"]
# ## Summary

# %% [markdown] tags=["notebook-only"]
# The first page judges the stock by its numbers. Two other criteria can give a higher class of risk: a decline, and a
# sudden fall, which the criteria call a catastrophe. These two functions put the evidence for each into words.


# %% tags=["notebook-only"]
def the_decline(status):
    ten_runs, six_runs = status["escapement"].tail(10), status["escapement"].tail(6)
    yearly_fall = 1 - np.exp(np.polyfit(range(10), np.log(ten_runs.to_numpy(float)), 1)[0])
    signs = []
    if yearly_fall >= 0.001:
        signs.append(f"the runs have shrunk by {words.percent(yearly_fall)} a year over ten years")
    if six_runs.min() <= 500:
        signs.append(f"the run of {six_runs.idxmin()} was only {six_runs.min():,.0f} fish")
    return words.joined(signs)


def the_sudden_fall(status):
    totals = status["population_size"].tail(10).astype(float)
    totals = totals.where(totals > 0)  # the criterion leaves out a fall to no fish
    falls = 1 - totals / totals.shift(3)
    return f"the three-run total fell by {words.percent(falls.max())} from {falls.idxmax() - 3} to {falls.idxmax()}"


# %% tags=["summary"]
last_runs = briefing.status["escapement"].tail(3)
last_year, now = briefing.status.index[-1], briefing.status.iloc[-1]
is_at_risk = now["size_risk"] in ("moderate", "high")

run_years, run_sizes = words.joined(last_runs.index), words.joined(f"{run:,.0f}" for run in last_runs)
the_runs = f"The runs of {run_years} were {run_sizes} fish, or {last_runs.sum():,.0f} in all."
the_line = "Sacramento winter Chinook are *at risk* when three runs in a row add up to 2,500 fish or fewer."
if is_at_risk:
    the_line += " That class of risk is called moderate, or *high* if they add up to 250 or fewer."
the_class = f"Judged by the total of {last_runs.sum():,.0f}, their risk of extinction is {now['size_risk']}."

if not now["size_risk"]:
    standing = f"**The stock.** {the_runs} {the_line} These runs are not in a row, so they give no class of risk."
elif last_runs.sum() == 0:
    standing = f"**No fish have returned for three years.** {the_runs} {the_line} Our model allows for a few uncounted."
elif is_at_risk:
    standing = f"**The stock is already at risk.** {the_runs} {the_line} {the_class}"
else:
    standing = f"**The stock.** {the_runs} {the_line} {the_class}"

worrying = ["high"] if is_at_risk else ["high", "moderate"]
other_signs = ""
if now["decline_risk"] in worrying:
    other_signs += f" Judged by decline, it is {now['decline_risk']}: {the_decline(briefing.status)}."
if now["catastrophe_risk"] in worrying and last_runs.sum() > 0:
    other_signs += f" Judged by sudden falls, it is {now['catastrophe_risk']}: {the_sudden_fall(briefing.status)}."
if other_signs:
    standing += f"{other_signs} The risks below count only a small total, and not a decline or a fall."
if last_year + 1 < years[0]:
    standing += f" No run is counted for {words.years(range(last_year + 1, years[0]))}, so the model estimates it."
show.say(standing)

# %% tags=["summary"]
season, rule = briefing.coming_season, show.literal(briefing.in_force)
coming = briefing.cap_details.loc[season, briefing.in_force]
already_set = briefing.signals.at[season, "cap"]

fish = f"{coming['abundance']:,.0f}"
rests_on = {
    "official": f"That rests on the official forecast of {fish} age-3 fish.",
    "ours": f"""That rests on our own forecast of {fish} age-3 fish, by the 2017 method. The official method has since
    changed, so the real cap may be quite different.""",
    "runs": f"That rests on past runs, which the rule counts as {fish} fish.",
}
if pd.notna(already_set):
    next_season = f"The cap for {season} is already set at **{already_set:.3f}**, and holds under every rule."
    next_season += " The fishery is closed." if already_set == 0 else ""
elif pd.isna(coming["cap"]):
    lacking = coming["source"].removeprefix("missing: ")
    next_season = f"The rule in force ({rule}) cannot yet set the cap for {season}, since the record lacks {lacking}."
else:
    verb = "would allow" if coming["signal"] == "ours" else "allows"
    cap = f"**{coming['cap']:.3f}**, or {coming['cap']:.1%}"
    next_season = (
        f"For {season}, the rule in force ({rule}) {verb} a cap of {cap}. {rests_on.get(coming['signal'], '')}"
    )
    if coming["limited"]:
        next_season += " Its limit on change keeps the cap from moving further."

show.say(f"""
    **The coming season.** Each season is planned within a *cap* on the *impact rate*, the share of age-3 fish that
    fishing kills south of Point Arena. {next_season}
""")

# %% [markdown] tags=["notebook-only"]
# The next cell writes the **headline**. When the stock is at risk, or almost certain to be, the chance of being at risk
# says little. The briefing then uses other measures, and the second branch writes the headline.


# %% tags=["summary", "nbval-ignore-output"]
def chance(metric):
    """The base case's figure, with its range across the models in brackets."""
    each_model = outlook.estimates(metric)
    in_brackets = f" ({words.percents(each_model)} across the models)" if len(each_model) > 1 else ""
    return words.percent(each_model[0]) + in_brackets


main_risk = briefing.main_risk
risk_says_little = main_risk != "p_at_risk_within_25"

fished, unfished = base_case.estimate(main_risk), every_season_closed.estimate(main_risk)
in_each_model = "in our base case"
if len(briefing.models) > 1:
    in_each_model += f", and {words.percents(outlook.estimates(main_risk))} across our {len(briefing.models)} models"

if not risk_says_little:
    headline = f"""Under the rule in force, the chance that the stock is at risk at some time from {period} is
        {words.percent(fished)} {in_each_model}."""
    details = f"""With every season closed, the base case's chance would be {words.percent(unfished)}. If hatchery fish
        are not counted, the chance under the rule in force is {chance("p_natural_at_risk_within_25")}."""
    without_last_run = briefing.without_last_run().chances[main_risk]
    if abs(without_last_run - fished) > max(0.05, min(fished, without_last_run) / 2):
        details += f" Much rests on one count: before we knew the run of {last_year}, the base case's chance for"
        details += f" all fish would have been {words.percent(without_last_run)} and not {words.percent(fished)}."
else:
    at_risk_in = briefing.seasons(base_case).query("metric == 'p_size_at_risk'").set_index("year")["value"]
    in_5, in_10, in_25 = (f"{words.percent(1 - at_risk_in[years[n - 1]])} in {years[n - 1]}" for n in (5, 10, 25))
    natural_fish = words.percent(1 - base_case.estimate("p_natural_size_at_risk"))
    headline = f"""Under the rule in force, the share of the years from {period} that the stock spends at risk is
        {words.percent(fished)} {in_each_model}."""
    details = f"""With every season closed, the base case's share would be {words.percent(unfished)}. Under the rule in
        force, the chance that three runs in a row add up to 250 or fewer at some time by {years[-1]} is
        {chance("p_high_risk_within_25")}. The chance of *dying out* by then, with no fish for three years, is
        {chance("p_died_out_within_25")}.

        Under the rule in force, the chance of being *clear of risk*, with a three-run total above 2,500, is {in_5},
        {in_10} and {in_25}. If hatchery fish are not counted, the chance of being clear in {years[-1]} is
        {natural_fish}."""

about_models = "The *base case* is our model as fitted to the record"
about_models += ", and the other models change its assumptions." if len(briefing.models) > 1 else "."

show.conclusion(headline)
show.say(f"{about_models} {details}")

# %% [markdown] tags=["notebook-only"]
# An official forecast sets a cap, but does not change our fit. The first page says so when the forecast and our own
# estimate of the same fish differ by more than a factor of two.

# %% tags=["summary", "nbval-ignore-output"]
official = briefing.signals.query("is_official == True")["forecast"].get(season)
our_estimate = briefing.fit.cohorts.set_index("year")["median"].get(season)

if pd.notna(official) and pd.notna(our_estimate) and not official / 2 <= our_estimate <= official * 2:
    show.say(f"""
        These risks start from our own estimate of about {words.about(our_estimate)} age-3 fish in {season}. If the
        official forecast of {official:,.0f} is right, they may be too {"low" if official < our_estimate else "high"}.
    """)

# %% tags=["remarks"]
if briefing.remarks:
    has_own_heading = briefing.remarks.lstrip().startswith("#")
    show.say(briefing.remarks if has_own_heading else f"## Remarks\n\n{briefing.remarks}")

# %% [markdown]
# ## The stock
#
# We fit a model of the life cycle to the stock's record, and then simulate the next 25 years many times over. Each
# simulated future is a *trial*, and a chance is a share of the trials. The *base case* is that model as fitted. Other
# models change some of its assumptions.
#
# ### Its status by each criterion
#
# Lindley et al. (2007) judge the risk of extinction by four criteria. We compare models and rules by the first alone.
#
# - **Population size** is the sum of three runs in a row. Risk is moderate at 2,500 fish or fewer, and high at 250 or
#   fewer. Being at risk does not mean that the stock has died out. We also give it for fish of *natural origin* alone,
#   which are those that hatched in the river.
# - **Decline** is a falling trend over ten years, or a recent run of 500 fish or fewer. We use the tests of Winship et
#   al. (2012), but the three classes are our own. A stable trend is low risk, a decline is moderate, and one of 10% a
#   year or more is high. Such a small run raises the class by one.
# - **Catastrophe** is a sudden fall in population size: by half (moderate) or by nine tenths (high) over three years,
#   at any time in the last ten.
# - **Hatchery influence** has no class here. We give the hatchery's share of the run.

# %% tags=["nbval-ignore-output"]
counted = briefing.record.set_index("year").loc[briefing.status.index]
natural_class = stock_status(briefing.fit.counts["natural"].loc[counted.index])["size_risk"].iloc[-1]
if pd.isna(natural_class):
    natural_class = ""
elif counted["hatchery_origin"].tail(3).hasnans:
    natural_class += ", by our estimate of origins"

had_an_empty_run = (counted["escapement"].loc[last_year - 9 :] == 0).any()
classes = {
    "Population size, all fish": now["size_risk"],
    "Population size, natural origin": natural_class,
    "Decline": now["decline_risk"] or ("no trend, since a run had no fish" if had_an_empty_run else ""),
    "Catastrophe": now["catastrophe_risk"],
}


def chances_in_the_last_year(case):
    by_size = [case.estimate("p_size_at_risk"), case.estimate("p_natural_size_at_risk")]
    return [*by_size, 1 - case.estimate("p_decline_low"), 1 - case.estimate("p_catastrophe_low")]


criteria = {
    "Criterion": list(classes),
    f"Class of risk in {last_year}": [name or "too few counted runs" for name in classes.values()],
    f"Chance in {years[-1]} alone, under the rule in force": chances_in_the_last_year(base_case),
    f"Chance in {years[-1]} alone, with every season closed": chances_in_the_last_year(every_season_closed),
}
show.table(pd.DataFrame(criteria), "Criteria", formats=".0%")

# %% [markdown]
# **Criteria.** The class of extinction risk of winter Chinook at their last counted run, and the base case's chance of
# moderate or high risk in the outlook's last year alone. A stock that has died out counts as declining, but not as a
# catastrophe. Any ± is one Monte Carlo standard error, which covers only the simulation's own noise.

# %%
hatchery_shares = (counted["hatchery_origin"] / counted["escapement"]).dropna().tail(10)
if hatchery_shares.empty:
    show.say("The record does not say how many spawners were hatchery fish.")
else:
    show.say(f"""
        Hatchery fish averaged {hatchery_shares.mean():.0%} of the run in the latest years that have counts by origin
        ({words.years(hatchery_shares.index)}).
    """)

natural_runs = (counted["escapement"] - counted["hatchery_origin"]).reindex(range(counted.index[0], last_year + 1))
natural_totals = natural_runs.rolling(3).sum()
if natural_totals.min() <= 2500:
    show.say(f"""
        Without hatchery fish, the stock has been at risk on this record. The three natural-origin runs up to
        {natural_totals.idxmin()} add up to {natural_totals.min():,.0f} fish.
    """)

if now["catastrophe_risk"] == "moderate" and not is_at_risk:
    show.say("""
        A halving counts as a moderate catastrophe. Winship et al. (2012) chose that threshold, not Lindley et al., and
        ordinary swings of this stock can meet it. Our simulated stock can halve too, although it meets no disasters.
    """)

# %% [markdown]
# ### The runs to come

# %% tags=["nbval-ignore-output"]
by_year = briefing.seasons(base_case).pivot(index="year", columns="metric", values="value")
levels = {"p05": "5th percentile", "p25": "25th", "p50": "Median", "p75": "75th", "p95": "95th percentile"}
runs = pd.DataFrame({name: by_year[f"escapement_{level}"] for level, name in levels.items()})
runs = runs.join(counted["escapement"].rename("Counted"), how="outer").round()
runs = runs.clip(lower=1).rename_axis("Year").reset_index()  # a logarithmic scale has no zero

fish = charts.y_axis("Counted", "Run (fish)", ",.0f", type="log")
fish = fish.axis(values=[10**power for power in range(8)], labelExpr="datum.value == 1 ? '1 or none' : datum.label")
plot = alt.Chart(runs, height=200).encode(charts.x_axis("Year", "Year", "d", zero=False, nice=False), fish)
fan = alt.layer(
    plot.mark_line(color=charts.INK, point=alt.OverlayMarkDef(color=charts.INK, size=15)),
    plot.mark_area(opacity=0.18).encode(y="5th percentile:Q", y2="95th percentile:Q"),
    plot.mark_area(opacity=0.3).encode(y="25th:Q", y2="75th:Q"),
    plot.mark_line(strokeWidth=2.5).encode(y="Median:Q"),
)
show.figure(fan, "Runs to come")

# %% [markdown]
# **Runs to come.** Counted runs of winter Chinook (black), and simulated ones in the base case under the rule in force,
# on a logarithmic scale. The blue line is the median of the trials, and the bands hold 50% and 90% of them.

# %%
if last_year + 1 == years[0] and now["escapement"] > 0 and pd.isna(counted.at[last_year, "jacks"]):
    show.say(f"""
        The ages of the {last_year} run are unknown. A count of its *jacks* (age-2 fish) would narrow the outlook for
        {last_year + 1}, when most of their brood returns.
    """)

# %% [markdown]
# ### The risk under each model
#
# The record cannot settle some questions about the future, so each *model* gives its own answers. We do not say which
# model is likeliest, so their range is no confidence interval. The standard models combine the answers to three
# questions. A range across the models covers only those in the figure below.
#
# - **Does heat harm the fish after the egg stage?** In the base case a hot summer only kills eggs. With *heat
#   carry-over* it also lowers that brood's survival to age 2, and we fit the record anew with that effect. We noticed
#   the effect only after looking at the public record.
# - **Will thiamine deficiency last?** A lack of vitamin B1 killed an estimated 27% to 51% of fry in each of six recent
#   broods (M. Daniels, NOAA). The base case treats that as passing bad luck, and the models with *thiamine* take a
#   further third from every brood. The fit may already include broods that suffered it, so those models partly count
#   the loss twice.
# - **How hot will the summers be?** The base case draws them from the whole record. Some models draw only from its
#   *recent summers*, and some have severe *droughts* that last for several years.

# %% tags=["nbval-ignore-output"]
reasons = {
    "temperature_slope": "the record says too little about how heat affects eggs",
    "heat_carryover": "the record says too little about how heat affects later survival",
    "droughts": "the record has no hot summer from which to learn what a drought does",
}
for lacking, reason in reasons.items():
    if names := [f"“{show.literal(name)}”" for name, why in briefing.left_out.items() if why == lacking]:
        show.say(f"**We left out {words.joined(names)},** because {reason}.")
if len(briefing.models) == 1:
    show.say("Only the base case was run. Other plausible models can give a far higher risk.")

# %% tags=["on-index", "nbval-ignore-output"]
if risk_says_little:
    measures = {
        "share_years_at_risk_within_25": "Share of years at risk",
        "p_high_risk_within_25": "Chance of high risk",
        "p_died_out_within_25": "Chance of dying out",
    }
else:
    measures = {
        "p_at_risk_within_25": "Chance of being at risk",
        "p_natural_at_risk_within_25": "Chance of natural-origin fish being at risk",
    }

by_model = outlook.summary.query("metric in @measures.keys()")
by_model = pd.DataFrame(
    {"Model": by_model["model"], "Measure": by_model["metric"].map(measures), "Value": by_model["value"]}
)
dots = alt.Chart(by_model, width=380).mark_point(filled=True, size=80, opacity=1)
dots = dots.encode(
    charts.x_axis("Value", f"Risk from {period}, under the rule in force", ".0%", domain=[0, 1]),
    alt.Y("Model:N", sort=None, title=None).axis(grid=True, labelLimit=0),
    alt.Color("Measure:N", sort=None, title=None).legend(direction="vertical"),
    alt.Shape("Measure:N", sort=None, title=None),
)
show.figure(dots, "Risk by model")

# %% [markdown]
# **Risk by model.** The risk to winter Chinook by population size in each model, under the rule in force. A chance is
# that of reaching the state at some time in the outlook. We do not say which model is likeliest.

# %% tags=["nbval-ignore-output"]
if not risk_says_little:
    measures["p_high_risk_within_25"] = "Chance of high risk"

columns = {f"{measures[main_risk]}, first 10 years": outlook.estimates(main_risk.replace("25", "10"))}
columns |= {heading: outlook.estimates(metric) for metric, heading in measures.items()}
columns |= {"Hatchery share of the run": outlook.estimates("mean_hatchery_share")}
model_names = pd.Index([model.name for model in briefing.models], name="Model")
show.table(pd.DataFrame(columns, model_names), "Outlook by model", formats=".0%")

# %% [markdown]
# **Outlook by model.** The risk to winter Chinook by population size, and the hatchery's mean share of the run, under
# the rule in force. All but the first column cover 25 years. *At risk* includes high risk. Any ± is one Monte Carlo
# standard error.
#
# ### What would change the outlook?
#
# We move three levers of the base case, one at a time: fishing, the heat of the summers, and the hatchery.

# %% tags=["nbval-ignore-output"]
measure = measures[main_risk].lower()
if (fished - unfished).sign > 0 and words.percent(fished) != words.percent(unfished):
    show.say(f"""
        **Closing every season would lower the {measure} from {words.percent(fished)} to
        {words.percent(unfished)}.** The rest comes from causes other than fishing south of Point Arena, so no rule can
        remove it.
    """)
else:
    show.say(f"""
        **Closing every season would change the {measure} by too little to show here.** It is {words.percent(fished)}
        under the rule in force, and {words.percent(unfished)} with no fishing south of Point Arena.
    """)
if settled := briefing.fit.stated_ahead("cap"):
    show.say(f"The cap for {words.years(settled)} is already set, so no lever changes it.")

# %% tags=["nbval-ignore-output"]
fitted = briefing.fit.parameters()
summers, targets = np.array(fitted["degree_days"]), np.atleast_1d(fitted["broodstock_target"])

levers = {
    "The base case, under the rule in force": base_case,
    "Every cap held at 0.1": briefing.what_if(cap=0.1),
    "Every season closed": every_season_closed,
}
if "temperature_slope" not in briefing.fit.uninformed:
    cooler = np.minimum(summers, np.median(summers)).tolist()
    levers["No summer hotter than the record's median"] = briefing.what_if(degree_days=cooler)
if targets.any():
    levers["No more hatchery releases"] = briefing.what_if(broodstock_target=0)
    levers["Twice the hatchery's target"] = briefing.what_if(broodstock_target=(2 * targets).tolist())

shown = measures | {"mean_hatchery_share": "Hatchery share of the run"}
columns = {heading: [case.estimate(metric) for case in levers.values()] for metric, heading in shown.items()}
show.table(pd.DataFrame(columns, pd.Index(levers, name="Lever")), "Levers", formats=".0%")

# %% [markdown]
# **Levers.** The risk to winter Chinook by population size over 25 years, and the hatchery's mean share of the run,
# when one thing in the base case is changed. A lever is left out if the record cannot inform it. Any ± is one Monte
# Carlo standard error.
#
# The hatchery takes no more than a fifth of the run as parents, so a larger target adds fish only when the run is large
# enough to meet it. The model has no genetic cost of a hatchery, so it flatters a large one. The US Fish and Wildlife
# Service's guide is that hatchery fish should be at most 30% of those that spawn in the river.
