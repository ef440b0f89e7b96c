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
# # Choosing a rule
#
# What would other harvest rules allow, and what would they do to endangered Sacramento River winter Chinook and to
# the fishery? This page is the second half of a briefing, after [Today's stock](../6_today/01_outlook.ipynb). It
# compares the rules under each model of the stock, and leaves the weighing to the reader.

# %% [markdown] tags=["notebook-only"]
# This notebook is a template. It takes its record, rules and models from the file named in the next cell, and computes
# every year and result from them. Add a rule of break points, or a model, to that file (see `docs/briefing.md`).

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %% [markdown] tags=["notebook-only"]
# A rule that break points cannot describe can be a function. Put it in the list `own_rules` below, and choose *Run →
# Run All Cells*. It then appears in every sentence, figure and table, here and in each briefing that you build from
# this project. [How to write a rule](../how_to_write_a_rule.ipynb) explains the arguments.

# %%
from srwc_lib.winter_chinook import FunctionRule


def small_steps(forecast, last_cap):
    """An example: follow the forecast, but move the cap by no more than 0.05 a year."""
    wanted = min(0.2, forecast / 15_000)
    return min(max(wanted, last_cap - 0.05), last_cap + 0.05)


example = FunctionRule(name="Small steps", function=small_steps, max_realized=0.35)
own_rules = []  # to try the example, make this [example]

# %%
from srwc_lib import design, needs
from srwc_lib.display import show
from srwc_lib.winter_chinook.pages import (
    briefing_figures,
    briefing_rules,
    briefing_sources,
    briefing_stock,
    own_outlook,
)
from srwc_lib.winter_chinook.pages.briefings import load_briefing

needs("data", "fit")
briefing = load_briefing(briefing_file, trials).with_rules(own_rules)
results = briefing.run()
briefing_stock.show_basis(briefing, results)

# %% [markdown] tags=["page-only"]
# ## Summary
#
# The stock is *at risk* when three spawning runs in a row add up to 2,500 fish or fewer, which does not mean extinct.
# The *base case* is our own model of the life cycle, fitted to the stock's record. It is no agency's assessment.

# %% tags=["page-only", "nbval-ignore-output"]
own_outlook.show_headline(results, briefing.in_force)

# %% tags=["summary", "nbval-ignore-output"]
briefing_rules.show_coming_season(briefing)

# %% [markdown] tags=["summary"]
# A *cap* limits a season's *impact rate*, the share of age-3 fish that fishing kills south of Point Arena. Below are
# the base case's results. *Risk* is the chance of being at risk within 25 years, and *points* are percentage points of
# change from the rule in force. *At worst* means in the least favourable model.

# %% tags=["summary", "nbval-ignore-output"]
briefing_rules.show_each_rule(briefing, results)
show.figure(briefing_figures.trade_off(briefing, results), "Risk against fishing")

# %% [markdown] tags=["summary"]
# **Risk against fishing.** Each rule's risk to winter Chinook, against its mean impact rate and its closed or nearly
# closed seasons. Grey marks constant caps. On the left, a rule below them is safer for the same fishing.

# %% [markdown]
# ## Caps by season
#
# This section applies each rule to the real runs and forecasts before each season. The next section defines the rules.
# The table leaves out a rule's effect on later runs: another rule would have left other runs, and so other caps. A rule
# may also close more or fewer of these seasons than of the simulated ones, whose runs differ.
#
# A season's cap can use the runs up to the year before. It can also use a *forecast* of the age-3 fish that would
# return if nobody fished. Those fish spawn in the year after the season, so this is no forecast of the same year's run.
# We take the official forecast where the record has one. Otherwise we make our own from the fry and the hatchery
# release of two years before, by the method of O'Farrell (2017). A forecast reflects a past summer's loss of fry. It
# does not warn of a coming one.

# %% tags=["nbval-ignore-output"]
briefing_rules.show_caps(briefing)

# %% [markdown]
# **Caps by season.** The cap on the impact rate of winter Chinook that each rule would have allowed, beside the cap
# that was really set, whose sources are in the last section. The last row is the coming season. A dash marks a value
# that is not on record, or that cannot be worked out.

# %% tags=["nbval-ignore-output"]
signals = briefing_rules.signals(briefing)
formats = {heading: ",.0f" for heading in signals if heading.endswith("(fish)")}
show.table(signals, "What was known", formats=formats | {"Real impact rate": ".3f"})

# %% [markdown]
# **What was known.** The forecast and the past runs of winter Chinook before each season, and the impact rate that the
# season really had. A season can fall far short of its cap, as when it is closed for the sake of another stock. The
# runs are today's figures, which may have been revised since a cap was set.
#
# ## The rules
#
# ### Their definitions

# %% tags=["nbval-ignore-output"]
show.figure(briefing_figures.curves(briefing), "The rules")
show.table(briefing_rules.definitions(briefing), "Definitions", formats="g")

# %% [markdown]
# **The rules.** The cap on the impact rate of winter Chinook that each rule sets, against the number of fish that it
# looks at.
#
# **Definitions.** Each rule in words. A simulated season's impact rate scatters about its cap, as real ones do. The
# last column is a ceiling on that scatter, and a dash means that there is none.
#
# ### What each does to the stock
#
# Every rule meets the same good and bad years, so a difference between two rules is surer than either figure alone.
# *Risk* is the chance that three runs in a row add up to 2,500 fish or fewer at some time in the next 25 years, and
# *high risk* the chance of 250 or fewer. *Natural-origin risk* leaves the hatchery's fish out of those runs.

# %%
risks = {
    "p_at_risk_within_25": "Risk",
    "p_high_risk_within_25": "High risk",
    "p_natural_at_risk_within_25": "Natural-origin risk",
}
show.figure(briefing_figures.changes(briefing, results, risks), "Changes in risk")

# %% [markdown]
# **Changes in risk.** How far each rule moves three risks to winter Chinook from their values under the rule in force,
# in each model. A point to the left of zero is safer.

# %% tags=["nbval-ignore-output"]
for metric, label in risks.items():
    briefing_rules.show_comparison(briefing, results, metric, label)

# %% [markdown]
# **Risk.** The chance that winter Chinook are at risk by population size at some time in the next 25 years, and each
# rule's change from the rule in force. Any ± is one Monte Carlo standard error. A change of less than twice its ± may
# be noise.
#
# **High risk.** The chance that three runs in a row add up to 250 fish or fewer at some time in the next 25 years, and
# each rule's change from the rule in force.
#
# **Natural-origin risk.** The chance of being at risk at some time in the next 25 years if hatchery fish are not
# counted, and each rule's change from the rule in force.

# %% tags=["nbval-ignore-output"]
risk_in_each_model = results.pivot("p_at_risk_within_25", rows="model", columns="rule").add_suffix(" (risk)")
show.table(risk_in_each_model, "Risk in each model", formats=".1%")

# %% [markdown]
# **Risk in each model.** The chance that winter Chinook are at risk by population size at some time in the next 25
# years, under each rule and each model. Any ± is one Monte Carlo standard error.
#
# ### What each does to the fishery
#
# The impact rate counts the deaths of winter Chinook, and is not catch or days open. Boats fish for the fall run, which
# often limits the season. So the fleet may be unable to use a cap above 0.2, and a rule's good years may not make up
# for its closed ones.

# %% tags=["nbval-ignore-output"]
fishery = {
    "share_years_closed_within_25": "Seasons closed",
    "share_years_below_de_minimis_within_25": "Seasons below 0.1",
    "mean_realized_impact_within_25": "Mean impact rate",
}
for metric, label in fishery.items():
    briefing_rules.show_comparison(briefing, results, metric, label)

# %% [markdown]
# **Seasons closed.** The share of the next 25 seasons in which the rule sets a cap of 0, and each rule's change from
# the rule in force. Closures for the sake of other stocks are not simulated.
#
# **Seasons below 0.1.** The share of the next 25 seasons with a cap below 0.1, closed ones included, and each rule's
# change from the rule in force. A cap of 0.1 is the *de minimis* rate, which leaves the fleet some access to other
# stocks.
#
# **Mean impact rate.** The mean share of age-3 winter Chinook that fishing kills over the next 25 seasons, and each
# rule's change from the rule in force.

# %% tags=["screen-only"]
show.figure(design.explorer(results, risks | fishery), "Explorer")

# %% [markdown] tags=["screen-only"]
# **Explorer.** Any two results side by side. Choose a model, the two results and the rules. The line on a bar spans two
# Monte Carlo standard errors each way.

# %% [markdown]
# ## Assumptions, sources and limits
#
# ### The models

# %% tags=["nbval-ignore-output"]
own_outlook.show_assumptions(results)
show.table(briefing_sources.models(briefing), "Models")

# %% [markdown]
# **Models.** What each model assumes about the future of winter Chinook. Every model starts from the fish that its fit
# says are alive today.
#
# ### The record

# %% tags=["nbval-ignore-output"]
briefing_sources.show_record(briefing)

# %% [markdown]
# ### Limits
#
# - **The model is of winter Chinook.** Its fish return at ages 2 to 4, and it has no river fishery. It does not suit
#   another stock.
# - **It is no forecast for a season.** Tried on the public record, it typically missed the next year's fish by a factor
#   of about three. [The evidence for our model](../8_evidence/01_fit.ipynb), in the report of the srwc software, has
#   that test and others.
# - **Every simulated forecast follows O'Farrell (2017),** even in a season that has an official one. The official
#   method has since changed, so a rule on the forecast could do better or worse than it does here.
# - **Rules are compared by population size alone,** and not by decline, catastrophe or hatchery influence.
# - **Hatchery fish breed as well as any others** in the model, and their offspring count as natural origin.
# - **Fall-run Chinook are left out.** The public data cannot turn a winter-run cap into fall-run catch.
#
# ### References
#
# - Lindley, S. T., and others (2007). Framework for assessing viability of threatened and endangered Chinook salmon
#   and steelhead in the Sacramento-San Joaquin Basin. San Francisco Estuary and Watershed Science 5(1).
# - O'Farrell, M. R. (2017). Sacramento River winter Chinook management strategy evaluation: methods supplement.
#   National Marine Fisheries Service, Santa Cruz.
# - Pacific Fishery Management Council (PFMC, 2022 and 2024). Preseason Report I, Table II-2.
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2012). Management strategy evaluation for Sacramento River winter
#   Chinook salmon. National Marine Fisheries Service, Santa Cruz.
#
# ### Seed, parameters and versions

# %% tags=["nbval-ignore-output"]
show.provenance(results)

# %% tags=["notebook-only"]
briefing_rules.attach_tables(briefing, results)
