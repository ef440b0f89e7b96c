"""Computers unlike the developer's: other paths, other processors, missing libraries and tight limits."""

import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from srwc_lib import commands, machine

ROOT = Path(__file__).parents[1]
TASKS = runpy.run_path(str(ROOT / "tasks.py"))
UV = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


@pytest.mark.skipif(not UV, reason="uv is needed to build the package")
@pytest.mark.parametrize("user", ["Smith", "José Ávila 李"])
def test_an_editable_install_finds_its_checkout_in_any_encoding(tmp_path, user):
    checkout, site = tmp_path / user, tmp_path / "site"
    shutil.copytree(ROOT / "srwc_lib", checkout / "srwc_lib", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "hatch_build.py", "README.md"):
        shutil.copy(ROOT / name, checkout)
    install = [UV, "pip", "install", "-q", "--python", sys.executable, "--no-deps", "--target", site, "-e", checkout]
    subprocess.run(install, check=True)

    [pointer] = site.glob("*.pth")
    assert pointer.read_bytes().isascii()
    code = f"import site; site.addsitedir({str(site)!a}); "
    code += "from importlib.util import find_spec; print(ascii(find_spec('srwc_lib').origin))"
    printed = subprocess.check_output([sys.executable, "-I", "-S", "-c", code], text=True)
    assert printed.strip() == ascii(str(checkout / "srwc_lib" / "__init__.py"))


@pytest.mark.parametrize(
    "build, processor, version, advice",
    [
        ("win-arm64", "ARM64", (3, 13), "Windows on ARM"),
        ("win32", "AMD64", (3, 13), "32-bit"),
        ("macosx-10.13-universal2", "x86_64", (3, 13), "--only-binary"),
        ("win-amd64", "AMD64", (3, 99), "from 3.11 to"),
    ],
)
def test_a_python_without_wheels_is_told_the_route_that_works(build, processor, version, advice):
    assert advice in TASKS["obstacle"](build, processor, version)


@pytest.mark.parametrize(
    "build, processor",
    [("win-amd64", "AMD64"), ("win-amd64", "ARM64"), ("macosx-11.0-universal2", "arm64"), ("linux-x86_64", "x86_64")],
)
def test_a_python_with_wheels_is_let_through(build, processor):
    assert TASKS["obstacle"](build, processor, TASKS["NEWEST_PYTHON"]) == ""


def test_the_set_up_stops_before_it_makes_anything(monkeypatch, tmp_path):
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-arm64")
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: pytest.fail("the set-up began"))
    with pytest.raises(SystemExit, match="Windows on ARM"):
        TASKS["set_up"](tmp_path / "env")


@pytest.mark.parametrize("active", [True, False])
def test_the_set_up_does_not_remake_the_environment_that_runs_it(monkeypatch, tmp_path, active):
    modules = []
    monkeypatch.setattr(subprocess, "call", lambda command, cwd: modules.append(command[2]))
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-amd64")
    monkeypatch.setattr(sys, "prefix", str(tmp_path if active else tmp_path / "other"))
    TASKS["set_up"](tmp_path)
    assert modules == ([] if active else ["venv"]) + ["pip", "uv", "compileall"]


def test_the_workflow_tests_the_oldest_and_newest_python_on_both_systems():
    workflow = (ROOT / ".github" / "workflows" / "test.yml").read_text("utf-8")
    newest = ".".join(map(str, TASKS["NEWEST_PYTHON"]))
    assert re.findall(r'python: \["(.*?)", "(.*?)"\]', workflow) == [("3.11", newest)] * 2


def test_a_missing_cpp_runtime_is_named_on_import():
    code = "import ctypes, sys; sys.platform = 'win32'; load = ctypes.CDLL; ctypes.CDLL = lambda _: {}; import srwc_lib"
    assert "vc_redist.x64.exe" in python(code.format("load('no-such-library')")).stderr
    assert python(code.format("'loaded'")).stderr == ""


def test_a_library_that_cannot_load_is_blamed_on_the_runtime_only_if_that_is_missing(srwc, monkeypatch):
    def failing(_):
        raise ImportError("DLL load failed while importing _typeconv")

    monkeypatch.setattr(commands, "run_file", failing)
    with pytest.raises(ImportError):
        srwc("run", "any.yml")
    monkeypatch.setattr(machine, "lacks_cpp_runtime", lambda: True)
    code, _, err = srwc("run", "any.yml")
    assert code == 1 and "Visual C++ runtime" in err and "Traceback" not in err


def capped(gigabytes):
    return f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({gigabytes} * 2**30,) * 2)\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_a_cap_on_address_space_stops_a_report_before_any_work(tmp_path):
    done = python(capped(4) + "from srwc_lib.cli import main; raise SystemExit(main(['report']))", cwd=tmp_path)
    assert done.returncode == 1 and "capped at 4 GB" in done.stderr and "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_a_chart_names_a_cap_that_is_too_low_and_draws_under_the_one_advised():
    draw = "import srwc_lib.report; from srwc_lib.display.vega import render; render({'mark': 'point'})"
    assert "OSError: charts cannot be drawn" in python(capped(4) + draw).stderr
    assert python(capped(machine.CHART_ADDRESS_SPACE // machine.GIGABYTE) + draw).returncode == 0


def test_a_kernel_starts_without_a_warning(write):
    """On Windows, pyzmq would warn about the event loop."""
    notebook = write("# %%\nprint(6 * 7)\n", "only.py")
    done = python(
        "from pathlib import Path; from srwc_lib.report.running.execute import Job, execute_all\n"
        "print(execute_all([Job(Path('only.py').absolute())])[0].cells[0].outputs[0].text)",
        cwd=notebook.parent,
    )
    assert done.stdout.strip() == "42" and "Warning" not in done.stderr
