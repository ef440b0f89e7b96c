import subprocess
import sys

import pytest


@pytest.mark.parametrize("arguments", ["['cap', '2018', '1924']", "['cache']"])
def test_a_small_command_imports_nothing_large(arguments):
    code = f"import sys; from srwc_lib.cli import main; main({arguments}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "srwc_lib.commands" in loaded and not {"pandas", "numba", "scipy", "altair"} & set(loaded)


def test_lab_outside_a_project_says_how_to_make_one(srwc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, err = srwc("lab")
    assert code == 2 and "srwc init" in err


@pytest.mark.parametrize("typed", ["1.924", "12.500", "3.000"])
def test_a_number_of_fish_that_could_have_a_thousands_separator_is_refused(srwc, typed):
    for command in (["cap", "2018", typed], ["forecast", "--fry", "3000000", "--presmolts", typed]):
        status, printed, said = srwc(*command)
        assert (status, printed) == (2, "") and f"or {typed.replace('.', '')};" in said


@pytest.mark.parametrize("typed, cap", [("1,924", 0.15696), ("1924.0", 0.15696), ("1.9240", 0.0003848)])
def test_a_plain_number_of_fish_gives_its_cap(srwc, typed, cap):
    assert float(srwc("cap", "2018", typed)[1]) == pytest.approx(cap)
