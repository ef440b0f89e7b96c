"""Running the pandoc of the extra's wheel, and not another version that the computer may have."""

import platform
import subprocess
from pathlib import Path

from srwc_lib.errors import BuildError, notify

_NEEDS_ROSETTA = ". On Apple silicon pandoc needs Rosetta: run 'softwareupdate --install-rosetta', and build again"


def run_pandoc(html: str, folder: Path, name: str, *options: str) -> str:
    """Convert `html` in `folder`. `name` is what a message calls the result."""
    import pypandoc

    program = Path(pypandoc.__file__).with_name("files") / "pandoc"
    command = [str(program), "--from=html", "--standalone", "--wrap=none", f"--data-dir={folder}", *options]
    try:
        done = subprocess.run(command, input=html, cwd=folder, capture_output=True, encoding="utf-8")
    except OSError as error:
        advice = _NEEDS_ROSETTA if (platform.system(), platform.machine()) == ("Darwin", "arm64") else ""
        raise BuildError(f"{name} cannot be written, since pandoc does not start: {error}{advice}") from None
    if done.returncode:
        raise BuildError(f"{name} cannot be written: {done.stderr.strip()}")
    if done.stderr:
        notify(f"{name}: {done.stderr.strip()}")
    return done.stdout
