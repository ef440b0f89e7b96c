"""The copy of a briefing's inputs, the author's own files, and an earlier briefing. The record is made up."""

import io
import json
import shutil
from pathlib import Path

import pytest
from PIL import Image

from srwc_lib import InputError
from srwc_lib.winter_chinook.briefing import load_briefing
from srwc_lib.winter_chinook.briefing.copied_inputs import copy_inputs
from srwc_lib.winter_chinook.observations import fit as fitting
from tests.synthetic_record import synthetic_record

LAST_YEAR = Path(__file__).parents[1] / "released" / "briefing-5de92c8"
RECORD = synthetic_record(30, last_year=2040, juvenile_survival_mean=0.006)[0].to_csv(index=False)


def png_of(width, height):
    Image.new("1", (width, height)).save(content := io.BytesIO(), "PNG")
    return content.getvalue()


@pytest.fixture
def file(write):
    write(RECORD, "mine/counts.csv")
    return lambda text: write(f"record: counts.csv\nmodels: base\n{text}", "mine/b.yml")


def copied(file, folder):
    folder.mkdir()
    copy_inputs(file, folder)
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_files_from_elsewhere_get_a_place_inside_the_copy(file, write, tmp_path):
    shutil.copytree(LAST_YEAR, tmp_path / "theirs" / "2040")
    write("not a table", "theirs/2040/briefing.pdf")
    write("year,forecast\n2041,9000", "theirs/counts.csv")  # which has the name of the record
    write("def low():\n    return 0.1\ndef high():\n    return 0.3", "theirs/rules.py")
    absolute = json.dumps(str(tmp_path / "theirs" / "counts.csv"))
    rules = "rules:\n  - {function: '../theirs/rules.py:low'}\n  - function: ../theirs/rules.py:high  # kept\n"
    original = file(f"updates: {absolute}\nprevious: ../theirs/2040\n{rules}")
    before, names = load_briefing(original), copied(original, tmp_path / "copy")
    assert not any(name.endswith(".pdf") for name in names)

    shutil.rmtree(tmp_path / "theirs")
    after, text = load_briefing(tmp_path / "copy" / "b.yml"), (tmp_path / "copy" / "b.yml").read_text()
    assert after.caps.equals(before.caps) and after.record.equals(before.record)
    assert after.previous.results.equals(before.previous.results) and "# kept" not in text and "theirs" not in text
    assert copied(tmp_path / "copy" / "b.yml", tmp_path / "second copy") == names


def test_the_last_releases_folder_is_read_whole(file):
    previous = load_briefing(file(f"previous: {json.dumps(str(LAST_YEAR))}")).previous
    assert previous.in_force == "2018 rule" and previous.years == range(2040, 2065)
    assert list(previous.caps) == ["2018 rule", "No fishing", "= steep"] and len(previous.record) == 29


@pytest.mark.parametrize(
    "text, files, message",
    [
        ("previous: nowhere", {}, "previous: .*expected a folder that 'srwc briefing' wrote"),
        ("previous: old", {"old/summary.csv": "model;rule\n1;2"}, "summary.csv: expected the columns"),
        ("previous: old", {"old/summary.csv": "model,rule,metric,value,mcse\n"}, "lack rows"),
        ("previous: old", {"old/caps.csv": "season,rule,cap\n2040,0,20%"}, "caps.csv: expected the columns"),
        ("remarks: We advise caution.", {}, "remarks: .*expected the name of a Markdown"),
        ("remarks: mine.docx", {"mine.docx": "PK"}, "expected the name of a Markdown"),
        ("remarks: absent.md", {}, "absent.md: cannot be read"),
        ("remarks: r.md", {"r.md": "![](absent.png)"}, "absent.png: is missing"),
        ("remarks: r.md", {"r.md": "![](../map.png)"}, "put a copy beside it"),
        ("remarks: r.md", {"r.md": '<img alt="A map" src="../map.png">'}, "put a copy beside it"),
        ("remarks: r.md", {"r.md": "<IMG SRC=/pictures/map.png>"}, "put a copy beside it"),
        ("remarks: r.md", {"r.md": "<img src='file:///C:/map.png'>"}, "put a copy beside it"),
        ("remarks: r.md", {"r.md": "![A map][map]\n\n[map]: %2E%2E/map.png"}, "put a copy beside it"),
        ("remarks: r.md", {"r.md": "> ![A map][map]\n>\n> [map]: ../map.png"}, "a picture cannot be found"),
        ("logo: logo.png", {"logo.png": "text"}, "logo: .*is no picture"),
        ("logo: logo.svg", {"logo.svg": "<svg><g></svg>"}, "logo: .*is damaged"),
        ("logo: logo.png", {"logo.png": png_of(300, 200)[:45]}, "logo: .*is damaged"),
        ("logo: logo.png", {"logo.png": png_of(10_000, 9000)}, "logo: .*over 80 million dots"),
        ("logo: logo.png", {"logo.png": png_of(15_000, 15_000)}, "logo: .*over 80 million dots"),
        ("columns: {frys: JPI}", {}, "did you mean 'fry'"),
        ("rules: [{function: 'r.py:f'}]", {"r.py": "def f(abundance): return 0"}, "unknown argument 'abundance'"),
    ],
    ids=lambda given: given[:30] if isinstance(given, str) else "",
)
def test_a_fault_is_found_in_the_authors_own_file_before_any_work(srwc, file, write, tmp_path, text, files, message):
    shutil.copytree(LAST_YEAR, tmp_path / "mine" / "old")
    for name, content in files.items():
        write(content, f"mine/{name}")
    with pytest.raises(InputError, match=message) as raised:
        load_briefing(file(text))
    status, _, said = srwc("briefing", file(text), "--out", tmp_path / "out")
    assert (status, said) == (2, f"srwc: {raised.value}\n") and not (tmp_path / "out").exists()


@pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")
def test_a_briefing_does_not_replace_the_one_that_it_compares_with(srwc, file, tmp_path):
    folder = shutil.copytree(LAST_YEAR, tmp_path / "mine" / "out")
    status, _, said = srwc("briefing", file("previous: out"), "--out", folder)
    assert status == 2 and "which it would replace" in said


@pytest.mark.parametrize(
    "typed, shown",
    [("$2 million to $3 million", r"\$2 million to \$3 million"), ("$5, $6", r"\$5, \$6"), ("$2x$ and $y$", None)],
)
def test_dollars_in_remarks_begin_no_equation(file, write, typed, shown):
    write(typed, "mine/r.md", "utf-16")
    assert load_briefing(file("remarks: r.md")).remarks == (shown or typed)


def test_notices_reach_the_page_as_data_every_time_and_name_no_folder(file, write, tmp_path):
    write("year,escapement\n2040,70000\n", "mine/new.csv")
    path = file("updates: new.csv")
    for _ in range(2):
        notices = " ".join(load_briefing(path).notices)
        assert "new.csv: replaces" in notices
        assert tmp_path.name not in notices


@pytest.mark.parametrize("typed, shown", [("2041-02-05", "February 5, 2041"), ("Spring 2041", "Spring 2041")])
def test_the_date_is_the_authors(file, typed, shown):
    assert load_briefing(file(f"date: {typed}")).settings.date_in_words == shown
