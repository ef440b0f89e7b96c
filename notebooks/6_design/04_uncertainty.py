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
# ## Allow for what we do not know
#
# So far every trial has had the same parameters. With `uncertainty`, each draws its own, and the forecaster
# still believes the stated ones. With `posterior: draws.csv`, each takes one row of your sample, which keeps
# its correlations. The spreads below are our assumptions, since the papers print none.

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import define, design, run
from srwc_lib.display import show
from srwc_lib.winter_chinook.pages import figures

settings = {"base": "ofarrell2017", "rules": [2018, "SWR", 2], "parameters": {"juvenile_survival_autocorrelation": 0.5}}

# %% tags=["show-code"]
spreads = {
    "juvenile_survival_mean": {"distribution": "beta", "cv": 0.2},
    "density_dependence": {"distribution": "lognormal", "cv": 0.3},
    "hatchery_survival_ratio": {"distribution": "uniform", "low": 1, "high": 2.8},
}
results = run(
    define("winter_chinook", **settings, trials=trials, grid={"uncertainty": {"none": {}, "assumed": spreads}})
)

# %%
show.figure(
    figures.bars(results, "p_size_at_risk", "Trials at risk", ".1%"),
    "Uncertain parameters",
    "With streaky survival. Poor draws add more risk than good ones remove.",
)

# %% [markdown]
# ### Which assumptions matter?
#
# `sensitivity` changes one parameter at a time. The ranges are ours: about a quarter either way, or the span
# of plausible choices.

# %% tags=["show-code"]
alternatives = {
    "juvenile_survival_mean": [0.0026, 0.0044],
    "juvenile_survival_autocorrelation": [0.25, 0.75],
    "temperature_slope": [-0.009, -0.0054],
    "density_dependence": [2.5e-8, 4.1e-8],
    "broodstock_target": [0, 100],
    "impact_cv": [0.28, 0.46],
}
table = design.sensitivity(define("winter_chinook", **settings, trials=trials or 5000), alternatives)

# %%
caption = (
    f"From {trials or 5000:,} paired trials. The largest Monte Carlo error is {100 * table['mcse'].max():.1f} points."
)
show.figure(design.sensitivity_chart(table), "Sensitivity", caption)

# %%
swaps = [
    f"at `{r.parameter}` = {r.setting}, {r.rule} becomes riskier than {r.reversals}"
    for r in table.itertuples()
    if r.reversals
]
most = table.loc[table["change"].abs().idxmax()]
order = f"The order of the rules changes: {'; '.join(swaps)}" if swaps else "None clearly reverses two rules"
show.say(f"Risk moves most with `{most['parameter']}`, by {100 * abs(most['change']):.0f} points. {order}.")
