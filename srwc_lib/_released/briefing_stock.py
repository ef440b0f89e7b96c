"""What a briefing computes about the stock: the limits of its headline, and what the newest year changed."""

import numpy as np
import pandas as pd

from srwc_lib._released import briefing_sources
from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import show
from srwc_lib.display import words as _words
from srwc_lib.display.outputs import one_line
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.briefing import Briefing
from srwc_lib.winter_chinook.briefing import settings as _briefing_file
from srwc_lib.winter_chinook.model.metrics import HORIZONS
from srwc_lib.winter_chinook.observations import public_record

_RECENT_RUNS = 10


def show_basis(briefing: Briefing, results: Results) -> None:
    """Say whether this is a quick look, and name any edit to the model, its published rules or the public data."""
    show.size(results, briefing.settings.trials)
    show.edits(*public_record.FILES if briefing.settings.record == "public" else (), fit=True)


def show_range(briefing: Briefing, results: Results) -> None:
    """What a reader must know to take the range across the models rightly."""
    risks = results.pivot("p_at_risk_within_25", rows="model", columns="rule")[briefing.in_force]
    if len(risks) == 1:
        show.say("Only the base case was run. Other plausible models can give a far higher risk.")
        return
    sentences = ["We do not say which model is likeliest, so their range is no confidence interval."]
    worst = [model for model in risks.index if (risks[model] - max(risks)).sign == 0]
    if len(worst) == 1:
        sentences.append(f"The risk is highest under the model “{show.literal(worst[0])}”.")
    if any(model.summers == "droughts" for model in briefing.models):
        sentences.append("The models with droughts assume a severe climate.")
    if any(model.heat_carryover for model in briefing.models):
        sentences.append("""Heat carry-over (lower survival after a hot summer) was noticed only after looking at the
            public record, and we take it as linear on a log scale.""")
    show.say(one_line(" ".join(sentences)))


def show_recent_runs(briefing: Briefing) -> None:
    """The hatchery's share of recent runs, how much rests on the last one, what is unknown, and what was updated."""
    runs = briefing.record.set_index("year").dropna(subset="escapement")
    last_year, shares = runs.index[-1], (runs["hatchery_origin"] / runs["escapement"]).dropna().tail(_RECENT_RUNS)
    if shares.empty:
        sentences = ["The record does not say how many spawners were hatchery fish."]
    else:
        which = "the latest that are split by origin" if shares.index[-1] < last_year else "the latest on record"
        sentences = [
            f"Hatchery fish averaged {shares.mean():.0%} of the runs of {_words.years(shares.index)}, {which}."
        ]
    before = _words.percent(briefing.without_last_run().chances["p_at_risk_within_25"])
    sentences.append(f"Without the counts of {last_year}, the base case's chance of being at risk would be {before}.")
    if pd.isna(runs.at[last_year, "jacks"]) and runs.at[last_year, "escapement"] > 0:
        sentences.append(f"""The ages of the {last_year} run are unknown. A count of its jacks (age-2 fish) would
            narrow the outlook for {last_year + 1}.""")
    if len(changes := briefing.updates):
        replaced = _words.years(set(changes.dropna()["year"])) if changes["was"].count() else ""
        among = f", and replaced earlier ones for {replaced}" if replaced else ""
        sentences.append(f"This briefing's author supplied values for {_words.years(set(changes['year']))}{among}.")
    show.say(one_line(" ".join(sentences)))


def show_newest_year(briefing: Briefing, results: Results) -> None:
    """How surprising the last run was to a fit made without it, and how the risk over the same years has moved."""
    runs = briefing.record.set_index("year")["escapement"].dropna()
    last_year, last_run = runs.index[-1], runs.iloc[-1]
    first_year = results.inputs["scenarios"][0]["parameters"]["start"]["year"]
    _, expected, chances = briefing.without_last_run()
    low, median, high = expected.quantile([0.05, 0.5, 0.95])
    side, chance = ("large", expected >= last_run) if last_run >= median else ("small", expected <= last_run)
    text = f"""The run of {last_year} was {last_run:,.0f} fish. A fit to the earlier years alone expected about
        {_words.about(median)}, with a 90% interval of {_words.about(low)} to {_words.about(high)}. The run fell
        {"inside" if low <= last_run <= high else "outside"} that interval. The chance of a run at least as {side}
        was {_words.percent(chance.mean())}."""
    show.say(one_line(" ".join([text, *briefing_sources._caveats(briefing, last_year)])))

    rows = {}
    base_case = results.where(model=_briefing_file.BASE_CASE, rule=briefing.in_force)
    for years in HORIZONS:
        before, now = chances[f"p_at_risk_within_{years}"], base_case.estimate(f"p_at_risk_within_{years}")
        change = Estimate.known(100 * (now.value - before.value), 100 * np.hypot(now.mcse, before.mcse))
        rows[f"{first_year} to {first_year + years - 1}"] = before, now, change
    formats = {f"Without {last_year}": ".1%", f"With {last_year}": ".1%", "Change (percentage points)": "+.1f"}
    table = pd.DataFrame.from_dict(rows, orient="index", columns=list(formats)).rename_axis("At some time in")
    show.table(table, "The newest year", formats=formats)
