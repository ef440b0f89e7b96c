"""Executed notebooks as one HTML page that makes no request."""

import json
import re
from base64 import b64encode
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from html import unescape
from importlib.resources import files
from itertools import groupby
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from markupsafe import Markup
from nbformat import NotebookNode, v4
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from srwc_lib.display import converter
from srwc_lib.display.expect import FAILS, HOLDS
from srwc_lib.display.outputs import notes_of
from srwc_lib.display.vega import VEGA
from srwc_lib.display.verdicts import edits_notice, page_changes_notice
from srwc_lib.files.workspace import page_name
from srwc_lib.report.web import glossary, pictures
from srwc_lib.report.web.attachments import attachments_of, with_pictures
from srwc_lib.report.web.jupyter_markdown import without_html_comments
from srwc_lib.report.web.markup import SHARED_SCRIPT, TEMPLATES, markdown, slug
from srwc_lib.report.web.outputs import block_of, text_block
from srwc_lib.report.web.sanitising import marks_in, not_shown

HEADING = re.compile(r"<h([123])(?: [^>]*)?>(.*?)</h\1>", re.S)
LINKED_ROW = re.compile(r'<tr data-link="([^"]*)">(<td[^>]*>)(.*?)</td>')
_LINK = re.compile(r'<a href="([^"]*)"[^>]*>(.*?)</a>', re.S)
_ANCHOR = re.compile(r'(<\w+(?: [\w-]+="[^"]*")*? (?:id="|name="|href="#))([^"]*)')
_FOOTNOTE = re.compile(r"^ {0,3}\[\^[^\]]+\]:.*(?:\n(?!\[\^).+|\n\n {3,}.+)*", re.M)
FORMATTER = HtmlFormatter(noclasses=True, nobackground=True, style="friendly")
LEFT_OUT_TAGS = {"notebook-only", "parameters", "injected-parameters"}


@dataclass
class Page:
    """The blocks of a page in order, with the headings and the findings that are among them."""

    blocks: list[dict[str, Any]] = field(default_factory=list)
    headings: list[tuple[int, str, Markup]] = field(default_factory=list)
    claims: list[str] = field(default_factory=list)  # each as CSV
    conclusion: str = ""
    verdict: str = ""
    changes: list[str] = field(default_factory=list)  # from the paper, each as Markdown
    edits: list[str] = field(default_factory=list)  # to data or code, likewise
    lacking: list[str] = field(default_factory=list)  # what the notebooks that were left out need
    warnings: int = 0  # guards that failed
    neighbours: Collection[str] = ()  # the other files that it may link to
    links: list[str] = field(default_factory=list)  # those to which its tables do
    _folder: str = ""  # of the notebook that is being added
    _place: str = ""  # of the cell that is being added
    _footnotes: int = 0  # so far
    _not_shown: list[str] = field(default_factory=list)  # a notice for each mark that stands for something
    _parts: dict[str, list[str]] = field(default_factory=dict)  # of each notebook that simulates: its `changes`
    front: dict[str, str | None] = field(default_factory=dict)  # a briefing's author, date, agenda_item and logo

    @property
    def title(self) -> str:
        return next((text.striptags() for level, _, text in self.headings if level == 1), "Report")

    @property
    def lead(self) -> str:
        """The question in the first paragraph, or else that whole paragraph. It introduces the page on the index."""
        first = re.search(r"<p>(.*?)</p>", self._prose, re.S)
        paragraph = Markup(first[1]).striptags() if first else ""
        return "".join(paragraph.rpartition("?")[:2]) or paragraph

    @property
    def _figure(self) -> dict[str, str] | None:
        """For the index: the chart of the cell tagged `on-index`, or else the first, and its caption's opening."""
        charts = [block for block in self.blocks if block["kind"] == "chart" and not block.get("screen_only")]
        if not charts:
            return None
        chart = max(charts, key=lambda chart: chart.get("on_index", False))
        caption = chart["caption"].striptags().removeprefix(f"{chart['label']}.").strip()
        try:
            png, _ = pictures.picture(json.loads(chart["spec"]))
        except ValueError:  # as for a chart whose data are on the web
            return None
        return {"png": png, "id": chart["id"], "caption": re.split(r"(?<=\.) (?=[A-Z])", caption)[0]}

    @property
    def changed_inputs(self) -> str:
        """The notices for the head of the page, as Markdown."""
        notices = [page_changes_notice(self.changes, self._parts)] if self.changes else []
        return "\n\n".join(notices + ([edits_notice(self.edits)] if self.edits else []))

    def byline(self, usual_date: str = "") -> str:
        author, date, item = (self.front.get(key) for key in ("author", "date", "agenda_item"))
        return " · ".join(filter(None, [author, date or usual_date, item and f"Agenda item {item}"]))

    @property
    def _prose(self) -> str:
        return "".join(block.get("html", "") + block.get("caption", "") for block in self.blocks)

    def add_prose(self, text: str, attachments: dict[str, Any] | None = None) -> None:
        html = HEADING.sub(self._anchored, self._html(text, attachments or {}))
        self.blocks.append({"kind": "prose", "html": Markup(html)})

    def _html(self, text: str, attachments: dict[str, Any]) -> str:
        """Markdown with its pictures. Its anchors take the page's own form, and its footnotes go on counting."""
        html = _ANCHOR.sub(lambda anchor: anchor[1] + slug(unquote(anchor[2])), markdown(text, self._footnotes))
        self._footnotes += html.count('class="footnote-item"')
        return with_pictures(_LINK.sub(self._to_its_page, html), attachments)

    def add_glossary(self) -> None:
        """The terms that this page uses, so that it can be sent to someone by itself."""
        tables = " ".join(str(block["table"]).replace("><", "> <") for block in self.blocks if "table" in block)
        if terms := glossary.used_in(Markup(self._prose + tables).striptags()):
            self.add_prose(f"## Glossary\n\n{terms}")

    def _anchored(self, heading: re.Match[str]) -> str:
        level, text = int(heading[1]), Markup(heading[2])
        anchor = slug(text.striptags())
        if any(anchor == used for _, used, _ in self.headings):
            anchor += f"-{len(self.headings)}"
        self.headings.append((level, anchor, text))
        return f'<h{level} id="{anchor}">{text}</h{level}>'

    def _to_its_page(self, link: re.Match[str]) -> str:
        """A link to a notebook leads to its part of the report. If it has none, only the link's words are left."""
        address = urlsplit(unescape(link[1]))
        path = PurePosixPath(unquote(address.path))
        if address.scheme or address.netloc or not address.path:
            return link[0]
        if path.suffix not in (".ipynb", ".py"):
            if str(path) not in self.neighbours:
                self._not_shown.append(f"WARNING: {self._place}: the page links to {path}, which is not built with it")
            return link[0]
        folder = path.parent.name or self._folder
        page, anchor = f"{page_name(folder)}.html", slug(unquote(address.fragment) or f"notebook {path.stem}")
        if folder == self._folder != "":
            return f'<a href="#{anchor}">{link[2]}</a>'
        return f'<a href="{quote(page)}#{anchor}">{link[2]}</a>' if page in self.neighbours else link[2]

    def _linked(self, row: re.Match[str]) -> str:
        address, cell, text = unescape(row[1]), row[2], row[3]
        if address not in self.neighbours:
            return f"<tr>{cell}{text}</td>"
        self.links.append(address)
        return f'<tr>{cell}<a href="{quote(address)}">{text}</a></td>'

    def add_output(self, output: NotebookNode, caption: str = "", attachments: dict[str, Any] | None = None) -> None:
        """The `caption` is one that was written in markdown."""
        data, notes = output.get("data", {}), notes_of(output)
        self._take_note(notes)
        if output.get("name") == "stderr" or notes.get("guard") == HOLDS:
            return
        if notes.keys() & {"repeats_caption", "quick_look", "changes", "edits"}:
            return  # each has a place of its own on the page
        label = notes.get("label", "")
        caption = Markup(self._html(caption or notes.get("caption", ""), attachments or {}))
        labelled = {"caption": caption, "id": self._unused_id(slug(label)), "label": label}
        if any("url" in table for table in data.get(VEGA, {}).get("data", [])):
            mark = not_shown("a chart that would fetch its data; give it a data frame")
            self.blocks.append({"kind": "html", "output": Markup(f"<p>{mark}</p>") + labelled["caption"]})
        elif VEGA in data:
            spec = {key: value for key, value in data[VEGA].items() if key != "$schema"}
            text = json.dumps(spec, separators=(",", ":")).replace("<", "\\u003c")
            self.blocks.append({"kind": "chart", "spec": Markup(text), **labelled})
        elif "csv" in notes:
            html = LINKED_ROW.sub(self._linked, data.get("text/html") or markdown(data["text/markdown"]))
            csv = b64encode(notes["csv"].encode("utf-8-sig")).decode()
            for_excel = {"text": notes["csv"], "sheet": notes.get("sheet")}
            self.blocks.append({"kind": "table", "table": Markup(html), "csv": csv, **for_excel, **labelled})
        elif "listing" in notes:
            code = Markup(highlighted(data["text/plain"]))
            self.blocks.append({"kind": "listing", "code": code, "text": data["text/plain"], "files": notes["files"]})
        elif notes and "text/html" in data:  # the library's own
            for_documents = {"guard": notes.get("guard"), "on_paper": Markup(markdown(notes.get("on_paper", "")))}
            self.blocks.append({"kind": "html", "output": Markup(data["text/html"]), **for_documents})
        elif block := block_of(output):
            if block["kind"] == "markdown":
                return self.add_prose(block["text"], attachments)
            if block["kind"] == "html":
                block["output"] = Markup(with_pictures(block["output"], attachments or {}))
            self.blocks.append(block)

    def _unused_id(self, name: str) -> str:
        is_taken = name and any(block.get("id") == name for block in self.blocks)
        return f"{name}-{len(self.blocks)}" if is_taken else name

    def _take_note(self, notes: dict[str, Any]) -> None:
        self.conclusion = notes.get("conclusion", self.conclusion)
        self.verdict = notes.get("verdict", self.verdict)
        self.changes += [change for change in notes.get("changes", []) if change not in self.changes]
        self.edits += [edit for edit in notes.get("edits", []) if edit not in self.edits]
        if notes.get("claims"):
            self.claims.append(notes["csv"])
        if notes.get("guard") == FAILS:
            self.warnings += 1


def highlighted(code: str) -> str:
    return highlight(code, PythonLexer(), FORMATTER)


def assemble(notebooks: list[NotebookNode], neighbours: Collection[str] = ()) -> Page:
    """Every cell in order, but for those tagged `notebook-only`, which speak to someone in JupyterLab."""
    page = Page(neighbours=neighbours)
    for notebook in notebooks:
        if (lacking := notebook.metadata.get("lacking")) and lacking not in page.lacking:
            page.lacking.append(lacking)
        cells = [cell for cell in notebook.cells if not LEFT_OUT_TAGS & set(cell.metadata.get("tags", []))]
        cells = [_without_comments(cell) for cell in cells]
        captions = _captions(cells)
        page.front |= notebook.metadata.get("front", {})
        page._folder, stem = notebook.metadata.get("place", ("", ""))
        if stem:
            page.blocks.append({"kind": "prose", "html": Markup(f'<a id="{slug(f"notebook {stem}")}"></a>')})
        footnotes = [note for cell in cells if cell.cell_type == "markdown" for note in _FOOTNOTE.findall(cell.source)]
        first_heading = len(page.headings)
        for cell in cells:
            _add_cell(page, cell, captions, footnotes)
        notes = [notes_of(output) for cell in cells for output in cell.get("outputs", [])]
        if any(note.keys() & {"quick_look", "changes"} for note in notes):
            sections = [text.striptags() for level, _, text in page.headings[first_heading:] if level == 2]
            part = " to ".join(f"“{name}”" for name in dict.fromkeys(sections[:1] + sections[-1:])) or stem
            page._parts.setdefault(part, []).extend(change for note in notes for change in note.get("changes", []))
    return page


def _without_comments(cell: NotebookNode) -> NotebookNode:
    """So that no caption or footnote is taken from inside a comment."""
    return NotebookNode(cell | {"source": without_html_comments(cell.source)}) if cell.cell_type == "markdown" else cell


def _add_cell(page: Page, cell: NotebookNode, captions: dict[int, str], footnotes: list[str]) -> None:
    tags, place, first_block = cell.metadata.get("tags", []), cell.metadata.get("place", ""), len(page.blocks)
    page._place = place
    if cell.cell_type == "markdown":
        parts = [part for part in _paragraphs(cell) if part not in captions.values()]
        page.add_prose(_with_footnotes("\n\n".join(parts), footnotes), attachments_of(cell))
    elif cell.cell_type == "code":
        page.blocks.append({"kind": "code", "code": Markup(highlighted(cell.source)), "open": "show-code" in tags})
        for output in _joined_streams(cell.outputs):
            page.add_output(output, _with_footnotes(captions.get(id(output), ""), footnotes), attachments_of(cell))
    elif cell.source.strip():
        page.blocks.append(text_block(cell.source))
    for block in page.blocks[first_block:]:
        block.update(screen_only="screen-only" in tags, on_index="on-index" in tags, tags=tags, place=place)
        html = "".join(block.get(part, "") for part in ("html", "output", "caption"))
        page._not_shown += [f"WARNING: {place}: the page cannot show {what}" for what in marks_in(html)]


def _with_footnotes(text: str, footnotes: list[str]) -> str:
    """A footnote may be written in any cell of its notebook. It shows below the text that cites it."""
    return "\n\n".join([text, *footnotes]) if "[^" in text else text


def _joined_streams(outputs: list[NotebookNode]) -> Iterator[NotebookNode]:
    """A kernel sends what a cell prints in pieces of any size."""
    for name, stretch in groupby(outputs, lambda output: output.get("name")):
        if name:
            yield v4.new_output("stream", name=name, text="".join(piece.text for piece in stretch))
        else:
            yield from stretch


def _paragraphs(cell: NotebookNode) -> list[str]:
    return cell.source.split("\n\n")


def _captions(cells: list[NotebookNode]) -> dict[int, str]:
    """For each figure or table that has only a label, by its output's `id`: a paragraph that starts with that in bold.

    It is the nearest such paragraph below the output, or else the nearest above.
    """
    found: dict[int, str] = {}
    for place, cell in enumerate(cells):
        nearest_first = [other for other in [*cells[place:], *cells[place::-1]] if other.cell_type == "markdown"]
        for output in cell.get("outputs", []):
            notes = notes_of(output)
            if notes.get("label") and notes["caption"] == f"**{notes['label']}.**":
                paragraphs = [part for other in nearest_first for part in _paragraphs(other)]
                its_own = [part for part in paragraphs if part.lstrip().startswith(notes["caption"])]
                not_yet_used = [part for part in its_own if part not in found.values()]
                found[id(output)] = next(iter(not_yet_used or its_own), "")
    return {key: caption for key, caption in found.items() if caption}


@cache
def _libraries() -> dict[str, Markup]:
    mathjax = (files("mathjax") / "static/mathjax/es5/tex-svg-full.js").read_text(encoding="utf-8")
    scripts = {"vega": converter.javascript_bundle().decode(), "mathjax": mathjax}
    return {name: Markup(script.replace("</script", "<\\/script")) for name, script in scripts.items()}


def page_html(
    page: Page,
    notice: str,
    light: bool = False,
    ways_on: Sequence[tuple[str, str]] = (),
    documents: Sequence[tuple[str, str]] = (),
) -> str:
    """A `light` page without equations takes its chart library from the file SHARED_SCRIPT beside it.

    `ways_on` are the links at its head and foot, each as an address and its words. Only a page of the report has them.
    `documents` are the links to its own PDF and Word files, likewise.
    """
    for_the_index = ("title", "lead", "claims", "conclusion", "verdict", "lacking", "warnings", "links")
    about = {key: getattr(page, key) for key in for_the_index}
    about |= {"notice": notice, "changed": bool(page.changes or page.edits), "not_shown": page._not_shown}
    about["figure"] = page._figure if ways_on and not light else None
    has_maths = any('class="math"' in part for block in page.blocks for part in block.values() if isinstance(part, str))
    scripts = {"shared_script": SHARED_SCRIPT} if light and not has_maths else _libraries()
    changes = Markup(markdown(page.changed_inputs))
    template = TEMPLATES.get_template("page.html")
    head = {"title": page.title, "notice": notice, "changes": changes, "ways_on": ways_on, "documents": documents}
    return template.render(page=page, about=about, **head, **scripts)
