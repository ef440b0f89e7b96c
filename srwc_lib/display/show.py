"""What notebooks display: source, figures, tables and computed prose.

Each output looks right in JupyterLab and in the report, and has a plain-text form for nbval to compare.
"""

import inspect
import json
import textwrap
from collections import Counter
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from altair import TopLevelMixin

from srwc_lib.display import charts as charts  # which sets the theme
from srwc_lib.display import values_used
from srwc_lib.display.outputs import emit, labelled_caption, literal, one_line
from srwc_lib.display.overview import settings_in_words
from srwc_lib.display.tables import Format, brief, metrics, parameters, parameters_that_ran, table
from srwc_lib.display.vega import render
from srwc_lib.display.verdicts import basis, claims, edits, size, verdict
from srwc_lib.engine.experiments import load, scenario_pages
from srwc_lib.engine.results import Results
from srwc_lib.errors import InputError
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.workspace import saved_since_import
from srwc_lib.versions import versions

__all__ = [
    "Format",
    "basis",
    "claims",
    "conclusion",
    "credit",
    "edits",
    "figure",
    "literal",
    "metrics",
    "parameters",
    "parameters_that_ran",
    "provenance",
    "say",
    "scenarios",
    "size",
    "source",
    "table",
    "verdict",
]


def say(markdown: str) -> None:
    """Show a sentence whose numbers were computed. Prose with no such numbers belongs in a markdown cell.

    Parameters
    ----------
    markdown : str
        The text. Its common indentation is removed.

    Examples
    --------
    >>> show.say(f"The run averages {mean_run:,.0f} fish.")
    """
    emit({"text/markdown": inspect.cleandoc(markdown)})


def conclusion(markdown: str) -> None:
    """Show the page's main finding in bold. The report's index repeats it.

    Parameters
    ----------
    markdown : str
        One to three sentences that make sense by themselves.

    Examples
    --------
    >>> show.conclusion(f"Rule 3 leaves {risk_rule_3:.0%} of trials at risk.")
    """
    text = one_line(markdown)
    emit({"text/markdown": f"**{text}**"}, conclusion=text)


def source(*functions: Any) -> None:
    """Show the code that the simulation really calls.

    Parameters
    ----------
    *functions : function or class
        If its file was edited after the kernel imported it, a warning says to restart the kernel.

    Examples
    --------
    >>> from srwc_lib.winter_chinook.model import river
    >>> show.source(river.fry_per_female)
    """
    for function in functions:
        path = Path(getattr(inspect.getmodule(function), "__file__", ""))
        if path.is_file() and saved_since_import(path):
            return say(f"> **⚠ {literal(path.name)} was edited. Restart the kernel to run it and list it.**")
    code = listing(functions)
    files = ", ".join(dict.fromkeys(f"{function.__module__.replace('.', '/')}.py" for function in functions))
    names = [f"{function.__module__}:{function.__qualname__}" for function in functions]
    emit(
        {"text/markdown": f"From `{files}`:\n\n````python\n{code}````", "text/plain": code}, listing=names, files=files
    )


def listing(functions: Any) -> str:
    return "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)


def figure(chart: Any, label: str = "", caption: str = "") -> None:
    """Show a chart.

    Parameters
    ----------
    chart : altair.Chart
        Any Altair chart.
    label : str, optional
        A short name such as "Figure 4". A markdown paragraph in the same notebook that starts with
        ``**Figure 4.**`` is then its caption.
    caption : str, optional
        The caption, if it is not written in markdown.

    Examples
    --------
    >>> from srwc_lib.display import charts
    >>> counts = charts.curves([2021, 2022, 2023], {"Made up": [900, 1400, 1100]})
    >>> chart = charts.lines(counts, charts.x_axis("x", "Year", "d"), charts.y_axis("y", "Spawners"))
    >>> show.figure(chart, "Counts", "Made-up counts of spawners.")
    """
    if not isinstance(chart, TopLevelMixin):
        advice = "; for a table, use show.table" if isinstance(chart, pd.DataFrame | pd.Series) else ""
        raise InputError(f"show.figure: got a {type(chart).__name__}; expected an Altair chart{advice}")
    try:
        spec = chart.to_dict(validate=False)
    except ValueError as error:  # as for a column that is not in the data
        raise InputError(f"{label or 'the chart'} cannot be drawn: {one_line(error)}") from None
    drawn = render(spec) | {"text/plain": label or "Chart"}
    emit(drawn, caption=labelled_caption(label, caption), label=label)
    if caption:
        emit({"text/markdown": labelled_caption(label, caption)}, repeats_caption=True)


def scenarios(*files: str | Path, label: str = "Scenarios") -> None:
    """List the scenarios of some parameter files. In the report, each row links to that scenario's own page.

    Parameters
    ----------
    *files : str or Path
        Parameter files in the project's `params` folder.
    label : str, optional
        As for `show.table`.

    Examples
    --------
    >>> show.scenarios("../../params/winship2012.yml")
    """
    rows, links = [], []
    for file in map(Path, files):
        experiment = load(file)
        for name, number in scenario_pages(file.stem, experiment).items():
            if number:
                settings = ", ".join(settings_in_words(experiment.scenarios[number - 1].labels))
            else:
                count = len(experiment.scenarios)
                settings = f"all {count} scenarios together" if count > 1 else "one scenario"
            rows.append({"Page": name, "Experiment": experiment.title, "Settings": settings, "File": file.name})
            links.append(f"scenarios/{name}.html")
    table(pd.DataFrame(rows), label, links=links)


def credit(*files: DataFile) -> str:
    """A sentence that names the producers of some public data files.

    Parameters
    ----------
    *files : DataFile
        From `srwc_lib.files.datasets`.

    Examples
    --------
    >>> show.say(show.credit(datasets.ESCAPEMENT))
    """
    return f"Data: {'; '.join(dict.fromkeys(file.producer for file in files))}."


def provenance(*runs: Results) -> None:
    """Show the seed, the full parameters and the software behind a page.

    Parameters
    ----------
    *runs : Results
        What `run` returned.

    Examples
    --------
    >>> show.provenance(results)
    """
    software = ", ".join(f"{name} {number}" for name, number in versions().items())
    html = f'<div class="mathjax_ignore">{"".join(_inputs_html(run.inputs) for run in runs)}<p>{software}</p></div>'
    text = "\n".join(_run_in_a_line(run.inputs) for run in runs)
    emit({"text/html": html, "text/plain": text}, on_paper=literal(_in_one_line(runs, software)))


def _in_one_line(runs: tuple[Results, ...], software: str) -> str:
    """What a PDF or a Word file has in place of the lists of parameters."""
    simulated = [run.inputs for run in runs if run.inputs["trials"] > 1]
    sizes = dict.fromkeys(f"{inputs['trials']:,} trials with seed {inputs['seed']}" for inputs in simulated)
    scenarios = [scenario for run in runs for scenario in run.inputs["scenarios"]]
    replaced = dict.fromkeys(name for scenario in scenarios for name in scenario["parameters"].get("equations", {}))
    sentences = [f"Simulations: {'; '.join(sizes)}." if sizes else "", f"Software: {software}."]
    return " ".join([*sentences, f"Replaced equations: {', '.join(replaced)}." if replaced else ""])


def _run_in_a_line(inputs: dict[str, Any]) -> str:
    trials = f"{inputs['trials']:,} trials, seed {inputs['seed']}; " if inputs["trials"] > 1 else ""
    return f"{inputs['title']}: {trials}base {inputs['base']}"


def _scenario_lines(scenarios: list[dict[str, Any]], with_forecasts: bool) -> list[str]:
    """A grid's own values. For models, and where parameters are drawn, how each scenario differs from the first."""
    first, *others = scenarios
    if "model" not in first and not any(values_used.draws_of(each["parameters"]) for each in scenarios):
        varied = [{key: each["parameters"][key] for key in each["labels"]} for each in scenarios]
        return [f"scenario: {brief(values)}" for values in varied if values]

    def named(scenario: dict[str, Any]) -> str:
        return f"model {scenario['model']}" if "model" in scenario else f"scenario {brief(scenario['labels'])}"

    lines = [f"{named(first)}: as above"] if others else []
    for scenario in others:
        changes = values_used.differences(scenario["parameters"], first["parameters"], with_forecasts)
        lines.append(f"{named(scenario)}: as above{', except for' if changes else ''}")
        lines += [f"    {change}" for change in changes]
    return lines


def _inputs_html(inputs: dict[str, Any]) -> str:
    first = inputs["scenarios"][0]["parameters"]
    with_forecasts = values_used.may_forecast(inputs["rules"])
    lines = [f"{key}: {words}" for key, words in values_used.in_words(first, with_forecasts).items()]
    if inputs["years"] > 1:
        lines.append(f"years: {inputs['years']}")
    lines += [f"rule: {json.dumps(rule, ensure_ascii=False)}" for rule in inputs["rules"]]
    lines += _scenario_lines(inputs["scenarios"], with_forecasts)
    summary, details = escape(_run_in_a_line(inputs)), escape("\n".join(lines))
    html = f'<details class="inputs"><summary>{summary}</summary><pre>{details}</pre></details>'
    scenarios = inputs["scenarios"]
    replaced = Counter(item for each in scenarios for item in each["parameters"].get("equations", {}).items())
    for (name, code), count in replaced.items():
        where = "" if count == len(scenarios) else f"in {count} of these {len(scenarios)} scenarios "
        html += f"<p>The equation <code>{escape(name)}</code> was replaced {where}by a function.</p>"
        html += f'<pre class="is-code">{escape(code)}</pre>'
    return html
