"""The standard look at any results, whatever the study."""

from importlib import import_module

from srwc_lib import show
from srwc_lib.results import Results


def show_overview(results: Results) -> None:
    """The study's headline tables and charts, then the inputs behind them."""
    import_module(f"srwc_lib.{results.inputs['study']}.overview").overview(results)
    show.say("## Seed, parameters and versions")
    show.provenance(results)
