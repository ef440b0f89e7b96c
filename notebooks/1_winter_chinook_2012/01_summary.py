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
# # Winter Chinook harvest rules: the 2012 evaluation
#
# How much ocean fishing can endangered Sacramento River winter Chinook bear, and what does it cost to fish
# less when they are scarce? This page rebuilds the management strategy evaluation of Winship, O'Farrell and
# Mohr (2012) from its equations, and checks the outcome against the numbers that they published.

# %% [markdown] tags=["notebook-only"]
# Read this folder's notebooks in order. Choose *Run → Run All Cells* to draw the charts. They start with
# few trials, to be quick; set `trials = None` for the full size.

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import design, load, run
from srwc_lib.display import show
from srwc_lib.display.claims import claims_table
from srwc_lib.winter_chinook.pages.claims_2012 import memo_claims

results = run(load("../../params/winship2012.yml", trials=trials))
autocorrelated = results.where(window=3, juvenile_survival_autocorrelation=0.5)
risk, spawners, cut, closed = (
    {rule: autocorrelated.estimate(metric, rule=rule) for rule in autocorrelated.rules}
    for metric in ("p_size_at_risk", "mean_escapement", "share_years_reduced", "share_years_closed")
)
verdicts = claims_table("", memo_claims(results)).query("kind == 'result'")["verdict"].value_counts()

# %% [markdown]
# ## Summary of findings
#
# These figures are for the harder of the memo's two environments, in which the survival of young fish is
# *autocorrelated*: one bad year makes another more likely. *At risk* means that the last three runs of a
# simulated century add up to 2,500 fish or fewer: a moderate or high class of extinction risk, not a chance of
# extinction. The *impact rate* is the share of age-3 fish that fishing kills.

# %% jupyter={"source_hidden": true}
safer = all((risk[rule] - risk["2"]).sign < 0 for rule in "345") and (risk["2"] - risk["1"]).sign < 0
most = (risk["1"] - risk["3"]).value > 0.75 * (risk["1"] - risk["5"]).value  # rule 3 gains most of what closures would
safer = safer and most and verdicts.get("reproduced", 0) > verdicts.sum() / 2
verdict = "The memo's conclusions hold" if safer else "This run does not confirm the memo"
show.conclusion(f"""{verdict}: {verdicts.get("reproduced", 0)} of its {verdicts.sum()} results are reproduced.""")
show.say(f"""
    - **The size of the run** averages {spawners["0"]:,.0f} spawners with no fishing south of Point Arena (rule 0),
      {spawners["2"]:,.0f} at the impact rate of the 2000s (rule 2), and {spawners["1"]:,.0f} at the memo's historical
      rate (rule 1).
    - **Risk** is {risk["1"]:.1%} under rule 1 and {risk["2"]:.1%} under rule 2. Rules 3, 4 and 5, which reduce the
      allowable impact rate in poor years, give {risk["3"]:.1%}, {risk["4"]:.1%} and {risk["5"]:.1%}. With no fishing
      it is {risk["0"]:.1%}.
    - **The cost.** Rule 3 reduces the rate in {cut["3"]:.0%} of years, for
      {autocorrelated.estimate("mean_run_length", rule=3):.1f} years at a time, and halves it in
      {autocorrelated.estimate("share_years_at_10", rule=3):.0%}. Rule 5 closes the fishery in {closed["5"]:.0%}.
    - **The addendum's rule, SWR,** has a risk of {risk["SWR"]:.1%}. It reduces the rate in {cut["SWR"]:.0%} of years,
      and closes the fishery in {closed["SWR"]:.1%}.
    - **These are the parameters of 2012,** taken as certain. The page on today's stock refits them.
""")

# %% jupyter={"source_hidden": true}
design.show_scorecard(autocorrelated, "Summary", "The seven rules, with a three-year mean of spawners.")

# %% [markdown]
# ## Introduction
#
# Nobody fishes for winter Chinook on purpose. They are caught off central California by boats that are after the
# far more numerous fall run. The stock has been listed as endangered since 1994, and in 2010 the National Marine
# Fisheries Service concluded that the ocean fishery needed a way to ease off when the stock is weak. That calls
# for a *control rule*: a formula, agreed in advance, that turns the latest counts into a cap on the impact rate,
# the *allowable impact rate*. A *de minimis* rate, here 0.1, is a low one that still leaves some access to other
# stocks.
#
# A rule cannot be tried on the real stock, so it is tried on a simulated one. A *management strategy
# evaluation* simulates the whole loop. Fish hatch, go to sea and return. A survey counts them, with error.
# The rule sets a cap from the counts. The fleet aims at the cap and misses. Repeating a century of this
# many times shows what each rule buys for the fish and costs the fishery.
#
# Equations and figures below carry the memo's numbers. Beside each equation stands the function that the
# simulation calls. Shaded notes mark a reading of ours where the memo is silent.
