"""The standard look at any results, whatever the study."""

from importlib import import_module

from srwc_lib.display import show
from srwc_lib.engine.results import Results
from srwc_lib.engine.studies import find_study


def show_overview(results: Results) -> None:
    """The study's headline tables and charts, then the inputs behind them."""
    inputs = results.inputs
    size = f" {inputs['trials']:,} trials each, with seed {inputs['seed']}." if inputs["trials"] > 1 else ""
    show.say(
        f"# {show.literal(inputs['title'])}\n\nRuns: {len(results.cases):,}, from the base `{inputs['base']}`.{size}"
    )
    if replaced := {name for s in inputs["scenarios"] for name in s["parameters"].get("equations", {})}:
        show.say(f"> **Not the paper's model.** Replaced: `{'`, `'.join(sorted(replaced))}`. The code is at the end.")
    import_module(find_study(inputs["study"]).overview).overview(results)
    show.say("## Seed, parameters and versions")
    show.provenance(results)
