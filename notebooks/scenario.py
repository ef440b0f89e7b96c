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
# # One parameter file, or one of its scenarios
#
# This notebook runs a parameter file of any study, and shows that study's standard tables and figures. The report runs
# it once for each scenario of the files in `params`, and puts the pages in `reports/scenarios`.
#
# A study with a notebook of its own, named `scenario_<study>`, gets its pages from that one instead. So
# [scenario_winter_chinook](scenario_winter_chinook.ipynb) makes the pages of winter Chinook, and this one makes those
# of coho, the hindcast and reference points.
#
# To look at a file of your own, change the next cell. `scenario` counts the file's scenarios from 1, and `None` runs
# them all. The outputs stored here come from 500 trials. With `trials = None` you get the file's full size, as the
# report does.

# %% tags=["parameters"]
parameter_file = "../params/coho_skill.yml"
scenario = 7
trials = 500

# %%
from srwc_lib import Results, load, run
from srwc_lib.display import charts, overview, show
from srwc_lib.engine.departures import changes_from_base

experiment = load(parameter_file, trials=trials)
if scenario:
    experiment = experiment.only(scenario)
as_run = run(experiment)
results = overview.labelled_in_words(as_run)
inputs, scenarios = results.inputs, results.inputs["scenarios"]

title, about = show.literal(inputs["title"]), ""
if len(scenarios) > 1:
    about = f"This page covers {len(scenarios):,} scenarios."
elif scenarios[0]["labels"]:
    settings = show.literal(" and ".join(overview.settings_in_words(scenarios[0]["labels"])))
    title, about = f"{title} ({settings})", f"This page covers one scenario, with {settings}."
if inputs["trials"] > 1:
    about += f" Each result comes from {inputs['trials']:,} trials."
show.say(f"# {title}\n\n{about.strip()}")

changes = changes_from_base(as_run)
if any(change.what == "start" for change in changes):  # then nearly every value differs, as it should
    show.say("> **This is not a paper's run.** It starts from a fitted stock. Its values are listed at the end.")
    changes = [change for change in changes if change.what.startswith("equation ") or ".py" in change.what]
if changes:
    each_change = "\n".join(f"> - {overview.change_in_words(change)}" for change in changes)
    show.say(f"> **This run has changes from its paper's values.**\n>\n{each_change}")

# %%
if inputs["study"] == "coho":
    columns = {
        "mean_harvest": ("Mean harvest", ",.0f"),
        "harvest_p10": ("10th percentile", ",.0f"),
        "harvest_p90": ("90th percentile", ",.0f"),
        "mean_spawners": ("Mean spawners", ",.0f"),
        "p_critical_north_central": ("North-Central critical", ".2%"),
    }
    show.metrics(results, columns, "Performance", "Fish a year, and the share of years at critical density.")
    if len(scenarios) <= 12:
        for metric in ("mean_harvest", "p_critical_north_central"):
            heading, format = columns[metric]
            chart = charts.rule_bars(charts.labelled(results, "summary", metric=metric), heading, format)
            show.figure(chart, heading, "Lines span two standard errors either way.")

elif inputs["study"] == "hindcast":
    from srwc_lib.hindcast import figures

    for labels, tables in results.cases[:12]:
        chart = figures.impact_rates(figures.wide(Results(inputs, [(labels, tables)])))
        name = show.literal(", ".join(f"{key} = {value}" for key, value in labels.items()))
        show.figure(figures.marked(chart, results), name, "The median impact rate, with its 68% interval.")

    headings = {
        "impact_rate_mean": "Mean",
        "impact_rate_median": "Median",
        "impact_rate_p16": "16th percentile",
        "impact_rate_p84": "84th percentile",
        "share_capped": "Replicates capped",
        "p_exceeds_cap": "Chance over the cap",
    }
    totals = figures.wide(results).query("sector == 'total'").filter([*results.grid, "year", *headings])
    caption = f"""Both sectors together. A replicate is capped when it would kill more fish than there are. The largest
        Monte Carlo error is {results.summary["mcse"].max():.3f}."""
    if figures.is_synthetic(results):
        caption += " **Synthetic fishery: not real data.**"
    show.table(totals.rename(columns=headings), "Impact rates", caption, dict.fromkeys(headings.values(), ".3f"))

elif inputs["study"] == "reference_points":
    headings = {
        "s_msy": "Spawners at MSY",
        "s_mp": "Spawners at maximum production",
        "y_msy": "MSY",
        "f_msy": "Rate at MSY",
    }
    formats = dict.fromkeys(headings.values(), ",.0f") | dict.fromkeys(["Rate at MSY", "mean", "median"], ".3f")
    stocks = results.table("stocks")[[*results.grid, "stock", "alpha", "beta", *headings, "note"]]
    if not stocks["note"].any():
        stocks = stocks.drop(columns="note")
    caption = "Spawners and yield at the greatest sustained yield (MSY), and the rate that gives it."
    show.table(stocks.rename(columns=headings), "Stocks", caption, formats)
    if len(groups := results.table("proxies")):
        show.table(groups, "Proxies", "The mean and median of that rate in each group.", formats)

else:
    from srwc_lib import design

    design.show_scorecard(results, caption="The notebook scenario_winter_chinook shows much more.")

# %% [markdown]
# ## Seed, parameters and versions

# %%
show.provenance(as_run)
