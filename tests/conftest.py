import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from srwc_lib.cli import main
from srwc_lib.files.datasets import FILES
from srwc_lib.files.workspace import have_data

PATIENCE = 600_000  # milliseconds: it only ends a hang in the browser, and a busy computer may need minutes


@pytest.fixture
def srwc(capsys):
    """Run the command in this process; gives its exit code, standard output and standard error."""

    def command(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def write(tmp_path):
    def file(content, name="input.yml", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return file


def find_browser():
    """Gives Chromium, Chrome or Edge, or None. Their installers for Windows and macOS leave them off the PATH."""
    places = ["chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge"]
    for program in ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"):
        folders = filter(None, map(os.environ.get, ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"]))
        places += [str(Path(folder, program)) for folder in folders]
    places += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in ("Google Chrome", "Microsoft Edge")]
    return next(filter(None, map(shutil.which, places)), None)


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    if not (program := find_browser()):
        pytest.skip("Chromium, Chrome or Edge is needed")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(chromium):
    with chromium.new_page() as page:
        page.set_default_timeout(PATIENCE)
        yield page


@pytest.fixture
def browse(chromium):
    """Open a page and wait for its charts. Gives the page, and a list of its errors and outside requests."""
    context = chromium.new_context(offline=True)
    context.set_default_timeout(PATIENCE)

    def visit(path):
        page, faults = context.new_page(), []
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url == path.as_uri() or r.url.startswith("data:") or faults.append(r.url))
        page.goto(path.as_uri())
        page.wait_for_function("!document.querySelector('.chart:not([data-drawn])')")
        return page, faults

    yield visit
    context.close()


@pytest.fixture
def public_data():
    if not have_data(*FILES):
        pytest.skip("the public data is not here: run 'make data' or set SRWC_DATA")


@pytest.fixture
def run_in_lab(page, lab_port, tmp_path):
    """Open a project's notebook in `srwc lab`, and run all its cells. Gives the list of requests to other hosts."""
    servers = []

    def run_all(project, notebook):
        flags = "--no-browser --allow-root --ip=127.0.0.1 --port=18888 --IdentityProvider.token=t --log-level=ERROR"
        own = {f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ("_CONFIG", "_RUNTIME", "LAB_WORKSPACES")}
        command = [sys.executable, "-m", "srwc_lib.cli", "lab", *flags.split()]
        servers.append(subprocess.Popen(command, cwd=project, env=os.environ | own))
        address, outside = f"http://127.0.0.1:{lab_port(servers[0], tmp_path / '_RUNTIME')}", []
        local = (address, "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(local) or outside.append(request.url))
        page.set_viewport_size({"width": 1280, "height": 16_000})  # JupyterLab draws only the cells in view
        page.goto(f"{address}/lab/tree/{notebook}?token=t")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        return outside

    yield run_all
    page.close()
    for server in servers:
        server.terminate()
        server.wait()


@pytest.fixture
def lab_port():
    """Waits for a JupyterLab server, and gives the port that it took. It moves on from one that is in use."""

    def wait_for(server, runtime_folder):
        while not list(runtime_folder.glob("jpserver-*.html")):
            assert server.poll() is None, "the server stopped"
            time.sleep(0.2)
        return json.loads(next(runtime_folder.glob("jpserver-*.json")).read_bytes())["port"]

    return wait_for
