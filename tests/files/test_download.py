"""The download, against a server on this machine."""

import errno
import os
import shutil
import ssl
import subprocess
import sys
import threading
import time
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
import truststore

from srwc_lib.files import datasets, download
from srwc_lib.files.datasets import DataFile

CONTENT = b"year,escapement\n" * 1000
FILE = DataFile("a/b.csv", "", "o/r/c/b 1.csv", sha256(CONTENT).hexdigest())
ROOT = Path(__file__).parents[2]


@pytest.fixture
def server(monkeypatch, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            server.answering.wait()
            self.send_response(server.status)
            self.end_headers()

        def do_GET(self):
            server.answering.wait()
            server.asked.append(self.path)
            status = server.refusals.pop(0) if server.refusals else server.status
            if status == "dropped":
                return
            self.send_response(200 if status == "cut" else status)
            if status == 429:
                self.send_header("Retry-After", "7")
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(server.body[:99] if status == "cut" else server.body)

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.status, server.body = [], 200, CONTENT
    server.refusals, server.answering = [], threading.Event()
    server.answering.set()
    server.url = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("SRWC_DATA", str(tmp_path))
    monkeypatch.setattr(datasets, "FILES", [FILE])
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.answering.set()
    server.shutdown()
    server.server_close()


def test_a_file_is_fetched_once(srwc, server, tmp_path):
    assert [srwc("data", "--mirror", server.url)[0] for _ in range(2)] == [0, 0]
    assert (tmp_path / "a/b.csv").read_bytes() == CONTENT and server.asked == ["/o/r/c/b%201.csv"]


@pytest.mark.parametrize(
    "status, body, message",
    [(200, CONTENT.upper(), "hash"), (200, CONTENT[:99], "cut off"), (404, CONTENT, "404")],
    ids=["hash", "cut", "404"],
)
def test_a_failure_leaves_no_file(srwc, server, tmp_path, status, body, message):
    server.status, server.body = status, body
    code, _, err = srwc("data", "--mirror", server.url)
    assert code == 1 and message in err and not any(path.is_file() for path in tmp_path.rglob("*"))


def test_no_network(srwc, server):
    server.shutdown()
    server.server_close()
    assert "cannot be reached" in srwc("data", "--mirror", server.url)[2]


def test_a_changed_file_is_not_overwritten(srwc, server, write):
    mine = write("mine", "a/b.csv")
    assert srwc("data", "--mirror", server.url)[0] == 2 and mine.read_text() == "mine"


def test_a_failure_of_tls_or_of_the_proxy_is_told_from_a_dead_network(srwc, server, monkeypatch):
    assert "inspects TLS" in srwc("data", "--mirror", server.url.replace("http", "https"))[2]
    server.status = 407
    assert "proxy" in srwc("data", "--mirror", server.url)[2]


def test_the_systems_certificates_are_in_force_only_while_downloading(srwc, server, monkeypatch):
    during, retrieve = [], download._fetch

    def watched(*arguments, **options):
        during.append(ssl.SSLContext)
        return retrieve(*arguments, **options)

    monkeypatch.setattr(download, "_fetch", watched)
    srwc("data", "--mirror", server.url)
    assert during == [truststore.SSLContext] and ssl.SSLContext is not truststore.SSLContext


def test_a_download_is_as_open_to_others_as_any_new_file(srwc, server, write, tmp_path):
    before = os.umask(0o022)
    try:
        srwc("data", "--mirror", server.url)
        ordinary = write("", "ordinary")
    finally:
        os.umask(before)
    assert (tmp_path / "a/b.csv").stat().st_mode == ordinary.stat().st_mode


@pytest.mark.parametrize(
    "refusals, asked, code",
    [([502, 500, 504], 4, 0), (["dropped"], 2, 0), (["cut"], 2, 0), ([503] * 4, 4, 1), ([404], 1, 1), ([429], 2, 0)],
)
def test_a_passing_fault_is_tried_again(srwc, server, monkeypatch, tmp_path, refusals, asked, code):
    slept = []
    monkeypatch.setattr("urllib3.util.retry.time", SimpleNamespace(sleep=slept.append))
    server.refusals = list(refusals)
    exit_code, _, err = srwc("data", "--mirror", server.url)
    assert (exit_code, len(server.asked), (tmp_path / "a/b.csv").exists()) == (code, asked, code == 0)
    assert (f"answered {refusals[-1]}" in err) == (code == 1) and (slept == [7]) == (refusals == [429])


def test_one_missing_file_does_not_hold_up_the_others(srwc, server, monkeypatch, tmp_path):
    monkeypatch.setattr(datasets, "FILES", [DataFile("gone.csv", "", "o/r/c/gone.csv", FILE.sha256), FILE])
    server.refusals = [404]
    code, _, err = srwc("data", "--mirror", server.url)
    assert code == 1 and "gone.csv was not downloaded" in err and (tmp_path / "a/b.csv").read_bytes() == CONTENT


def test_a_full_disk_is_named(srwc, server, monkeypatch, tmp_path, write):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    file = write("study: reference_points")
    monkeypatch.setattr(Path, "write_bytes", full)
    monkeypatch.setattr(Path, "write_text", full)
    assert f"{tmp_path / 'a'}: the disk is full" in srwc("data", "--mirror", server.url)[2]
    assert f"{tmp_path / 'out'}: the disk is full" in srwc("run", file, "--out", tmp_path / "out")[2]


def test_a_mirror_that_is_no_address_is_refused(srwc, server):
    code, _, err = srwc("data", "--mirror", "my-folder")
    assert code == 2 and "got 'my-folder'" in err


def test_srwc_report_never_downloads(srwc, server, write, monkeypatch, tmp_path):
    write("", "project/notebooks/scenario.py")
    write('# %% [markdown]\n# # A page\n\n# %%\nneeds("data")\n', "project/notebooks/1_page/only.py")
    (tmp_path / "project" / "params").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    monkeypatch.delenv("SRWC_DATA")
    monkeypatch.setenv("SRWC_MIRROR", server.url)
    code, _, err = srwc("report")
    assert code == 0 and "make data" in err and server.asked == []


# Every Python that a task starts loads this first. It lists the test's one file, and builds no report.
STAND_INS = f"""
from srwc_lib import commands
from srwc_lib.files import datasets, workspace

datasets.FILES = [datasets.{FILE!r}]
commands.report = lambda args: print("report", "with" if workspace.have_data(*datasets.FILES) else "without", "data")
"""


@pytest.fixture(params=["tasks.py", "make"])
def first_command(request, server, write, monkeypatch, tmp_path):
    """Run the README's first command in an empty project, with this environment in place of a new one."""
    if request.param == "make" and (os.name == "nt" or not shutil.which("make")):
        pytest.skip("make is not used here")
    project = write("", "project/notebooks/scenario.py").parents[1]
    (project / "params").mkdir()
    for name in ("tasks.py", "Makefile"):
        shutil.copy(ROOT / name, project)
    stand_ins = write(STAND_INS, "stand-ins/sitecustomize.py").parent
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, [stand_ins, ROOT])))
    monkeypatch.setenv("SRWC_MIRROR", server.url)
    for name in ("SRWC_DATA", "OFFLINE", "MAKEFLAGS"):
        monkeypatch.delenv(name, raising=False)

    def command(offline=False):
        if request.param == "make":
            line = ["make", "report", f"PYTHON={sys.executable}", f"VENV={sys.prefix}", "READY="]
            line += ["OFFLINE=1"] if offline else []
        else:
            line = [sys.executable, "tasks.py", "report", "--venv", sys.prefix, "--no-setup"]
            line += ["--offline"] if offline else []
        return subprocess.run(line, cwd=project, capture_output=True, text=True, check=True)

    return command


@pytest.mark.slow
def test_the_first_command_fetches_the_data_once(first_command, server, tmp_path):
    assert "report with data" in first_command().stdout
    assert "report with data" in first_command().stdout
    assert len(server.asked) == 1 and (tmp_path / "project/data/a/b.csv").read_bytes() == CONTENT


def test_the_first_command_fetches_nothing_when_offline_or_given_a_folder(first_command, server, monkeypatch, tmp_path):
    assert "report without data" in first_command(offline=True).stdout
    monkeypatch.setenv("SRWC_DATA", str(tmp_path / "empty"))
    assert "report without data" in first_command().stdout
    assert server.asked == []


@pytest.mark.slow
def test_the_first_command_goes_on_without_data_that_cannot_be_had(first_command, server):
    server.status = 404
    done = first_command()
    assert "answered 404" in done.stderr and "Going on without" in done.stderr and "report without data" in done.stdout


@pytest.mark.slow
def test_a_silent_server_is_given_up_within_seconds(srwc, server):
    server.answering.clear()
    began = time.monotonic()
    code, _, err = srwc("data", "--mirror", server.url)
    assert code == 1 and "cannot be reached" in err and time.monotonic() - began < 20
