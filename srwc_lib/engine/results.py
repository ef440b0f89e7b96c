"""What a run produces, and ways to pick numbers out of it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.engine import result_files
from srwc_lib.engine.result_files import Labels
from srwc_lib.engine.studies import Tables, find_study
from srwc_lib.errors import InputError, check_known, unknown
from srwc_lib.files import ledger
from srwc_lib.files.staging import staged


class _NoSuchRule(InputError, KeyError):
    __str__ = InputError.__str__


class _ByRule(dict[str, Estimate]):
    """A published rule is found by its number too, as it is everywhere else."""

    def __missing__(self, rule: Any) -> Estimate:
        if (name := _name_of(rule)) in self:
            return self[name]
        raise _NoSuchRule(str(unknown("rule", name, self)))


def _name_of(rule: Any) -> str:
    return str(getattr(rule, "name", getattr(rule, "__name__", rule)))


@dataclass(frozen=True, repr=False)
class Results:
    """What `run` returns: the tables of an experiment, and ways to pick numbers out of them.

    A *case* is one rule in one scenario. A *metric* is one number that sums up a case, such as its mean escapement.
    Start with `summary` for every number, `by_rule` or `pivot` for one metric, and `where` to keep some of the cases.

    Attributes
    ----------
    inputs : dict
        Every setting and parameter of the experiment, defaults included.
    cases : list
        For each case, its labels (the rule and the grid values) and its tables.

    Examples
    --------
    >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
    >>> results.summary
    >>> results.where(window=3).by_rule("mean_escapement")
    """

    inputs: dict[str, Any]
    cases: list[tuple[Labels, Tables]]

    def __repr__(self) -> str:
        return f"<Results of {len(self.cases)} runs, {self.inputs['trials']:,} trials each>"

    @property
    def summary(self) -> pd.DataFrame:
        """Every metric of every case, one to a row.

        Returns
        -------
        pandas.DataFrame
            The rule, a column for each grid key, then `metric`, `value` and `mcse` (the Monte Carlo standard error).

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
        >>> results.summary.query("metric == 'mean_escapement'")
        """
        return self.table("summary")

    @property
    def rules(self) -> list[str]:
        """The names of the rules, in the order in which they were given.

        Returns
        -------
        list of str

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
        >>> results.rules
        ['2', '3']
        """
        return list(dict.fromkeys(labels["rule"] for labels, _ in self.cases if "rule" in labels))

    @property
    def grid(self) -> list[str]:
        """The names of the parameters that vary between scenarios.

        Returns
        -------
        list of str

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> results.grid
        ['window']
        """
        return [key for key in self.cases[0][0] if key != "rule"]

    @property
    def scenario_names(self) -> list[str]:
        """A short name for each case's scenario, made of the grid values in which it differs from the others.

        Returns
        -------
        list of str
            One for each case. A parameter goes by its paper's symbol, where it has one.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> results.where(rule="3").scenario_names
        ['T = 1', 'T = 3']
        """
        varied = [key for key in self.grid if len({labels[key] for labels, _ in self.cases}) > 1]

        symbols = find_study(self.inputs["study"]).symbols if varied else {}

        def part(key: str, value: Any) -> str:
            return f"{symbols.get(key, key)} = {f'{value:.12g}' if isinstance(value, float) else value}"

        return [", ".join(part(key, labels[key]) for key in varied) for labels, _ in self.cases]

    def table(self, name: str) -> pd.DataFrame:
        """One of the study's tables, for all the cases together.

        Parameters
        ----------
        name : str
            Such as "summary" or, for winter Chinook, "by_year". The error for an unknown name suggests the right ones.

        Returns
        -------
        pandas.DataFrame
            Each row starts with its rule and its grid values.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
        >>> results.table("by_year")
        """
        if name not in self.cases[0][1]:
            raise unknown("table", name, self.cases[0][1])
        return result_files.joined(self.cases, name)

    def rule_name(self, rule: Any) -> str:
        """The name under which a rule appears in these results.

        Parameters
        ----------
        rule : str, int, Rule or function
            The rule or its name. Capitals do not matter.

        Returns
        -------
        str

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
        >>> results.rule_name(3)
        '3'
        """
        name, known = _name_of(rule), self.rules
        return name if name in known else next((k for k in known if k.casefold() == name.casefold()), name)

    def where(self, **wanted: Any) -> "Results":
        """Keep only some of the cases.

        Parameters
        ----------
        **wanted
            `rule` or a grid key, each with one value or a list of values.

        Returns
        -------
        Results

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> results.where(rule=["2", "3"], window=3)
        <Results of 2 runs, 200 trials each>
        """
        cases = self.cases
        for key, value in wanted.items():
            if key not in cases[0][0]:
                raise unknown("grid key", key, cases[0][0])
            values = value if isinstance(value, list | tuple) else [value]
            values = [self.rule_name(item) for item in values] if key == "rule" else values
            present = [labels[key] for labels, _ in cases]
            check_known(key, values, present)
            cases = [case for case in cases if case[0][key] in values]
        return Results(self.inputs, cases)

    def estimates(self, metric: str, **wanted: Any) -> list[Estimate]:
        """A metric in each of several cases.

        Parameters
        ----------
        metric : str
            A name from the column `metric` of `summary`, such as "mean_escapement".
        **wanted
            The cases to keep, as for `where`. By default, all of them.

        Returns
        -------
        list of Estimate
            In the order of `cases`.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> one_year, three_years = results.estimates("mean_escapement", rule="3")
        """
        found = []
        for _, tables in self.where(**wanted).cases:
            errors, summary = tables.get("errors", {}), tables["summary"]
            metrics = summary["metric"].tolist()
            if metric not in metrics:
                raise unknown("metric", metric, metrics)
            if metric not in errors:
                raise InputError(f"this study has no single estimate of {metric}; look in its summary")
            value = summary["value"].iat[metrics.index(metric)]
            found.append(Estimate(float(value), errors[metric].to_numpy()))
        return found

    def estimate(self, metric: str, **wanted: Any) -> Estimate:
        """A metric in one case.

        Parameters
        ----------
        metric : str
            A name from the column `metric` of `summary`, such as "mean_escapement".
        **wanted
            The rule and the grid values that pick out the case, as for `where`.

        Returns
        -------
        Estimate
            A number that knows its Monte Carlo error. The cases of an experiment share their random numbers, and the
            error of a difference or a ratio of two estimates allows for that.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
        >>> gain = results.estimate("mean_escapement", rule="3") - results.estimate("mean_escapement", rule="2")
        >>> gain.value, gain.mcse
        """
        found = self.estimates(metric, **wanted)
        if len(found) > 1:
            raise InputError(f"{len(found)} cases match; name one by {', '.join(self.cases[0][0])}")
        return found[0]

    def by_rule(self, metric: str, **wanted: Any) -> dict[str, Estimate]:
        """A metric under each rule, in one scenario.

        Parameters
        ----------
        metric : str
            A name from the column `metric` of `summary`, such as "mean_escapement".
        **wanted
            The grid values that pick out the scenario, as for `where`.

        Returns
        -------
        dict
            Maps each rule's name to its `Estimate`.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> risk = results.by_rule("p_size_at_risk", window=3)
        >>> risk["3"] - risk["2"]
        """
        chosen = self.where(**wanted)
        return _ByRule({rule: chosen.estimate(metric, rule=rule) for rule in chosen.rules})

    def pivot(self, metric: str, rows: str = "rule", columns: str | None = None) -> pd.DataFrame:
        """A metric as a table of estimates, for `show.table` and for arithmetic.

        Parameters
        ----------
        metric : str
            A name from the column `metric` of `summary`, such as "mean_escapement".
        rows, columns : str, optional
            "rule" or a grid key. Use `where` first to fix the other keys. Without `columns` there is one column.

        Returns
        -------
        pandas.DataFrame
            Each cell is an `Estimate`.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> risk = results.pivot("p_size_at_risk", rows="rule", columns="window")
        >>> risk.loc["3", 1]
        """

        def values(key: str) -> list[Any]:
            if key not in self.cases[0][0]:
                raise unknown("grid key", key, self.cases[0][0])
            return list(dict.fromkeys(labels[key] for labels, _ in self.cases))

        parts = {value: self.where(**{columns: value}) for value in values(columns)} if columns else {metric: self}
        cells = {name: [part.estimate(metric, **{rows: row}) for row in values(rows)] for name, part in parts.items()}
        return pd.DataFrame(cells, pd.Index(values(rows), name=rows))

    def paired(self, metric: str, among: "Results | None" = None, **baseline: Any) -> list[tuple[Estimate, Estimate]]:
        """A metric in each case, beside its value in the case with which to compare it.

        Parameters
        ----------
        metric : str
            A name from the column `metric` of `summary`, such as "mean_escapement".
        among : Results, optional
            Where to look for the cases to compare with. By default, in these results.
        **baseline
            The labels that those cases have, such as `rule="2"`. Their other labels are those of the case in hand.

        Returns
        -------
        list of (Estimate, Estimate)
            For each case, its own estimate and then its baseline's.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], grid={"window": [1, 3]}, trials=200))
        >>> gains = [own - baseline for own, baseline in results.paired("mean_escapement", rule="2")]
        """

        def rest(labels: Labels) -> frozenset[Any]:
            return frozenset(item for item in labels.items() if item[0] not in baseline)

        others = (among or self).where(**baseline)
        theirs = {rest(labels): e for (labels, _), e in zip(others.cases, others.estimates(metric), strict=True)}
        return [(e, theirs[rest(labels)]) for (labels, _), e in zip(self.cases, self.estimates(metric), strict=True)]

    def save(self, folder: str | Path) -> None:
        """Write the results to a folder, which `read_results` can open again.

        The folder gets `summary.csv` and its workbook, `inputs.json`, and every table as Parquet. Results saved there
        before are replaced. A folder that holds a report or a briefing is refused.

        Parameters
        ----------
        folder : str or Path
            It is made if it does not exist.

        Examples
        --------
        >>> results = run(define("winter_chinook", rules=["2", "3"], trials=200))
        >>> results.save("my-results")
        """
        if result_files.TRAJECTORIES in ledger.files_written(Path(folder)):
            raise InputError(f"{folder}: holds the trajectories of other results; choose another folder")
        with staged(Path(folder), ledger.RESULTS, result_files.SAVED_NAMES) as draft:
            result_files.write(draft, self.inputs, self.cases)


def read_results(folder: str | Path) -> Results:
    """Open results that were saved earlier.

    Parameters
    ----------
    folder : str or Path
        A folder that `srwc run` or `Results.save` wrote.

    Returns
    -------
    Results

    Examples
    --------
    >>> run(define("winter_chinook", rules=["2", "3"], trials=200)).save("my-results")
    >>> read_results("my-results").rules
    ['2', '3']
    """
    return Results(*result_files.read(Path(folder)))
