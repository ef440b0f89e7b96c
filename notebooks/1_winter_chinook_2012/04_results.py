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
# ## Results
#
# The figures come in pairs: first with independent years (ρ = 0), then with streaks (ρ = 0.5). The memo's
# scenarios a, b and c are the panels T = 1, 3 and 5. SWR appears at T = 3 alone, as in the addendum, so
# these figures serve for its Figures A.4 to A.29 too. Point at a mark for its value.

# %% tags=["parameters"]
trials = 500

# %%
from srwc_lib import load, run
from srwc_lib.display import show
from srwc_lib.display.charts import y_axis
from srwc_lib.files.pfmc import POSTSEASON_RATES
from srwc_lib.winter_chinook.pages import figures

results = run(load("../../params/winship2012.yml", trials=trials))
plain, streaky = figures.as_in_memo(results, 0), figures.as_in_memo(results, 0.5)
sliding = ["3", "4", "5", "SWR"]


def at(scenarios, metric, rule, window=3):
    return scenarios.estimate(metric, rule=rule, window=window)


# %% [markdown]
# ### Escapement

# %%
show.say(f"""
With independent years the run averages {at(plain, "mean_escapement", 0):,.0f} fish under rule 0,
{at(plain, "mean_escapement", 1):,.0f} under rule 1 and {at(plain, "mean_escapement", 2):,.0f} under
rule 2. Rule 5 adds {at(plain, "mean_escapement", 5) - at(plain, "mean_escapement", 2):,.0f} to that,
or {at(streaky, "mean_escapement", 5) - at(streaky, "mean_escapement", 2):,.0f} with streaks. Single
trials stray far from these averages.
""")

# %%
show.figure(
    figures.trajectories(plain.where(window=3)),
    "Figure 4",
    """Escapement with ρ = 0 and T =
3, on a logarithmic scale. Grey: a hundred trials. Black: one of them. Colour: the mean of all. The
black lines rise and fall together because every rule meets the same environment.""",
)
show.figure(
    figures.trajectories(streaky.where(window=3)),
    "Figure 5",
    """The same with ρ = 0.5. The
means barely move, but booms and slumps are larger and last longer.""",
)

# %%
size = y_axis("y", "Final population size (fish)", type="symlog", constant=100, domain=[0, 2e6])

# %%
show.figure(
    figures.distributions(plain, "final_population", "final_population", size, ",.0f"),
    "Figure 6",
    """The last three runs, summed, with ρ = 0. Width shows how many trials end there; the
black line is the mean. A few very large populations pull the mean above the typical trial.""",
)
show.figure(
    figures.distributions(streaky, "final_population", "final_population", size, ",.0f"),
    "Figure 7",
    """The same with ρ = 0.5. The spread grows in both directions, and the lower tail is where
the risk lies.""",
)

# %% [markdown]
# ### Risk by population size

# %%
show.say(f"""
With independent years even rule 1 leaves only {at(plain, "p_size_at_risk", 1):.1%} of trials at
moderate or high risk. With streaks that becomes {at(streaky, "p_size_moderate", 1):.1%} at moderate
and {at(streaky, "p_size_high", 1):.1%} at high risk. Moving from rule 2 to rule 3 then changes the
total by
{(100 * (at(streaky, "p_size_at_risk", 3) - at(streaky, "p_size_at_risk", 2))).with_error("+.2f")}
percentage points, and from rule 3 to rule 5 by
{(100 * (at(streaky, "p_size_at_risk", 5) - at(streaky, "p_size_at_risk", 3))).with_error("+.2f")}.
""")

# %%
show.figure(
    figures.risk_classes(plain, "size"),
    "Figure 8",
    """Risk by final population size, with ρ
= 0. Mind the scale: nearly all trials are at low risk.""",
)
show.figure(
    figures.risk_classes(streaky, "size"),
    "Figure 9",
    """The same with ρ = 0.5, on a much
larger scale. The choice of rule matters more than the window.""",
)

# %%
show.figure(
    figures.over_time(plain, "p_size_at_risk"),
    "Figure 10",
    """The share of trials with a
population of 2,500 or fewer, year by year, with ρ = 0. Risk builds over the first decades, as
trials drift apart from their common start.""",
)
show.figure(
    figures.over_time(streaky, "p_size_at_risk"),
    "Figure 11",
    """The same with ρ = 0.5. Risk
levels off within a few decades, and the rules keep their order.""",
)

# %% [markdown]
# ### Decline and catastrophe
#
# A stock that wanders about a steady level is going down about half the time, however lightly it is fished.
# These two criteria therefore say more about the environment than about the rules.

# %%
show.say(f"""
With streaks, the run is falling by a tenth or more a year in
{at(streaky, "p_fast_decline_over_500", 0) + at(streaky, "p_fast_decline_500_or_less", 0):.0%} of
trials under rule 0. The model has no catastrophes, yet ordinary bad luck halves the population within
a generation in {1 - at(streaky, "p_catastrophe_low", 0):.0%} of trials under rule 0 and
{1 - at(streaky, "p_catastrophe_low", 1):.0%} under rule 1.
""")

# %%
show.figure(
    figures.decline_classes(plain),
    "Figure 12",
    """The decline criterion with ρ = 0. Fishing
    changes little but the warm colours, which mark a recent run of 500 or fewer.""",
)
show.figure(
    figures.decline_classes(streaky),
    "Figure 13",
    """The same with ρ = 0.5. Small runs and
steep declines are both more common. A bar falls short of 100% where a run of zero leaves the trend
undefined.""",
)

# %%
show.figure(
    figures.risk_classes(plain, "catastrophe"),
    "Figure 14",
    """The catastrophe criterion with
ρ = 0. The rules are all but indistinguishable.""",
)
show.figure(
    figures.risk_classes(streaky, "catastrophe"),
    "Figure 15",
    """The same with ρ = 0.5. Falls
of 90% become more likely, under every rule.""",
)

# %% [markdown]
# ### Hatchery influence

# %%
show.say(f"""
The hatchery releases the same number of fish in nearly every year, so whatever shrinks the natural
stock raises the hatchery's share. With independent years that share passes a tenth in
{at(plain, "hatchery_year_share", 0):.0%} of years under rule 0,
{at(plain, "hatchery_year_share", 2):.0%} under rule 2 and {at(plain, "hatchery_year_share", 1):.0%}
under rule 1.
""")
years = y_axis("y", "Years with over 10% hatchery fish", ".0%", domain=[0, 1])

# %%
show.figure(
    figures.distributions(plain, "hatchery_year_share", "hatchery_year_share", years, ".1%"),
    "Figure 16",
    """The share of years 30 to 100 in which hatchery fish exceed a tenth of the run, across
trials, with ρ = 0. Black lines are means.""",
)
show.figure(
    figures.distributions(streaky, "hatchery_year_share", "hatchery_year_share", years, ".1%"),
    "Figure 17",
    """The same with ρ = 0.5. Long slumps leave some trials leaning on the hatchery
for most of the century.""",
)

# %% [markdown]
# ### Large runs

# %%
show.say(f"""
A run of 20,000 has been suggested as a sign of recovery. With independent years the final run exceeds
it in {at(plain, "p_escapement_over_20000", 0):.0%} of trials under rule 0,
{at(plain, "p_escapement_over_20000", 1):.0%} under rule 1 and
{at(plain, "p_escapement_over_20000", 3):.0%} under rule 3.
""")

# %%
show.figure(
    figures.bars(plain, "p_escapement_over_20000", "Trials ending over 20,000", ".1%"),
    "Figure 18",
    """Trials whose last run exceeds 20,000, with ρ = 0. Cutbacks at low abundance do little
for large runs. Lines span two standard errors either way.""",
)
show.figure(
    figures.bars(streaky, "p_escapement_over_20000", "Trials ending over 20,000", ".1%"),
    "Figure 19",
    """The same with ρ = 0.5. Wider swings help the fished stocks over the line slightly more
often.""",
)

# %%
show.figure(
    figures.over_time(plain, "p_escapement_over_20000"),
    "Figure 20",
    """The share of trials
with a run over 20,000, year by year, with ρ = 0. It takes decades to settle.""",
)
show.figure(
    figures.over_time(streaky, "p_escapement_over_20000"),
    "Figure 21",
    """The same with ρ =
0.5.""",
)

# %% [markdown]
# ### What the fishery gives up

# %%
show.say(f"""
With streaks and T = 3, rule 3 cuts the cap in {at(streaky, "share_years_reduced", 3):.1%} of years,
and is at its floor of 0.1 in {at(streaky, "share_years_at_10", 3):.1%}. A cutback lasts
{at(streaky, "mean_run_length", 3):.1f} years on average. With T = 1 cutbacks are more frequent
({at(streaky, "share_years_reduced", 3, 1):.1%} of years) but shorter
({at(streaky, "mean_run_length", 3, 1):.1f} years).
""")

# %%
show.figure(
    figures.cap_classes(plain),
    "Figure 22",
    """Where the cap stands in years 30 to 99, with ρ
    = 0. Averaging over three or five years filters out most single bad runs. SWR cuts back far more
    often than rules 3 to 5.""",
)
show.figure(
    figures.cap_classes(streaky),
    "Figure 23",
    """The same with ρ = 0.5. Rules 3 to 5 act
    about equally often, but rule 5 mostly acts by closing the fishery.""",
)

# %%
show.figure(
    figures.cap_changes(plain.where(rule=sliding)),
    "Figure 24",
    """Changes in the cap from
one year to the next, with ρ = 0. Rises and falls are about equally common.""",
)
show.figure(
    figures.cap_changes(streaky.where(rule=sliding)),
    "Figure 25",
    """The same with ρ = 0.5.
The longer a rule's slope, the more often its cap moves.""",
)

# %%
length = y_axis("y", "Length of a cutback (years)", domain=[0, 30])
rate = y_axis("y", "Realised impact rate", ".2~f", domain=[0, 0.6])
observed = {year: POSTSEASON_RATES[year] for year in range(2000, 2010)}
fishing = ["1", "2", *sliding]

# %%
show.figure(
    figures.distributions(plain.where(rule=sliding), "run_length", "mean_run_length", length, ".1f"),
    "Figure 26",
    """Lengths of unbroken spells with a cap below 0.2, with ρ = 0. Black lines are
means. At T = 1 most last a single year.""",
)
show.figure(
    figures.distributions(streaky.where(rule=sliding), "run_length", "mean_run_length", length, ".1f"),
    "Figure 27",
    """The same with ρ = 0.5. Spells lengthen; the few beyond 30 years are
off the chart but count in the mean.""",
)

# %%
show.figure(
    figures.distributions(plain.where(rule=fishing), "realized_impact", "mean_realized_impact", rate, ".3f", observed),
    "Figure 28",
    """Realised age-3 rates south of
Point Arena in years 30 to 99, with ρ = 0. The flat tops are the ceiling of 0.35. Circles are the
estimates for 2000 to 2009 (PFMC 2022).""",
)
show.figure(
    figures.distributions(
        streaky.where(rule=fishing), "realized_impact", "mean_realized_impact", rate, ".3f", observed
    ),
    "Figure 29",
    """The same with ρ = 0.5.
Cutbacks fill in the lower tails, and closures show as a bar at zero.""",
)

# %%
show.figure(
    figures.bars(streaky, "mean_fish_killed"),
    "Beyond the memo",
    """Winter Chinook killed by
the fishery in an average year, with ρ = 0.5. A higher rate takes a larger share of a smaller stock,
so the totals are alike. Rule 0's come from north of Point Arena.""",
)

# %% [markdown]
# ## Discussion
#
# Of the risk criteria, only population size tells the rules apart for a reason that a manager can act on.
# Like the memo, we lean on it, and on the three-year window: one year's count is jumpy, and a five-year
# mean is slow.

# %%
risk = {rule: at(streaky, "p_size_at_risk", rule) for rule in results.rules}
show.say(f"""
With streaks, ending all fishing would take risk from rule 1's {risk["1"]:.1%} to {risk["0"]:.1%}.
Rule 2 already achieves {(risk["1"] - risk["2"]) / (risk["1"] - risk["0"]):.0%} of that fall, rule 3
achieves {(risk["1"] - risk["3"]) / (risk["1"] - risk["0"]):.0%} and rule 5
{(risk["1"] - risk["5"]) / (risk["1"] - risk["0"]):.0%}. The price of rule 5's extra protection is a
closed fishery in {at(streaky, "share_years_closed", 5):.1%} of years; rule 4 sets a cap below 0.1 in
{at(streaky, "share_years_below_10", 4):.1%}.
""")

# %% [markdown]
# The memo favours rule 3. A cap of 0.1 is a severe cut, but it leaves some access to the abundant stocks
# that the fleet is really after, and the memo judges the added risk too small to justify closures. Pairing
# the rules on the same simulated years lets us resolve that added risk; whether it is worth a closure is a
# question of values.
#
# Three cautions apply. Nobody knows how streaky juvenile survival is, and that matters more than the choice
# among rules 2 to 5. The parameters are treated as known, although they come from about a decade of data.
# And the model has no droughts, trends or genetic cost of the hatchery, so its risks are best read as
# comparisons between rules.
