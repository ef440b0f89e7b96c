"""A project that the last release's `srwc init` made still builds, once it has taken the changelog's step."""

import io
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from srwc_lib.winter_chinook.observations.fit import can_fit

ROOT, RELEASE = Path(__file__).parents[1], "104c561"


@pytest.mark.slow
@pytest.mark.skipif(not can_fit(), reason="the fit extra is not installed")
def test_its_report_and_its_briefing_build(public_data, srwc, tmp_path, monkeypatch):
    command = ["git", "archive", RELEASE, "notebooks", "params", "jupytext.toml"]
    if not shutil.which("git") or (archived := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        pytest.skip("this needs git, and the repository's history")
    with tarfile.open(fileobj=io.BytesIO(archived.stdout)) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)

    step = (ROOT / "CHANGELOG.md").read_text("utf-8").split("### Take the new notebooks")[1].split("###")[0]
    for name in re.findall(r"(?m)^\| `(\w+)`", step):
        for path in list(Path("notebooks").glob(name)) + list(Path("notebooks").glob(f"{name}.*")):
            shutil.move(path, tmp_path)
    assert srwc("init", ".")[0] == 0

    for arguments in (["report"], ["briefing", "params/briefing.yml", "--out", "brief"]):
        status, _, said = srwc(*arguments, "--trials", 200)
        assert status == 0 and "left out" not in said, said
    assert len(list(Path("reports").glob("*.html"))) == 10 and Path("brief/caps.csv").is_file()
