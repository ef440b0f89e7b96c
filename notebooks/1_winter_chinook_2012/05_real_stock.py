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
# ### Large runs in the real stock

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the 2012 evaluation of harvest rules for Sacramento River winter Chinook (Winship,
# O'Farrell and Mohr 2012, "the memo"). It checks the memo's count of large runs in the real stock, and is the only
# one of the six that needs the public data. Previous: [results](04_results.ipynb). Next:
# [discussion and appendix](06_discussion_and_appendix.ipynb).

# %%
from srwc_lib import load, needs
from srwc_lib.display import show
from srwc_lib.display.claims import Claim
from srwc_lib.files import datasets
from srwc_lib.winter_chinook.observations import observed

needs("data")
show.basis(load("../../params/winship2012.yml"))
show.edits(datasets.ESCAPEMENT)

# %% [markdown]
# To put Figures 18 to 21 in context, the memo says that the real run exceeded 20,000 fish in 9 of the 39 years from
# 1970 to 2008. It adds that those years came early in the record, when the stock may have behaved differently from
# the model.
#
# The memo uses counts at Red Bluff Diversion Dam, and does not print them. We count the same years in GrandTab, the
# escapement record of the California Department of Fish and Wildlife (CDFW), using its total for the Sacramento
# system.

# %%
large_runs = (observed.escapement().loc[1970:2008] > 20_000).sum()
reason = "We count GrandTab's Sacramento system total; the memo does not print its series."
claim = Claim(
    "Results", "Years of 1970-2008 with an observed run over 20,000", "9", large_runs, reason, kind="comparison"
)
show.claims("winter_chinook_2012", [claim], "Claims about the real stock")

# %% [markdown]
# Data: CDFW GrandTab.
