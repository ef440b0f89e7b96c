"""The standard look at any results, whatever the study."""

from importlib import import_module

from srwc_lib import show
from srwc_lib.results import Results


def show_overview(results: Results) -> None:
    """The study's headline tables and charts, then the inputs behind them."""
    inputs = results.inputs
    size = f" {inputs['trials']:,} trials each, with seed {inputs['seed']}." if inputs["trials"] > 1 else ""
    show.say(
        f"# {show.literal(inputs['title'])}\n\nRuns: {len(results.cases):,}, from the base `{inputs['base']}`.{size}"
    )
    import_module(f"srwc_lib.{results.inputs['study']}.overview").overview(results)
    show.say("## Seed, parameters and versions")
    show.provenance(results)
