"""Where a project's report goes, which of its folders make pages, and what `srwc init` puts in it."""

import re
from pathlib import Path

import pytest

from srwc_lib.report import build, contents

ROOT = Path(__file__).parents[2]
CELL = "# %%\n1 + 1\n"


@pytest.fixture
def project(write, tmp_path):
    for name in ("notebooks/scenario.py", "notebooks/1_mine/page.py"):
        write(CELL, f"salmon/{name}")
    (tmp_path / "salmon/params").mkdir()
    return tmp_path / "salmon"


@pytest.mark.parametrize(
    "here, arguments, out",
    [
        ("salmon", [], "salmon/reports"),
        ("salmon/notebooks", [], "salmon/reports"),
        ("salmon/notebooks/1_mine", ["--only", "mine"], "salmon/reports"),
        ("salmon/params", [], "salmon/reports"),
        ("salmon/params", ["--out", "there"], "salmon/params/there"),
        ("salmon/params", ["mine.yml"], "salmon/params/mine-report"),
        (".", [], "reports"),
    ],
)
def test_where_the_report_goes(project, srwc, monkeypatch, tmp_path, here, arguments, out):
    monkeypatch.setattr(build, "build_report", lambda out, *_, **__: out)
    monkeypatch.setattr(build, "build_own_report", lambda file, out, *_, **__: out)
    monkeypatch.chdir(tmp_path / here)
    code, printed, _ = srwc("report", *arguments)
    assert code == 0 and Path(printed.strip()).absolute() == tmp_path / out


@pytest.mark.parametrize(
    "folder, better",
    [
        ("11-feather", "11_feather"),
        ("feather", "2_feather"),
        ("11 feather river", "11_feather_river"),
        ("11.feather", "11_feather"),
        ("11", "11_mine"),
        ("rivers/11_feather", "11_feather"),
        ("1_mine/feather", "2_feather"),
    ],
)
def test_a_folder_of_notebooks_that_makes_no_page_gets_one_notice(project, write, capsys, folder, better):
    for name in ("a.py", "b.ipynb"):
        write(CELL, f"salmon/notebooks/{folder}/{name}")
    assert list(contents.pages(project, [], None)) == ["mine.html"]
    (said,) = capsys.readouterr().err.splitlines()
    assert f"{Path(folder)} holds notebooks but makes no page" in said and said.endswith(f"such as {better}")


def test_other_folders_get_no_notice(project, write, capsys):
    for name in ("helpers/tools.py", "1_mine/data/runs.csv", "1_mine/.ipynb_checkpoints/page.ipynb"):
        write("x = 1", f"salmon/notebooks/{name}")
    contents.pages(project, [], None)
    assert capsys.readouterr().err == ""


def test_init_copies_the_manual_and_its_links_lead_somewhere(srwc, tmp_path):
    assert srwc("init", tmp_path)[0] == 0
    for path in ROOT.glob("docs/[a-z]*.*"):
        assert (tmp_path / "docs" / path.name).read_bytes() == path.read_bytes()
    for page in tmp_path.glob("docs/*.md"):
        prose = re.sub(r"(`+).*?\1", "", page.read_text(encoding="utf-8"), flags=re.S)
        links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
        assert [link for link in links if not (page.parent / link).exists()] == [], page.name


def test_init_keeps_a_page_of_the_manual_and_is_not_misled_by_like_names(srwc, write, tmp_path):
    mine = [write("mine", name) for name in ("docs/tutorial.md", "docs/fit.py", "notebooks/9_docs/page.py")]
    assert "left 1 that" in srwc("init", tmp_path)[2]
    assert {path.read_text() for path in mine} == {"mine"} and (tmp_path / "docs/fit.md").is_file()
    assert "wrote 0 files" in srwc("init", tmp_path)[2]
