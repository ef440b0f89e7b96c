"""Several rules under several models, judged against the rule in force by the size of difference that matters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from srwc_lib.design import measures
from srwc_lib.engine.experiments import Experiment, Scenario
from srwc_lib.engine.results import Results
from srwc_lib.engine.runner import run
from srwc_lib.engine.schema import several
from srwc_lib.errors import InputError, located

CLEARLY_BETTER, TOO_CLOSE = "clearly better", "too close to call"
EDGE = 2  # Monte Carlo standard errors within which a loss may lie on either side of the size that matters


def run_models(models: Mapping[str, Experiment], rules: Sequence[Any], **options: Any) -> Results:
    """Run every rule under every model, on the same random numbers.

    Use it where models differ in several parameters at once, which a `grid` cannot say.

    Parameters
    ----------
    models : dict
        Maps each model's name to an experiment with one scenario. All must have the same trials, years and seed.
        Their own rules are not run.
    rules : list
        Whatever `rules` takes in `define`: names, break points or functions.
    **options
        Passed to `run`.

    Returns
    -------
    Results
        Its cases have the labels `rule` and `model`.

    Examples
    --------
    >>> models = {"2012": define("winter_chinook"), "2017": define("winter_chinook", base="ofarrell2017")}
    >>> design.run_models(models, [2, "SWR"]).pivot("p_size_at_risk", "rule", "model")
    """
    if not models:
        raise InputError("models: expected at least one")
    first = next(iter(models.values()))
    for name, model in models.items():
        if not isinstance(model, Experiment) or len(model.scenarios) != 1:
            raise InputError(f"models: {name}: expected an experiment with one scenario, as from define or only(1)")
        for setting in ("study", "trials", "years", "seed"):
            mine, wanted = getattr(model, setting), getattr(first, setting)
            if mine != wanted:
                raise InputError(f"models: {name}: {setting}: got {mine}; expected {wanted}, as in the first model")
    with located("rules"):
        rules = list(several(rules))
    scenarios = tuple(Scenario({"model": name}, model.scenarios[0].parameters) for name, model in models.items())
    results = run(replace(first, scenarios=scenarios).replace(rules=rules), **options)
    for recorded in results.inputs["scenarios"]:  # there, a label names a parameter, and `model` is not one
        recorded |= {"labels": {}, "model": recorded["labels"]["model"]}
    return results


def reaches(change: Any, size: float) -> Any:
    """Whether a change is at least this size. Subtraction can leave 0.25 - 0.23 a hair under 0.02."""
    return change >= size * (1 - 1e-9)


@dataclass(frozen=True)
class Decision:
    """What `judge` found. Each table has a row for each rule and a column for each model.

    Attributes
    ----------
    risk, fishing : pandas.DataFrame
        Each rule's estimate less that of the rule `against`, on the same trials.
    against : str
        The name of that rule.
    risk_matters, fishing_matters : float
        The smallest differences that count.
    risk_years, fishing_years : str
        The years that each measure covers.
    """

    risk: pd.DataFrame
    fishing: pd.DataFrame
    against: str
    risk_matters: float
    fishing_matters: float
    risk_years: str = ""
    fishing_years: str = ""

    @property
    def better(self) -> pd.DataFrame:
        """Where a rule has less risk or more fishing, by an amount that matters."""
        risk, fishing = self.risk.map(float), self.fishing.map(float)
        return reaches(-risk, self.risk_matters) | reaches(fishing, self.fishing_matters)

    @property
    def worse(self) -> pd.DataFrame:
        """Where a rule has more risk or less fishing, by an amount that matters."""
        return self._worse(0)

    def _worse(self, errors: float) -> pd.DataFrame:
        """The same, if each loss were larger by this many of its standard errors."""
        added_risk = self.risk.map(lambda change: change.value + errors * change.mcse)
        lost_fishing = self.fishing.map(lambda change: -change.value + errors * change.mcse)
        return reaches(added_risk, self.risk_matters) | reaches(lost_fishing, self.fishing_matters)

    def _verdict(self, rule: str) -> str:
        better, worse = self.better.loc[rule], self.worse.loc[rule]
        mostly_better = better.mean() > 0.5
        maybe_worse, surely_worse = self._worse(EDGE).loc[rule], self._worse(-EDGE).loc[rule]
        if mostly_better and maybe_worse.any() and not surely_worse.any():
            return TOO_CLOSE
        if worse.any():
            return "a trade-off" if better.any() else "worse"
        if mostly_better:
            return CLEARLY_BETTER
        return "better under some models" if better.any() else "no difference that matters"

    @property
    def verdicts(self) -> pd.Series:
        """A few words on each rule but the one that the others are judged against."""
        others = self.risk.index.drop(self.against)
        return pd.Series({rule: self._verdict(rule) for rule in others}, dtype=str)

    @property
    def clearly_better(self) -> list[str]:
        """The rules that are worse under no model, and better under more than half. One may still add some risk."""
        return [str(rule) for rule, verdict in self.verdicts.items() if verdict == CLEARLY_BETTER]

    @property
    def regret(self) -> pd.DataFrame:
        """How far each rule falls short of the best rule in `risk` and in `fishing`, where that gap is widest."""
        extra_risk = self.risk.apply(lambda model: model - min(model))
        lost_fishing = self.fishing.apply(lambda model: -model + max(model))
        return pd.DataFrame({"risk": extra_risk.apply(max, axis=1), "fishing": lost_fishing.apply(max, axis=1)})


def judge(
    results: Results,
    against: Any,
    risk_matters: float,
    fishing_matters: float,
    risk: str | None = None,
    fishing: str | None = None,
) -> Decision:
    """Judge each rule against one of them, by differences that matter and not by Monte Carlo error.

    Parameters
    ----------
    results : Results
        From `run_models`, or from `run` with a grid of scenarios.
    against : str, int or rule
        The rule in force.
    risk_matters, fishing_matters : float
        The smallest differences that count, such as 0.02 for two percentage points. Choose them before you look.
    risk, fishing : str, optional
        The metrics to compare. The defaults are those of `trade_off`.

    Returns
    -------
    Decision
        The paired differences, with `verdicts` and the worst `regret`. `show_decision` displays it.

    Examples
    --------
    >>> decision = design.judge(results, against=2018, risk_matters=0.02, fishing_matters=0.01)
    >>> decision.clearly_better
    """
    if not 0 < risk_matters < 1:
        raise InputError(f"risk_matters: got {risk_matters}; expected a share above 0, such as 0.02 for two points")
    if not fishing_matters > 0:
        raise InputError(f"fishing_matters: got {fishing_matters}; expected a number above 0")
    risk, fishing = measures.risk_and_fishing(results.inputs, risk, fishing)
    in_force = results.where(rule=against)
    named = zip(in_force.cases, in_force.scenario_names, strict=True)
    models = [labels.get("model", scenario) for (labels, _), scenario in named]

    def differences(metric: str) -> pd.DataFrame:
        rows = [results.estimates(metric, rule=rule) for rule in results.rules]
        table = pd.DataFrame(rows, pd.Index(results.rules, name="rule"), models)
        return table - table.loc[results.rule_name(against)]

    changes = differences(risk), differences(fishing)
    years = measures.years_of(risk, results.inputs), measures.years_of(fishing, results.inputs)
    return Decision(*changes, results.rule_name(against), risk_matters, fishing_matters, *years)
