"""The standard look at any results, whatever the study."""

from srwc_lib.display import show
from srwc_lib.display.overview import settings_in_words, show_study
from srwc_lib.display.verdicts import change_in_words
from srwc_lib.engine import departures
from srwc_lib.engine.results import Results


def show_overview(results: Results) -> None:
    """The study's headline tables and charts, then the inputs behind them."""
    inputs = results.inputs
    settings = _settings(results)
    title = f"{inputs['title']} ({settings})" if settings else inputs["title"]
    show.say(f"# {show.literal(title)}\n\n{_what_ran(results)}")
    changed = departures.changes_from_base(results)
    is_fitted = any(change.what == "start" for change in changed)  # then nearly every value differs, as it should
    if is_fitted:
        show.say("> **This is not a paper's run.** It starts from a fitted stock. Its values are listed at the end.")
        changed = [change for change in changed if change.what.startswith("equation ") or ".py" in change.what]
    if changed:
        opening = f"> **This run has changes from its base, `{inputs['base']}`.**\n>\n"
        show.say(opening + "\n".join(f"> - {change_in_words(change)}" for change in changed))
    show_study(results)
    show.say("## Seed, parameters and versions")
    show.provenance(results)


def _settings(results: Results) -> str:
    """The grid's values in the one scenario of these results. Nothing if they have several."""
    first, *others = results.inputs["scenarios"]
    labels = {} if others else first["labels"]
    return " and ".join(settings_in_words(labels))


def _what_ran(results: Results) -> str:
    scenarios, trials = results.inputs["scenarios"], results.inputs["trials"]
    if len(scenarios) > 1:
        text = f"This page covers {len(scenarios):,} scenarios."
    elif settings := _settings(results):
        text = f"This page covers one scenario, with {show.literal(settings)}."
    else:
        text = ""
    if trials > 1:
        text += f" Each result comes from {trials:,} trials."
    return text.strip()
