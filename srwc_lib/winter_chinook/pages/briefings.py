"""A briefing's file, read and checked, and the fits and simulations that it asks for."""

import io
from contextlib import redirect_stderr
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.design.decisions import run_models
from srwc_lib.engine.experiments import Experiment, Scenario, define
from srwc_lib.engine.results import Results
from srwc_lib.engine.studies import Files
from srwc_lib.errors import InputError, located, notify, notify_once
from srwc_lib.files import saved
from srwc_lib.files.yaml_files import read_yaml
from srwc_lib.winter_chinook.model import fitted_start
from srwc_lib.winter_chinook.model.rules import CEILING, Rule
from srwc_lib.winter_chinook.observations import _seasons, _updates
from srwc_lib.winter_chinook.observations.fit import Fit, _prepared
from srwc_lib.winter_chinook.observations.priors import HEAT, SIMULATED, WEAK
from srwc_lib.winter_chinook.observations.public_record import public_record
from srwc_lib.winter_chinook.observations.record import read_record
from srwc_lib.winter_chinook.observations.retrospective import without_last_run
from srwc_lib.winter_chinook.pages import _briefing_file, current_stock
from srwc_lib.winter_chinook.pages._briefing_file import AnyRule, Model, Settings, page_name
from srwc_lib.winter_chinook.study import STUDY

_CONSTANT_CAPS = (0, 0.05, 0.1, 0.15, 0.2, 0.25)


@dataclass(frozen=True, eq=False, repr=False)
class Briefing:
    """What `load_briefing` returns.

    Attributes
    ----------
    record : pandas.DataFrame
        The stock's record, with the updates in it.
    rules : tuple
        The rule in force, and then the others.
    trials : int
        The number of simulated futures for each rule under each model.
    """

    record: pd.DataFrame
    rules: tuple[AnyRule, ...]
    trials: int
    _path: Path
    _settings: Settings
    _models: tuple[Model, ...]
    _changes: pd.DataFrame  # the cells that the updates changed
    _notices: tuple[str, ...]  # what the reader of the user's tables had to say
    _fits: dict[str, Fit] = field(default_factory=dict)

    @property
    def in_force(self) -> str:
        """The page's name for the rule in force."""
        return page_name(self.rules[0])

    @property
    def fit(self) -> Fit:
        """The base case's fit to the record."""
        return self._all_fits()["base"]

    def with_rules(self, rules: list[Any]) -> "Briefing":
        """This briefing with some more rules, in any of the forms that `define` takes.

        Examples
        --------
        >>> def half_when_scarce(spawners):
        ...     return 0.1 if spawners < 2000 else 0.2
        >>> briefing = briefing.with_rules([half_when_scarce])
        """
        every_rule = _briefing_file.rules(self.rules[0], [*self.rules[1:], *rules])
        return replace(self, rules=every_rule)._checked()

    def run(self, in_force_only: bool = False, **options: Any) -> Results:
        """Every rule under every model, labelled with the page's names. The `options` are those of `run`.

        Examples
        --------
        >>> briefing.run().pivot("p_at_risk_within_25", rows="model", columns="rule")
        """
        rules = self.rules[:1] if in_force_only else self.rules
        fitted = {key: self._experiment(fit.parameters()) for key, fit in self._all_fits().items() if key != "earlier"}
        models = {m.name: self._varied(fitted["heat" if m.heat_carryover else "base"], m) for m in self._models}
        results = run_models(models, rules, **options)
        names = {rule.name: page_name(rule) for rule in rules}
        cases = [(labels | {"rule": names[labels["rule"]]}, tables) for labels, tables in results.cases]
        return Results(results.inputs, cases)

    def what_if(self, cap: float | None = None, **parameters: Any) -> Results:
        """The base case with other `parameters`, under the rule in force or under a constant `cap`.

        Examples
        --------
        >>> briefing.what_if(cap=0.1, broodstock_target=0).estimate("p_at_risk_within_25")
        """
        model = Model(name="What if", parameters=parameters)
        rule = self.rules[0] if cap is None else _constant(cap)
        return run_models({model.name: self._varied(self._experiment(self.fit.parameters()), model)}, [rule])

    @property
    def _tables(self) -> list[Path]:
        return [
            (self._path.parent / name).resolve() for name in (self._settings.record, self._settings.updates) if name
        ]

    def _work_ahead(self, client: Any) -> None:
        """Make the fits, and on a cluster the main simulations too. The notebooks then find them saved."""
        self._all_fits()
        if client:
            self.run(client=client)
            self._constant_caps(client=client)

    def _constant_caps(self, **options: Any) -> Results:
        base_case = {_briefing_file.BASE_CASE: self._experiment(self.fit.parameters())}
        return run_models(base_case, [_constant(cap) for cap in _CONSTANT_CAPS], **options)

    def _against_in_force(self, results: Results, metric: str) -> pd.DataFrame:
        """A metric by [rule, model], less its value under the rule in force on the same trials."""
        levels = results.pivot(metric, rows="rule", columns="model")
        return levels - levels.loc[self.in_force]

    def _caps(self) -> pd.DataFrame:
        return _seasons.caps(self.record, self.rules)

    def _all_fits(self) -> dict[str, Fit]:
        """One process makes them all, since compiling the sampler takes longer than a fit."""
        if self._fits:
            return self._fits
        wanted: dict[str, Any] = {"base": (self.record, "the record", False)}
        wanted["earlier"] = without_last_run(self.record), "the record without its last run", False
        if any(model.heat_carryover for model in self._models):
            wanted["heat"] = self.record, "the record, with heat carry-over", True
        with saved.only_one(current_stock._FITTING):
            fits = {
                key: current_stock.converged_fit(record, name=name, heat_carryover=heat)
                for key, (record, name, heat) in wanted.items()
            }
        self._fits.update(fits)
        return self._fits

    def _experiment(self, parameters: dict[str, Any], years: int = current_stock.YEARS) -> Experiment:
        settings = {"title": self._settings.title, "trials": self.trials, "years": years, "seed": self._settings.seed}
        return define("winter_chinook", base="ofarrell2017", parameters=parameters, rules=self.rules[:1], **settings)

    def _varied(self, experiment: Experiment, model: Model) -> Experiment:
        p = experiment.scenarios[0].parameters
        recent = p.degree_days[-_briefing_file.RECENT_SUMMERS :]
        climates = {"all": {}, "recent": {"degree_days": recent}, "droughts": {"degree_days": _briefing_file.DROUGHTS}}
        stated = STUDY.resolved(model.parameters, Files(self._path.parent, self._settings.missing))
        for name in stated.keys() & climates[model.summers].keys():
            raise InputError(f"{name} and summers both set the climate; keep one")
        return replace(experiment, scenarios=(Scenario({}, p._fixed_at(**climates[model.summers], **stated)),))

    def _checked(self) -> "Briefing":
        """Try every rule and model on a stand-in for the fit, so that a fault is found before any work."""
        _briefing_file.check_size(len(self.rules), len(self._models))
        with located(f"record: {self._settings.record}"):
            counted, ahead, *_ = _prepared(self.record)
        with located(f"record: {self._settings.record}: the briefing also fits it without its last run, but then"):
            _prepared(without_last_run(self.record))
        for model in self._models:
            stand_in = self._experiment(_stand_in(Fit(counted, {}, {}, ahead), model.heat_carryover))
            with located("rules" if model.name == _briefing_file.BASE_CASE else f"models: {model.name}"):
                replace(self._varied(stand_in, model), rules=self.rules).checked()
        self._caps()
        return self


def _constant(cap: float) -> Rule:
    return Rule(name=f"cap of {cap:g}", points=((0, cap),), max_realized=CEILING if cap < CEILING else None)


def _stand_in(unsampled: Fit, heat_carryover: bool) -> dict[str, Any]:
    """Parameters in the form that a fit gives, with made-up values."""
    posterior = {name: [(WEAK | HEAT)[name].median] for name in [*SIMULATED, *(HEAT if heat_carryover else ())]}
    state = dict.fromkeys(fitted_start.STATE, [1000]) | {"last_survival": [0.003]}
    start = {"year": int(unsampled.record["year"].max()) + 1, "state": state, "counts": [1000, 1000], "caps": [0.2]}
    return {
        "juvenile_survival_family": "lognormal",
        "posterior": posterior,
        "broodstock_target": [50, 100],
        "degree_days_by_year": unsampled.stated_ahead("degree_days"),
        "first_scored_year": 1,
        "start": start,
    }


def load_briefing(path: str | Path, trials: int | None = None) -> Briefing:
    """Read a briefing's file and its tables, and check them. Nothing is fitted or simulated yet.

    Parameters
    ----------
    path : str or Path
        A YAML file. `docs/briefing.md` lists its keys.
    trials : int, optional
        In place of the file's.

    Returns
    -------
    Briefing

    Examples
    --------
    >>> briefing = load_briefing("params/briefing.yml", trials=2000)
    >>> briefing.run().by_rule("p_at_risk_within_25", model="Base case")
    """
    path = Path(path)
    with located(path):
        content = read_yaml(path)
        if "study" in content:
            raise InputError("this has the key 'study', so it is a parameter file; give it to 'srwc report'")
        return _briefing(Settings.parse({"title": path.stem} | content), path, trials)


def standard_briefing(trials: int | None = None) -> Briefing:
    """The public record, the 2018 rule and the standard models, whatever any file says.

    Examples
    --------
    >>> standard_briefing(trials=2000).with_rules([0]).run()
    """
    return _briefing(Settings.parse({"title": "The public record"}), Path(), trials)


def _briefing(settings: Settings, path: Path, trials: int | None) -> Briefing:
    trials = settings.replace(trials=trials or settings.trials).trials
    rules = _briefing_file.rules(settings.in_force, settings.rules or [])
    models = _briefing_file.models(settings.models)
    record, changes, notices = _read_tables(settings, path.parent)
    briefing = Briefing(record, rules, trials, path, settings, models, changes, notices)._checked()
    for notice in notices:
        notify_once(notice)
    return briefing


def _read_tables(settings: Settings, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame, tuple[str, ...]]:
    """The record, its changed cells, and the reader's notices, which the briefing repeats."""
    changes = _updates.NO_CHANGES
    try:
        with redirect_stderr(io.StringIO()) as said:
            with located("record"):
                is_public = settings.record == "public"
                record = (
                    public_record() if is_public else read_record(folder / settings.record, missing=settings.missing)
                )
            if settings.updates:
                with located("updates"):
                    record, changes = _updates.updated(record, folder / settings.updates, settings.missing)
            _tell_of_a_skipped_season(record)
    except InputError as error:
        if any(flag in str(error) for flag in ("--column", "--sheet", "--stock")):
            raise InputError(f"{error}. A briefing takes no such flag, so make that change in the table") from None
        raise
    text = said.getvalue()
    for name in filter(None, [settings.record, settings.updates]):
        text = text.replace(str(folder / name), Path(name).name)  # a document names no folder of its author's
    return record, changes, tuple(line.removeprefix("srwc: ") for line in text.splitlines())


def _tell_of_a_skipped_season(record: pd.DataFrame) -> None:
    known = record.set_index("year")
    if known["escapement"].notna().any():
        coming, managed = _seasons.coming_season(record), _seasons.with_a_forecast_or_cap(record)
        if coming - 1 > known["escapement"].last_valid_index() and coming - 1 not in managed:
            notify(f"the coming season is taken to be {coming}, though {coming - 1} has no run, forecast or cap yet")
