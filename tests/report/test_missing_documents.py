"""A PDF or Word file that cannot be made costs nothing else, and a page links only to those that were."""

import platform
import re
import subprocess
import webbrowser

import pytest
from nbformat import v4

from srwc_lib import InputError, cli
from srwc_lib.errors import BuildError
from srwc_lib.report import build
from srwc_lib.report.paper import documents
from srwc_lib.report.running.jobs import Job
from srwc_lib.report.web import page
from srwc_lib.winter_chinook.briefing import document

pytest.importorskip("pypandoc", reason="the documents extra is not installed")
BOTH = ("--format", "pdf", "--format", "docx")


def executed(text):
    return v4.new_notebook(cells=[v4.new_markdown_cell(text, metadata={"tags": []})])


def without_kernels(jobs, inputs, take=lambda *_: None, before_running=None):
    notebooks = [executed("# A page\n\nThe cap is low.") for _ in jobs]
    for job, notebook in zip(jobs, notebooks, strict=True):
        take(job, notebook, False)
    return notebooks


@pytest.fixture
def project(tmp_path, monkeypatch):
    for name in ["notebooks/scenario.py", "notebooks/1_one/a.py", "notebooks/2_two/a.py", "params/x"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("# %% [markdown]\n# # A page\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SRWC_CACHE", str(tmp_path / "saved"))
    monkeypatch.setattr(page, "_libraries", dict)
    for module in (build, document):
        monkeypatch.setattr(module, "execute_all", without_kernels)
    return tmp_path


def convert_all_but(monkeypatch, *failing):
    def convert(html, folder, name):
        if name in failing:
            raise RuntimeError("it broke")
        return b"a document"

    monkeypatch.setattr(documents, "_pdf", convert)
    monkeypatch.setattr(documents, "_word", convert)


def links(path):
    return re.findall(
        r'href="(.*?)"', re.search(r'<header class="ways-on">.*?</header>', path.read_text("utf-8"), re.S)[0]
    )


def test_a_failed_pdf_costs_nothing_else_and_its_older_copy_is_set_aside(project, monkeypatch, capsys):
    reports = project / "reports"
    convert_all_but(monkeypatch)
    build.build_report(reports, formats=["pdf", "docx"])
    assert links(reports / "one.html") == ["index.html", "glossary.html", "two.html", "one.pdf", "one.docx"]
    convert_all_but(monkeypatch, "one.pdf")
    with pytest.raises(SystemExit, match=r"one\.pdf cannot be written: it broke\nEverything else"):
        cli.main(["report", *BOTH])
    assert "index.html" in capsys.readouterr().out
    assert {path.name for path in reports.glob("*.pdf")} == {"one.earlier-1.pdf", "two.pdf"}
    assert links(reports / "one.html")[3:] == ["one.docx"] and "one.pdf" not in (reports / "index.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("again", [[], ["--open"], ["--only", "one"], ["--format", "docx"]])
def test_a_rebuild_makes_again_the_documents_that_each_page_had(project, monkeypatch, again):
    monkeypatch.setattr(webbrowser, "open", lambda address: True)
    convert_all_but(monkeypatch)
    cli.main(["report", "--only", "one", "--format", "pdf"])
    monkeypatch.setattr(documents, "_pdf", lambda *_: b"a newer document")
    assert cli.main(["report", *again]) == 0
    assert {path.name: path.read_bytes() for path in project.glob("reports/*.pdf")} == {"one.pdf": b"a newer document"}


def test_a_parameter_files_page_keeps_its_documents_or_is_refused(project, write, monkeypatch):
    convert_all_but(monkeypatch)
    file, out = write("study: reference_points"), project / "out"
    build.build_own_report(file, out, formats=["docx"])
    build.build_own_report(file, out)
    assert links(out / "index.html") == ["#glossary", "index.docx"]
    monkeypatch.setattr(documents, "is_installed", lambda: False)
    with pytest.raises(InputError, match="index.docx: must be made again, or moved away"):
        build.build_own_report(file, out)


@pytest.mark.parametrize("system", ["Darwin", "Linux"])
def test_a_pandoc_that_does_not_start_leaves_the_page_and_tables_and_raises(project, write, monkeypatch, system):
    def refuse(command, **_):
        raise OSError(86, "Bad CPU type in executable")

    monkeypatch.setattr(subprocess, "run", refuse)
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: "arm64")
    with pytest.raises(BuildError, match=r"(?s)index\.pdf.*Bad CPU type.*index\.docx") as caught:
        build.build_own_report(write("study: reference_points"), project / "out", formats=["pdf", "docx"])
    assert ("--install-rosetta" in str(caught.value)) == (system == "Darwin")
    assert (project / "out" / "summary.csv").is_file() and links(project / "out" / "index.html") == ["#glossary"]


def test_a_briefing_links_to_the_document_that_worked_and_reports_the_other(project, monkeypatch):
    convert_all_but(monkeypatch, "briefing.pdf")
    monkeypatch.setattr(document, "write_workbook", lambda document, path: path.touch())
    faults = document.write([Job(project / "a.py", {"trials": None})], "Title", {}, project / "params", project)
    assert faults == ["briefing.pdf cannot be written: it broke"] and (project / "tables.xlsx").is_file()
    assert links(project / "index.html") == ["#glossary", "briefing.docx"]
