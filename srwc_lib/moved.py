"""Names that earlier releases used, and where each is now. An old name gives the very same object."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_INTO_FOLDERS = {
    "chance": "distributions draws estimates samplers",
    "display": "charts claims diagrams overview show",
    "engine": "cluster experiments fingerprints results runner schema store studies",
    "files": "datasets download outputs pfmc starter_files tables text_files workspace yaml_files",
    "coho.model": "forecasts parameters population published simulation strategies summaries",
    "coho.observations": "estimation observed",
    "coho.pages": "claims comparisons figures",
    "winter_chinook.model": "forecast function_rules knowledge metrics ocean parameters risk river rules simulation "
    "start summaries temperature uncertainty",
    "winter_chinook.observations": "gauges observed status",
    "winter_chinook.pages": "claims_2012 figures",
}
# For each module of `_released`: the modules that its names come from, and those names.
_RETIRED = {
    "claims_2012": {"winter_chinook.pages.claims_2012": "observed_claims"},
    "coho": {
        "coho.pages.figures": "against_skill bands boxes matrix record",
        "coho.pages.tables": "correlations curves first_of_each_curve strategies",
    },
    "dates": {"files.cells": "date_readings"},
    "hindcast": {
        "hindcast.figures": "AREA_NAMES against_fall_run areas by_year causes contact_rates effort left_out "
        "sport_share_by_year",
        "hindcast.validation": "EARLIER_LIMIT USUAL_RELEASE_MORTALITY in_words sport_release_deaths",
    },
    "one_notebook": {"report.execute": "execute"},
    "overview": {"display.overview": "show_overview"},
    "placeholders": {"display.outputs": "placeholder", "display.show": "placeholder"},
    "reference_points": {
        "reference_points.claims": "NAMES beta_rounding table_claims",
        "reference_points.figures": "leave_one_out means_without_each past_rates stock_rates",
    },
    "result_figures": {
        "winter_chinook.pages.figures": "as_in_memo cap_changes decline_classes distributions over_time risk_classes "
        "screened trajectories"
    },
    "show": {"display.show": "has_data points provided"},
}
# From the old name to the new, both without "srwc_lib.". A colon marks something inside a module.
MOVED = {
    f"{folder.rpartition('.')[0]}.{name}".lstrip("."): f"{folder}.{name}"
    for folder, names in _INTO_FOLDERS.items()
    for name in names.split()
} | {
    "display.show.highlighted": "report.page:highlighted",
    "engine.function_keys": "_released.function_keys",
    "report.durations": "_released.durations",
    "winter_chinook.life_diagrams": "_released.life_diagrams",
    "winter_chinook.pages.life_diagrams": "_released.life_diagrams",
    "winter_chinook.observed_figures": "_released.observed_figures",
    "winter_chinook.pages.observed_figures": "_released.observed_figures",
    "winter_chinook.pages.today": "_released.today",
    "winter_chinook.observations.synthetic": "_released.synthetic_record",
    "hindcast.claims": "_released.hindcast_claims",
    "coho.fit_claims": "_released.coho_fit_claims",
    "coho.pages.fit_claims": "_released.coho_fit_claims",
    "winter_chinook.claims_2017": "_released.claims_2017",
    "winter_chinook.pages.claims_2017": "_released.claims_2017",
    "paths": "engine.replay",
    "winter_chinook.pages.briefings": "winter_chinook.briefing",
    "winter_chinook.pages.briefing_figures": "_released.briefing_figures",
    "winter_chinook.pages.briefing_rules": "_released.briefing_rules",
    "winter_chinook.pages.briefing_sources": "_released.briefing_sources",
    "winter_chinook.pages.briefing_stock": "_released.briefing_stock",
    "winter_chinook.pages.evidence_figures": "_released.evidence_figures",
    "winter_chinook.pages.fit_figures": "_released.fit_figures",
    "winter_chinook.pages.rule_search": "_released.rule_search",
    "winter_chinook.pages.outlook_figures": "_released.outlook_figures",
    "winter_chinook.pages.own_outlook": "_released.own_outlook",
    "winter_chinook.pages.overview": "_released.winter_chinook_overview",
    "winter_chinook.overview": "_released.winter_chinook_overview",
    "coho.overview": "_released.coho_overview",
    "coho.pages.overview": "_released.coho_overview",
    "hindcast.overview": "_released.hindcast_overview",
    "reference_points.overview": "_released.reference_points_overview",
    "winter_chinook.model.today": "winter_chinook.model.fitted_start",
    "tables.grids": "files.tables.grids",
    "tables.layout": "files.tables.layout",
    "tables.table": "files.tables.table",
    "tables.cells": "files.cells",
    "files.tables.cells": "files.cells",
    "reference_points.proxies.leave_one_out": "_released.reference_points:means_without_each",
}
MOVED |= {
    f"{module}.{name}": f"_released.{home}:{name}"
    for home, modules in _RETIRED.items()
    for module, names in modules.items()
    for name in names.split()
}


class OldModules:
    """An import finder and loader that answers an old module's name with the module itself."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        now = MOVED.get(name.removeprefix("srwc_lib.")) if name.startswith("srwc_lib.") else None
        return ModuleSpec(name, self, loader_state=now) if now and ":" not in now else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        sys.modules[placeholder.__name__] = _fetch(getattr(placeholder.__spec__, "loader_state", ""))


def _fetch(place: str) -> Any:
    module, _, name = place.partition(":")
    found = import_module(f"srwc_lib.{module}")
    return getattr(found, name) if name else found


def on_demand(owner: str, exports: Mapping[str, str] | None = None) -> Callable[[str], Any]:
    """A module's `__getattr__`. It serves moved names, submodules, and `exports`, which are imported only when used.

    `exports` maps a module to the names that it provides.
    """
    places = {name: f"{module}:{name}" for module, names in (exports or {}).items() for name in names.split()}

    def attribute(name: str) -> Any:
        full = f"{owner}.{name}"
        if place := places.get(name) or MOVED.get(full.removeprefix("srwc_lib.")):
            return _fetch(place)
        if name.isidentifier() and name[0] != "_" and hasattr(sys.modules[owner], "__path__") and find_spec(full):
            return import_module(full)
        raise AttributeError(f"module '{owner}' has no attribute '{name}'")

    return attribute
