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
# ## Appendix A: the starting state
#
# Year 1 needs a number of fish in every state. They come from a simpler model without chance or broodstock,
# in which a year is one matrix: fishing $\mathbf Y$, then survival and maturation $\mathbf X$ and births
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
# Each vector has eleven states: the juveniles, then five for males and the same five for females.
#
# $$
# \mathbf N = [\,J,\;\; O_3, O_4, S_2, S_3, S_4 \text{ (male)},\;\; O_3, O_4, S_2, S_3, S_4 \text{ (female)}\,]'
# \tag{A.8}
# $$
#
# $$
# \mathbf H = [\,P,\;\; O_3, O_4, S_2, S_3, S_4 \text{ (male)},\;\; O_3, O_4, S_2, S_3, S_4 \text{ (female)}\,]'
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
# > **Our reading.** In our copy of the memo these matrices are garbled and Eqs. A.5 to A.7 are missing, so
# > we rebuilt them from the text. $\mathbf Y$ is survival of a fishery with $i_{30} = 0.2$. $\mathbf Z$
# > gives each female spawner $r_1$ fry (Eq. 16), or repeats the hatchery's release. The females of year 1
# > are counted before that year's broodstock is taken.

# %% tags=["parameters"]
trials = 500

# %%
import numpy as np
import pandas as pd

from srwc_lib import design, load, run
from srwc_lib.display import charts, show
from srwc_lib.winter_chinook import RULES, WINSHIP_2012
from srwc_lib.winter_chinook.model import start
from srwc_lib.winter_chinook.pages import figures
from srwc_lib.winter_chinook.pages.claims_2012 import memo_claims, observed_claims

results = run(load("../../params/winship2012.yml", trials=trials))
show.source(
    start.ageing_matrix, start.fishing_matrix, start.natural_matrix, start.hatchery_matrix, start.stable_structure
)

# %% jupyter={"source_hidden": true}
stock = start.initial_stock(WINSHIP_2012, trials=1)
states = ["Juveniles", "At sea, age 3", "At sea, age 4", "Spawners, age 2", "Spawners, age 3", "Spawners, age 4"]
fish = np.vstack([stock.juveniles[:, 0], stock.at_sea.sum(axis=2)[..., 0], stock.spawners.sum(axis=2)[..., 0]])
growth = np.linalg.eigvals(start.natural_matrix(WINSHIP_2012)).real.max()
year_one = pd.DataFrame({"State": states, "Natural": fish[:, 0], "Hatchery": fish[:, 1]})
show.table(
    year_one,
    "Year 1",
    f"""Both sexes together. At this size the natural stock grows by {growth - 1:.0%} a year on average.""",
    {"Natural": ",", "Hatchery": ","},
)

# %% [markdown]
# ## Addendum: the SWR rule
#
# After the memo was written, the agency's Southwest Region proposed a framework of its own. Seasons and
# size limits that were already in force would stay. On top of them would come a cap set by the three-year
# geometric mean: nothing below 500 spawners, then 0.1 rising to 0.2 at 4,000, and no cap at all above
# 5,000. Those seasons had produced an average rate of 0.2, so the simulation uses 0.2 there. This became
# the rule for 2012 to 2017.

# %% jupyter={"source_hidden": true}
proposed = figures.rule_curves([RULES["SWR"]], up_to=5000).properties(title="(a) As proposed: no cap above 5,000")
simulated = figures.rule_curves([RULES["SWR"]], up_to=7000).properties(title="(b) As simulated")
both = [panel.properties(width=charts.WIDTH // 2 - 40, height=200) for panel in (proposed, simulated)]
show.figure(
    (both[0] | both[1]).resolve_scale(x="shared"),
    "Figure A.3",
    """The SWR rule. The step at 500 spawners closes the fishery.""",
)

# %% jupyter={"source_hidden": true}
design.show_scorecard(results.where(window=3, rule=[3, 5, "SWR"]), "SWR compared", "SWR beside rules 3 and 5.")

# %% [markdown]
# ## Assumptions
#
# Where the memo is silent, we assume the following. Each is explained beside its equation.
#
# - At ρ = 0 juvenile survival is drawn independently each year, and year 1 takes the mean.
# - Broodstock is drawn without replacement, and the hatchery was taking its target before year 1.
# - The rule sees the estimates of earlier years only. Year 1's estimate stands in for those before it.
# - A cap of 0 gives no southern fishing, while the northern rate applies under every rule.
# - The ceiling of 0.35 works by redrawing. It applies to rules 2 to 5 and SWR.
# - No spawners give no fry and an estimate of zero. Probabilities are held at 1 or less.
# - High risk by population size means 250 fish or fewer.
# - The matrices of Appendix A are rebuilt from the text.
# - A reduction that is under way in year 30 or in year 99 counts at the length that falls between them.
#
# ## Claims

# %% jupyter={"source_hidden": true}
show.claims("winter_chinook_2012", memo_claims(results))

# %% jupyter={"source_hidden": true} tags=["nbval-ignore-output"]
show.claims("winter_chinook_2012", observed_claims(), "Claims about the real stock")

# %% [markdown]
# ## References
#
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2012). Management strategy evaluation for Sacramento
#   River winter Chinook salmon. National Marine Fisheries Service, Santa Cruz.
# - Pacific Fishery Management Council (PFMC, 2022). Preseason Report I.
# - As cited by the memo: Lindley et al. (2007), *San Francisco Estuary and Watershed Science* 5; McKenzie
#   (1985), *Management Science* 31.
#
# ## Seed, parameters and versions

# %% jupyter={"source_hidden": true}
show.provenance(results)
