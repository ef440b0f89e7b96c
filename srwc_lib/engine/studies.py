"""What a study gives the runner, and the list of studies."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.engine.schema import Frozen
from srwc_lib.equations import Replacements, using
from srwc_lib.errors import unknown

STUDIES = ("winter_chinook", "coho", "hindcast", "reference_points")
HORIZONS = (10, 25)  # the years that the metrics of a fitted start cover. The longer is the outlook's
OUTLOOK_YEARS = max(HORIZONS)
# The winter Chinook forecaster does not know a trial's own values of these, and works from the stated ones.
FORECASTER_USES = (
    "juvenile_survival_mean",
    "juvenile_survival_cv",
    "hatchery_survival_ratio",
    "adult_survival",
    "female_share",
    "male_maturation_age2",
    "male_maturation_age3",
    "female_maturation_age2",
    "female_maturation_age3",
)
Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Case:
    """One rule in one scenario: all that decides a result, apart from the code."""

    study: str
    parameters: Any
    rule: Any
    trials: int
    years: int
    seed: int

    @property
    def equations(self) -> Replacements:
        return getattr(self.parameters, "equations", ())

    @property
    def uses_own_code(self) -> bool:
        return bool(self.equations) or hasattr(self.rule, "function")


@dataclass(frozen=True)
class Files:
    """The folder from which a parameter file's paths start, and its codes for a missing value."""

    folder: Path = Path()
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Base:
    """A paper's values, from which a parameter file states its differences. A size of 1 does not apply."""

    parameters: Frozen
    rules: tuple[str, ...] = ()
    trials: int = 1
    years: int = 1


@dataclass(frozen=True)
class Study:
    """The first of `bases` is the default. `CONTRIBUTING.md` explains each part."""

    bases: Mapping[str, Base]
    block_size: int
    simulate: Callable[[Case, range], Any]
    summarise: Callable[[Case, Iterable[Any]], Tables]
    model: Any  # a `fingerprints.Model`, which model code may not import since it reads files
    rule: Callable[[Any], Any] | None = None
    check: Callable[[Case], None] = field(default=lambda case: None)
    simplify: Callable[[Case], Case] = field(default=lambda case: case)
    resolve: Callable[[dict[str, Any], Files], dict[str, Any]] = field(default=lambda values, files: values)
    single: Callable[[str, dict[Any, Any]], bool] = field(default=lambda key, mapping: False)
    equations: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)
    shortened: Callable[[Case], Case] = field(default=lambda case: replace(case, years=min(case.years, 12)))
    trace: Callable[[Case, range], dict[str, Any]] | None = None

    def run_block(self, case: Case, block: range) -> Any:
        """`simulate`, under the case's own equations."""
        with using(case.equations):
            return self.simulate(case, block)

    def trace_block(self, case: Case, block: range) -> dict[str, Any]:
        with using(case.equations):
            return self.trace(case, block) if self.trace else {}

    def blocks(self, case: Case) -> list[range]:
        return [
            range(start, min(start + self.block_size, case.trials)) for start in range(0, case.trials, self.block_size)
        ]


def find_study(name: str) -> Study:
    if name not in STUDIES:
        raise unknown("study", name, STUDIES)
    return import_module(f"srwc_lib.{name}.study").STUDY
