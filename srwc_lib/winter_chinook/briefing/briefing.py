"""A briefing, read and checked: its tables, and the fits and simulations that it asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.design.measures import ALL_BUT_CERTAIN
from srwc_lib.design.models import run_models
from srwc_lib.display.outputs import emit
from srwc_lib.engine.experiments import Experiment
from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import several
from srwc_lib.engine.studies import OUTLOOK_YEARS, Files
from srwc_lib.errors import InputError, gathering_notices, located, notify_once
from srwc_lib.files import published
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.outputs import to_csv
from srwc_lib.winter_chinook.briefing import hindsight, outlooks, rule_tables, settings
from srwc_lib.winter_chinook.briefing.previous import Previous
from srwc_lib.winter_chinook.briefing.settings import BASE_CASE, AnyRule, Model, Settings, page_name
from srwc_lib.winter_chinook.model.function_rules import FunctionRule
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017, Parameters
from srwc_lib.winter_chinook.observations import outlook, public_record, seasons
from srwc_lib.winter_chinook.observations.fit import Fit
from srwc_lib.winter_chinook.readers.record import COLUMNS, checked
from srwc_lib.winter_chinook.readers.status import stock_status


@dataclass(frozen=True, eq=False, repr=False)
class Briefing:
    """What `load_briefing` returns. It holds numbers and tables, and leaves the words to a notebook.

    Attributes
    ----------
    record : pandas.DataFrame
        The stock's record, with the updates in it.
    rules : tuple
        The rule in force, and then the others.
    trials : int
        The number of simulated futures for each rule under each model.
    file : Path
        The briefing's file.
    settings : Settings
        The keys of that file, such as `settings.title`. There, `trials` is the full size.
    updates : pandas.DataFrame
        The `year`, `column`, `was` and `now` of each cell that the updates changed.
    notices : tuple of str
        What srwc had to say when it read the file and its tables.
    remarks : str
        The author's remarks as Markdown, or nothing.
    previous : Previous or None
        The tables of the earlier briefing that the file names.

    Examples
    --------
    >>> briefing = load_briefing("params/briefing.yml", trials=2000)
    >>> briefing.caps.loc[briefing.coming_season, briefing.in_force]
    """

    record: pd.DataFrame
    rules: tuple[AnyRule, ...]
    trials: int
    file: Path
    settings: Settings
    updates: pd.DataFrame
    notices: tuple[str, ...] = ()
    remarks: str = ""
    previous: Previous | None = None
    # No rule changes these, so the copies that `with_rules` makes share them.
    stand_ins: dict[str, Parameters] = field(default_factory=dict)
    _fits: dict[str, Fit] = field(default_factory=dict)
    _parameters: dict[str, Parameters] = field(default_factory=dict)  # of each model

    @property
    def names(self) -> list[str]:
        """The page's name for each rule. The rule in force comes first."""
        return [page_name(rule) for rule in self.rules]

    @property
    def in_force(self) -> str:
        """The page's name for the rule in force."""
        return self.names[0]

    @property
    def years(self) -> range:
        """The simulated years. They begin after the last year in which any fish were counted."""
        first = seasons.first_simulated(self.record)
        return range(first, first + OUTLOOK_YEARS)

    @property
    def coming_season(self) -> int:
        """The first simulated season, or a later one whose forecast or cap is on record."""
        return seasons.coming_season(self.record)

    @cached_property
    def status(self) -> pd.DataFrame:
        """By year, for each counted run: the columns of `srwc status`. A class that needs an uncounted run is empty."""
        runs = self.record.set_index("year")["escapement"].dropna()
        table, classes = stock_status(runs).set_index("year"), ["size_risk", "decline_risk", "catastrophe_risk"]
        table[classes] = table[classes].astype(object).fillna("")
        return table.loc[runs.index]

    @cached_property
    def signals(self) -> pd.DataFrame:
        """By season: its `forecast`, whether that `is_official`, the `last_run`, the `mean_run` (the geometric mean of
        three), and the `cap` and `impact_rate` that the season really had."""
        return seasons.signals(self.record)

    @property
    def cap_details(self) -> pd.DataFrame:
        """The table of `caps.csv`, by season and by the page's name for each rule.

        It also has the `signal` that set each cap ("official", "ours", "runs" or none), and whether `max_change`
        `limited` it.
        """
        has_a_function = any(isinstance(rule, FunctionRule) for rule in self.rules)  # which may read a changed value
        table = seasons.caps(self.record, self.rules) if has_a_function else self._fixed_caps
        return table.assign(rule=table["rule"].map(self._page_names)).set_index(["season", "rule"])

    @property
    def caps(self) -> pd.DataFrame:
        """What each rule would allow, with a row for each season up to the coming one, and a column for each rule."""
        return self.cap_details["cap"].unstack()[self.names]

    @property
    def definitions(self) -> pd.DataFrame:
        """By rule: the `signal` and `window` that it looks at, its `points`, `max_change` and `max_realized`, and for a
        function its `arguments` and `docstring`. The signal is "forecast", "spawners", "lower" or "none". The
        ceiling is a number, "rising" if the rule states none, or empty if it has none."""
        return rule_tables.definitions(self.rules)

    @property
    def curves(self) -> pd.DataFrame:
        """Each `rule`'s `cap` against `fish`, before any limit on change. A function of several numbers has no rows."""
        return rule_tables.curves(self.rules)

    @property
    def public_files(self) -> tuple[DataFile, ...]:
        """The public data behind the record, for `show.credit` and `show.edits`. Your own record has none."""
        return public_record.FILES if self.settings.record == "public" else ()

    @property
    def copied_figures(self) -> pd.DataFrame:
        """The `year`, `quantity`, `source` and `caveat` of each value that the public record took from a report, or
        assumed, and that no update replaced."""
        figures, replaced = published.table(), set(zip(self.updates["year"], self.updates["column"], strict=True))
        stands = [(row.year, row.quantity) not in replaced and row.quantity in COLUMNS for row in figures.itertuples()]
        return figures[stands] if self.public_files else figures[:0]

    @property
    def fit(self) -> Fit:
        """The base case's fit to the record."""
        return self._all_fits()[settings.BASE_FIT]

    @property
    def left_out(self) -> dict[str, str]:
        """Each model that is not run, with what the record cannot inform: "temperature_slope", "heat_carryover" or,
        where no summer on record was hot, "droughts"."""
        fits = self._all_fits()
        reasons = {model.name: outlooks.uninformed(model, fits) for model in self._as_loaded}
        return {name: reason for name, reason in reasons.items() if reason}

    @property
    def models(self) -> tuple[Model, ...]:
        """The models that are run, with the base case first. Each has the keys of a model in the file."""
        left_out = self.left_out
        return tuple(model for model in self._as_loaded if model.name not in left_out)

    @property
    def experiments(self) -> dict[str, Experiment]:
        """Each model that is run, under the rule in force: for `design.run_models`, `design.tune` or `trajectories`."""
        if not self._parameters:
            models, fits = self.models, self._all_fits()
            fitted = {
                name: OFARRELL_2017.replace(**fits[name].parameters()) for name in {model.fit_name for model in models}
            }
            self._parameters.update({m.name: outlooks.varied(fitted[m.fit_name], m, self.files) for m in models})
        return {name: self.outlook(p) for name, p in self._parameters.items()}

    @cached_property
    def main_risk(self) -> str:
        """The metric that tells rules apart: the chance of being at risk or, if that says little, a share of years."""
        chance = "p_at_risk_within_25"
        is_at_risk = self.status["size_risk"].iloc[-1] in ("moderate", "high")
        says_little = is_at_risk or self.what_if().estimate(chance) > ALL_BUT_CERTAIN
        return "share_years_at_risk_within_25" if says_little else chance

    def with_rules(self, rules: list[Any]) -> "Briefing":
        """This briefing with some more rules, in any of the forms that `define` takes.

        Examples
        --------
        >>> def half_when_scarce(spawners):
        ...     return 0.1 if spawners < 2000 else 0.2
        >>> briefing = briefing.with_rules([half_when_scarce])
        """
        with located("rules"):
            several(rules)
        every_rule = settings.rules(self.rules[0], [*self.rules[1:], *rules], self.file.parent)
        added = every_rule[len(self.rules) :]
        return replace(self, rules=every_rule).checked(added) if added else self

    def supposing(self, year: int, **values: float) -> "Briefing":
        """This briefing with a `forecast`, a `cap` or `degree_days` for one of the years ahead. Nothing is fitted anew.

        Examples
        --------
        >>> briefing.supposing(briefing.coming_season, forecast=1500).caps
        """
        if others := sorted(values.keys() - {"forecast", "cap", "degree_days"}):
            raise InputError(f"{others[0]}: expected forecast, cap or degree_days. A count needs a new fit, by updates")
        if year not in self.years:
            raise InputError(f"year: got {year}; expected one that is simulated, {self.years[0]} to {self.years[-1]}")
        stated = pd.DataFrame(values, [year]).combine_first(self.record.set_index("year"))
        record = checked(stated.rename_axis("year").reset_index())
        ahead = record[record["year"] >= self.years[0]]
        fits = {
            key: fit if key == settings.EARLIER_FIT else replace(fit, ahead=ahead)
            for key, fit in self._all_fits().items()
        }
        return replace(self, record=record, _fits=fits, _parameters={})

    def run(self, in_force_only: bool = False, **options: Any) -> Results:
        """Every rule under every model, labelled with the page's names. The `options` are those of `run`.

        Examples
        --------
        >>> briefing.run().pivot("p_at_risk_within_25", rows="model", columns="rule")
        """
        results = run_models(self.experiments, self.rules[:1] if in_force_only else self.rules, **options)
        return settings.with_page_names(results, self.rules)

    def what_if(self, cap: float | None = None, **parameters: Any) -> Results:
        """The base case with other `parameters`, under the rule in force or under a constant `cap`.

        Examples
        --------
        >>> briefing.what_if(cap=0.1, broodstock_target=0).estimate("p_at_risk_within_25")
        """
        rule = self.rules[0] if cap is None else rule_tables.constant(cap)
        [base_case] = self.experiments[BASE_CASE].scenarios
        changed = outlooks.varied(base_case.parameters, Model(name="What if", parameters=parameters), self.files)
        replace(self, rules=(rule,)).try_out(changed)
        return run_models({"What if": self.outlook(changed)}, [rule])

    def constant_caps(self, caps: Any = (0, 0.05, 0.1, 0.15, 0.2, 0.25), **options: Any) -> Results:
        """The base case under each of some constant `caps`, in order. The `options` are those of `run`.

        Examples
        --------
        >>> briefing.constant_caps([0.1, 0.2]).estimates("p_at_risk_within_25")
        """
        with located("caps"):
            rules = [rule_tables.constant(cap) for cap in several(caps)]
        return run_models({BASE_CASE: self.experiments[BASE_CASE]}, rules, **options)

    def against_in_force(self, results: Results, metric: str) -> pd.DataFrame:
        """A metric less its value under the rule in force on the same trials, by rule (rows) and model (columns).

        Examples
        --------
        >>> briefing.against_in_force(briefing.run(), "p_at_risk_within_25")["Base case"]
        """
        levels = results.pivot(metric, rows="rule", columns="model")
        return levels - levels.loc[self.in_force]

    def seasons(self, results: Results) -> pd.DataFrame:
        """Each simulated year's metrics, as in `seasons.csv`: `model`, `rule`, `year`, `metric`, `value` and `mcse`.

        Examples
        --------
        >>> briefing.seasons(briefing.run()).query("metric == 'p_closed' and model == 'Base case'")
        """
        return results.table("by_year")[["model", "rule", "year", "metric", "value", "mcse"]]

    def without_last_run(self) -> hindsight.Hindsight:
        """What the base case says if it is fitted without the year of the last counted run.

        Examples
        --------
        >>> briefing.without_last_run().chances["p_at_risk_within_25"]
        """
        p = OFARRELL_2017.replace(**self._all_fits()[settings.EARLIER_FIT].parameters())
        experiment = replace(self.outlook(p), years=self.years.stop - p.first_year)
        return hindsight.look_back(experiment, self.status.index[-1], self.years)

    def attach_tables(self, results: Results) -> None:
        """Hand the CSV files to `srwc briefing`, which writes them beside its page. A notebook shows their names.

        Examples
        --------
        >>> briefing.attach_tables(briefing.run())
        """
        self.attach("summary.csv", results.summary[["model", "rule", "metric", "value", "mcse"]])
        self.attach("seasons.csv", self.seasons(results))
        self.attach("caps.csv", self.cap_details[["cap", "abundance", "source"]].reset_index())
        self.attach("record.csv", self.record)

    def attach(self, name: str, table: pd.DataFrame) -> None:
        """Hand over one of the CSV files that the manual lists. In it, each rule has its name in the briefing's file.

        Examples
        --------
        >>> briefing.attach("replay.csv", review.replay(briefing))
        """
        as_in_the_file = {on_a_page: given for given, on_a_page in ({"0": "No fishing"} | self._page_names).items()}
        emit({"text/plain": name}, attached={name: to_csv(table.replace({"rule": as_in_the_file}))})

    def checked(self, rules: Sequence[AnyRule]) -> "Briefing":
        """Try these of its rules under every model's stand-in, so that a fault is found before any work."""
        settings.check_size(len(self.rules), len(self.stand_ins))
        with gathering_notices() as notices:
            outlooks.check_what_rules_ask_for(self.record.set_index("year").loc[: self.years[0] - 1], rules)
            for name, p in self.stand_ins.items():
                with located("rules" if name == BASE_CASE else f"models: {name}"):
                    replace(self.outlook(p), rules=tuple(rules)).checked()
            seasons.caps(self.record, rules)
        for notice in notices:
            notify_once(notice)
        return replace(self, notices=tuple(dict.fromkeys([*self.notices, *notices])))

    def try_out(self, p: Parameters) -> None:
        """Refuse parameters that do not suit the rules, or that replace an equation which no trial would use."""
        replace(self.outlook(p), rules=self.rules).checked_in_full()

    def outlook(self, p: Parameters) -> Experiment:
        """The briefing's 25 years under the rule in force, with these parameters."""
        return outlook.experiment(p, self.rules[:1], self.trials, self.settings.seed, self.settings.title)

    @property
    def files(self) -> Files:
        """Where the files that the briefing names are found."""
        return Files(self.file.parent, self.settings.missing)

    @property
    def _page_names(self) -> dict[str, str]:
        return {rule.name: page_name(rule) for rule in self.rules}

    @cached_property
    def _fixed_caps(self) -> pd.DataFrame:
        return seasons.caps(self.record, self.rules)

    @cached_property
    def _as_loaded(self) -> list[Model]:
        """Every model, with the functions that its files held at first. The fit and the trials must use the same."""
        listed = settings.models(self.settings.models)
        return [model.replace(equations=dict(self.stand_ins[model.name].equations)) for model in listed]

    def _all_fits(self) -> dict[str, Fit]:
        if not self._fits:
            self._fits.update(outlooks.fits(self.record, self._as_loaded))
        return self._fits
