"""Tables as a notebook shows them: rounded for the reader, and unrounded in the CSV that the report offers."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from html import escape
from numbers import Integral, Real
from typing import Any

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import values_used
from srwc_lib.display.chart_checks import bad_format
from srwc_lib.display.outputs import emit, labelled_caption, literal
from srwc_lib.display.values_used import brief as brief
from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import Frozen
from srwc_lib.errors import InputError
from srwc_lib.files.outputs import to_csv

Format = str | Callable[[Any], str]
NUMBER = r"[-+–<>≤≥▲\d.,%± e]+|undefined|(under|over) \d+%|[^:]*\d to [^:]*\d%?"
ERROR_SUFFIX = " (Monte Carlo standard error)"  # ends the heading of a column of errors


def table(
    data: pd.DataFrame,
    label: str = "",
    caption: str = "",
    formats: Mapping[Any, Format] | Format | None = None,
    **notes: Any,
) -> None:
    """Show a table. The report also offers it as CSV, in the same units, with a column for each Monte Carlo error.

    Parameters
    ----------
    data : pandas.DataFrame
        The table. A cell that holds an `Estimate` is shown with its error. The index becomes the first columns,
        unless it only numbers the rows. One with a name always does.
    label : str, optional
        A short name such as "Table 2". A markdown paragraph in the same notebook that starts with
        ``**Table 2.**`` is then its caption.
    caption : str, optional
        The caption, if it is not written in markdown.
    formats : str or dict, optional
        One format such as ".1%" for every number, or a format for each column. A function may stand for a format.
        Without one, a count reads 23,816 and a year 2031.
    **notes
        What the library's own tables pass on to the report. A notebook needs none.

    Examples
    --------
    >>> risk = results.pivot("p_size_at_risk", rows="rule", columns="window")
    >>> show.table(risk, "Risk by rule", formats=".1%")
    """
    if not isinstance(data, pd.DataFrame):
        advice = "; use its .to_frame()" if isinstance(data, pd.Series) else ""
        raise InputError(f"show.table: got a {type(data).__name__}; expected a pandas DataFrame{advice}")
    labels = 0 if _only_numbers_the_rows(data) else data.index.nlevels
    if labels:  # a level without a name gets a blank heading of its own
        data = data.reset_index(names=[name or " " * level for level, name in enumerate(data.index.names, 1)])
    if not isinstance(formats, Mapping):
        formats = dict.fromkeys(data.columns[labels:], formats) if formats else {}
    for format in formats.values():
        _check_format(format)
    columns = {}
    for number, (name, cells) in enumerate(data.items()):
        separator = "" if number < labels or are_years(cells) else ","
        columns[number] = [_cell(value, formats.get(name), separator) for value in cells]
    shown = pd.DataFrame(columns).set_axis([_heading(name) for name in data.columns], axis=1)
    text = "\n".join(" | ".join(map(str, row)) for row in [shown.columns, *shown.to_numpy()])
    notes = for_a_spreadsheet(data, formats) | notes
    html = _html(shown, notes.get("links", ()), labels)
    _emit_table({"text/html": html, "text/plain": text}, label, caption, **notes)


def _only_numbers_the_rows(data: pd.DataFrame) -> bool:
    """The index is 0, 1, 2, or what a filter or a sort has left of that, beside a column of names or years."""
    if any(data.index.names):
        return False
    if data.index.equals(pd.RangeIndex(len(data))):
        return True
    has_labels = any(are_years(cells) or any(isinstance(cell, str) for cell in cells) for _, cells in data.items())
    return data.index.inferred_type == "integer" and has_labels and not are_years(data.index)


def are_years(cells: Iterable[Any]) -> bool:
    numbers = [float(cell) for cell in cells if isinstance(cell, Real) and not pd.isna(cell)]
    return bool(numbers) and all(number.is_integer() and 1800 <= number <= 2300 for number in numbers)


def _check_format(given: Format | None) -> None:
    """Refuse the forms '%.1f' and '{:.1f}'."""
    if isinstance(given, str) and re.match(r"%[-+\d.,]*[dfeg]$|\{", given):
        raise bad_format(given)


def _emit_table(data: dict[str, str], label: str, caption: str, **notes: Any) -> None:
    if caption:
        emit({"text/markdown": labelled_caption(label, caption)}, repeats_caption=True)
    emit(data, label=label, caption=labelled_caption(label, caption), **notes)


def for_a_spreadsheet(data: pd.DataFrame, formats: Mapping[Any, Format]) -> dict[str, Any]:
    """The table under the page's headings and in the page's units, but unrounded: as `csv`, and as a `sheet`."""
    columns, decimals = {}, {}
    for name in data.columns:
        heading, cells, format = _heading(name), data[name], formats.get(name)
        if any(isinstance(cell, Estimate | Real) and _shows_a_share(cell, format) for cell in cells):
            heading, cells = f"{heading} (%)", cells.map(_as_percentage)
        if isinstance(format, str) and (digits := re.search(r"\.(\d+)[f%]", format)):
            decimals[heading] = int(digits[1])
        columns[heading] = cells.to_numpy()
    exact = with_errors_apart(pd.DataFrame(columns))
    plain = exact.astype(object).map(lambda cell: cell if pd.api.types.is_number(cell) else _cell(cell, None, ""))
    sheet = json.loads(plain.mask(exact.isna()).to_json(orient="split", index=False, double_precision=15))
    return {"csv": to_csv(exact), "sheet": sheet | {"decimals": decimals}}


def _shows_a_share(cell: Any, format: Format | None) -> bool:
    """Whether the page has this number as a percentage. Every download then has it as one too."""
    if callable(format):
        return not pd.isna(cell) and "%" in format(cell) and 0 <= abs(float(cell)) <= 1
    return bool(format and format.endswith("%"))


def _as_percentage(cell: Any) -> Any:
    if isinstance(cell, Estimate):
        return Estimate(_as_percentage(cell.value), 100 * cell.errors)
    return round(100 * float(cell), 10) if isinstance(cell, Real) else cell


def with_errors_apart(data: pd.DataFrame) -> pd.DataFrame:
    """Each estimate becomes its value, and its standard error goes in a column of its own at the right."""
    values = data.map(lambda cell: cell.value if isinstance(cell, Estimate) else cell)
    errors = data.map(lambda cell: cell.mcse if isinstance(cell, Estimate) else float("nan"))
    errors = errors.dropna(axis=1, how="all").add_suffix(ERROR_SUFFIX)
    return pd.concat([values, errors], axis=1)


def _heading(key: Any) -> str:
    """A column's name in code, in words."""
    name = ", ".join(str(level) for level in key if level != "") if isinstance(key, tuple) else str(key)
    words = name.replace("mcse", "standard error").replace("_", " ").capitalize()
    return words if re.fullmatch("[a-z_]+", name) else name


def _cell(value: Any, format: Format | None, separator: str) -> str:
    if not format and isinstance(value, Integral) and not isinstance(value, bool):
        return f"{value:{separator}}"
    if not format and isinstance(value, Estimate | Real) and 999.5 <= abs(float(value)) < 1e15:
        format = f"{separator}.0f"
    if isinstance(value, Estimate) and not callable(format):
        text = value.with_error(format or ".3g")
        return re.sub(r" ± [0.]+%?$", "", text)  # an error that rounds to zero tells the reader nothing
    if pd.isna(value):
        return "–"
    if callable(format):
        return format(value)
    if isinstance(value, str):
        return value
    return f"{value:{format or ('.4g' if isinstance(value, float) else '')}}".removesuffix(" 00:00:00")


def _html(shown: pd.DataFrame, links: Iterable[str], labels: int) -> str:
    sides = ["right" if shown[name].astype(str).str.fullmatch(NUMBER).all() else "left" for name in shown]

    def row(cells: Iterable[Any], tag: str, link: str = "") -> str:
        marked = [_html_cell(str(cell), side, tag) for cell, side in zip(cells, sides, strict=True)]
        address = f' data-link="{escape(link)}"' if link else ""  # the report turns it into a link
        return f"<tr{address}>{''.join(marked)}</tr>"

    addresses = list(links) or [""] * len(shown)
    body = "\n".join(row(cells, "td", link) for cells, link in zip(shown.to_numpy(), addresses, strict=True))
    repeated = f' data-labels="{labels}"' if labels > 1 else ""  # in each part of a table that is too wide for paper
    head = row(shown.columns, "th")
    return f'<table class="mathjax_ignore"{repeated}><thead>{head}</thead><tbody>{body}</tbody></table>'


def _html_cell(text: str, side: str, tag: str) -> str:
    verdict = f" {text.split()[-1]}" if text in ("reproduced", "differs", "not checkable") else ""
    return f'<{tag} class="{side}{verdict}" style="text-align:{side}">{escape(text)}</{tag}>'


def metrics(results: Results, columns: Mapping[str, tuple[str, str]], label: str = "", caption: str = "") -> None:
    """Show a table with a row for each rule and scenario, and a column for each metric.

    Parameters
    ----------
    results : Results
        What `run` returned, or a part of it from `Results.where`.
    columns : dict
        Maps each metric to its heading and its format.
    label, caption : str, optional
        As for `show.table`.

    Examples
    --------
    >>> show.metrics(results, {"p_size_at_risk": ("At risk", ".1%")}, "Risk by rule")
    """
    found = {heading: results.estimates(metric) for metric, (heading, _) in columns.items()}
    rows = pd.DataFrame([labels for labels, _ in results.cases])
    rows = rows[[key for key in rows if key == "rule" or rows[key].nunique() > 1]]
    rows.columns = [key_in_words(key) for key in rows]
    for heading, estimates in found.items():
        rows[heading] = estimates
    table(rows, label, caption and f"{caption} Each ± is one Monte Carlo standard error.", dict(columns.values()))


def key_in_words(key: str) -> str:
    """A grid key as a column's heading."""
    return key.removeprefix("juvenile_survival_").replace("degree_days", "climate").replace("_", " ").capitalize()


def parameters(parameters: Frozen, label: str = "", caption: str = "", without: Collection[str] = ()) -> None:
    """Show each parameter's symbol, meaning, name in parameter files, and value.

    One that `posterior` or `uncertainty` draws for each trial is described by its draws.

    Parameters
    ----------
    parameters : Parameters
        The parameters of one scenario, as in ``experiment.scenarios[0].parameters``.
    label, caption : str, optional
        As for `show.table`.
    without : list of str, optional
        The names of parameters to leave out.

    Examples
    --------
    >>> show.parameters(experiment.scenarios[0].parameters, "Table 1")
    """
    rows = _parameter_rows([parameters], without)
    _emit_parameters(rows, label, caption)


def parameters_that_ran(experiment: Any, label: str = "", without: Collection[str] = ()) -> None:
    """Show an experiment's parameters. One that differs between its scenarios is shown with all of its values.

    Parameters
    ----------
    experiment : Experiment
        What `load` or `define` returned.
    label : str, optional
        As for `show.table`.
    without : list of str, optional
        The names of parameters to leave out.

    Examples
    --------
    >>> show.parameters_that_ran(load("../../params/winship2012.yml"), "Table 1")
    """
    with_forecasts = values_used.may_forecast(rule.model_dump(mode="json") for rule in experiment.rules)
    rows = _parameter_rows([scenario.parameters for scenario in experiment.scenarios], without, with_forecasts)
    _emit_parameters(rows, label, "")


def _parameter_rows(
    scenarios: list[Frozen], without: Collection[str], with_forecasts: bool = True
) -> list[tuple[str, str, str, str]]:
    used = [values_used.in_words(values.model_dump(mode="json"), with_forecasts) for values in scenarios]
    rows = []
    for name, field in type(scenarios[0]).model_fields.items():
        values = dict.fromkeys(each[name] for each in used if name in each)
        if field.description and values and name not in without:
            rows.append((field.title or "", field.description, name, " or ".join(values)))
    return rows


def _emit_parameters(rows: list[tuple[str, str, str, str]], label: str, caption: str) -> None:
    lines = ["| Symbol | Meaning | Name | Value |", "|:--|:--|:--|--:|"]
    for symbol, meaning, name, value in rows:
        typeset = f"${symbol}$" if symbol else ""
        lines.append(f"| {typeset} | {meaning} | `{name}` | {literal(value)} |")
    csv = to_csv(pd.DataFrame(rows, columns=["symbol", "meaning", "name", "value"]))
    _emit_table({"text/markdown": "\n".join(lines)}, label, caption, csv=csv)
