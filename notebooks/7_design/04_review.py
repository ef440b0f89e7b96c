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

# %% [markdown] tags=["notebook-only"]
# This notebook is a template, like [the comparison of rules](01_decision.ipynb) before it. It writes the briefing's
# last section, which is for the scientists who review it.

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %%
from pathlib import Path

import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import needs
from srwc_lib.display import charts, show, words
from srwc_lib.winter_chinook import OFARRELL_2017, Parameters
from srwc_lib.winter_chinook.briefing import load_briefing, settings
from srwc_lib.winter_chinook.model.temperature import Droughts
from srwc_lib.winter_chinook.observations.fit import intervals
from srwc_lib.winter_chinook.observations.record import LABELS

needs("data", "fit")
briefing = load_briefing(briefing_file, trials)
outlook = briefing.run(in_force_only=True)
fit = briefing.fit
record = fit.record.set_index("year")
show.size(outlook, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# ## For the reviewer
#
# ### Limits
#
# - **The model is our own,** and is no agency's assessment. Its chances allow for luck and for what the record leaves
#   uncertain, but not for the model being wrong.
# - **It is of one population of winter Chinook.** Its fish return at ages 2 to 4, and it has no river fishery. It
#   cannot treat Battle Creek as a second population, and it does not suit another stock.
# - **It is no forecast for a season.** Tried on the public record, it typically missed the next year's fish by a factor
#   of about three. [The evidence for our model](../8_evidence/01_fit.ipynb), in the report of the srwc software, has
#   that test and others.
# - **A simulated forecast follows O'Farrell (2017),** unless the season has an official one. The official method has
#   since changed, so a rule on the forecast could do better or worse than it does here.
# - **Rules are compared by population size alone,** and not by decline, catastrophe or hatchery influence.
# - **Hatchery fish breed as well as any others** in the model, and their offspring count as natural origin.
# - **Fall-run Chinook are left out.** The public data cannot turn a winter-run cap into catch or days open.
#
# ### Assumptions
#
# Every model starts from the fish that its fit says are alive today. The base case has no warming trend, and no lasting
# loss of fry to a lack of thiamine. Its survival from fry to age 2 has a Weibull distribution, which is all but the
# beta of the published studies. A summer's heat is measured in *degree days*: each day adds the degrees by which the
# river is above 12 °C.

# %%
fitted = fit.parameters()
releases = np.atleast_1d(fitted["broodstock_target"]) * OFARRELL_2017.presmolts_per_female
points = [
    f"**No fish are counted after {briefing.years[0] - 1}.** Later years are simulated, whatever really happened."
]

if releases.any():
    aim = words.span(f"{releases.min():,.0f}", f"{releases.max():,.0f}")
    points.append(f"""**The hatchery aims to release {aim} pre-smolts a year,** as it did lately. It spawns fish of
        either origin, and releases fewer when they are scarce.""")
else:
    points.append("**There is no hatchery** in the years ahead.")

already_known = {
    "cap": "**The cap is already set for {},** and holds under every rule.",
    "forecast": "**The official forecast is known for {}.** It sets caps, but does not change the simulated fish.",
    "degree_days": "**The summer's heat is given for {},** and every trial uses it.",
}
for column, sentence in already_known.items():
    if years := fit.stated_ahead(column):
        points.append(sentence.format(words.years(years)))
for column in ["impact_rate", "presmolts", "broodstock"]:
    if years := fit.stated_ahead(column):
        unused = f"“{LABELS[column]}” for {words.years(years)}"
        points.append(f"**The simulations do not use the record's {unused},** since no fish are counted in that time.")
show.say("\n".join(f"- {point}" for point in points))

# %%
summers, droughts = record["degree_days"].dropna(), Droughts.parse(settings.DROUGHTS)
severity = f"{min(droughts.severity):.0f} to {max(droughts.severity):.0f} degree days"
climates = {
    "all": f"All {len(summers)} on record",
    "recent": f"The last {len(summers.tail(settings.RECENT_SUMMERS))} on record",
    "droughts": f"{droughts.share:.0%} are in {droughts.length}-year droughts of {severity}, and the rest are cool",
}


def in_words(name, value):
    if name == "fry_loss":
        return f"{float(value):.0%} of every brood's fry die"
    if isinstance(value, dict) and "file" in value:
        value = Path(value["file"]).name
    if name == "degree_days" and isinstance(value, list):
        value = words.joined(f"{summer:,.0f}" for summer in value)
    return f"{Parameters.model_fields[name].description or name}: {value}"


def other_changes(model):
    changes = [in_words(*change) for change in model.parameters.items()]
    changes += [f"The equation {name} is the author's own" for name in model.equations]
    changes += [f"Prior for {name}: median {p['median']}, SD {p['sd']}" for name, p in model.priors.items()]
    changes += ["Survival from fry to age 2 is lognormal"] if model.survival == "lognormal" else []
    return "; ".join(changes) or "None"


models = {
    model.name: {
        "Heat": "Kills eggs, and lowers later survival" if model.heat_carryover else "Kills eggs only",
        "Summers": "As stated" if "degree_days" in model.parameters else climates[model.summers],
        "Other changes": other_changes(model),
    }
    for model in briefing.models
}
show.table(pd.DataFrame.from_dict(models, orient="index").rename_axis("Model"), "Models")

# %% [markdown]
# **Models.** What each model assumes about the future of winter Chinook. Heat carry-over is linear in degree days, on
# the logarithm of survival. A model with its own priors, shape of survival or curve for fry is fitted anew.

# %%
if half := len(summers) // 2:
    early, late = ((part > 200).sum() for part in (summers.head(half), summers.tail(half)))
    show.say(f"""
        We call a summer very hot if it has over 200 degree days. The record has {early or "none"} among its first
        {half} summers with temperatures, and {late or "none"} among its last {half}.
    """)

# %% [markdown]
# ### The record

# %%
covered = (
    f"The record covers {record.index[0]} to {record.index[-1]}, with runs for {words.years(briefing.status.index)}."
)
if briefing.public_files:
    apart = ", apart from the author's updates below" if len(briefing.updates) else ""
    caveats = " ".join(briefing.copied_figures["caveat"])
    show.say(f"""
        {covered} It is the public record that comes with the srwc software{apart}.
        {show.credit(*briefing.public_files)} {caveats}
    """)

    years_by_source = briefing.copied_figures.groupby(["quantity", "source"], sort=False)["year"]
    rows = [(LABELS[quantity], words.years(years), source) for (quantity, source), years in years_by_source]
    caption = """The parts of the record that we copied from reports, or assumed. PFMC is the Pacific Fishery Management
        Council."""
    show.table(pd.DataFrame(rows, columns=["Quantity", "Years", "Source"]), "Other sources", caption)
else:
    show.say(f"{covered} It is the file {show.literal(Path(briefing.settings.record).name)}.")

# %%
if briefing.settings.updates:
    file = show.literal(Path(briefing.settings.updates).name)
    updates = briefing.updates.replace({"column": LABELS}).set_axis(
        ["Year", "Quantity", "Was", "Is now"], axis="columns"
    )
    if updates.empty:
        show.say(f"The file {file} changed no cell of the record.")
    else:
        caption = f"Each cell of the record that the author's updates ({file}) changed. A dash marks an empty cell."
        show.table(updates, "Updates", caption, {"Was": ",.10g", "Is now": ",.10g"})

if briefing.notices:
    show.say("The software gave these notices when it read the briefing's files.")
    show.say("\n".join(f"- {show.literal(notice)}" for notice in briefing.notices))

# %%
estimated = dict.fromkeys(["escapement", "hatchery_origin", "jacks", "fry"], "Estimated from the other counts")
if_never_known = {"females": "half the run", "degree_days": "0", "presmolts": "0", "impact_rate": "0"}
drawn = {
    name: "Drawn from the other years" if record[name].count() else f"Taken as {value}"
    for name, value in if_never_known.items()
}
gaps = [
    (LABELS[name], words.years(record.index[record[name].isna()]), treatment)
    for name, treatment in (estimated | drawn).items()
    if record[name].hasnans
]
if gaps:
    caption = "The values that the fit could use but the record lacks, and what it does instead."
    show.table(pd.DataFrame(gaps, columns=["Quantity", "Unknown in", "In the fit"]), "Gaps", caption)

# %% [markdown]
# ### The fit

# %% tags=["nbval-ignore-output"]
whole_runs = fit.runs.sum(axis=0)[:, 4:]  # the first four years lack some of their broods
runs = intervals(whole_runs, fit.broods[4:]).join(record["escapement"], on="year").round().clip(lower=1)
runs.columns = ["Year", "Fitted median", "5th percentile", "95th percentile", "Counted"]

fish = charts.y_axis("Counted", "Run (fish)", ",.0f", type="log")
fish = fish.axis(values=[10**power for power in range(8)], labelExpr="datum.value == 1 ? '1 or none' : datum.label")
plot = alt.Chart(runs, height=200).encode(charts.x_axis("Year", "Year", "d", zero=False, nice=False, padding=10), fish)
fitted_and_counted = alt.layer(
    plot.mark_circle(color=charts.INK, size=35, opacity=1),
    plot.mark_area(opacity=0.25).encode(y="5th percentile:Q", y2="95th percentile:Q"),
    plot.mark_line().encode(y="Fitted median:Q"),
)
show.figure(fitted_and_counted, "Fitted and counted runs")

# %% [markdown]
# **Fitted and counted runs.** The base case's fitted runs of winter Chinook (blue, with a 90% interval) and the counts
# (black), on a logarithmic scale. The fit gives each brood its own survival, so it can follow almost any counts. A
# close match shows that the fit worked, and not that the model can forecast.

# %% tags=["nbval-ignore-output"]
meanings = {
    "temperature_intercept": "Egg-to-fry survival in a cool summer (logit)",
    "temperature_slope": "Its change with each degree day",
    "density_dependence": "Density dependence, per egg",
    "recruitment_cv": "CV of fry about the curve",
    "juvenile_survival_mean": "Mean survival from fry to age 2",
    "juvenile_survival_cv": "CV of that survival",
    "juvenile_survival_autocorrelation": "Autocorrelation of its normal score",
    "hatchery_survival_ratio": "Survival of a pre-smolt over that of a fry",
    "hatchery_survival_cv": "CV of that ratio",
    "count_cv": "CV of a counted run about the fit",
    "jack_ratio": "Counted jacks over those that the model expects",
    "jack_cv": "CV of that count",
}
diagnostics = fit.diagnostics.set_index("parameter")
columns = {
    "median": ("Median", ".3g"),
    "p05": ("5th percentile", ".3g"),
    "p95": ("95th percentile", ".3g"),
    "sd_over_prior": ("Share of the prior's SD left", ".0%"),
    "r_hat": ("R-hat", ".3f"),
    "ess": ("Effective draws", ",.0f"),
    "ess_tail": ("In the tails", ",.0f"),
}
table = pd.DataFrame({heading: diagnostics[name] for name, (heading, _) in columns.items()}).drop("worst_cohort")
show.table(table.rename(meanings).rename_axis("Parameter"), "The fit's parameters", formats=dict(columns.values()))

fewest_effective = diagnostics[["ess", "ess_tail"]].min(axis=None)
show.say(f"""
    The fit passed its checks. Over the parameters and the broods, R-hat is at most {diagnostics["r_hat"].max():.3f},
    and the draws are worth at least {fewest_effective:,.0f} independent ones. Of the {len(fit.values):,} draws,
    {diagnostics["divergences"].iloc[0] or "none"} had a *divergence*, which is a step that the sampler could not take.
""")
if fit.uninformed:
    names = words.joined(f"“{meanings[name]}”" for name in fit.uninformed)
    show.say(f"The record says little about {names}, so our prior assumptions mostly decide there.")

# %% [markdown]
# **The fit's parameters.** The base case's estimates for winter Chinook. Each trial takes one whole draw of them. Where
# most of the prior's SD is left, the record has taught us little. R-hat is near 1 when the sampler's chains agree.
#
# ### Building it again

# %% tags=["nbval-ignore-output"]
command = f'srwc briefing "inputs/{briefing.file.name}" --out again'
if briefing.trials != briefing.settings.trials:
    command += f" --trials {briefing.trials}"
software = words.joined(f"{name} {number}" for name, number in fit.versions.items() if name in ("jax", "numpyro"))

show.say(f"""
    `srwc briefing` writes two folders beside its document. The folder `inputs` holds the briefing's file and what was
    read from the files that it names, and `fit` holds the base case's fit. Run this there to get the same numbers:

    ```sh
    {command}
    ```

    The fit was made with {software}. Other versions, or another kind of processor, can give other draws, and so move a
    risk by a point or two. The folders hold no notebooks, so ask the author for any whose calculations were changed.
""")
show.provenance(outlook)

# %% [markdown]
# ### References
#
# - Lindley, S. T., and others (2007). Framework for assessing viability of threatened and endangered Chinook salmon
#   and steelhead in the Sacramento-San Joaquin Basin. San Francisco Estuary and Watershed Science 5(1).
# - O'Farrell, M. R. (2017). Sacramento River winter Chinook management strategy evaluation: methods supplement.
#   National Marine Fisheries Service, Santa Cruz.
# - Pacific Fishery Management Council (PFMC, 2022 and 2024). Preseason Report I, Table II-2.
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2012). Management strategy evaluation for Sacramento River winter
#   Chinook salmon. National Marine Fisheries Service, Santa Cruz.
