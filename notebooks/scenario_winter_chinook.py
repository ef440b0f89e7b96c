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
# # One parameter file of winter Chinook, or one of its scenarios
#
# This notebook is a template. The report runs it once for each winter Chinook scenario of the files in `params`, and
# `srwc report FILE` runs it for one file. To change a sentence or a figure of those pages, edit its cell here and save.
# [scenario](scenario.ipynb) makes the pages of the other studies.
#
# To look at a file of your own, change the next cell. `scenario` counts the file's scenarios from 1, and `None` runs
# them all. The outputs stored here come from 500 trials. With `trials = None` you get the file's full size, as the
# report does.

# %% tags=["parameters"]
parameter_file = "../params/example.yml"
scenario = 1
trials = 500

# %%
import altair as alt
import numpy as np
import pandas as pd

from srwc_lib import Results, design, load, run
from srwc_lib.design import measures
from srwc_lib.design.comparison import scorecard_columns
from srwc_lib.display import charts, overview, show, words
from srwc_lib.engine.departures import changes_from_base
from srwc_lib.winter_chinook import RULES, WINSHIP_2012, stock_status
from srwc_lib.winter_chinook.model.fitted_start import NATURAL_RUNS
from srwc_lib.winter_chinook.model.metrics import HORIZONS
from srwc_lib.winter_chinook.model.rules import Rule
from srwc_lib.winter_chinook.observations import public_record
from srwc_lib.winter_chinook.pages import figures

experiment = load(parameter_file, trials=trials)
if scenario:
    experiment = experiment.only(scenario)
as_run = run(experiment)
results = overview.labelled_in_words(as_run)
inputs, scenarios = results.inputs, results.inputs["scenarios"]

title, about = show.literal(inputs["title"]), ""
if len(scenarios) > 1:
    about = f"This page covers {len(scenarios):,} scenarios."
elif scenarios[0]["labels"]:
    settings = show.literal(" and ".join(overview.settings_in_words(scenarios[0]["labels"])))
    title, about = f"{title} ({settings})", f"This page covers one scenario, with {settings}."
if inputs["trials"] > 1:
    about += f" Each result comes from {inputs['trials']:,} trials."
show.say(f"# {title}\n\n{about.strip()}")

changes = changes_from_base(as_run)
if any(change.what == "start" for change in changes):  # then nearly every value differs, as it should
    show.say("> **This is not a paper's run.** It starts from a fitted stock. Its values are listed at the end.")
    changes = [change for change in changes if change.what.startswith("equation ") or ".py" in change.what]
if changes:
    each_change = "\n".join(f"> - {overview.change_in_words(change)}" for change in changes)
    show.say(f"> **This run has changes from its paper's values.**\n>\n{each_change}")

values = [each["parameters"] for each in scenarios]
with_summers = [p for p in values if p["degree_days"] and "density_dependence" not in dict(p["posterior"])]
if any(p["density_dependence"] == WINSHIP_2012.density_dependence for p in with_summers):
    show.say("""> **This run joins the temperature curve of 2017 to the density dependence of 2012.** The curve was
        fitted with a stronger density dependence, so these runs are larger than the 2017 model's.""")

# %% [markdown]
# ## Findings

# %% [markdown] tags=["notebook-only"]
# A file that `srwc fit` wrote starts from a fitted stock. Its page also has a headline and an outlook, which describe
# the first scenario. The cells that begin with `if is_fitted` write them.

# %%
main = measures.on_offer(inputs)  # from a fitted start, these are a briefing's
RISK, RATE, CLOSED = main.risk, main.impact_rate, main.closures
risk_years, fishing_years = measures.years_of(RISK, inputs), measures.years_of(RATE, inputs)
years, several_scenarios = inputs["years"], len(scenarios) > 1
parameters = scenarios[0]["parameters"]
is_fitted = all(each["parameters"]["start"] for each in scenarios)
horizons = [horizon for horizon in HORIZONS if is_fitted and horizon <= years]


def rules_named(names):
    return ("rules " if len(names) > 1 else "rule ") + words.joined(map(show.literal, names))


if is_fitted:
    start, first_year = parameters["start"], parameters["start"]["year"]
    is_split_by_origin = bool(start.get("natural_counts")) or NATURAL_RUNS[0] in dict(start["state"])
    main_rule = "2018" if "2018" in results.rules else results.rules[0]
    the_rule = "the 2018 rule" if main_rule == "2018" else rules_named([main_rule])
    the_first, kind = ("the base case", "models") if "model" in results.grid else ("the first scenario", "scenarios")
    in_the_first = f" in {the_first}" if several_scenarios else ""


def chance(metric):
    """By the last horizon, beside its range across the scenarios, or else beside the chance by an earlier year."""
    each = results.estimates(f"{metric}_within_{horizons[-1]}", rule=main_rule)
    text = words.percent(each[0])
    if several_scenarios:
        return f"{text} in {the_first}, and {words.percents(each)} across the {len(each)} {kind}"
    for horizon in horizons[:-1]:
        sooner = results.estimate(f"{metric}_within_{horizon}", rule=main_rule)
        text += f" ({words.percent(sooner)} by {first_year + horizon - 1})"
    return text


if is_fitted and horizons:
    headline = f"""Under {the_rule}, the chance that the stock is at risk by population size at some time from
        {first_year} to {first_year + horizons[-1] - 1} is {chance("p_at_risk")}."""
    if is_split_by_origin:
        headline += f" Counting only fish of natural origin, it is {chance('p_natural_at_risk')}."
    show.conclusion(headline)


# %%
def highest(metric, rule):
    share = max(results.estimates(metric, rule=rule))
    if 0 < share < 0.001:  # which would otherwise read as none at all
        return "under 0.1%"
    return f"up to {share:.1%}" if several_scenarios else f"{share:.1%}"


def outcome(rule):
    """One rule's risk and fishing, in two sentences."""
    text = f"Under rule {show.literal(rule)}, {highest(RISK, rule)} of trials are at risk {risk_years}"
    text += ", depending on the scenario." if several_scenarios else "."
    rate = np.mean([estimate.value for estimate in results.estimates(RATE, rule=rule)])
    closed = highest(CLOSED, rule)
    text += f" The impact rate {fishing_years} averages {rate:.3f},"
    return f"{text} and the rule closes the fishery in {closed} of those years."


if len(results.rules) == 1:
    show.say(outcome(results.rules[0]))
else:
    risks = {rule: max(results.estimates(RISK, rule=rule)) for rule in results.rules}
    safest = min(risks, key=lambda rule: risks[rule].value)
    as_safe = [rule for rule in risks if rule != safest and (risks[rule] - risks[safest]).sign == 0]
    if len(as_safe) == len(risks) - 1:
        findings = "- **Risk.** These trials show no difference in risk between the rules."
    else:
        findings = f"- **Lowest risk.** {outcome(safest)}"
        if as_safe:
            findings += f" These trials cannot tell its risk from that of {rules_named(as_safe)}."

    by_rule = design.trade_off(results, RISK, RATE).groupby("rule", sort=False)
    findings += f"\n- **Most fishing.** {outcome(by_rule['fishing'].mean().idxmax())}"
    if beaten := [rule for rule, always in by_rule["dominated"].all().items() if always]:
        another = "In every scenario, another" if several_scenarios else "Another"
        findings += f"\n- **Beaten.** {another} rule has no more risk {risk_years}, and no less fishing,"
        findings += f" than {rules_named(beaten)}."
        findings += " Each difference is clear of its Monte Carlo error, but may be too small to matter."
    show.say(findings)

threshold, *others = {each["parameters"]["moderate_risk_population"] for each in scenarios}
at_most = "no more than the scenario's threshold" if others else f"{threshold:,.0f} fish or fewer"
show.say(f"""
    A *trial* is one simulated future. It is *at risk* when three runs in a row add up to {at_most}, hatchery
    fish included. That is a moderate or high class of extinction risk by population size, and does not mean that
    the stock has died out.
""")

# %% [markdown]
# The *impact rate* is the share of age-3 fish that fishing kills south of Point Arena, and a rule sets a yearly
# *cap* on it. Only the closures that a rule itself orders are counted here. The real fishery also closed for the
# fall run's sake in 2008, 2009, 2023 and 2024.

# %%
about_the_rules = {
    "0": "Rule 0 allows no fishing south of Point Arena.",
    "1": "Rule 1 always sets a cap of 0.25.",
    "2": "Rule 2 always sets a cap of 0.2.",
    "3": "Rule 3 lowers the cap from 0.2 to 0.1 when spawners are few.",
    "4": "Rule 4 lowers the cap gradually from 0.2 to 0 when spawners are few.",
    "5": "Rule 5 lowers the cap steeply from 0.2 to 0 when spawners are few.",
    "SWR": "SWR, from the Southwest Region of the National Marine Fisheries Service, sets the cap from past runs. It "
    "was in force from 2012 to 2017.",
    "2018": "The 2018 rule, which is in force, sets the cap from a forecast. We simulate the forecast method of 2017, "
    "and the official forecast has since changed.",
}
as_published = [rule.model_dump(mode="json") for rule in RULES.values()]  # a rule of your own may share a name
if published := [rule["name"] for rule in inputs["rules"] if rule in as_published]:
    show.say(" ".join(about_the_rules[name] for name in published))

if is_fitted:
    counts = pd.Series(start["counts"], range(first_year - len(start["counts"]), first_year))
    counted = counts.drop(start.get("uncounted_years", []), errors="ignore")
    status = stock_status(counted).iloc[-1].dropna() if len(counted) else {}
    criteria = {"size_risk": "population size", "decline_risk": "decline", "catastrophe_risk": "catastrophe"}
    classes = [f"{status[name]} by {criterion}" for name, criterion in criteria.items() if name in status]
    standing = f" In {counted.index[-1]} the risk was {words.joined(classes)}." if classes else ""
    show.say(f"""
        ## The outlook

        Population size is one of four criteria of extinction risk (Lindley et al. 2007). The others are decline,
        catastrophe and the influence of hatcheries.{standing} A halving of population size in three years counts as
        moderate risk by catastrophe. Winship et al. (2012) chose that threshold, not Lindley et al., and ordinary
        swings of the stock meet it.
    """)

# %%
if is_fitted:
    by_year = Results(inputs, results.where(rule=main_rule).cases[:1]).table("by_year")
    ahead = by_year.pivot(index="year", columns="metric", values="value").filter(like="escapement_p")
    ahead, past = ahead.clip(lower=1).round(), counts.dropna().clip(lower=1)  # a logarithmic scale has no zero

    exponents = np.log10([*ahead.to_numpy().ravel(), *past])
    ticks = [10**k for k in range(int(exponents.min()), int(exponents.max()) + 2)]
    x = charts.x_axis("year", "Year", "d", zero=False, nice=False)
    y = charts.y_axis("runs", "Run (fish)", ",.0f", type="log", domain=[ticks[0], ticks[-1]], nice=False)
    y = y.axis(format=",.0f", values=ticks, labelExpr="datum.value == 1 ? '1 or none' : datum.label")

    def band(low, high, opacity):
        ends = pd.DataFrame({"runs": ahead[low], "to": ahead[high]}).reset_index()
        return alt.Chart(ends).mark_area(opacity=opacity).encode(x, y, y2="to:Q")

    chart = band("escapement_p05", "escapement_p95", 0.18) + band("escapement_p25", "escapement_p75", 0.3)
    chart += charts.lines(ahead["escapement_p50"].rename("runs").reset_index(), x, y, strokeWidth=2.5)
    chart += charts.lines(past.rename("runs").rename_axis("year").reset_index(), x, y, stroke=charts.INK)
    caption = f"""Past runs of winter Chinook (black; fitted where the record has no count) and simulated ones under
        {the_rule}{in_the_first}, on a logarithmic scale. The blue line is the median of the simulated futures, and the
        bands hold 50% and 90% of them."""
    show.figure(chart.properties(height=200), "Runs to come", caption)

    columns = {f"p_at_risk_within_{n}": (f"At risk by {first_year + n - 1}", ".1%") for n in horizons}
    if is_split_by_origin:
        columns |= {
            f"p_natural_at_risk_within_{n}": (f"Natural origin, by {first_year + n - 1}", ".1%") for n in horizons
        }
    columns |= {f"p_high_risk_within_{n}": (f"High risk by {first_year + n - 1}", ".1%") for n in horizons[-1:]}
    columns |= {"mean_hatchery_share": ("Hatchery share of the run", ".0%"), RATE: ("Impact rate", ".3f")}
    caption = f"""The chance of reaching moderate or high risk by population size at any time from {first_year} to the
        year named. All fish count, unless the heading says otherwise. The hatchery's share is a mean, as is the impact
        rate {fishing_years}."""
    show.metrics(results, columns, "Outlook by rule", caption)

# %%
if is_fitted:
    releases = np.atleast_1d(parameters["broodstock_target"]) * parameters["presmolts_per_female"]
    drawn = {*dict(parameters["posterior"]), *(spread["parameter"] for spread in parameters["uncertainty"])}
    no_genetics = "Its fish count towards population size, and the model has no genetic cost of a hatchery."
    if parameters.get("equations") or drawn & {"broodstock_target", "presmolts_per_female"}:
        hatchery = f"**The hatchery** follows the parameters and equations at the end of this page. {no_genetics}"
    elif releases.max() == 0:
        hatchery = "**There is no hatchery** in the years ahead."
    else:
        release = words.span(f"{releases.min():,.0f}", f"{releases.max():,.0f}")
        parents = "natural-origin fish only, as in the papers (the real one has taken both origins since 2014)"
        if parameters.get("broodstock_origin") == "any":
            parents = "fish of either origin"
        hatchery = f"**The hatchery aims to release {release} pre-smolts a year.** It spawns {parents}, and releases"
        hatchery += f" fewer when they are scarce. {no_genetics}"

    points = [
        "**The model is our own,** and is no agency's assessment. The chances allow for luck and for what the record "
        "leaves uncertain, but not for the model being wrong.",
        f"**No fish are counted after {first_year - 1}.** Later years are simulated, whatever really happened.",
        hatchery,
    ]
    if not parameters.get("fry_loss") and not parameters.get("equations"):
        points.append("**There is no lasting loss of fry** to a lack of thiamine (vitamin B1), and no warming trend.")
    if seasons := [year for year, cap in enumerate(start.get("next_caps", []), first_year) if cap is not None]:
        points.append(f"**The cap is already set for {words.years(seasons)},** and holds under every rule.")
    if seasons := [year for year, fish in enumerate(start.get("next_forecasts", []), first_year) if fish is not None]:
        points.append(f"**The forecast is already known for {words.years(seasons)},** and every trial uses it.")
    if not is_split_by_origin:
        points.append(
            "**The natural-origin risk is left out,** since the file does not split its last runs by origin. "
            "Run `srwc fit` again to add it."
        )
    show.say(f"Keep in mind what the outlook rests on{in_the_first}.\n\n- " + "\n- ".join(points))

    # The file does not say which record it came from, so the public one is known by its values.
    if all(counts.get(year) == fish for year, fish in public_record.LATER_RUNS.items()):
        late_run, cool_summers = public_record.CAVEATS
        summers = parameters["degree_days"] if isinstance(parameters["degree_days"], list) else []
        has_assumed_summers = set(public_record.ASSUMED_DEGREE_DAYS.values()) <= set(summers)
        show.say(f"{late_run} {cool_summers}" if has_assumed_summers else late_run)

# %% [markdown]
# ## The rules compared

# %%
design.show_scorecard(results, "Performance", "What each rule does.")

can_chart = len(scenarios) <= 12 and len(results.rules) <= 30
if can_chart:
    if curves := [Rule.parse(rule) for rule in inputs["rules"] if "points" in rule]:
        reach = 1.25 * max(1000, *(rule.points[-1][0] for rule in curves))
        caption = "The cap on the impact rate that each rule sets, against the abundance it sees."
        if limited := [rule.name for rule in curves if rule.max_change]:
            caption += f" Under {rules_named(limited)} the cap only moves towards its curve, by a limited step a year."
        show.figure(figures.rule_curves(curves, reach, "Mean of past runs, or forecast (fish)"), "Rules", caption)

    caption = f"""The share of trials at risk {risk_years}, against the mean impact rate {fishing_years}. Lower is
        better for the fish, and further right for the fishery. A hollow mark means that another rule clearly beats
        this one on both, or on one with a tie on the other."""
    show.figure(design.trade_off_chart(results, RISK, RATE), "Trade-off", caption)
    if several_scenarios:
        design.show_decision_table(results, RISK)
else:
    show.say("There are too many scenarios or rules to chart.")


# %%
def show_differences(metric, label, measure, format):
    table = design.differences(results, results.rules[0], metric)
    caption = f"Each rule's {measure}, less that of rule {show.literal(results.rules[0])} in the same trials."
    if not several_scenarios:
        table = table.drop(columns="scenario")
    if table["trials_needed"].isna().all():
        table = table.drop(columns="trials_needed")
    else:
        caption += """ The last column is the number of trials needed to tell a difference of that size from Monte Carlo
            error."""
    show.table(table, label, caption, {"difference": f"+{format}", "mcse": format, "trials_needed": ",.0f"})


if can_chart and len(results.rules) > 1:
    show_differences(RISK, "Risk compared", f"share of trials at risk {risk_years}", ".2%")
    show_differences(RATE, "Impact rate compared", f"mean impact rate {fishing_years}", ".4f")

# %% tags=["screen-only"]
if can_chart:
    choices = "a scenario, the two metrics" if several_scenarios else "the two metrics"
    caption = f"Any two results side by side. Choose {choices} and the rules."
    of_the_scorecard = {metric: heading for metric, (heading, _) in scorecard_columns(results).items()}
    show.figure(design.explorer(results, of_the_scorecard if is_fitted else figures.EXPLORED), "Explorer", caption)

# %% [markdown]
# ## Seed, parameters and versions

# %%
show.provenance(as_run)
