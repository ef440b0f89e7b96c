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
# ## Methods
#
# ### Operating model

# %% [markdown] tags=["notebook-only"]
# This notebook is part of the 2012 evaluation of harvest rules for Sacramento River winter Chinook (Winship,
# O'Farrell and Mohr 2012, "the memo"). It follows the fish through their life cycle, in Eqs. 1 to 19. Previous:
# [summary](01_summary.ipynb). Next: [the fishery and its management](03_management.ipynb).

# %%
import numpy as np
import pandas as pd

from srwc_lib import load
from srwc_lib.chance import distributions
from srwc_lib.chance.draws import Stream
from srwc_lib.display import charts, expect, show
from srwc_lib.display.diagrams import FRESH, MARINE, SHADE, diagram
from srwc_lib.equations import equations_as_in
from srwc_lib.winter_chinook.model import ocean, river

experiment = load("../../params/winship2012.yml")
show.basis(experiment)

p = experiment.scenarios[0].parameters  # listed in Table 1
five_trials = Stream.start(seed=1, trials=5)  # random numbers for the worked examples
trial = pd.RangeIndex(1, 6, name="Trial")

# %% [markdown]
# The *operating model* is the simulated world in which the rules are tried: the fish, the survey and the fishery. It
# counts whole fish on 1 March of each year $t$, by origin $o$ (natural or hatchery), sex $s$ and age $a$. Most fish
# spawn at age 3, after a single season in which the fishery can reach them.
#
# Chance enters in three ways. Each fish lives or dies by its own luck, which matters most when the stock is small.
# The environment changes the odds from year to year, for all fish at once. And people err: the survey miscounts the
# spawners, and the fishery misses its target. In the code, `rng` supplies the random numbers, `p` holds the
# parameters, and each array holds many *trials*, or simulated futures, side by side.

# %%
year = 132  # its width in the drawing
march = [10 + year * k for k in range(6)]
stages = [
    (FRESH, "Parents F spawn\neggs to fry: r", "Spawning is on 1 June"),
    (MARINE, "Age 2\nsurvival n₂ or h·n₂", "Fry J and pre-smolts P; the rate includes the trip downriver"),
    (MARINE, "Age 3, O₃\nsurvival n₃", "Fished from March to November; natural deaths follow in winter"),
    (MARINE, "Age 4, O₄\nsurvival n₄", "Every survivor matures"),
]
boxes = [(x + 1, 60, year - 2, 56, *stage) for x, stage in zip(march, stages, strict=False)]

fished = "#f0b48a"
season = year * 3 // 4
for start, name in [(march[2], "Fishery i₃"), (march[3], "Fishery i₄")]:
    boxes.append((start + 1, 34, season, 22, fished, name, "1 March to 30 November"))
for start, name in [(march[2], "Spawners S₂"), (march[3], "Spawners S₃"), (march[4], "Spawners S₄")]:
    boxes.append((start + 1, 165, year - 2, 40, FRESH, name, "Enter the river at the end of February"))

arrows = [(march[a] - 14, 118, march[a] + 12, 158) for a in (2, 3, 4)]
labels = [(x + year / 2, 12, f"From March {2000 + k}") for k, x in enumerate(march[:5])]
labels += [(march[a] + 34, 136, text) for a, text in [(2, "m₂"), (3, "m₃"), (4, "all")]]
labels += [(march[1], 130, "fry J, pre-smolts P")]
show.figure(diagram(boxes, arrows, labels, 215), "Figure 1")

# %% [markdown]
# **Figure 1.** The life of the winter Chinook spawned in 2000, as the model sees it. Yellow is fresh water and blue
# is the ocean. A fish that spawns at age 2 never meets the fishery, and one that waits until age 4 meets it twice.
# The rates are $r$ for fry per female, $i$ for fishery impacts, $n$ for natural survival and $m$ for maturation.
# Young hatchery fish survive $h$ times as well as natural fry.

# %%
boxes = [(0, 215, 680, 185, SHADE, "", "Hatchery-origin fish")]
arrows = []
labels = [(60, 165, "Natural origin"), (60, 365, "Hatchery origin")]
for top, young, survival in [(40, "Fry J", "n₂"), (235, "Pre-smolts P", "h·n₂")]:
    boxes += [(15, top, 90, 40, FRESH, young, "Both sexes, in equal numbers")]
    boxes += [(x, top, 90, 40, MARINE, f"At sea O{a}", "One state for each sex") for x, a in [(225, "₃"), (435, "₄")]]
    boxes += [
        (x, top + 105, 90, 40, FRESH, f"Spawners S{a}", "One state for each sex")
        for x, a in [(150, "₂"), (360, "₃"), (570, "₄")]
    ]
    arrows += [(x, top + 20, x + 113, top + 20) for x in (105, 315)]
    arrows += [(x, top + 40, x + 80, top + 99) for x in (95, 305, 515)]
    labels += [(163, top + 8, f"{survival}(1 − m₂)"), (373, top + 8, "(1 − i₃)n₃(1 − m₃)")]
    labels += [(180, top + 68, f"{survival}·m₂"), (403, top + 68, "(1 − i₃)n₃m₃"), (603, top + 68, "(1 − i₄)n₄")]
arrows += [(672, 360, 672, 18), (672, 12, 66, 12), (60, 12, 60, 33)]
labels += [(370, 2, "Female spawners of all ages and both origins: r fry each")]
show.figure(diagram(boxes, arrows, labels, 405), "Figure 2")

# %% [markdown]
# **Figure 2.** The model's life stages, and the yearly rates that link them: $i$ is an impact rate, $n$ natural
# survival and $m$ maturation. Natural and hatchery fish differ only in their first year, by the factor $h$. The
# adults that the hatchery takes to start each brood are not drawn.

# %% [markdown]
# #### A year at sea
#
# The season comes first. Each of the $O$ fish at sea dies by fishing with probability $i$, whether it is landed, dies
# after release or drops off the hook. These deaths are the *impacts* $I$. The memo assumes that fishing kills no fish
# of age 2.
#
# $$
# I_{osat} \sim \text{Binomial}(O_{osat},\, i_{at}), \qquad a = 3, 4 \tag{1}
# $$

# %%
show.source(ocean.fishery_impacts)

# %% [markdown]
# Here five trials each put 1,000 fish through a season with an impact rate of 0.2. Luck alone makes their losses
# differ.

# %%
with equations_as_in(p):
    killed = ocean.fishery_impacts(np.full(5, 1000), 0.2, five_trials)
show.say(f"The fish killed in the five trials: {', '.join(map(str, killed))}.")

# %% [markdown]
# Winter follows. A fish of age 3 survives it with probability $n_3$. It then matures into a spawner $S$ with
# probability $m_{s3}$, or else stays at sea. At age 4 every survivor spawns.
#
# $$
# [O_{os4(t+1)},\, S_{os3(t+1)}] \sim \text{Multinomial}\big(O_{os3t} - I_{os3t};\; n_3(1 - m_{s3}),\; n_3 m_{s3}\big)
# \tag{2}
# $$
#
# $$
# S_{os4(t+1)} \sim \text{Binomial}(O_{os4t} - I_{os4t},\, n_4) \tag{3}
# $$
#
# The code draws each multinomial as a chain of binomials (who survives, then which of those mature), which has the
# same distribution.

# %%
show.source(ocean.mature, ocean.age3_winter, ocean.age4_winter)

# %%
with equations_as_in(p):
    staying, spawning = ocean.age3_winter(np.full(5, 800), p.adult_survival, p.female_maturation_age3, five_trials)
fates = pd.DataFrame({"Return to spawn": spawning, "Stay at sea": staying, "Die": 800 - spawning - staying}, trial)
show.table(fates, "One winter")

# %% [markdown]
# **One winter.** What becomes of 800 age-3 females that have survived the fishing season, in five trials.

# %% [markdown]
# #### The first year
#
# Natural fry $J$ and the hatchery's young fish, called *pre-smolts* $P$, must get down the river and through a year
# at sea. A fry survives this with probability $n_{2t}$, and a pre-smolt with $h$ times that probability. On average
# half the survivors are female. A few, nearly all males, then return to spawn at age 2. Writing $\mathbf{q}$ for the
# chances of the four fates of a survivor,
#
# $$
# \mathbf{q} = \tfrac12\,\big[1 - m_{\text{male},2},\; 1 - m_{\text{female},2},\;
# m_{\text{male},2},\; m_{\text{female},2}\big]
# $$
#
# $$
# \big[O_{\text{male},3},\, O_{\text{female},3},\, S_{\text{male},2},\, S_{\text{female},2}\big]_{\text{natural},\,t+1}
# \sim \text{Multinomial}(J_t;\; n_{2t}\,\mathbf{q}) \tag{4}
# $$
#
# $$
# \big[O_{\text{male},3},\, O_{\text{female},3},\, S_{\text{male},2},\, S_{\text{female},2}\big]_{\text{hatchery},\,t+1}
# \sim \text{Multinomial}(P_t;\; h\,n_{2t}\,\mathbf{q}) \tag{5}
# $$
#
# > **Our reading.** $h\,n_{2t}$ is a probability, so it is held at 1 or less.

# %%
show.source(ocean.survival_by_origin, ocean.first_ocean_year)

# %%
fry = np.full(5, 1_000_000)
maturation = ocean.pair(p.male_maturation_age2, p.female_maturation_age2)
with equations_as_in(p):
    at_sea, returning = ocean.first_ocean_year(fry, p.juvenile_survival_mean, p.female_share, maturation, five_trials)
survivors = {
    "Males at sea": at_sea[ocean.MALE],
    "Females at sea": at_sea[ocean.FEMALE],
    "Males returning at age 2": returning[ocean.MALE],
    "Females returning at age 2": returning[ocean.FEMALE],
}
show.table(pd.DataFrame(survivors, trial), "A million fry", formats=",")

# %% [markdown]
# **A million fry.** The survivors of a million natural fry after a year of average juvenile survival, in five trials.

# %% [markdown]
# #### Good years and bad
#
# The environment acts mainly on *juvenile survival*, $n_{2t}$. Each year's value depends partly on the last, and has
# a beta distribution, so it stays between 0 and 1 (McKenzie 1985):
#
# $$
# n_{2t} = 1 - U_t\,[1 - W_t\, n_{2(t-1)}] \tag{6}
# $$
#
# $$
# U_t \sim \text{Beta}(\beta,\, \alpha - p) \tag{7}
# $$
#
# $$
# W_t \sim \text{Beta}(p,\, \alpha - p) \tag{8}
# $$
#
# The three constants follow from the mean $\mu$, the coefficient of variation $CV$ (the standard deviation divided by
# the mean) and the autocorrelation $\rho$ (the correlation between one year and the next):
#
# $$
# \alpha = \frac{1 - \mu\,(1 + CV^2)}{CV^2} \tag{9}
# $$
#
# $$
# \beta = \frac{1/\mu - 2 + \mu + (\mu - 1)\,CV^2}{CV^2} \tag{10}
# $$
#
# $$
# p = \frac{\alpha + \beta}{1 + \beta / (\rho\,\alpha)} \tag{11}
# $$
#
# Survival in year 1 is the mean, $\mu$.
#
# > **Our reading.** Eq. 11 divides by zero at $\rho = 0$. There, each year is an independent draw from
# > $\text{Beta}(\alpha, \beta)$, which is the limit of the process.

# %%
show.source(distributions.beta_shapes, ocean.persistence, ocean.next_juvenile_survival)

# %% [markdown]
# The memo tries two environments: independent years (ρ = 0) and autocorrelated years (ρ = 0.5). Here is one century
# of each.


# %%
def one_century(autocorrelation):
    rng = Stream.start(seed=1, trials=1)
    mean, cv = p.juvenile_survival_mean, p.juvenile_survival_cv
    survival = [np.array([mean])]
    for year in range(2, 101):
        with equations_as_in(p):
            survival.append(ocean.next_juvenile_survival(survival[-1], mean, cv, autocorrelation, rng.at(year)))
    return np.concatenate(survival)


autocorrelations = {scenario.parameters.juvenile_survival_autocorrelation for scenario in experiment.scenarios}
centuries = {f"Autocorrelation ρ = {rho:g}": one_century(rho) for rho in sorted(autocorrelations)}
x = charts.x_axis("x", "Year")
y = charts.y_axis("y", "Juvenile survival (share of fry)", ".2~%")
show.figure(charts.lines(charts.curves(range(1, 101), centuries), x, y, "series"), "Good and bad years")

# %% [markdown]
# **Good and bad years.** The survival of natural fry to the end of age 2, over one simulated century in each
# environment. Both are drawn with the same mean and spread. Autocorrelation changes only how good and bad years bunch
# together.

# %% [markdown]
# #### The hatchery
#
# Livingston Stone hatchery traps natural-origin fish to be its parents, or *broodstock*, $B$. All other fish, $R$,
# spawn in the river.
#
# $$
# R_{osat} = \begin{cases} S_{osat} & o = \text{hatchery} \\ S_{osat} - B_{sat} & o = \text{natural} \end{cases}
# \tag{12}
# $$
#
# The hatchery takes as many males as females: its target of 50 of each, or a fifth of the scarcer sex if that is
# less.
#
# $$
# B^\text{sex}_t = \min\Big\{B^\text{target},\; \text{round}\big[0.2 \textstyle\sum_a S_{\text{natural},
# \text{female},at}\big],\; \text{round}\big[0.2 \sum_a S_{\text{natural},\text{male},at}\big]\Big\} \tag{13}
# $$
#
# The trap does not select by age:
#
# $$
# [B_{s2t}, B_{s3t}, B_{s4t}] \sim \text{Multinomial}\Big(B^\text{sex}_t;\;
# \frac{S_{\text{natural},sat}}{\sum_{a'} S_{\text{natural},sa't}},\; a = 2, 3, 4\Big) \tag{14}
# $$
#
# > **Our reading.** As printed, Eq. 14 can take more fish of an age than came back, so our function draws without
# > replacement. No result depends on it: spawners of all ages count alike, so the simulation needs only their total.

# %%
show.source(river.broodstock, river.river_spawners, river.broodstock_by_age)

# %%
males = np.array([900, 900, 900, 60])
females = np.array([900, 300, 120, 120])
with equations_as_in(p):
    taken = river.broodstock(np.array([males, females]), p.broodstock_target, p.broodstock_max_share)
examples = pd.DataFrame({"Males returning": males, "Females returning": females, "Taken of each sex": taken})
show.table(examples, "Broodstock")

# %% [markdown]
# **Broodstock.** The fish that the hatchery takes from four possible returns of natural-origin adults (Eq. 13).

# %% [markdown]
# #### The next generation
#
# Females in the river, $F_t$, each lay $g$ eggs. At low abundance a share $\theta_1$ of the eggs become fry. Crowding
# lowers that share. This is *density dependence*, and $\theta_2$ sets its strength along a Beverton-Holt curve. The
# year's total scatters lognormally about the curve. The model assumes that there are always enough males.
#
# $$
# J_{t+1} \sim \text{round}\big\{\text{Lognormal}\big[\log(r_t F_t) - \tfrac12\sigma^2,\; \sigma^2\big]\big\}
# \tag{15}
# $$
#
# $$
# r_t = \frac{\theta_1 g}{1 + \theta_2\, g F_t} \tag{16}
# $$
#
# $$
# F_t = \sum_o \sum_a R_{o,\text{female},at} \tag{17}
# $$
#
# $$
# \sigma^2 = \log(1 + CV_J^2) \tag{18}
# $$
#
# Each female of the broodstock yields exactly 3,000 pre-smolts:
#
# $$
# P_{t+1} = \text{round}(3000\, B^\text{sex}_t) \tag{19}
# $$
#
# > **Our reading.** Eq. 15 is undefined when no females spawn. We then set the fry to zero.

# %%
show.source(
    river.fry_per_female,
    distributions.log_variance,
    distributions.lognormal,
    river.natural_fry,
    river.hatchery_presmolts,
)

# %%
females = np.linspace(0, 40_000, 81)
with equations_as_in(p):
    per_female = river.fry_per_female(females, p.eggs_per_female, p.max_egg_to_fry_survival, p.density_dependence)
curve = charts.curves(females, {"fry": females * per_female / 1e6})
x = charts.x_axis("x", "Females spawning in the river")
y = charts.y_axis("y", "Expected fry (millions)")
show.figure(charts.lines(curve, x, y), "Spawners and fry")

# %% [markdown]
# **Spawners and fry.** The expected number of natural fry against the number of females that spawn in the river, from
# Eq. 16.
#
# The curve bends over because each female leaves fewer fry as the river fills. This is what holds the simulated stock
# near a steady level.

# %% jupyter={"source_hidden": true} tags=["guards"]
expect.that(per_female[-1] < per_female[0], "each female leaves fewer fry as the river fills")

# %% [markdown] tags=["notebook-only"]
# #### Try another equation
#
# Any function that this notebook lists can be replaced. Define yours in the first code cell, and give it to `load`
# there. The examples and figures above then use it, while the listings and the text still describe the memo.
#
# ```python
# def ricker(females, eggs, max_survival, density_dependence):
#     return max_survival * eggs * np.exp(-density_dependence * eggs * females)
#
#
# experiment = load("../../params/winship2012.yml", equations={"fry_per_female": ricker})
# ```
#
# To see its effect on risk, run the memo's first scenario with each curve. [How to change the
# model](../how_to_change_the_model.ipynb) goes further.
#
# ```python
# from srwc_lib import run
#
# for each in (load("../../params/winship2012.yml"), experiment):
#     print(run(each.only(1).replace(trials=2000)).by_rule("p_size_at_risk"))
# ```
