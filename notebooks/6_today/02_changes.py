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
# This notebook is a template, like [the outlook](01_outlook.ipynb) before it. It says what the newest count changed.
# If the briefing's file has the key `previous`, it also compares this briefing with that one.

# %% tags=["parameters"]
briefing_file = "../../params/briefing.yml"
trials = 2000

# %%
import numpy as np
import pandas as pd
from scipy import stats

from srwc_lib import needs
from srwc_lib.display import show, words
from srwc_lib.winter_chinook.briefing import load_briefing, review
from srwc_lib.winter_chinook.observations.record import LABELS

needs("data", "fit")
briefing = load_briefing(briefing_file, trials)
outlook = briefing.run(in_force_only=True)
show.size(outlook, briefing.settings.trials)
show.edits(*briefing.public_files, fit=True)

# %% [markdown]
# ## What has changed
#
# ### The newest run
#
# We fit the base case again without the year of the last counted run. That shows how well the model foresaw the run,
# and how far one more year has moved the outlook.

# %% tags=["nbval-ignore-output"]
earlier = briefing.without_last_run()
run, expected = briefing.status.at[earlier.year, "escapement"], earlier.expected_runs
low, median, high = expected.quantile([0.05, 0.5, 0.95])

if run > median:
    as_extreme = f"at least as large was {words.percent((expected >= run).mean())}"
else:
    as_extreme = f"at least as small was {words.percent((expected <= run).mean())}"

show.say(f"""
    The run of {earlier.year} was {run:,.0f} fish. A fit to the earlier years alone expected about
    {words.about(median)}, with a 90% interval of {words.about(low)} to {words.about(high)}. By that fit, the chance of
    a run {as_extreme}.
""")
for caveat in briefing.copied_figures.query("year == @earlier.year and caveat != ''")["caveat"]:
    show.say(caveat)

# %% tags=["nbval-ignore-output"]
measures = {
    "p_at_risk_within_10": "Chance of being at risk, first 10 years",
    "p_at_risk_within_25": "Chance of being at risk",
    "p_high_risk_within_25": "Chance of high risk",
    "share_years_at_risk_within_25": "Share of years at risk",
}
rows = {}
for metric, label in measures.items():
    before, now = earlier.chances[metric], outlook.estimate(metric, model="Base case")
    rows[label] = before, now, 100 * (now - before)

formats = {f"Without {earlier.year}": ".1%", f"With {earlier.year}": ".1%", "Change (percentage points)": "+z.1f"}
table = pd.DataFrame.from_dict(rows, orient="index", columns=list(formats))
show.table(table.rename_axis(f"From {briefing.years[0]} to {briefing.years[-1]}"), "The newest year", formats=formats)

# %% [markdown]
# **The newest year.** The base case's risk to winter Chinook by population size over the same calendar years, under the
# rule in force, from the fits without and with the newest year. Each ± is one Monte Carlo standard error. A year brings
# counts of fry and jacks too, so the risk need not follow the run. Each fit also has a sampling noise of about one
# point, so a change of a point or two may mean nothing.

# %% [markdown]
# ### Does the model still hold?
#
# We check whether the record's latest values lie in the model's 90% range. A brood's fry are set against the fitted
# curve, for its females and its summer. A season's impact rate is set against what our simulated fleet does under the
# same cap. The newest run was checked just above.

# %% tags=["nbval-ignore-output"]
checks = review.latest_checks(briefing)
quantities = {
    "fry": "Fry of the brood",
    "impact_rate": "Impact rate",
    "escapement": "Run, as the previous briefing projected",
}


def as_text(check, value):
    return f"{value:.3f}" if check.quantity == "impact_rate" else words.about(value)


def mark(check):
    if not check.is_outside:
        return ""
    return "Below" if check.observed < check.p05 else "Above"


rows = [
    {
        "Quantity": quantities[check.quantity],
        "Year": check.year,
        "On record": f"{check.observed:.3f}" if check.quantity == "impact_rate" else f"{check.observed:,.0f}",
        "The model's median": as_text(check, check.median),
        "Its 90% range": words.span(as_text(check, check.p05), as_text(check, check.p95)),
        "Outside it": mark(check),
    }
    for check in checks.itertuples()
]
if rows:
    caption = """The latest values for winter Chinook, beside what the base case gives for each. The curve was fitted to
        these same broods, so their check is a lenient one."""
    show.table(pd.DataFrame(rows), "The latest values", caption)

# %% tags=["nbval-ignore-output"]
is_a_closure = (checks["quantity"] == "impact_rate") & (checks["observed"] == 0) & checks["is_outside"]
if is_a_closure.any():
    show.say(f"""
        **The model cannot give a season like that of {words.joined(checks["year"][is_a_closure])}.** The impact rate
        was 0 although the cap allowed fishing, and the base case has no closures for the sake of other stocks.
    """)

marks, compared = int(checks["is_outside"][~is_a_closure].sum()), int((~is_a_closure).sum())
by_chance = stats.binom.sf(marks - 1, compared, 0.1)  # of as many marks or more, if the values are independent
if compared:
    verdict = "more often than chance explains" if by_chance < 0.05 else "no more often than chance explains"
    show.say(f"""
        **The {"other " if is_a_closure.any() else ""}values fall outside their ranges {verdict}.** Of these {compared},
        chance alone would put {0.1 * compared:.1f} outside on average, and the record has {marks or "none"}.
    """)
elif checks.empty:
    show.say("The record has no fry, and no season with both a cap and an impact rate, so nothing is checked.")

# %% [markdown] tags=["notebook-only"]
# The last three cells show something only when the file names a `previous` briefing.

# %%
previous = briefing.previous
if previous:
    then, now = (f"{years[0]} to {years[-1]}" for years in (previous.years, briefing.years))
    about_years = f"Both briefings cover {now}."
    if then != now:
        about_years = f"Its 25 years were other years: it covered {then}, and this one covers {now}."
    show.say(f"""
        ### The previous briefing

        {about_years} Its models and its number of trials may also have differed from ours, so not every change below
        comes from new counts.
    """)

    if previous.survival != briefing.fit.survival:
        show.say("""
            **Our model itself has changed.** That briefing drew survival from fry to age 2 from a lognormal, and this
            one uses the shape of the published studies. On the public record that alone adds about eight points of
            risk. A model with `survival: lognormal` gives the earlier form.
        """)

    headline = {
        "p_at_risk_within_25": "Chance of being at risk",
        "p_natural_at_risk_within_25": "Chance of natural-origin fish being at risk",
        "p_high_risk_within_25": "Chance of high risk",
    }
    present = outlook.summary.pivot(index="metric", columns="model", values="value")
    columns = {}
    for heading, in_force, results in [
        (f"Previous, {then}", previous.in_force, previous.results.reindex(headline)),
        (f"This briefing, {now}", briefing.in_force, present.loc[list(headline)]),
    ]:
        columns[heading] = [
            in_force,
            str(len(results.columns)),
            *(words.percent(share) for share in results["Base case"]),
            words.percents(results.loc["p_at_risk_within_25"]),
        ]
    labels = ["Rule in force", "Models", *headline.values(), "Chance of being at risk, across the models"]
    caption = "The risk to winter Chinook under the rule in force, in the base case unless a row says otherwise."
    show.table(pd.DataFrame(columns, pd.Index(labels, name="Headline")), "The two headlines", caption)

# %%
if previous:
    caps = pd.DataFrame({"Previous briefing": previous.caps.stack(), "This briefing": briefing.caps.stack()})
    caps = caps.loc[previous.caps.stack().index.intersection(briefing.caps.stack().index)]
    is_the_same = np.isclose(caps["Previous briefing"], caps["This briefing"], atol=0.0005, equal_nan=True)
    was_coming = caps.index.get_level_values("season") == previous.caps.index[-1]
    caps = caps[was_coming | ~is_the_same].rename_axis(["Season", "Rule"]).reset_index()

    if caps.empty:
        show.say("The two briefings have no caps to compare, since they share no rule or none of those seasons.")
    else:
        caption = """What each rule of the same name allows in the two briefings: for the season that was then the
            coming one, and for any other in which the cap has changed. A dash marks an unknown cap."""
        show.table(caps, "The two sets of caps", caption, {"Previous briefing": ".3f", "This briefing": ".3f"})

# %%
if previous:
    was, now = (
        record.set_index("year").rename(columns=LABELS).stack() for record in (previous.record, briefing.record)
    )
    cells = pd.DataFrame({"Was": was, "Is now": now}).sort_index(level=0, sort_remaining=False)
    changed = cells[~np.isclose(cells["Was"], cells["Is now"], equal_nan=True)].rename_axis(["Year", "Quantity"])

    if changed.empty:
        show.say("The record is the same as in the previous briefing.")
    else:
        caption = "Each value that is new or revised since the previous briefing. A dash marks an empty cell."
        show.table(changed.reset_index(), "The two records", caption, {"Was": ",.10g", "Is now": ",.10g"})
