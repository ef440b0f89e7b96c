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
# ## Limits

# %% [markdown] tags=["notebook-only"]
# This notebook lists the limits of our life-cycle model of winter Chinook, gives its equations, and shows why its risk
# differs from that of the 2017 study. Previous: [how much any rule could gain](03_frontier.ipynb).

# %% tags=["parameters"]
trials = 2000

# %%
import altair as alt
import numpy as np
import pandas as pd
from scipy import stats

from srwc_lib import define, needs, run
from srwc_lib.display import charts, expect, show
from srwc_lib.winter_chinook.briefing import standard_briefing
from srwc_lib.winter_chinook.model import metrics, ocean, river, simulation, stresses, weibull
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017
from srwc_lib.winter_chinook.observations import life_cycle, yields

needs("data", "fit")
briefing = standard_briefing(trials)
fit, outlook = briefing.fit, briefing.what_if()
show.size(outlook, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# - **The model may be wrong.** The chances allow only for luck, uncertain parameters and uncertain numbers at sea.
# - **We know only the size of the 2025 run.** That year's females, release, heat and fishing are drawn from other
#   years, although the real season was very short.
# - **The runs since 2023 are not split by origin.** The fit takes most of the 2025 run to be hatchery fish, because
#   the 2022 brood had few fry and a large release.
# - **Maturation is the same every year** in the simulation, although the counts of jacks suggest that it varies.
# - **Hatchery fish breed as well as any others** in the model, and their offspring count as natural origin.
# - **There is no warming trend.** Each model keeps one climate for the 25 years. A briefing can add one as a stress.
# - **Fall-run Chinook are left out.** The fishery closed four times for their sake from 2008 to 2024. The public
#   data do not let us estimate how much fall-run catch a cap forgoes.

# %% jupyter={"source_hidden": true} tags=["guards"]
counts_2025 = fit.counts.loc[2025]
expect.less(counts_2025["natural"] / counts_2025["run"], 0.5, "the fit takes most of the 2025 run for hatchery fish")
expect.less(0.5, fit.values["jack_cv"].median(), "jacks scatter widely about what a fixed maturation gives")

# %% [markdown]
# ## Appendix
#
# ### The fit's equations
#
# Winship et al. (2012) and O'Farrell (2017), "the papers", take their parameters from a model that we do not have.
# The fit and its equations, F1 to F8, are ours. `srwc fit` runs it on the public record or on your own. In the code,
# `xp` stands for NumPy or for the sampler's copy of it.
#
# Brood $b$ has $F$ females, each with $g$ eggs, and a summer of $X$ degree days. Its fry $J$ scatter lognormally
# about the curve of O'Farrell (2017), in which $\theta_1$ is egg survival at low abundance and $\theta_2$ is the
# strength of density dependence:
#
# $$
# \bar J_b = \frac{\theta_{1,b}\, g F_b}{1 + \theta_2\, g F_b}, \qquad
# \text{logit}\,\theta_{1,b} = \gamma_0 + \gamma_1 X_b \tag{F1}
# $$
#
# The count of fry $\hat J$ has an error of its own, so the true number lies between the curve and the count. Here
# $\sigma_J^2$ and $\sigma_f^2$ are the variances of the scatter and of the count, on the log scale:
#
# $$
# \log J_b \sim \text{Normal}\big[(1 - w)(\log\bar J_b - \tfrac12\sigma_J^2) + w(\log\hat J_b + \tfrac12\sigma_f^2),\;
# (1 - w)\,\sigma_J^2\big], \quad w = \frac{\sigma_J^2}{\sigma_J^2 + \sigma_f^2} \tag{F2}
# $$

# %%
show.source(life_cycle.expected_fry, life_cycle.fry_given_count)

# %% [markdown]
# Survival from fry to age 2, $n_2$, has a Weibull distribution, whose shape $k$ and scale $\lambda$ follow from its
# mean and its coefficient of variation (CV). Each brood has a standard normal score $z$, and its survival stands at the
# same percentile $\Phi(z)$. The autocorrelation $\rho$ makes one bad year likely to follow another, and $\epsilon$ is
# a standard normal draw. Hatchery fish survive $h$ times as well as fry. That advantage varies about its median
# $\tilde h$, where the papers hold it fixed.
#
# $$
# z_b = \rho\, z_{b-1} + \sqrt{1 - \rho^2}\;\epsilon_b, \qquad n_{2,b} = \lambda\,\big[-\log(1 - \Phi(z_b))\big]^{1/k}
# \tag{F3}
# $$
#
# $$
# \log h_b \sim \text{Normal}(\log\tilde h,\; \sigma_h^2) \tag{F4}
# $$

# %%
show.source(ocean.next_weibull_survival, weibull.value_at, ocean.hatchery_advantage)

# %% [markdown]
# This is not exactly the papers' process. They draw $n_2$ from a beta distribution, and link the years in a way that
# has no formula for a fit to use. But with so small a mean and a CV near 1, the Weibull is all but their beta, as the
# table shows. The code also holds any survival at 1 or less. Our outlook simulates the very process that was fitted,
# for the broods still at sea too.

# %% tags=["nbval-ignore-output"]
mean, cv = fit.values[["juvenile_survival_mean", "juvenile_survival_cv"]].median()
size, (k, scale) = (1 - mean) / (mean * cv**2) - 1, weibull.shape_and_scale(mean, cv)
distributions = {
    "The papers' beta": stats.beta(mean * size, (1 - mean) * size),
    "Our Weibull": stats.weibull_min(k, scale=scale),
    "A lognormal": stats.lognorm(np.sqrt(np.log1p(cv**2)), scale=mean / np.sqrt(1 + cv**2)),
}
percentiles = {"1st percentile": 0.01, "10th": 0.1, "Median": 0.5, "90th": 0.9, "99th": 0.99}
rows = {name: each.ppf(list(percentiles.values())) / mean for name, each in distributions.items()}
shapes = pd.DataFrame(rows, list(percentiles)).T.rename_axis("Distribution")
show.table(shapes, "Three shapes", formats=".2f")

# %% [markdown]
# **Three shapes.** A brood's survival from fry to age 2 as a multiple of the mean, in three distributions with the
# fit's median mean and CV.

# %% jupyter={"source_hidden": true} tags=["guards"]
gap = (shapes.loc["Our Weibull"] - shapes.loc["The papers' beta"]).abs()
expect.less(gap / shapes.loc["The papers' beta"].clip(lower=0.1), 0.05, "the Weibull is all but the papers' beta")

# %% [markdown]
# The $N$ survivors of each origin and sex return as spawners $S$ at ages 2, 3 and 4, after meeting each season's
# recorded impact rate $i$. Maturation $m_2$ and $m_3$ and adult survival $n$ keep their 2017 values. Three broods
# make up the run $E$ of year $t$.
#
# $$
# S_2 = N m_2, \quad S_3 = N (1 - m_2)(1 - i_3)\, n\, m_3, \quad S_4 = N (1 - m_2)(1 - i_3)\, n\, (1 - m_3)(1 - i_4)\, n
# \tag{F5}
# $$
#
# $$
# E_t = S_{2,\,t-2} + S_{3,\,t-3} + S_{4,\,t-4} \tag{F6}
# $$

# %%
show.source(life_cycle.life_at_sea, life_cycle.escapement)

# %% [markdown]
# Each origin's count $\hat E$ is lognormal about its run, with a counting error $\sigma_E$. One fish is added inside
# the logarithms so that a count can be zero.
#
# $$
# \log(\hat E_t + 1) \sim \text{Normal}\big[\log(E_t + 1) - \tfrac12 s_t^2,\; s_t^2\big], \qquad s_t^2 = \sigma_E^2 +
# \frac{1}{E_t + 1} \tag{F7}
# $$
#
# The count of jacks $\hat K$ is lognormal too, about $r$ times the age-2 spawners of both origins. We estimate the
# ratio $r$ and the error $\sigma_K$, which is large because real maturation varies from year to year. The jacks are
# also part of the run in Eq. F7, and we treat the two errors as independent.
#
# $$
# \log(\hat K_t + 1) \sim \text{Normal}\big[\log(r S_{2,\,t-2} + 1) - \tfrac12 k_t^2,\; k_t^2\big], \qquad k_t^2 =
# \sigma_K^2 + \frac{1}{r S_{2,\,t-2} + 1} \tag{F8}
# $$

# %%
from srwc_lib.winter_chinook.observations import sampling

show.source(sampling.observe_runs, sampling.observe_jacks, sampling.model)

# %% [markdown]
# Females are taken as counted, and the sex ratio of juveniles is set to give the record's share of them.
#
# The sampler runs four independent chains, or two for the forecasts of earlier years. We use a fit only if its chains
# agree, by the checks that the manual's page on fitting lists.

# %% tags=["nbval-ignore-output"]
show.say(f"In the base case, {fit.convergence}.")

# %%
titles = {
    "temperature_intercept": "Egg survival when cool (logit)",
    "temperature_slope": "Effect of a degree day",
    "density_dependence": "Density dependence",
    "recruitment_cv": "CV of fry",
    "juvenile_survival_mean": "Mean juvenile survival",
    "juvenile_survival_cv": "CV of juvenile survival",
    "juvenile_survival_autocorrelation": "Autocorrelation of survival",
    "hatchery_survival_ratio": "Hatchery advantage",
    "hatchery_survival_cv": "CV of that advantage",
    "heat_carryover": "Heat carry-over",
    "count_cv": "CV of a run about the fit",
    "broodstock_target": "Broodstock of each sex",
    "impact_cv": "CV of the realised rate",
}
colours = {"Prior": charts.GREY, "Posterior": charts.BLUE, "2017": charts.RED}
in_2017 = {name: [value] for name, value in OFARRELL_2017 if value} | {"juvenile_survival_autocorrelation": [0, 0.5]}
quantiles = [0.5, 0.05, 0.95]

panels = []
for name, draws in fit.posterior.items():
    prior = fit.priors[name]
    rows = [("Prior", *prior.value(prior.centre + prior.sd * stats.norm.ppf(quantiles)))]
    rows += [("Posterior", *draws.quantile(quantiles))]
    rows += [("2017", value, value, value) for value in in_2017.get(name, [])]

    scale = "log" if prior.scale in ("log", "logit") else "linear"
    x = charts.x_axis("median", None, type=scale, zero=False, nice=False, padding=10)
    x = x.axis(format="~g", tickCount=3, labelOverlap="greedy", labelSeparation=8)
    y = alt.Y("source:N", title=None, scale=alt.Scale(domain=list(colours)))
    base = alt.Chart(pd.DataFrame(rows, columns=["source", "median", "p05", "p95"]))
    base = base.encode(y, charts.colour("source", colours, legend=None))
    dots = base.mark_circle(size=60, opacity=1).encode(x)
    spans = base.mark_rule(strokeWidth=2).encode(x="p05:Q", x2="p95:Q")
    panels.append((dots + spans).properties(title=titles[name], width=165, height=60))
show.figure(alt.concat(*panels, columns=3), "What the record taught")

# %% [markdown]
# **What the record taught.** Each parameter's median and 90% interval before the fit (*prior*) and after it
# (*posterior*), beside the values of O'Farrell (2017). That paper tried two autocorrelations, and kept the hatchery's
# advantage constant. CV is the standard deviation over the mean.
#
# ### What we add to the simulation
#
# These equations are ours too. Our rebuilds of the published studies do not use them.
#
# **The hatchery.** Each year its target $B^\text{target}$ is drawn from a list (`broodstock_target`). With
# `broodstock_origin: any`, it takes $B$ fish of each sex from the males $M$ and females $F$ of both origins. Each
# female gives 3,000 young, so a small run still means a small release.
#
# $$
# B_t = \min\big[B^\text{target}_t,\; 0.2 \min(M_t^\text{natural} + M_t^\text{hatchery},\;
# F_t^\text{natural} + F_t^\text{hatchery})\big] \tag{F9}
# $$

# %%
show.source(river.yearly_broodstock_target, river.eligible_broodstock, river.broodstock)

# %% [markdown]
# **Heat carry-over.** A brood's survival to age 2, for both origins, changes with its summer's degree days $X$. The
# parameter $\kappa$ is `heat_carryover`, and is 0 in the base case. A summer is drawn at random unless
# `degree_days_by_year` fixes it.
#
# $$
# n'_{2,b} = n_{2,b}\, e^{\kappa X_b} \tag{F10}
# $$

# %%
show.source(ocean.survival_after_heat, simulation.summer_of)

# %% [markdown]
# **Loss of fry, and depensation.** A share $L$ of every brood's fry dies (`fry_loss`). When fewer than $F_D$ females
# spawn (`depensation_females`), each also leaves fewer fry. The base case has neither.
#
# $$
# \bar J'_b = \bar J_b\,(1 - L)\,\min(F_b / F_D,\; 1) \tag{F11}
# $$

# %%
show.source(river.share_of_fry_left)

# %% [markdown]
# **Origin.** The natural-origin risk applies the criterion of population size to the run $E$ less its hatchery fish
# $H$. The hatchery's share $q$ is averaged over the years that have a run.
#
# $$
# E_t^\text{natural} = E_t - H_t, \qquad q_t = H_t / E_t \tag{F12}
# $$

# %%
show.source(metrics.natural_runs, metrics.hatchery_share)

# %% [markdown]
# ### The stresses
#
# A briefing tries each rule under *stresses*, which are changes from now on. Seven parameters serve for that, and any
# parameter file can state them. At their defaults they change nothing.
#
# **The manager** is given the simulated forecast $\hat A$ times a bias $b_f$ (`forecast_bias`). A forecast that is on
# record stays as it is.
#
# $$
# \hat A'_t = b_f\, \hat A_t \tag{S1}
# $$
#
# **The fleet** aims at the cap $c$, or at the most that it can use, $c_\text{use}$ (`usable_cap`). With the chance
# $q_c$ (`outside_closures`) the season is closed for the sake of another stock, which does not count as the rule's
# closure. The season's rate $i$ scatters about that aim, up to its ceiling, and is then multiplied by $b_i$
# (`impact_bias`).
#
# $$
# c'_t = \begin{cases} 0 & \text{with chance } q_c \\ \min(c_t,\; c_\text{use}) & \text{otherwise} \end{cases} \tag{S2}
# $$
#
# $$
# i'_t = \min(b_i\, i_t,\; 1) \tag{S3}
# $$

# %%
show.source(stresses.biased_forecast, stresses.aim_of_the_fleet, stresses.biased_impact)

# %% [markdown]
# **The fish** survive from fry to age 2 at $b_n$ times the usual rate (`survival_multiplier`). With the chance $q_n$
# (`brood_failures`) nine tenths of a year's juveniles die as well, of both origins. The forecaster knows of neither.
# Each summer that is drawn gains $w$ degree days for every year since the first, $t_1$ (`warming`).
#
# $$
# n'_{2,t} = \begin{cases} 0.1\, b_n\, n_{2,t} & \text{with chance } q_n \\ b_n\, n_{2,t} & \text{otherwise} \end{cases}
# \tag{S4}
# $$
#
# $$
# X'_t = X_t + w\,(t - t_1) \tag{S5}
# $$

# %%
show.source(stresses.stressed_survival, stresses.warmed_summer)

# %% [markdown]
# ### Why does risk differ from that of the 2017 model?
#
# [Our rebuild of the 2017 model](../2_winter_chinook_2017/01_methods.ipynb) gives a lower risk under the same rule.

# %% tags=["nbval-ignore-output"]
fitted = fit.parameters()
medians = {name: [value] for name, value in fit.posterior.median().items()}
our_fit = {"juvenile_survival_family": fit.survival, "posterior": medians, "female_share": fit.female_share}
as_in_2017 = {"juvenile_survival_autocorrelation": 0.5}
changes = {
    "Our model and newer data, at the fit's medians": our_fit,
    "Uncertain parameters": {"posterior": fit.posterior},
    "All the record's summers": {"degree_days": fitted["degree_days"]},
    "The hatchery since 2014": {"broodstock_origin": "any", "broodstock_target": fitted["broodstock_target"]},
}


def final_risk(years, parameters):
    settings = {"base": "ofarrell2017", "rules": [2018], "trials": briefing.trials, "years": years}
    return run(define("winter_chinook", parameters=parameters, **settings)).estimate("p_size_at_risk")


parameters = {"first_scored_year": 1}
risk = {
    "The 2017 model: year 100, with autocorrelation of 0.5": final_risk(100, as_in_2017),
    "Judged in year 25": final_risk(25, parameters | as_in_2017),
}
for name, change in changes.items():
    parameters = parameters | change
    risk[name] = final_risk(25, parameters)
risk["From today's fish, judged in 2050"] = outlook.estimate("p_size_at_risk")
risk["Judged at any time up to 2050"] = outlook.estimate("p_at_risk_within_25")
show.table(pd.DataFrame({"Change": list(risk), "At risk": list(risk.values())}), "Step by step", formats=".1%")

# %% [markdown]
# **Step by step.** The share of trials at moderate or high risk by population size under the 2018 rule, as each
# change is added to those above it. The size of a step depends on their order.
#
# Our fit raises the risk, and the larger hatchery lowers it again. The last step more than doubles the figure only by
# changing the question, from one year to any of 25.

# %% jupyter={"source_hidden": true} tags=["guards"]
before_fit, after_fit = risk["Judged in year 25"], risk["Uncertain parameters"]
small_hatchery, large_hatchery = risk["All the record's summers"], risk["The hatchery since 2014"]
in_2050, any_time = risk["From today's fish, judged in 2050"], risk["Judged at any time up to 2050"]
expect.less(before_fit, after_fit, "our fit raises the risk")
expect.less(large_hatchery, small_hatchery, "the larger hatchery lowers the risk in year 25")
expect.less(2 * in_2050, any_time, "asking about any year more than doubles the figure")

# %% [markdown]
# ### Could the stock last without the hatchery?
#
# At low abundance, where density dependence is negligible, a female leaves $\theta_1 g\, n_2$ offspring that reach
# age 2. A share $d(c)$ of them return as daughters when the impact rate is $c$. She just replaces herself where
#
# $$
# \theta_1\, g\, n_2\, d(c) = 1 \tag{F13}
# $$
#
# Growth compounds, so the long run depends on the geometric mean of good and bad years, which is well below their
# ordinary mean. Fish that return at other ages than 3 win a little of that back.

# %%
show.source(yields.survivors_per_female, yields.bearable_rates)

# %% tags=["nbval-ignore-output"]
summers = fitted["degree_days"]
climates = {"As on record": summers, "No hot summers": [summer for summer in summers if summer < 100]}
rows = {}
for climate, degree_days in climates.items():
    survivors = yields.survivors_per_female(fit.posterior, degree_days)
    replacement_rate, _ = yields.bearable_rates(survivors, fit.female_share)
    rows[climate] = {f"Impact rate {rate}": (replacement_rate <= rate).mean() for rate in [0, 0.16, 0.25]}
shrinks = pd.DataFrame(rows).T.rename_axis("Summers")
show.table(shrinks, "Replacement", formats=".0%")

# %% [markdown]
# **Replacement.** The chance that winter Chinook would shrink in the long run without the hatchery. The seasons of
# 2012 to 2022 had a mean impact rate of about 0.16. Winship et al. inferred 0.25 for those before 1994.
#
# At recent rates of fishing that chance is about even, so the stock cannot be counted on to last without the hatchery.
# This rests on its productivity at low abundance, which is an extrapolation.

# %% jupyter={"source_hidden": true} tags=["guards"]
recent_rate = fit.record.query("2012 <= year <= 2022")["impact_rate"].mean()
expect.between(recent_rate, 0.155, 0.165, "recent seasons had a mean impact rate of about 0.16")
expect.between(shrinks.loc["As on record", "Impact rate 0.16"], 0.4, 0.6, "the chance of shrinking is about even")

# %% [markdown]
# ## References
#
# - Lindley, S. T., and others (2007). Framework for assessing viability of threatened and endangered Chinook salmon
#   and steelhead in the Sacramento-San Joaquin Basin. San Francisco Estuary and Watershed Science 5(1).
# - O'Farrell, M. R. (2017). Sacramento River winter Chinook management strategy evaluation: methods supplement.
#   National Marine Fisheries Service, Santa Cruz.
# - Pacific Fishery Management Council (PFMC, 2022 and 2024). Preseason Report I, Table II-2.
# - US Fish and Wildlife Service. Report of the 2022 winter Chinook carcass survey, for its guide to the hatchery's
#   share.
# - Winship, A. J., M. R. O'Farrell and M. S. Mohr (2012). Management strategy evaluation for Sacramento River winter
#   Chinook salmon. National Marine Fisheries Service, Santa Cruz.
#
# ## Seed, parameters and versions

# %%
show.provenance(outlook)
