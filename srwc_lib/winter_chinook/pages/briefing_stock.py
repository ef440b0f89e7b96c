"""What a briefing computes about the stock: the limits of its headline, and what the newest year changed."""

import numpy as np
import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import show
from srwc_lib.display.outputs import one_line
from srwc_lib.engine.replay import by_block
from srwc_lib.engine.results import Results
from srwc_lib.winter_chinook.model import risk
from srwc_lib.winter_chinook.model.metrics import HORIZONS
from srwc_lib.winter_chinook.observations import public_record
from srwc_lib.winter_chinook.observations.life_cycle import FIXED
from srwc_lib.winter_chinook.pages import _briefing_file, _words, briefing_sources
from srwc_lib.winter_chinook.pages.briefings import Briefing

_RECENT_RUNS = 10


def show_basis(briefing: Briefing, results: Results) -> None:
    """Say whether this is a quick look, and name any edit to the model, its published rules or the public data."""
    show.size(results, briefing._settings.trials)
    show.edits(*public_record.FILES if briefing._settings.record == "public" else (), fit=True)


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
    if any(model.summers == "droughts" for model in briefing._models):
        sentences.append("The models with droughts assume a severe climate.")
    if any(model.heat_carryover for model in briefing._models):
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
    _, sizes = _outlook_without_last_run(briefing)
    before = _words.percent(_share_at_risk(sizes, max(HORIZONS)))
    sentences.append(f"Without the counts of {last_year}, the base case's chance of being at risk would be {before}.")
    if pd.isna(runs.at[last_year, "jacks"]):
        sentences.append(f"""The ages of the {last_year} run are unknown. A count of its jacks (age-2 fish) would
            narrow the outlook for {last_year + 1}.""")
    if len(changes := briefing._changes):
        replaced = _words.years(set(changes.dropna()["year"])) if changes["was"].count() else ""
        among = f", and replaced earlier ones for {replaced}" if replaced else ""
        sentences.append(f"This briefing's author supplied values for {_words.years(set(changes['year']))}{among}.")
    show.say(one_line(" ".join(sentences)))


def show_newest_year(briefing: Briefing, results: Results) -> None:
    """How surprising the last run was to a fit made without it, and how the risk over the same years has moved."""
    runs = briefing.record.set_index("year")["escapement"].dropna()
    last_year, last_run = runs.index[-1], runs.iloc[-1]
    first_year = results.inputs["scenarios"][0]["parameters"]["start"]["year"]
    counted, sizes = _outlook_without_last_run(briefing)

    expected = counted.loc[last_year]
    low, median, high = expected.quantile([0.05, 0.5, 0.95])
    side, chance = ("large", expected >= last_run) if last_run >= median else ("small", expected <= last_run)
    text = f"""The run of {last_year} was {last_run:,.0f} fish. A fit to the earlier years alone expected about
        {_rounded(median)}, with a 90% interval of {_rounded(low)} to {_rounded(high)}. The run fell
        {"inside" if low <= last_run <= high else "outside"} that interval. The chance of a run at least as {side}
        was {_words.percent(chance.mean())}."""
    show.say(one_line(" ".join([text, *briefing_sources._caveats(briefing, last_year)])))

    rows = {}
    base_case = results.where(model=_briefing_file.BASE_CASE, rule=briefing.in_force)
    for years in HORIZONS:
        before, now = _share_at_risk(sizes, years), base_case.estimate(f"p_at_risk_within_{years}")
        change = Estimate.known(100 * (now.value - before.value), 100 * np.hypot(now.mcse, before.mcse))
        rows[f"{first_year} to {first_year + years - 1}"] = before, now, change
    formats = {f"Without {last_year}": ".1%", f"With {last_year}": ".1%", "Change (percentage points)": "+.1f"}
    table = pd.DataFrame.from_dict(rows, orient="index", columns=list(formats)).rename_axis("At some time in")
    show.table(table, "The newest year", formats=formats)


def _share_at_risk(sizes: pd.DataFrame, years: int) -> Estimate:
    smallest = sizes.head(years).min()
    return Estimate.proportion((smallest <= FIXED.moderate_risk_population).mean(), len(smallest))


def _outlook_without_last_run(briefing: Briefing) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By [year, trial]: the counted runs, and the population sizes in the years of the present outlook."""
    last_year = briefing.fit.parameters()["start"]["year"] + max(HORIZONS) - 1
    parameters = briefing._all_fits()["earlier"].parameters()
    first_year, real_runs = parameters["start"]["year"], parameters["start"]["counts"][1 - risk.GENERATION :]
    experiment = briefing._experiment(parameters, years=last_year - first_year + 1)
    paths = pd.concat(block[["year", "trial", "escapement", "estimate"]] for block in by_block(experiment))
    paths = paths.pivot(index="year", columns="trial")
    runs = np.vstack([np.outer(real_runs, np.ones(experiment.trials)), paths["escapement"]])
    return paths["estimate"], pd.DataFrame(risk.population_size(runs), paths.index).tail(max(HORIZONS))


def _rounded(fish: float) -> str:
    return f"{float(f'{fish:.2g}'):,.0f}"
