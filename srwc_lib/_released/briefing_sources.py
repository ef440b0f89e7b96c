"""What a briefing rests on: its models, and where each part of its record came from."""

from pathlib import Path

import pandas as pd

from srwc_lib._released.fit_figures import NAMES
from srwc_lib.display import show
from srwc_lib.display import words as _words
from srwc_lib.display.outputs import one_line
from srwc_lib.display.tables import brief
from srwc_lib.winter_chinook.briefing import Briefing
from srwc_lib.winter_chinook.briefing import settings as _briefing_file
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.temperature import Droughts
from srwc_lib.winter_chinook.observations import public_record
from srwc_lib.winter_chinook.observations.record import LABELS

_ESTIMATED = ("escapement", "hatchery_origin", "jacks", "fry")
_IF_NEVER_KNOWN = {"females": "half the run", "degree_days": "0", "presmolts": "0", "impact_rate": "0"}
_VERY_HOT = 200  # degree days


def models(briefing: Briefing) -> pd.DataFrame:
    """Each model in words, made from the model itself."""
    summers = briefing.fit.record.set_index("year")["degree_days"].dropna()
    recent, droughts = summers.tail(_briefing_file.RECENT_SUMMERS), Droughts.parse(_briefing_file.DROUGHTS)
    climates = {
        "all": f"All {len(summers)} on record",
        "recent": f"The last {len(recent)} on record",
        "droughts": f"{droughts.share:.0%} of summers fall in {droughts.length}-year droughts",
    }
    rows = {}
    for model in briefing.models:
        changes = [_change_in_words(name, value) for name, value in model.parameters.items()]
        has_own_summers = model.parameters.keys() & {"degree_days", "max_egg_to_fry_survival"}
        rows[model.name] = {
            "Heat": "Kills eggs, and lowers later survival" if model.heat_carryover else "Kills eggs only",
            "Summers": "As stated" if has_own_summers else climates[model.summers],
            "Other changes": "; ".join(changes) or "None",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Model")


def _change_in_words(name: str, value: object) -> str:
    if name == "fry_loss" and isinstance(value, int | float):
        return f"{value:.0%} of every brood's fry die"
    return f"{Parameters.model_fields[name].description or name}: {brief(value)}"


def show_climate(briefing: Briefing) -> None:
    """How hot the record's summers were, early and late, and how hot a simulated drought is."""
    summers = briefing.fit.record.set_index("year")["degree_days"].dropna()
    sentences = []
    if half := len(summers) // 2:
        early, late = ((part > _VERY_HOT).sum() for part in (summers.head(half), summers.tail(half)))
        sentences.append(f"""Of the record's first {half} summers with temperatures, {early} passed {_VERY_HOT} degree
            days. Of its last {half}, {late} did.""")
    if any(model.summers == "droughts" for model in briefing.models):
        hot = Droughts.parse(_briefing_file.DROUGHTS).severity
        sentences.append(f"A simulated drought has {min(hot):.0f} to {max(hot):.0f} degree days a summer.")
    show.say(one_line(" ".join(sentences)) or "The record has too few temperatures to describe its summers.")


def show_record(briefing: Briefing) -> None:
    """Where the record came from, each cell that the updates changed, its gaps, and how well it was fitted."""
    settings, fit = briefing.settings, briefing.fit
    covered = f"The record's counts cover {fit.record['year'].min()} to {fit.record['year'].max()}."
    if settings.record == "public":
        credit = show.credit(*public_record.FILES)
        source = "It is the public record that comes with the srwc software."
        if len(briefing.updates):
            source = """The values in the table of updates below were supplied by this briefing's author. The others are
                from the public record that comes with the srwc software."""
        show.say(one_line(" ".join([covered, source, credit, *_caveats(briefing)])))
        _show_copied_figures(briefing)
    else:
        show.say(f"{covered} It is the file {show.literal(Path(settings.record).name)}.")
    if settings.updates:
        _show_updates(briefing.updates, show.literal(Path(settings.updates).name))
    _show_gaps(fit.record.set_index("year"))
    if briefing.notices:
        lines = [f"- {show.literal(notice)}" for notice in briefing.notices]
        show.say("\n".join(["These notices were given when the tables were read.", "", *lines]))
    text = f"The base case's fit passed its checks of convergence: {fit.convergence}."
    if fit.uninformed:
        names = _words.joined(f"“{NAMES[name]}”" for name in fit.uninformed)
        text += f" The record says little about {names}, so our prior assumptions mostly decide there."
    show.say(text)


def _caveats(briefing: Briefing, year: int | None = None) -> list[str]:
    return [row.caveat for row in briefing.copied_figures.itertuples() if row.caveat and year in (None, row.year)]


def _show_copied_figures(briefing: Briefing) -> None:
    groups = briefing.copied_figures.groupby(["quantity", "source"], sort=False)["year"]
    rows = [(LABELS[quantity], _words.years(years), source) for (quantity, source), years in groups]
    caption = """The parts of the record that we copied from reports, or assumed. PFMC is the Pacific Fishery Management
        Council."""
    show.table(pd.DataFrame(rows, columns=["Quantity", "Years", "Source"]), "Other sources", caption)


def _show_updates(changes: pd.DataFrame, file: str) -> None:
    if changes.empty:
        show.say(f"The file {file} changed no cell of the record.")
        return
    table = changes.assign(column=changes["column"].map(LABELS)).set_axis(["Year", "Quantity", "Was", "Is now"], axis=1)
    caption = f"Each cell of the record that the file {file} changed. A dash marks a cell that was empty."
    show.table(table, "Updates", caption, {"Was": ",.10g", "Is now": ",.10g"})


def _show_gaps(record: pd.DataFrame) -> None:
    rows = []
    for name in (*_ESTIMATED, *_IF_NEVER_KNOWN):
        if name in _ESTIMATED:
            treatment = "Estimated from the other counts"
        else:
            treatment = "Drawn from the other years" if record[name].count() else f"Taken as {_IF_NEVER_KNOWN[name]}"
        if record[name].hasnans:
            rows.append((LABELS[name], _words.years(record.index[record[name].isna()]), treatment))
    if rows:
        table = pd.DataFrame(rows, columns=["Quantity", "Unknown in", "In the fit"])
        show.table(table, "Gaps", "The values that the fit could use but the record lacks, and what it does instead.")
