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
# ### The life cycle
#
# The model counts whole fish on 1 March of each year $t$, by origin $o$ (natural or hatchery), sex $s$ and
# age $a$. Most fish spawn at age 3, after a single season in which the fishery can reach them.

# %%
import numpy as np

from srwc_lib.chance import distributions
from srwc_lib.chance.draws import Stream
from srwc_lib.display import charts, show
from srwc_lib.winter_chinook import WINSHIP_2012
from srwc_lib.winter_chinook.model import ocean, river
from srwc_lib.winter_chinook.pages import life_diagrams

p = WINSHIP_2012
five = Stream.start(seed=1, trials=5)  # random numbers for five trials
many = Stream.start(seed=1, trials=20_000)

# %% jupyter={"source_hidden": true}
show.figure(
    life_diagrams.timeline(),
    "Figure 1",
    """The brood of 2000. Yellow is fresh water and blue is the ocean. A fish that spawns at age 2 never meets the
    fishery; one that waits until age 4 meets it twice.""",
)

# %% jupyter={"source_hidden": true}
show.figure(
    life_diagrams.life_cycle(),
    "Figure 2",
    """States and yearly transitions: $i$ is an impact rate, $n$ natural survival and $m$ maturation. The origins
    differ only in their first year. The broodstock that starts each hatchery brood is not drawn.""",
)

# %% [markdown]
# ### A year at sea
#
# The season comes first. Each of the $O$ fish at sea dies by fishing with probability $i$, whether it is
# landed, dies after release or drops off the hook. Fish of age 2 are too small to be caught.
#
# $$
# I_{osat} \sim \text{Binomial}(O_{osat},\, i_{at}), \qquad a = 3, 4 \tag{1}
# $$

# %%
show.source(ocean.fishery_impacts)
killed = ocean.fishery_impacts(np.full(5, 1000), 0.2, five)
show.say(f"Of 1,000 fish at a rate of 0.2, five trials lose {killed.tolist()}.")

# %% [markdown]
# Winter follows. A fish of age 3 dies, stays at sea or matures into a spawner $S$. At age 4 every survivor
# spawns.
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
# The code draws each multinomial as a chain of binomials (who survives, then which of those mature), which
# has the same distribution.

# %%
show.source(ocean.mature, ocean.age3_winter, ocean.age4_winter)
stay, spawn = ocean.age3_winter(np.full(5, 800), p.adult_survival, p.female_maturation_age3, five)
show.say(f"Of 800 females, {spawn.tolist()} return to spawn and {stay.tolist()} stay another year.")

# %% [markdown]
# ### The first year
#
# Wild fry $J$ and hatchery pre-smolts $P$ must get down the river and through a year at sea. A fry does so
# with probability $n_{2t}$. A pre-smolt, being larger, is $h$ times as likely to. Half the survivors are
# female, and a few, nearly all males, come back at once. Writing $\mathbf{q}$ for the chances of the four
# fates of a survivor,
#
# $$
# \mathbf{q} = \tfrac12\,\big[1 - m_{\text{male},2},\; 1 - m_{\text{female},2},\;
# m_{\text{male},2},\; m_{\text{female},2}\big]
# $$
#
# $$
# [O_{\text{male},3},\, O_{\text{female},3},\, S_{\text{male},2},\, S_{\text{female},2}]_{\text{natural},\,t+1}
# \sim \text{Multinomial}(J_t;\; n_{2t}\,\mathbf{q}) \tag{4}
# $$
#
# $$
# [O_{\text{male},3},\, O_{\text{female},3},\, S_{\text{male},2},\, S_{\text{female},2}]_{\text{hatchery},\,t+1}
# \sim \text{Multinomial}(P_t;\; h\,n_{2t}\,\mathbf{q}) \tag{5}
# $$
#
# > **Our reading.** $h\,n_{2t}$ is a probability, so it is held at 1 or less.

# %%
show.source(ocean.survival_by_origin, ocean.first_ocean_year)
m2 = ocean.pair(p.male_maturation_age2, p.female_maturation_age2)
at_sea, early = ocean.first_ocean_year(np.full(5, 10**6), p.juvenile_survival_mean, 0.5, m2, five)
show.say(f"""In one trial a million fry become {at_sea[:, 0].sum():,} fish at sea. Another {early[ocean.MALE, 0]}
    males and {early[ocean.FEMALE, 0]} females return at age 2.""")

# %% [markdown]
# ### Good years and bad
#
# Juvenile survival is where the environment enters. It follows a process of McKenzie (1985) that remembers last
# year while keeping a beta distribution in every year:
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
# The three constants follow from the mean $\mu$, the coefficient of variation $CV$ and the autocorrelation
# $\rho$:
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
# > **Our reading.** Eq. 11 divides by zero at $\rho = 0$. There, each year is an independent draw from
# > $\text{Beta}(\alpha, \beta)$, which is the limit of the process. Year 1 takes the mean.

# %%
show.source(distributions.beta_shapes, ocean.persistence, ocean.next_juvenile_survival)


# %%
def century(rho):
    n2 = [np.full(20_000, p.juvenile_survival_mean)]
    for year in range(2, 101):
        moments = p.juvenile_survival_mean, p.juvenile_survival_cv, rho
        n2.append(ocean.next_juvenile_survival(n2[-1], *moments, many.at(year)))
    return np.array(n2)


n2 = {f"ρ = {rho}": century(rho) for rho in (0, 0.5)}
last, before = n2["ρ = 0.5"][-1], n2["ρ = 0.5"][-2]
one_trial = charts.curves(range(1, 101), {name: series[:, 0] for name, series in n2.items()})
axes = charts.x_axis("x", "Year"), charts.y_axis("y", "Juvenile survival", ".2~%")
show.figure(
    charts.lines(one_trial, *axes, "series"),
    "",
    f"""One century in each environment. With ρ = 0.5 bad years bunch together. Across trials that series has mean
    {last.mean():.4f}, CV {last.std() / last.mean():.2f} and autocorrelation
    {np.corrcoef(last, before)[0, 1]:.2f}.""",
)

# %% [markdown]
# ### The hatchery
#
# Livingston Stone hatchery traps natural-origin fish for broodstock $B$. All other fish, $R$, spawn in the
# river.
#
# $$
# R_{osat} = \begin{cases} S_{osat} & o = \text{hatchery} \\ S_{osat} - B_{sat} & o = \text{natural} \end{cases}
# \tag{12}
# $$
#
# It takes as many males as females: its target, or a fifth of the scarcer sex if that is less.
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
# > **Our reading.** As printed, Eq. 14 can take more fish of an age than came back, so we draw without
# > replacement. Spawners of every age count alike from here on, so the year loop needs only the totals and
# > skips this draw.

# %%
show.source(river.broodstock, river.river_spawners, river.broodstock_by_age)
taken = river.broodstock(np.array([[900], [120]]), p.broodstock_target, p.broodstock_max_share)
ages = river.broodstock_by_age(np.array([[200], [650], [50]]), taken, Stream.start(1, 1))
show.say(f"""With 900 males and 120 females back, the hatchery takes {taken[0]} of each. If 200, 650 and 50 of the
    males are aged 2, 3 and 4, one draw takes {ages.ravel().tolist()}.""")

# %% [markdown]
# ### The next generation
#
# Females in the river, $F_t$, each lay $g$ eggs. *Density dependence* lowers the share that become fry, along a
# Beverton-Holt curve, and the year's total scatters lognormally about that curve. Males are taken never to
# be too few.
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
# The hatchery's output is certain:
#
# $$
# P_{t+1} = \text{round}(3000\, B^\text{sex}_t) \tag{19}
# $$
#
# > **Our reading.** No females give no fry, although the logarithm in Eq. 15 is then undefined.

# %%
show.source(
    river.fry_per_female,
    distributions.log_variance,
    distributions.lognormal,
    river.natural_fry,
    river.hatchery_presmolts,
)

# %% jupyter={"source_hidden": true}
females = np.linspace(0, 40_000, 81)
curve = females * river.fry_per_female(females, p.eggs_per_female, p.max_egg_to_fry_survival, p.density_dependence)
axes = charts.x_axis("x", "Females spawning in the river"), charts.y_axis("y", "Expected fry (millions)")
show.figure(
    charts.lines(charts.curves(females, {"fry": curve / 1e6}), *axes),
    "",
    f"""The curve levels off at {p.max_egg_to_fry_survival / p.density_dependence / 1e6:.1f} million fry.""",
)
