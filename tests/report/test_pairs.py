"""Whichever half of a pair was edited is the one that is used, and no edit is lost."""

import os

import jupytext
import pytest

from srwc_lib import errors
from srwc_lib.errors import BuildError, InputError
from srwc_lib.report.running import pairs, refresh

SCRIPT = "# %% [markdown]\n# # First\n\n# %%\nprint('one')\n"


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.setenv("SRWC_CACHE", str(tmp_path / "saved"))
    errors._notify_first_time.cache_clear()
    script, stored = tmp_path / "page.py", tmp_path / "page.ipynb"
    script.write_text(SCRIPT)
    pairs.write_stored(jupytext.read(script), stored)
    return script, stored


def edit(path, old, new, time=None):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    if time:
        os.utime(path, (time, time))


@pytest.mark.parametrize("half", [0, 1])
@pytest.mark.parametrize("time", [1, 4e9])
def test_the_edited_half_is_used_whatever_the_times(pair, capsys, half, time):
    os.utime(pair[half], (time, time))
    assert pairs.edited_half(pair[0]) == pair[0] and capsys.readouterr().err == ""
    edit(pair[half], "one", "two", time)
    assert pairs.edited_half(pair[0]) == pair[half]
    assert f"{pair[half].name}, which was edited" in capsys.readouterr().err
    pairs.bring_in_step(pair[0])
    assert all("two" in path.read_text() for path in pair)


def test_two_edited_halves_are_named_and_left_alone(pair):
    edit(pair[0], "one", "two")
    edit(pair[1], "First", "Second")
    before = [path.read_bytes() for path in pair]
    for action in (pairs.edited_half, pairs.bring_in_step, lambda path: refresh.main([str(path)])):
        with pytest.raises(InputError, match=r"page.py and .*page.ipynb have both been edited"):
            action(pair[0])
    assert [path.read_bytes() for path in pair] == before


def test_a_pair_that_another_editor_saved_whole_is_not_a_conflict_later(pair):
    for path in pair:
        edit(path, "one", "two")
    assert pairs.edited_half(pair[0]) == pair[0]
    edit(pair[1], "two", "three")
    assert pairs.edited_half(pair[0]) == pair[1]


def test_a_pair_that_differs_and_has_no_stamp_is_refused_whatever_its_times(pair):
    script, stored = pair
    jupytext.write(jupytext.read(script), stored)
    edit(script, "First", "Second", time=1)
    with pytest.raises(InputError, match="nothing shows which was edited"):
        pairs.edited_half(script)


def test_storing_outputs_keeps_an_edit_to_the_ipynb(pair):
    edit(pair[1], "one", "two")
    refresh.main([str(pair[0].parent)])
    assert "two" in pair[0].read_text() and jupytext.read(pair[1]).cells[1].outputs[0].text == "two\n"


def test_notebooks_are_told_from_modules(pair, write, tmp_path):
    write("VALUE = 1", "helpers.py")
    alone = write(pair[1].read_bytes(), "alone.ipynb")
    assert pairs.notebooks_in(tmp_path) == [alone, pair[0]]
    assert refresh.scripts_at(pair[1]) == [pair[0]] and refresh.scripts_at(alone) == [alone]
    with pytest.raises(BuildError, match="two.py"):
        refresh.scripts_at(tmp_path / "two.py")


def test_a_damaged_half_is_named(pair):
    pair[1].write_text("<<<<<<< HEAD")
    with pytest.raises(InputError, match="page.ipynb: this cannot be read"):
        pairs.edited_half(pair[0])
