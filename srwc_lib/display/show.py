"""What notebooks display: source, figures, tables and computed prose.

Each output looks right in JupyterLab and in the report, and has a plain-text form for nbval to compare.
"""

import inspect
import json
import re
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from html import escape
from typing import Any

import pandas as pd
from IPython.display import display
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from srwc_lib.chance.estimates import Estimate
from srwc_lib.display import charts
from srwc_lib.display.claims import Claim, as_published, claims_table
from srwc_lib.engine.results import Results
from srwc_lib.engine.schema import Frozen
from srwc_lib.errors import notify
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.outputs import to_csv
from srwc_lib.files.workspace import NEEDS_DATA, have_data
from srwc_lib.versions import versions

Format = str | Callable[[Any], str]


def _emit(data: dict[str, Any], **notes: Any) -> None:
    display(data, metadata={"srwc": notes}, raw=True)


def literal(text: object) -> str:
    """Text from a user, made safe to put inside Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))


def say(markdown: str) -> None:
    """Prose whose numbers were computed."""
    _emit({"text/markdown": inspect.cleandoc(markdown)})


def provided(condition: object, sentence: str) -> str:
    """A sentence that states a direction or a size, only while this run bears it out. An edit cannot leave it false."""
    if not condition:
        notify(f"left out, since this run does not bear it out: {textwrap.shorten(sentence, 90)}")
    return " ".join(sentence.split()) if condition else ""


def conclusion(markdown: str) -> None:
    """The page's verdict in a line, which the index repeats."""
    text = " ".join(markdown.split())
    _emit({"text/markdown": f"**{text}**"}, conclusion=text)


def points(difference: Estimate, digits: int = 1) -> str:
    """A difference between two shares, in percentage points, with its standard error."""
    return (100 * difference).with_error(f"+.{digits}f")


def has_data(*files: DataFile) -> bool:
    """Whether these public files are at hand. If not, say how to get them."""
    if not have_data(*files):
        say(f"> **Not shown.** {NEEDS_DATA}")
    return have_data(*files)


def credit(*files: DataFile) -> str:
    return f"Data: {'; '.join(dict.fromkeys(file.producer for file in files))}."


def highlighted(code: str) -> str:
    return highlight(code, PythonLexer(), HtmlFormatter(noclasses=True, nobackground=True, style="friendly"))


def source(*functions: Any) -> None:
    """The code that the simulation really calls."""
    code = "\n\n".join(inspect.getsource(function) for function in functions)
    files = ", ".join(dict.fromkeys(f"{f.__module__.replace('.', '/')}.py" for f in functions))
    html = f'<div class="source mathjax_ignore"><small>{escape(files)}</small>{highlighted(code)}</div>'
    _emit({"text/html": html, "text/plain": f"<source of {', '.join(f.__name__ for f in functions)}>"})


def _caption(label: str, caption: str) -> str:
    return (f"**{label}.** " if label else "") + " ".join(caption.split())


def placeholder(caption: str) -> str:
    """What a stored notebook has in place of a chart: the label and the first sentence of the caption."""
    opening = re.split(r"(?<=[^*]\.) (?=[A-Z])", caption, maxsplit=1)[0].replace("**", "").rstrip(".")
    return f"[{opening}: run this cell to draw it]"


def figure(chart: Any, label: str, caption: str) -> None:
    """A chart, and a caption that says what to see in it."""
    caption = _caption(label, caption)
    drawn = charts.render(chart.to_dict(validate=False)) | {"text/plain": placeholder(caption)}
    _emit(drawn, caption=caption, label=label)
    _emit({"text/markdown": caption}, repeats_caption=True)


def table(
    data: pd.DataFrame, label: str, caption: str, formats: Mapping[str, Format] | None = None, **notes: Any
) -> None:
    """A table that the report also offers as CSV. `formats` maps a column to a format such as ".1%"."""
    formats = formats or {}
    shown = pd.DataFrame({name: [_cell(v, formats.get(name)) for v in data[name]] for name in data.columns})
    shown.columns = [_heading(name) for name in shown]
    text = "\n".join(" | ".join(map(str, row)) for row in [shown.columns, *shown.to_numpy()])
    caption = _caption(label, caption)
    plain = data.map(lambda cell: getattr(cell, "value", cell))
    notes = {"caption": caption, "label": label, "csv": to_csv(plain)} | notes
    _emit({"text/markdown": caption}, repeats_caption=True)
    _emit({"text/html": _html(shown), "text/plain": text}, **notes)


def _heading(name: str) -> str:
    """A column's name in code, in words."""
    words = name.replace("mcse", "standard error").replace("_", " ").capitalize()
    return words if re.fullmatch("[a-z_]+", name) else name


def _cell(value: Any, format: Format | None) -> str:
    if hasattr(value, "with_error") and not callable(format):
        return value.with_error(format or ".3g")
    if pd.isna(value):
        return "–"
    if callable(format):
        return format(value)
    if isinstance(value, str):
        return value
    return f"{value:{format or ('.4g' if isinstance(value, float) else '')}}"


def _html(shown: pd.DataFrame) -> str:
    numeric = [
        shown[name].astype(str).str.fullmatch(r"[-+–<>≤≥▲\d.,%± e]+|undefined|.*\d to .*\d%?").all() for name in shown
    ]

    def row(cells: Iterable[Any], tag: str) -> str:
        aligned = zip(cells, ["right" if number else "left" for number in numeric], strict=True)
        return "<tr>" + "".join(_html_cell(str(cell), side, tag) for cell, side in aligned) + "</tr>"

    body = "\n".join(row(cells, "td") for cells in shown.to_numpy())
    return f'<table class="mathjax_ignore"><thead>{row(shown.columns, "th")}</thead><tbody>{body}</tbody></table>'


def _html_cell(text: str, side: str, tag: str) -> str:
    verdict = f" {text.split()[-1]}" if text in ("reproduced", "differs", "not checkable") else ""
    return f'<{tag} class="{side}{verdict}" style="text-align:{side}">{escape(text)}</{tag}>'


def metrics(results: Results, columns: Mapping[str, tuple[str, str]], label: str, caption: str) -> None:
    """A row per case and a column per metric. `columns` maps a metric to its heading and format."""
    rows = pd.DataFrame([labels for labels, _ in results.cases])
    rows = rows[[key for key in rows if key == "rule" or rows[key].nunique() > 1]]
    rows.columns = [
        key.removeprefix("juvenile_survival_").replace("degree_days", "climate").replace("_", " ").capitalize()
        for key in rows
    ]
    for metric, (heading, _) in columns.items():
        rows[heading] = results.estimates(metric)
    table(rows, label, f"{caption} Each ± is one Monte Carlo standard error.", dict(columns.values()))


def glossary(parameters: Frozen, label: str, caption: str, without: Collection[str] = ()) -> None:
    """Symbol, meaning, name in parameter files and value, generated from a parameter object."""
    fields, values = type(parameters).model_fields, parameters.model_dump(mode="json")
    names = [name for name in fields if fields[name].description and values[name] is not None and name not in without]
    rows = [(fields[name].title or "", fields[name].description, name, _brief(values[name])) for name in names]
    lines = [f"| {f'${s}$' if s else ''} | {m} | `{n}` | {literal(v)} |" for s, m, n, v in rows]
    markdown = "\n".join(["| Symbol | Meaning | Name | Value |", "|:--|:--|:--|--:|", *lines])
    csv = to_csv(pd.DataFrame(rows, columns=["symbol", "meaning", "name", "value"]))
    _emit({"text/markdown": _caption(label, caption)}, repeats_caption=True)
    _emit({"text/markdown": markdown}, caption=_caption(label, caption), label=label or "glossary", csv=csv)


def _brief(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,.8g}"
    if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
        return textwrap.shorten(", ".join(f"{item:g}" for item in value), 120)
    return textwrap.shorten(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False), 120)


def claims(study: str, rows: Iterable[Claim], label: str = "Claims") -> None:
    """The claims table. The report gathers these into `claims.csv`."""
    judged = claims_table(study, rows)

    def ours(row: Any) -> str:
        error = f" ± {as_published(row.mcse, row.tested_as)}" if row.mcse > 0 else ""
        return "–" if pd.isna(row.value) else as_published(row.value, row.tested_as) + error

    def note(row: Any) -> str:
        reading = f"Read as {row.tested_as}. " if row.tested_as != row.published else ""
        if row.verdict != "compared":
            return reading + row.note
        errors = "" if pd.isna(row.standard_errors) else f", or {abs(row.standard_errors):.1f} standard errors"
        size = as_published(abs(row.difference), row.tested_as).replace("%", " points")
        gap = f"Ours is {'higher' if row.difference > 0 else 'lower'} by {size}{errors}" if row.difference else "Agrees"
        return f"{reading}{gap}. {row.note}"

    shown = judged.assign(ours=list(map(ours, judged.itertuples())), note=list(map(note, judged.itertuples())))
    shown = shown[["where", "claim", "kind", "published", "ours", "verdict", "note"]].rename(columns=str.capitalize)
    counts = " ".join(
        f"{kind.capitalize()}s: {', '.join(f'{n} {verdict}' for verdict, n in rows['verdict'].value_counts().items())}."
        for kind, rows in judged.groupby("kind", sort=False)
    )
    tolerance = """A figure is reproduced when ours is within its rounding, that of its printed inputs, and three
        standard errors of the difference, the paper's own included. Of several rules or scenarios all must agree, and
        the least favourable is shown."""
    other_data = "These come from other data than the paper's, so they neither pass nor fail."
    caption = f"{counts} {other_data if set(judged['kind']) == {'comparison'} else tolerance}"
    table(shown, label, caption, csv=to_csv(judged), claims=True)


def provenance(*runs: Results) -> None:
    """The seed, the full parameters and the software behind a page."""
    parts = []
    for inputs in (run.inputs for run in runs):
        size = f"{inputs['trials']:,} trials, seed {inputs['seed']}; " if inputs["trials"] > 1 else ""
        first = inputs["scenarios"][0]["parameters"]
        lines = [f"{key}: {_brief(value)}" for key, value in first.items() if value not in (None, [], {})]
        lines += [f"years: {inputs['years']}"] if inputs["years"] > 1 else []
        lines += [f"rule: {json.dumps(rule, ensure_ascii=False)}" for rule in inputs["rules"]]
        for scenario in inputs["scenarios"]:
            varied = {key: scenario["parameters"][key] for key in scenario["labels"]}
            lines += [f"scenario: {_brief(varied)}"] if varied else []
        summary, details = escape(f"{inputs['title']}: {size}base {inputs['base']}"), escape("\n".join(lines))
        parts.append(f'<details class="inputs"><summary>{summary}</summary><pre>{details}</pre></details>')
        replaced = (item for s in inputs["scenarios"] for item in s["parameters"].get("equations", {}).items())
        for name, code in dict.fromkeys(replaced):
            parts.append(f"<p>The equation <code>{escape(name)}</code> was replaced by:</p><pre>{escape(code)}</pre>")
    software = ", ".join(f"{name} {number}" for name, number in versions().items())
    html = f'<div class="mathjax_ignore">{"".join(parts)}<p>{software}</p></div>'
    _emit({"text/html": html, "text/plain": "<seed, parameters and versions>"})
