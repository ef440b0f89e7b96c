"""Numbers and names as people type them in YAML, and telling a briefing's file from a parameter file."""

from datetime import date
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from srwc_lib import InputError, load
from srwc_lib.reading.yaml_files import as_yaml, read_yaml
from srwc_lib.report import contents


@pytest.mark.parametrize(
    "line, message",
    [
        ("trials: 10.000", "trials: got 10.000, which could be 10 or 10000"),
        ("rules: [{name: a, points: [[0, 0], [3.000, 0.2]]}]", "points: got 3.000, which could be 3 or 3000"),
        ("in_force: {name: a, points: [[1.042, 0.2]]}", "points: got 1.042"),
        ("parameters: {moderate_risk_population: 2.500}", "moderate_risk_population: got 2.500"),
        ("grid: {eggs_per_female: {few: 4.900}}", "eggs_per_female: got 4.900"),
        ("rules: [{name: a, points: [[3,000, 0.2]]}]", "points: got 3,000, .* Write 3000"),
        ("rules: [{name: a, points: [[1,500, 0.2]]}]", "points: got 1,500"),
        ("grid: {initial_females: [500, 2,000]}", "initial_females: got 2,000"),
        ("parameters: {initial_females: 1,000,000}", "initial_females: got 1,000,000"),
    ],
)
def test_a_thousands_separator_is_refused_with_its_line(write, line, message):
    with pytest.raises(InputError, match=f"^line 2: {message}"):
        read_yaml(write(f"title: Año\r\n{line}"))


@pytest.mark.parametrize(
    "key, typed, value",
    [
        ("fry_loss", "0.125", 0.125),
        ("hatchery_survival_ratio", "2.060", 2.06),
        ("degree_days", "[12.345, 1.200]", [12.345, 1.2]),
        ("counts", "[1.234, 827.125]", [1.234, 827.125]),
        ("points", "[[0,0],[833.333,0.125],[3000, 1.000]]", [[0, 0], [833.333, 0.125], [3000, 1]]),
        ("broodstock_target", "[50,100,150]", [50, 100, 150]),
        ("uncertainty", "{eggs_per_female: {cv: 1.250}}", {"eggs_per_female": {"cv": 1.25}}),
        ("date", "2027-02-20", date(2027, 2, 20)),
        ("title", "", None),
    ],
)
def test_other_values_are_read_as_ever(write, capsys, key, typed, value):
    assert read_yaml(write(f"{key}: {typed}")) == {key: value} and not capsys.readouterr().err


@pytest.mark.parametrize(
    "typed, doubtful",
    [
        ("[800, 1,500]", "1,500"),
        ("[1,500]", "1,500"),
        ("[12,500]", "12,500"),
        ("[800,1,500]", "1,500"),
        ("[1,250,500]", "1,250,500"),
    ],
)
def test_a_list_that_may_hold_a_thousands_separator_is_refused(write, typed, doubtful):
    with pytest.raises(InputError, match=f"line 1: initial_females: got {doubtful}, which could be one number"):
        read_yaml(write(f"grid: {{initial_females: {typed}}}"))


@pytest.mark.parametrize("name, message", [("list_or_thousand", "one number or several"), ("merges", "expands to")])
def test_the_field_cases_are_refused(srwc, name, message):
    status, _, said = srwc("run", Path(__file__).with_name("field-cases") / f"{name}.yml")
    assert status == 2 and message in said


@pytest.mark.parametrize(
    "first, level",
    [("[1]", "[*a{0}, *a{0}]"), ("{k: 1}", "{{x: {{<<: *a{0}}}, y: {{<<: *a{0}}}}}"), ("[1]", "{{? *a{0} : *a{0}}}")],
)
def test_any_file_that_doubles_at_each_level_is_refused(write, first, level):
    lines = [f"a0: &a0 {first}", *(f"a{n + 1}: &a{n + 1} {level.format(n)}" for n in range(40))]
    with pytest.raises(InputError, match="expands to"):
        read_yaml(write("\n".join(lines)))


@pytest.mark.parametrize("line", ["title: Item #3", "agenda_item: #4", "author: Team #2", "- name: Rule 1, draft #2"])
def test_a_hash_that_could_be_part_of_a_name_is_refused(write, line):
    with pytest.raises(InputError, match="could be text or a comment"):
        read_yaml(write(line))


@pytest.mark.parametrize("line", ["title: Item # a note", "title: Item  #note", "title: 'Item' #note"])
def test_a_plain_comment_after_a_name_is_one(write, line):
    assert read_yaml(write(line)) == {"title": "Item"}


@given(st.floats(0, 1e9), st.text(st.characters(min_codepoint=32, max_codepoint=126)))
@example(1.042, "1.10")
@example(12.5, "Item #3")
def test_written_yaml_reads_back_the_same(tmp_path_factory, fish, title):
    content = {"title": title, "rules": [{"name": title, "points": [[fish, 0.125], [1, 500]]}]}
    (path := tmp_path_factory.mktemp("yaml") / "copy.yml").write_text(as_yaml(content))
    assert read_yaml(path) == content


@pytest.mark.parametrize("typed", ["1.10", "007", "1e3", "true", "2027-02-20", "3.000", "0x1F"])
def test_text_stays_as_typed(write, typed):
    keys = ["title", "in_force", "author", "agenda_item", "previous"]
    lines = [f"{key}: {typed}" for key in keys] + [f"columns: {{fry: {typed}, ignore: [{typed}]}}"]
    assert read_yaml(write("\n".join(lines))) == dict.fromkeys(keys, typed) | {
        "columns": {"fry": typed, "ignore": [typed]}
    }
    experiment = load(write(f"study: winter_chinook\nrules: [{{name: {typed}, points: [[0, 0.1]]}}]"))
    assert experiment.rules[0].name == typed


@pytest.mark.parametrize("text", ["", "# to do\n", "---\n", "- 2018"])
def test_a_file_without_keys_gets_an_example_of_its_kind(write, tmp_path, text):
    with pytest.raises(InputError, match="such as 'study: winter_chinook'"):
        load(write(text))
    write(text, "params/briefing.yml")
    with pytest.raises(InputError, match=r"briefing\.yml: .* such as 'title: "):
        contents.experiments(tmp_path, None)


@pytest.mark.parametrize(
    "name, text, notice",
    [
        ("briefing", "title: A\nrules: [0]\ntrials: 200", False),
        ("season", "title: A\nrules: [0]\ntrials: 200", True),
        ("season", "seed: 3\nmissing: [-99]", True),
        ("season", "author: Me\ndate: 2027-02-20", False),
        ("season", "columns: {fry: JPI}", False),
    ],
)
def test_a_briefings_file_does_not_stop_the_report(write, tmp_path, capsys, name, text, notice):
    write(text, f"params/{name}.yml")
    assert contents.experiments(tmp_path, None) == {}
    assert ("names no study" in capsys.readouterr().err) == notice


@pytest.mark.parametrize("line", ["base: winship2012", "grid: {window: [1]}", "parameters: {}", "years: 40"])
def test_a_parameter_file_without_its_study_is_told_so(write, tmp_path, line):
    write(f"title: A\n{line}", "params/mine.yml")
    with pytest.raises(InputError, match="study: a value is required"):
        contents.experiments(tmp_path, None)
