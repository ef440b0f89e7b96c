import signal
import subprocess
import sys
import time

import pytest

COMMAND = [sys.executable, "-m", "srwc_lib.cli", "report"]
TITLE = "# %% [markdown]\n# # A page\n\n"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A one-notebook project whose report has been built once."""
    folder = tmp_path_factory.mktemp("project")
    (folder / "notebooks" / "1_page").mkdir(parents=True)
    (folder / "params").mkdir()
    (folder / "notebooks" / "scenario.py").touch()
    (folder / "notebooks" / "1_page" / "only.py").write_text(TITLE + "# %%\nprint('last good')")
    subprocess.run(COMMAND, cwd=folder, check=True)
    return folder


def intact(project):
    return "last good" in (project / "reports" / "page.html").read_text("utf-8") and not list(
        project.glob("reports/.unf*")
    )


def test_a_failure_names_the_notebook_and_cell(project):
    (project / "notebooks" / "1_page" / "only.py").write_text(TITLE + "# %%\n1 / 0")
    done = subprocess.run(COMMAND, cwd=project, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "only.py, cell 2 failed" in done.stderr and "ZeroDivisionError" in done.stderr
    assert intact(project)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send a process this signal")
def test_an_interrupt_names_the_notebook(project):
    notebook = project / "notebooks" / "1_page" / "only.py"
    notebook.write_text(TITLE + "# %%\nimport time\nopen('started', 'w')\ntime.sleep(60)")
    build = subprocess.Popen(COMMAND, cwd=project, stderr=subprocess.PIPE, text=True)
    while build.poll() is None and not notebook.with_name("started").exists():
        time.sleep(0.1)
    build.send_signal(signal.SIGTERM)
    assert "only.py" in build.communicate()[1] and build.returncode == 130
    assert intact(project)
