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
# ## Tune a rule
#
# A *family* is a function from a few settings to a rule. `tune` finds the member that fishes most while
# keeping risk within a limit in every scenario. The limit of 10% here is an illustration: choosing it is a
# matter of policy.
#
# The best of many noisy results is partly lucky, so there are three steps, each with its own seed. A quick
# search maps the frontier. Full-size runs then find the best rule near it that clears the limit by two standard
# errors. A final run, which chooses nothing, gives the figures to quote.

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import define, design
from srwc_lib.display import show


# %% tags=["show-code"]
def ramp(closed_below, full_at, top):
    return {"input": "forecast", "points": [[closed_below, 0], [full_at, top]], "max_realized": 0.35}


candidates = {
    "closed_below": [0, 250, 500, 1000, 1500],
    "full_at": [2000, 3000, 4000, 6000, 8000, 12_000],
    "top": [0.12, 0.15, 0.18, 0.21, 0.24, 0.27, 0.3],
}
if trials:  # a quick look tries every other value
    candidates = {name: values[::2] for name, values in candidates.items()}
grid = {"juvenile_survival_autocorrelation": [0, 0.5]}
experiment = define(
    "winter_chinook", base="ofarrell2017", rules=[0, 1, 2, 3, 4, 5, "SWR", 2018], grid=grid, trials=trials
)
tuned = design.tune(experiment, ramp, candidates, risk_limit=0.1, search_trials=min(experiment.trials // 5, 1500))
show.say(show.literal(tuned))

# %%
caption = f"""{tuned.frontier["candidate"].sum()} candidates as the quick search saw them, by risk in the worse scenario
    and fishing averaged over both. The line joins those that no other beats. Dashes are the limit, and the diamond
    is the choice. Published rules are in colour; one below the line beats the whole family."""
show.figure(design.frontier_chart(tuned), "The frontier", caption)

# %% [markdown]
# If no candidate meets the limit, `tune` says so and returns no rule. The choice can only be as good as the
# family, and as the measure of fishing: the mean impact rate takes no account of what a closed season costs a
# port.
