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
# ## Discussion

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the 2012 evaluation of harvest rules for Sacramento River winter Chinook (Winship,
# O'Farrell and Mohr 2012, "the memo"). It holds the Discussion, Appendix A and the Addendum, and then sets each
# published number beside ours. Previous: [the real stock](05_real_stock.ipynb). This is the last notebook; the first
# is the [summary](01_summary.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import numpy as np

from srwc_lib import load, run
from srwc_lib.display import charts, expect, show
from srwc_lib.equations import equations_as_in
from srwc_lib.winter_chinook.model import start
from srwc_lib.winter_chinook.pages import figures
from srwc_lib.winter_chinook.pages.claims_2012 import featured_settings, memo_claims

experiment = load("../../params/winship2012.yml", trials=trials)
low_rho, high_rho, window = featured_settings(experiment)  # 0, 0.5 and 3 in the memo
results = run(experiment)
show.basis(results)

# %% [markdown]
# Like the memo, we judge the rules by *population size*, the sum of the last three runs in a simulated century, or
# *trial*. A trial is at moderate or high risk if that sum is 2,500 fish or fewer. The criteria of decline and
# catastrophe mostly pick up the stock's ordinary ups and downs, and there is no firm target for hatchery influence or
# for recovery. We also follow the memo in letting the rules average three years of spawner counts (a three-year
# *window*). One year's count is jumpy, and a five-year mean is slow to notice a change.
#
# The choice of rule then comes down to the next table.

# %%
autocorrelated = results.where(window=window, juvenile_survival_autocorrelation=high_rho)
columns = {
    "p_size_at_risk": ("Moderate or high risk", ".1%"),
    "p_size_high": ("High risk", ".2%"),
    "share_years_reduced": ("Years with a cap below 0.2", ".1%"),
    "share_years_below_de_minimis": ("Years with a cap below 0.1", ".1%"),
    "share_years_closed": ("Years closed", ".1%"),
}
show.metrics(autocorrelated.where(rule=[0, 1, 2, 3, 4, 5]), columns, "Benefit and cost")

# %% [markdown]
# **Benefit and cost.** The share of trials at risk by population size, and the share of years in which fishing is
# cut, with autocorrelated juvenile survival (ρ = 0.5) and a three-year window. Years below 0.1 include the closed
# ones. Each ± is one Monte Carlo standard error.
#
# The memo favours rule 3. A cap of 0.1 is a severe cut, but it leaves some access to the abundant stocks that the
# fleet is really after. Rules 3 and 5 both have less risk than rule 2. Rule 3 achieves about two thirds of rule 5's
# gain, and never closes the fishery.
#
# The memo regards rule 3's extra risk as negligible. It is small, but it is not zero. Rule 5 leaves fewer trials at
# risk than rule 3, and fewer at high risk. Whether that is worth closing the fishery in about one year in twenty is a
# question of values, which the model cannot settle.
#
# The environment matters more than this choice does. Going from independent to autocorrelated years raises rule 3's
# risk by more than going from rule 2 to rule 5 lowers the risk.

# %% jupyter={"source_hidden": true} tags=["guards"]
risk = autocorrelated.by_rule("p_size_at_risk")
high_risk = autocorrelated.by_rule("p_size_high")
closed = autocorrelated.by_rule("share_years_closed")
removed_by_rule_3 = risk["2"] - risk["3"]
removed_by_rule_5 = risk["2"] - risk["5"]
rule_3_independent = results.estimate(
    "p_size_at_risk", rule=3, window=window, juvenile_survival_autocorrelation=low_rho
)

expect.between(removed_by_rule_3 / removed_by_rule_5, 0.55, 0.75, "rule 3 removes about two thirds as much as rule 5")
expect.that(closed["3"] == 0, "rule 3 never closes the fishery")
expect.less(risk["5"], risk["3"], "rule 5 leaves fewer trials at risk than rule 3")
expect.less(high_risk["5"], high_risk["3"], "rule 5 leaves fewer trials at high risk than rule 3")
expect.between(closed["5"], 0.04, 0.06, "rule 5 closes the fishery in about one year in twenty")
expect.less(removed_by_rule_5, risk["3"] - rule_3_independent, "autocorrelation matters more than the choice of rule")

# %% [markdown]
# One number in the memo's Discussion is not borne out. It says that with autocorrelation rule 3's cap is at its floor
# of 0.1 in 9% of years. We find about 6%, and do not know why. The memo's figure is nearer our share of years in
# which rule 3 reduces the cap at all.

# %% jupyter={"source_hidden": true} tags=["guards"]
at_floor = autocorrelated.estimate("share_years_at_10", rule=3)
reduced = autocorrelated.by_rule("share_years_reduced")
expect.between(at_floor, 0.055, 0.065, "rule 3's cap is at 0.1 in about 6% of years")
expect.between(reduced["3"], 0.07, 0.11, "rule 3's share of years with any reduction is nearer 9%")

# %% [markdown]
# The memo's Discussion also mentions a scenario with less precise spawner counts. It gives neither settings nor
# results for it, so we have not run it.
#
# We would add four cautions.
#
# - The memo assumes the autocorrelation, and does not estimate it.
# - Rule 1's rate of 0.25 is the memo's figure for the past. [Our rebuild](../4_hindcast/01_summary.ipynb) of a later
#   hindcast (O'Farrell and Satterthwaite 2015) puts the rates of 1985 to 1995 higher.
# - The parameters are treated as known, although many are estimates from a short record.
# - The model has no droughts, no trends and no genetic cost of the hatchery. Its risks are best read as comparisons
#   between rules.

# %% [markdown]
# ## Appendix A: Matrix equations
#
# Year 1 needs a number of fish in every life stage, or *state*. They come from a simpler model without chance or
# broodstock, in which a year is one matrix: fishing $\mathbf Y$, then survival and maturation $\mathbf X$ and births
# $\mathbf Z$.
#
# $$
# \mathbf N_{t+1} = (\mathbf X_\text{natural} + \mathbf Z_\text{natural})\,\mathbf Y\,\mathbf N_t \tag{A.1}
# $$
#
# $$
# \mathbf H_{t+1} = (\mathbf X_\text{hatchery} + \mathbf Z_\text{hatchery})\,\mathbf Y\,\mathbf H_t \tag{A.2}
# $$
#
# Each vector has eleven states: the juveniles, then five for males and the same five for females. $\mathbf N$ holds
# the natural fish and $\mathbf H$ the hatchery fish. $O$ is at sea and $S$ is spawning, by age.
#
# $$
# \mathbf N = \big[\,J,\;\; O_3, O_4, S_2, S_3, S_4 \text{ (male)},\;\; O_3, O_4, S_2, S_3, S_4 \text{ (female)}\,\big]'
# \tag{A.8}
# $$
#
# $$
# \mathbf H = \big[\,P,\;\; O_3, O_4, S_2, S_3, S_4 \text{ (male)},\;\; O_3, O_4, S_2, S_3, S_4 \text{ (female)}\,\big]'
# \tag{A.9}
# $$
#
# For each sex, the entries of $\mathbf X$ that are not zero are the expected values of Eqs. 2 to 5:
#
# $$
# \begin{bmatrix} O_3 \\ O_4 \\ S_2 \\ S_3 \\ S_4 \end{bmatrix}_{t+1} =
# \begin{bmatrix} \tfrac12 n_2 (1 - m_{s2}) & 0 & 0 \\ 0 & n_3 (1 - m_{s3}) & 0 \\
# \tfrac12 n_2 m_{s2} & 0 & 0 \\ 0 & n_3 m_{s3} & 0 \\ 0 & 0 & n_4 \end{bmatrix}
# \begin{bmatrix} J \\ O_3 \\ O_4 \end{bmatrix}_t \tag{A.3, A.4}
# $$
#
# with $P$ for $J$ and $h\,n_2$ for $n_2$ in the hatchery's matrix.
#
# > **Our reading.** In our copy of the memo these matrices are garbled and Eqs. A.5 to A.7 are missing, so we rebuilt
# > them from the text. $\mathbf Y$ is survival of a fishery with $i_{30} = 0.2$. $\mathbf Z$ gives each female
# > spawner $r_1$ fry (Eq. 16), or repeats the hatchery's release. In the memo, 1,475 natural-origin females spawn in
# > the river in year 1. In ours that many return, and the hatchery takes 50 of them.

# %%
show.source(start.ageing_matrix, start.fishing_matrix, start.natural_matrix, start.hatchery_matrix)

# %% [markdown]
# Applied year after year, such a matrix brings the states into fixed proportions. These are its dominant eigenvector,
# and they give the starting numbers in the section on initialization.

# %%
show.source(start.stable_structure)

# %% [markdown]
# The matching eigenvalue is the factor by which the natural stock multiplies each year. It is above 1, so on average
# the stock grows at first from its starting size.

# %%
p = experiment.scenarios[0].parameters
with equations_as_in(p):
    yearly_growth = np.linalg.eigvals(start.natural_matrix(p)).real.max()
expect.that(yearly_growth > 1, "the stock grows at first from its starting size")
show.say(f"That factor is {yearly_growth:.2f}.")

# %% [markdown]
# ## Addendum
#
# After the memo was written, the Southwest Region (SWR) of the National Marine Fisheries Service proposed a framework
# of its own, which was in force from 2012 to 2017. The seasons and size limits that were already in force would stay.
# On top of them would come a cap set by the three-year geometric mean of spawners.
#
# Below 500 spawners the fishery would close. The cap would then rise from 0.1 at 500 spawners to 0.2 at 4,000, and
# stay there up to 5,000. Above 5,000 there would be no cap at all. The simulation assumes 0.2 there, the average rate
# under the existing seasons.

# %%
swr = [rule for rule in experiment.rules if rule.name == "SWR"]
size = {"width": charts.WIDTH // 2 - 40, "height": 200}
proposed = figures.rule_curves(swr, up_to=5000).properties(title="(a) As proposed: no cap above 5,000", **size)
simulated = figures.rule_curves(swr, up_to=7000).properties(title="(b) As simulated", **size)
show.figure((proposed | simulated).resolve_scale(x="shared"), "Figure A.3")

# %% [markdown]
# **Figure A.3.** The cap that the Southwest Region's rule (SWR) sets on the age-3 impact rate, against the three-year
# geometric mean of estimated spawners. Below 500 spawners the fishery is closed.
#
# The addendum's Figures A.4 to A.29 repeat Figures 4 to 29 with SWR added, and ours already include it. The addendum
# draws no conclusion from them, so the comparison that follows is our own.

# %%
show.metrics(autocorrelated.where(rule=[3, 5, "SWR"]), columns, "SWR compared")

# %% [markdown]
# **SWR compared.** Risk by population size, and cuts to fishing, under the Southwest Region's rule (SWR) and rules 3
# and 5, with autocorrelated juvenile survival (ρ = 0.5) and a three-year window. Each ± is one Monte Carlo standard
# error.
#
# SWR starts to lower the cap at a much larger run than the other rules do. It has less risk than rule 3, and it
# closes the fishery less often than rule 5. The price is a reduced cap in more than three times as many years as
# under rule 3.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.less(risk["SWR"], risk["3"], "SWR has less risk than rule 3")
expect.less(closed["SWR"], closed["5"], "SWR closes the fishery less often than rule 5")
expect.less(3, reduced["SWR"] / reduced["3"], "SWR reduces the cap in over three times as many years as rule 3")

# %% [markdown]
# ## Assumptions
#
# Where the memo is silent or cannot be followed as printed, we assume the following.
#
# - At an autocorrelation of 0, juvenile survival is drawn independently each year.
# - Broodstock is drawn without replacement, which affects no result.
# - Year 1's estimate of spawners stands in for the years before it.
# - A cap of 0 gives no fishing south of Point Arena. The northern rate applies under every rule.
# - The ceiling of 0.35 on the realised impact rate, which the memo sets for rules 2 to 5, applies to SWR too.
# - A river without spawners gives no fry and an estimate of zero. Probabilities are held at 1 or less.
# - High risk by population size means 250 fish or fewer.
# - For the criterion of decline, the trend sets the class of risk, and a recent small run raises it by one.
# - The matrices of Appendix A are rebuilt from the text. Year 1's females are counted before the broodstock is taken.
# - If a reduction in the cap is under way in year 30 or in year 99, only its years from 30 to 99 count towards its
#   length.
#
# ## The memo's numbers beside ours
#
# Each row is a number from the memo's Results or Discussion. A *result* is a real test of our model against theirs. A
# *check* could hardly fail, so it is counted apart. T is the window in years, and ρ is the autocorrelation of
# juvenile survival. Each ± is one Monte Carlo standard error.

# %%
show.claims("winter_chinook_2012", memo_claims(results), "Claims", results)

# %% [markdown]
# ## Scenarios
#
# In the report, each of the memo's scenarios also has a short page of its own.

# %%
show.scenarios("../../params/winship2012.yml", label="The memo's scenarios")

# %% [markdown]
# **The memo's scenarios.** Each combination of autocorrelation in juvenile survival and window of spawner counts,
# with the parameter file that defines it.
#
# ## References
#
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2012). Management strategy evaluation for Sacramento River
#   winter Chinook salmon. National Marine Fisheries Service, Santa Cruz.
# - O'Farrell, M. R. and W. H. Satterthwaite (2015). Inferred historical fishing mortality rates for an endangered
#   population of Chinook salmon. *Fishery Bulletin* 113: 341-351.
# - Pacific Fishery Management Council (2022). Preseason Report I.
# - As cited by the memo: Lindley et al. (2007), *San Francisco Estuary and Watershed Science* 5; McKenzie (1985),
#   *Management Science* 31; Winship, O'Farrell and Mohr (2011), a draft report on the estimation of the parameters.
#
# ## Seed, parameters and versions

# %%
show.provenance(results)
