"""Parameter files, checked in full and turned into the cases that they ask for."""

import json
import math
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from pydantic import Field

from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import Codes, Frozen, Rules, Whole
from srwc_lib.engine.studies import Base, Case, Files, Study, find_study
from srwc_lib.engine.trial_runs import refuse_idle_equations, try_out
from srwc_lib.equations import replacements
from srwc_lib.errors import InputError, check_known, located, unknown
from srwc_lib.files.workspace import current_project
from srwc_lib.reading.own_functions import with_its_function, with_their_functions
from srwc_lib.reading.yaml_files import read_yaml

REPLACEABLE = ("rules", "trials", "years", "seed", "title")
MAX_TRIALS = 2_000_000
MAX_YEARS = 1_000
MAX_CASES = 20_000
MAX_TRIAL_YEARS = 20_000_000_000
MAX_SCENARIO_PAGES = 12  # a larger grid gets one page
_OF_A_STUDY = {"study", "base", "parameters", "grid", "inputs", "equations"}
_OF_A_BRIEFING = {
    *("author", "date", "agenda_item", "logo", "remarks", "previous"),
    *("record", "updates", "columns", "in_force", "models"),
    *("objectives", "candidates", "stresses"),
}
OF_EITHER = {"title", "missing", "rules", "trials", "seed"}


class Settings(Frozen):
    """The top level of a parameter file."""

    study: str
    base: str | None = None
    title: str | None = Field(None, max_length=200)
    trials: Whole | None = Field(None, ge=1, le=MAX_TRIALS)
    years: Whole | None = Field(None, ge=1, le=MAX_YEARS)
    seed: Whole = Field(1, ge=0, lt=2**63)
    parameters: dict[str, Any] | None = None
    inputs: Any = None
    equations: Any = None
    missing: Codes = ()
    rules: Rules | None = Field(None, min_length=1)
    grid: dict[str, Any] | None = None
    report: bool = True  # whether the whole report runs this file
    needs: tuple[Literal["data", "fit"], ...] = ()  # without which the whole report leaves it out

    @property
    def full_size(self) -> int:
        """The number of trials that the file asks for."""
        bases = find_study(self.study).bases
        usual = bases[self.base or next(iter(bases))].trials
        return self.trials if self.trials and usual > 1 else usual


@dataclass(frozen=True)
class Scenario:
    """One combination from the grid: its labels, and the full parameters that result."""

    labels: dict[str, Any]
    parameters: Any


class _NotRunYet(InputError, AttributeError):
    pass


@dataclass(frozen=True)
class Experiment:
    """Scenarios and rules, validated and ready to run. Every scenario runs every rule."""

    study: str
    base: str
    title: str
    trials: int
    years: int
    seed: int
    rules: tuple[Any, ...]
    scenarios: tuple[Scenario, ...]

    if not TYPE_CHECKING:  # so that mypy still knows what an experiment lacks

        def __getattr__(self, name: str) -> Any:
            if name == "inputs" or (name[0] != "_" and hasattr(Results, name)):
                raise _NotRunYet("got an experiment; expected its results, which run(experiment) gives")
            raise AttributeError(f"'Experiment' object has no attribute '{name}'")

    def cases(self) -> list[tuple[dict[str, Any], Case]]:
        """Each case, with the labels that mark its rows in the results."""
        return [
            (
                ({"rule": rule.name} if rule else {}) | scenario.labels,
                Case(self.study, scenario.parameters, rule, self.trials, self.years, self.seed),
            )
            for scenario in self.scenarios
            for rule in self.rules or [None]
        ]

    def only(self, scenario: int) -> "Experiment":
        """The same experiment with just one of its scenarios.

        Parameters
        ----------
        scenario : int
            The scenario's place in the grid, counted from 1.

        Returns
        -------
        Experiment

        Examples
        --------
        >>> second = load("params/example.yml").only(2)
        """
        if not 1 <= scenario <= len(self.scenarios):
            raise InputError(f"scenario: got {scenario}; expected 1 to {len(self.scenarios)}")
        return replace(self, scenarios=(self.scenarios[scenario - 1],))

    def replace(self, **changes: Any) -> "Experiment":
        """A checked copy of this experiment, with some of its settings changed.

        Parameters
        ----------
        **changes
            Any of `rules`, `trials`, `years`, `seed` and `title`, as for `define`. A value of None changes nothing.

        Returns
        -------
        Experiment

        Examples
        --------
        >>> quick_look = load("params/example.yml").replace(trials=200, rules=["3"])
        """
        check_known("key", changes, REPLACEABLE)
        settings, study = Settings.parse({"study": self.study, **changes}), find_study(self.study)
        given = {key: getattr(settings, key) for key, value in changes.items() if value is not None}
        if "rules" in given:
            given["rules"] = _rules(study, given["rules"], Path())
        return replace(self, **given).checked()

    def checked(self) -> "Experiment":
        """This experiment, once its size and each of its cases have passed."""
        cases, study = self.cases(), find_study(self.study)
        _check_size(len(cases), self.trials, self.years)
        for _, case in cases:
            study.check(case)
        try_out(study, [case for _, case in cases])
        return self

    def checked_in_full(self) -> "Experiment":
        """As `checked`, and each replaced equation must be in use."""
        refuse_idle_equations(find_study(self.study), [case for _, case in self.checked().cases()])
        return self

    def resolved(self) -> dict[str, Any]:
        """Every input, defaults included, as plain data."""
        return {
            **{key: getattr(self, key) for key in ("study", "base", "title", "trials", "years", "seed")},
            "rules": [rule.model_dump(mode="json") for rule in self.rules],
            "scenarios": [
                {"labels": scenario.labels, "parameters": scenario.parameters.model_dump(mode="json")}
                for scenario in self.scenarios
            ],
        }


def load(path: str | Path, **changes: Any) -> Experiment:
    """Read a parameter file and check it, ready for `run`.

    Parameters
    ----------
    path : str or Path
        A YAML file. `docs/parameter-files.md` lists its keys. If it is not found from the current folder, which in a
        notebook is the notebook's own, it is sought from the project's.
    **changes
        Top-level keys to use in place of the file's, such as `trials`, `seed` or `rules`. Each replaces the whole
        of its key, except that `parameters=` keeps those of the file that it does not name. None changes nothing.

    Returns
    -------
    Experiment

    Raises
    ------
    InputError
        If a key or a value is not valid. The message names it.

    Examples
    --------
    >>> experiment = load("params/example.yml", trials=200)
    >>> results = run(experiment)
    """
    path, project = Path(path), current_project()
    if project and not path.exists() and (project / path).is_file():
        path = project / path
    with located(path):
        given = {key: value for key, value in changes.items() if value is not None}
        if is_a_briefing(content := read_yaml(path)):
            raise InputError(
                "this is a briefing's file, so give it to 'srwc briefing'. "
                "A parameter file names its study, as in 'study: winter_chinook'"
            )
        if isinstance(content.get("parameters"), dict) and isinstance(given.get("parameters"), dict):
            given["parameters"] = content["parameters"] | given["parameters"]
        return _build(Settings.parse({"title": path.stem} | content | given), path.parent)


def check_is_an_experiment(given: object) -> None:
    if not isinstance(given, Experiment):
        is_a_file = isinstance(given, str | Path)
        got, how = (
            (f"'{given}'", f"load('{given}')") if is_a_file else (type(given).__name__, "load(...) or define(...)")
        )
        raise InputError(f"got {got}; expected an experiment, from {how}")


def is_a_briefing(content: dict[str, Any]) -> bool:
    keys = set(content)
    return not keys & _OF_A_STUDY and bool(keys & _OF_A_BRIEFING or keys <= OF_EITHER)


def define(study: str, **settings: Any) -> Experiment:
    """Describe an experiment in Python and check it, ready for `run`.

    Parameters
    ----------
    study : str
        "winter_chinook", "coho", "hindcast" or "reference_points".
    **settings
        The keys of a parameter file, all of which `docs/parameter-files.md` lists. The usual ones are:

        - `base`: the paper whose values to start from, such as "winship2012".
        - `parameters`: a dict of the values that differ from the base.
        - `rules`: a list of harvest rules. Each is a published rule's name, a dict or a function.
        - `grid`: a dict of lists of parameter values. Each combination is a scenario.
        - `equations`: a dict of functions, each of which replaces the model's equation of that name.
        - `trials`, `years` and `seed`: the size of the simulation, and its random numbers.

    Returns
    -------
    Experiment

    Raises
    ------
    InputError
        If a key or a value is not valid. The message names it.

    Examples
    --------
    >>> experiment = define(
    ...     "winter_chinook",
    ...     parameters={"broodstock_target": 60},
    ...     rules=["2", "3"],
    ...     grid={"juvenile_survival_autocorrelation": [0, 0.5]},
    ...     trials=200,
    ... )
    >>> results = run(experiment)
    """
    return _build(Settings.parse({"study": study, **settings}), Path())


def read_settings(path: Path) -> Settings:
    """The top level of a parameter file, without the work of checking its scenarios."""
    with located(path):
        return Settings.parse(read_yaml(path))


def scenario_pages(stem: str, experiment: Experiment) -> dict[str, int | None]:
    """The name of each page that the report gives a parameter file, with its scenario. None stands for them all."""
    count = len(experiment.scenarios)
    if 1 < count <= MAX_SCENARIO_PAGES:
        return {f"{stem}-{number}": number for number in range(1, count + 1)}
    return {stem: None}


def _build(settings: Settings, folder: Path) -> Experiment:
    study = find_study(settings.study)
    base_name = settings.base or next(iter(study.bases))
    if base_name not in study.bases:
        raise unknown("base", base_name, study.bases)
    base = study.bases[base_name]
    trials = settings.full_size
    years = settings.years if settings.years and base.years > 1 else base.years
    with located("rules"):
        rules = _rules(study, settings.rules or list(base.rules), folder)
    with located("grid"):
        axes = {key: _axis(key, values, study, base) for key, values in (settings.grid or {}).items()}
    _check_size(math.prod(map(len, axes.values())) * max(len(rules), 1), trials, years)
    lifted = {key: value for key in ("inputs", "equations") if (value := getattr(settings, key)) is not None}
    if twice := sorted(lifted.keys() & (settings.parameters or {}).keys()):
        raise InputError(f"{twice[0]} is given both at the top level and under parameters; keep one")
    scenarios = _scenarios(study, base, (settings.parameters or {}) | lifted, axes, Files(folder, settings.missing))
    title = settings.title or base_name
    experiment = Experiment(settings.study, base_name, title, trials, years, settings.seed, rules, scenarios)
    return experiment.checked_in_full()


def _rules(study: Study, entries: list[Any], folder: Path) -> tuple[Any, ...]:
    if study.rule is None:
        if entries:
            raise InputError("this study has no rules")
        return ()
    rules = {}
    for number, entry in enumerate(entries, 1):
        with located(f"item {number}"):
            rule = study.rule(with_its_function(entry, folder))
            if rule.name in rules:
                raise InputError(f"the name '{rule.name}' is repeated; each rule needs its own")
            rules[rule.name] = rule
    return tuple(rules.values())


def _axis(key: str, values: Any, study: Study, base: Base) -> list[tuple[Any, Any]]:
    """The (label, value) pairs of one grid key. A mapping gives each value a label of its own."""
    if key not in type(base.parameters).model_fields:
        raise unknown("key", key, type(base.parameters).model_fields)
    if isinstance(values, np.ndarray | range | list):
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not isinstance(values, list | tuple | dict) or not values:
        raise InputError(f"{key}: got {values!r}; expected a list of values, such as [1, 3, 5]")
    if isinstance(values, dict):
        if study.single(key, values) or any(map(callable, values.values())):
            raise InputError(
                f"{key}: this looks like one value, not labelled values; put it in a list, or under parameters"
            )
        return [(str(label), value) for label, value in values.items()]
    plain = all(isinstance(value, int | float) for value in values)
    labels: list[Any] = [v if plain or isinstance(v, str) else json.dumps(v, default=_short) for v in values]
    if any(isinstance(label, float) for label in labels):  # one type for the whole column
        labels = [float(label) for label in labels]
    if len(set(labels)) < len(labels):
        raise InputError(f"{key}: the value {max(labels, key=labels.count)} is repeated")
    return list(zip(labels, values, strict=True))


def _short(value: Any) -> str:
    return getattr(value, "__name__", None) or str(value)


def _check_size(cases: int, trials: int, years: int) -> None:
    if cases > MAX_CASES:
        raise InputError(f"grid and rules make {cases:,} runs; the limit is {MAX_CASES:,}")
    if cases * trials * years > MAX_TRIAL_YEARS:
        raise InputError(
            f"{cases:,} runs of {trials:,} trials and {years:,} years "
            f"exceed the limit of {MAX_TRIAL_YEARS:,} trial-years"
        )


def resolved(study: Study, values: dict[str, Any], files: Files) -> dict[str, Any]:
    """Parameters with the content of each file that they name in its place, and any replaced equations checked."""
    if "equations" in values and study.equations:
        with located("equations"):
            functions = with_their_functions(values["equations"], files.folder)
            values = values | {"equations": replacements(functions, study.equations)}
    return study.resolve(values, files)


def _scenarios(
    study: Study, base: Base, stated: dict[str, Any], axes: dict[str, list[tuple[Any, Any]]], files: Files
) -> tuple[Scenario, ...]:
    if twice := sorted(stated.keys() & axes.keys()):
        raise InputError(f"{twice[0]} is set in both parameters and grid; keep one")
    shared = resolved(study, stated, files)
    with located("grid"):
        axes = {
            key: [(label, resolved(study, {key: v}, files)[key]) for label, v in axis] for key, axis in axes.items()
        }
    scenarios = []
    for combination in product(*axes.values()):
        labels = {key: label for key, (label, _) in zip(axes, combination, strict=True)}
        varied = {key: value for key, (_, value) in zip(axes, combination, strict=True)}
        with located("parameters or grid" if axes else "parameters"):
            parameters = base.parameters.replace(**shared, **varied)
        scenarios.append(Scenario(labels, parameters))
    return tuple(scenarios)
