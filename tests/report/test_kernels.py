"""A kernel's ports are chosen before it starts, so another program may take one first."""

import socket
import threading

import pytest
from jupyter_client import KernelManager

from srwc_lib.errors import BuildError
from srwc_lib.report.running import execute
from srwc_lib.report.running.kernels import Kernel

pytestmark = pytest.mark.slow  # each test starts kernels


@pytest.fixture
def take_port(monkeypatch):
    """Holds one port of each of the next few kernels, and gives the list of all that are launched."""
    launched, held, start = [], [], KernelManager.start_kernel

    def take(channel, times):
        def start_and_take(manager, **options):
            start(manager, **options)
            launched.append(manager.provisioner.process)
            if len(launched) <= times:
                held.append(socket.create_server((manager.ip, getattr(manager, f"{channel}_port"))))

        monkeypatch.setattr(KernelManager, "start_kernel", start_and_take)
        return launched

    yield take
    for each in held:
        each.close()


def run(tmp_path, code):
    (path := tmp_path / "01_page.py").write_text(f"# %%\n{code}\n")
    return execute.execute_all([execute.Job(path)])[0].cells[0].outputs


@pytest.mark.parametrize("channel", ["shell", "stdin", "control", "iopub", "hb"])
def test_a_notebook_runs_once_although_a_port_was_taken(tmp_path, take_port, channel):
    launched = take_port(channel, times=1)

    outputs = run(tmp_path, "with open('runs.txt', 'a') as runs:\n    runs.write('ran')\nprint(6 * 7)")

    assert outputs[0].text == "42\n"
    assert (tmp_path / "runs.txt").read_text() == "ran"
    assert all(process.poll() is not None for process in launched)


def test_a_kernel_that_never_starts_stops_the_build_and_says_so(tmp_path, take_port):
    launched = take_port("shell", times=99)

    with pytest.raises(BuildError, match=r"01_page.py: its kernel did not start in 3 tries"):
        run(tmp_path, "print(6 * 7)")

    assert len(launched) == 3


def test_a_kernel_that_dies_in_a_cell_is_not_started_again(tmp_path, take_port):
    launched = take_port("shell", times=0)

    with pytest.raises(BuildError, match="its kernel stopped answering"):
        run(tmp_path, "import os\nos._exit(1)")

    assert len(launched) == 1


def test_a_kernel_that_is_closed_while_it_starts_stays_closed(tmp_path, take_port):
    launched = take_port("shell", times=1)
    (path := tmp_path / "01_page.py").write_text("# %%\nprint(6 * 7)\n")
    notebook, kernel = execute.prepared(execute.Job(path)), Kernel(str(tmp_path))
    closing = threading.Timer(0.1, kernel.close)

    closing.start()
    with pytest.raises(RuntimeError):
        kernel.run(notebook)
    closing.join()

    assert all(process.poll() is not None for process in launched)


def test_a_file_beside_the_notebook_does_not_stand_in_for_the_kernels_own_modules(tmp_path):
    for name in ("random", "signal", "zmq"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(1)")

    assert run(tmp_path, "print(6 * 7)")[0].text == "42\n"
