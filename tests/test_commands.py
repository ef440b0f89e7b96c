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
