import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.slow  # each test starts kernels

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


def failed(project, code):
    (project / "notebooks" / "1_page" / "only.py").write_text(TITLE + code)
    done = subprocess.run(COMMAND, cwd=project, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr and intact(project)
    return done.stderr


def test_a_failure_quotes_each_line_on_the_way_with_its_file_and_number(project):
    (project / "helpers.py").write_text("def share(n):\n    return 1 / n\n")
    first = "# %%\nimport helpers\n\n\ndef mine(n):\n    return helpers.share(n)\n\n\n"
    message = failed(project, first + "# %%\nmine(1)\nmine(0)\n")
    assert "only.py, cell 3 failed" in message and "ZeroDivisionError" in message
    assert "only.py, line 14: mine(0)" in message
    assert "only.py, line 9: return helpers.share(n)" in message
    assert "helpers.py, line 2: return 1 / n" in message


def test_a_syntax_error_quotes_its_line(project):
    assert "only.py, line 6: b = = 2" in failed(project, "# %%\na = 1\nb = = 2\n")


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
