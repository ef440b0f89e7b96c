"""What a page says about its paper: what it ran on, the claims table, and the verdict."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from srwc_lib.display.claims import Claim, as_published, claims_table
from srwc_lib.display.outputs import emit, literal, one_line
from srwc_lib.display.tables import brief, table
from srwc_lib.engine import departures
from srwc_lib.engine.results import Results
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.outputs import to_csv

NO_VERDICT = "no verdict"
TOLERANCE = """A published number counts as reproduced when the gap from ours is no more than rounding and chance can
    explain. We allow for the rounding of that number and of the paper's inputs, and for three Monte Carlo standard
    errors, which include the paper's own. Where a claim covers several rules or scenarios, all of them must agree, and
    the table shows the one that agrees least."""
OTHER_DATA = "These come from other data than the paper's, so they neither pass nor fail."


def basis(*runs: Any) -> None:
    """Say how many trials a notebook's outputs come from, and name whatever differs from the paper.

    The report gathers these changes at the head of the page.

    Parameters
    ----------
    *runs : Results or Experiment
        Everything that the notebook loads from the parameter files of a paper.

    Examples
    --------
    >>> results = run(load("../../params/winship2012.yml", trials=trials))
    >>> show.basis(results)
    """
    found = [each if isinstance(each, Results) else Results(each.resolved(), []) for each in runs]
    if isinstance(runs[0], Results):
        size(runs[0])
    changed = list(
        dict.fromkeys(change_in_words(change) for results in found for change in departures.changes(results))
    )
    if changed:
        emit({"text/markdown": changes_notice(changed)}, changes=changed)


def edits(*files: DataFile, fit: bool = False) -> None:
    """Name any data that have been edited since srwc was released. The report puts this at the head of the page.

    Parameters
    ----------
    *files : DataFile
        The public files that the notebook reads, from `srwc_lib.files.datasets`.
    fit : bool, optional
        Whether to name edits to the life-cycle fit, the winter Chinook model and its published rules too.

    Examples
    --------
    >>> show.edits(datasets.ESCAPEMENT)
    """
    edited = [f"**{literal(name)}** was edited" for name in departures.edited_files(files, fit)]
    edited += [change_in_words(change) for change in departures.edits("winter_chinook")] if fit else []
    if edited:
        emit({"text/markdown": edits_notice(edited)}, edits=edited)


def edits_notice(edited: Iterable[str]) -> str:
    opening = """**Some of the data or code that came with srwc was edited.** The computed results use the edits below.
        The rest of the text was written for the originals, and may no longer hold."""
    return _quoted(opening, edited)


def size(results: Results, full_size: int | None = None) -> None:
    """Say how many trials a notebook's outputs come from, and that the report has the full size.

    Parameters
    ----------
    results : Results
        The notebook's main run.
    full_size : int, optional
        The trials that the report uses, if those are not the paper's.

    Examples
    --------
    >>> show.size(results)
    """
    trials, full = results.inputs["trials"], full_size or departures.full_size(results)
    if full == 1:
        text = "Nothing here is simulated, so these outputs are the same as the report's."
    elif trials < full:
        text = f"""These outputs are a quick look, from {trials:,} trials. The report has the full size of {full:,}.
            Set `trials = None` above to get that here."""
    else:
        text = f"These outputs come from {trials:,} trials. The report has the full size of {full:,}."
    emit({"text/markdown": f"*{one_line(text)}*"}, quick_look=trials if trials < full else 0)


def changes_notice(changed: Iterable[str]) -> str:
    opening = """**This notebook's inputs were changed.** Its tables and figures use the changes below, while the text
        still describes the paper. It gives no verdict on the paper."""
    return _quoted(opening, changed)


def page_changes_notice(changed: Iterable[str], parts: Mapping[str, list[str]]) -> str:
    """`parts` has the changes of each notebook that simulates, under the headings of its sections."""
    using = {change: [part for part, its_own in parts.items() if change in its_own] for change in changed}
    if all(len(each) == len(parts) for each in using.values()):
        opening = """**This page's inputs were changed.** The tables and figures use the changes below, while the text
            still describes the paper. No verdict is given on the paper."""
        return _quoted(opening, using)
    opening = """**Inputs were changed in part of this page.** Only the sections named below use each change, so they
        may disagree with the others. Their text still describes the paper, and they give no verdict on it. A value that
        is changed in a notebook holds in that notebook alone. Editing the file in `params/` changes every section that
        reads it."""
    return _quoted(opening, (f"{change}, in {literal('; '.join(each))}" for change, each in using.items()))


def _quoted(opening: str, points: Iterable[str]) -> str:
    return "\n".join([f"> {one_line(opening)}", ">", *(f"> - {point}" for point in points)])


def change_in_words(change: departures.Change) -> str:
    was, now = (literal(" or ".join(map(_plain, values))) for values in _differing_parts(change.was, change.now))
    name = literal(change.what)
    if change.is_an_edit:
        return f"**{name}** was edited"
    if not change.was:
        verb = "replaced by" if change.what.startswith("equation ") else "added, as"
        return f"**{name}** was {verb} {now}"
    return f"**{name}** was {was} and is now {now}" if change.now else f"**{name}** was {was} and is now left out"


def _differing_parts(was: list[Any], now: list[Any]) -> tuple[list[Any], list[Any]]:
    """Of a rule or a table of stocks, only the entries that changed."""
    if len(was) != 1 or len(now) != 1:
        return was, now
    old, new = was[0], now[0]
    if isinstance(old, dict) and isinstance(new, dict):
        keys = [key for key in old | new if old.get(key) != new.get(key)]
        return [{key: old.get(key) for key in keys}], [{key: new.get(key) for key in keys}]
    if isinstance(old, list) and isinstance(new, list) and all(isinstance(row, dict) for row in old + new):
        return [[row for row in old if row not in new]], [[row for row in new if row not in old]]
    return was, now


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item)}" for key, item in value.items())
    if isinstance(value, list) and value:
        return f"({'; '.join(map(_plain, value))})"
    return "none" if value is None or value == [] else brief(value)


def why_no_verdict(*runs: Results) -> str:
    """The reason why these runs cannot test their paper, or nothing if they can."""
    changed = {change.what: change.is_an_edit for results in runs for change in departures.changes(results)}
    reasons = [f"{what} was edited" for what, is_an_edit in changed.items() if is_an_edit]
    if differing := [what for what, is_an_edit in changed.items() if not is_an_edit]:
        reasons.insert(0, f"it differs from the paper in {', '.join(differing)}")
    if reasons:
        return ", and ".join(reasons)
    if quick := [results for results in runs if departures.is_quick_look(results)]:
        return f"it is a quick look, with {quick[0].inputs['trials']:,} trials"
    return ""


def verdict(rows: Iterable[Claim], *runs: Results) -> None:
    """Say how many of the paper's results are reproduced, or why this run cannot tell. The index repeats it.

    Parameters
    ----------
    rows : list of Claim
        The paper's claims, with our answers.
    *runs : Results
        The runs that gave those answers.

    Examples
    --------
    >>> show.verdict(memo_claims(results), results)
    """
    if reason := why_no_verdict(*runs):
        text = f"This run gives no verdict on the paper, because {reason}."
    else:
        verdicts = claims_table("", rows).query("kind == 'result'")["verdict"].tolist()
        text = f"The paper states {len(verdicts)} results, and we reproduce {verdicts.count('reproduced')} of them."
        if differing := verdicts.count("differs"):
            text += f" Our value differs for {differing} of the {len(verdicts)}."
        if unchecked := verdicts.count("not checkable"):
            text += f" We lack the inputs to check {unchecked} of the {len(verdicts)}."
    emit({"text/markdown": literal(text)}, verdict=text)


def claims(study: str, rows: Iterable[Claim], label: str = "Claims", *runs: Results) -> None:
    """Show each published number beside ours. The report gathers these tables into `claims.csv`.

    Parameters
    ----------
    study : str
        The study's name in `claims.csv`.
    rows : list of Claim
        The paper's claims, with our answers.
    label : str, optional
        The table's name.
    *runs : Results
        The runs that gave those answers. If one is a quick look, or is not the paper's, no row gets a verdict.

    Examples
    --------
    >>> show.claims("winter_chinook_2012", memo_claims(results), "Claims", results)
    """
    judged = claims_table(study, rows)
    if reason := why_no_verdict(*runs):
        caption = f"This run gives no verdict, because {reason}."
        judged = judged.assign(verdict=NO_VERDICT, note=caption, difference=float("nan"), standard_errors=float("nan"))
        shown = judged.assign(ours=list(map(_ours, judged.itertuples())))
        shown, caption = shown[["where", "claim", "kind", "published", "ours", "verdict"]], literal(caption)
    else:
        shown = judged.assign(ours=list(map(_ours, judged.itertuples())), note=list(map(_note, judged.itertuples())))
        shown = shown[["where", "claim", "kind", "published", "ours", "verdict", "note"]]
        caption = f"{_counts(judged)} {OTHER_DATA if set(judged['kind']) == {'comparison'} else TOLERANCE}"
    table(shown, label, caption, csv=to_csv(judged), claims=True)


def _ours(row: Any) -> str:
    if pd.isna(row.value):
        return "–"
    error = as_published(row.mcse, row.tested_as) if row.mcse > 0 else ""
    return as_published(row.value, row.tested_as) + (f" ± {error}" if error.strip("0.%") else "")


def _note(row: Any) -> str:
    reading = f"Read as {row.tested_as}. " if row.tested_as != row.published else ""
    if row.verdict != "compared":
        return reading + row.note
    if not row.difference:
        gap = "Ours is within that reading" if reading else "Ours is within what was published"
        return f"{reading}{gap}. {row.note}"
    errors = "" if pd.isna(row.standard_errors) else f", or {abs(row.standard_errors):.1f} standard errors"
    amount = as_published(abs(row.difference), row.tested_as).replace("%", " points")
    return f"{reading}Ours is {'higher' if row.difference > 0 else 'lower'} by {amount}{errors}. {row.note}"


def _counts(judged: pd.DataFrame) -> str:
    sentences = []
    for kind, rows in judged.query("verdict != 'compared'").groupby("kind", sort=False):
        counts = ", ".join(f"{count} {verdict}" for verdict, count in rows["verdict"].value_counts().items())
        sentences.append(f"{str(kind).capitalize()}s: {counts}.")
    return " ".join(sentences)
