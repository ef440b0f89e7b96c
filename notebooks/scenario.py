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
# # One scenario
#
# `make report` has papermill run this notebook for every scenario of every file in `params/`, and keeps
# each executed copy in `reports/scenarios/`. To look at a file of your own, change the next cell. `scenario
# = None` runs all of the file's scenarios, and `trials = None` runs them at full size.

# %% tags=["parameters"]
parameter_file = "../params/example.yml"
scenario = 1
trials = 500

# %%
from srwc_lib import load, run
from srwc_lib.display.overview import show_overview

experiment = load(parameter_file, trials=trials)
results = run(experiment.only(scenario) if scenario else experiment)

# %%
show_overview(results)
