"""A page as a PDF and a Word file. pandoc converts the page's own HTML, and Typst sets the PDF."""

import platform
import subprocess
import tempfile
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from srwc_lib.errors import InputError, notify, unknown
from srwc_lib.files.outputs import _naming_a_full_disk
from srwc_lib.report.execute import BuildError

if TYPE_CHECKING:
    from srwc_lib.report.page import Page

FORMATS = ("pdf", "docx")
NEEDS_EXTRA = 'PDF and Word files need more packages: in the folder that srwc came in, run pip install ".[documents]"'
TEMPLATES = Path(__file__).with_name("templates")
_NEEDS_ROSETTA = ". On Apple silicon pandoc needs Rosetta: run 'softwareupdate --install-rosetta', and build again"


class _Missing(BuildError):
    """Everything was published but for some documents. Each of the `faults` names one, and says why."""

    def __init__(self, faults: list[str], page: Path) -> None:
        super().__init__("\n".join([*faults, f"Everything else in {page.parent} was written."]))
        self.page = page


def is_installed() -> bool:
    return all(find_spec(package) for package in ("pypandoc", "typst", "docx"))


def wanted(asked_for: Collection[str], page: Path, earlier: Collection[str]) -> list[str]:
    """The formats that are `asked_for`, and those in which the page is among the `earlier` files of its folder."""
    for name in asked_for:
        if name not in FORMATS:
            raise unknown("format", name, FORMATS)
    had = [ending for ending in FORMATS if f"{page.stem}.{ending}" in earlier]
    if asked_for and not is_installed():
        raise InputError(NEEDS_EXTRA)
    if had and not is_installed():
        raise InputError(f"{page.with_suffix(f'.{had[0]}')}: must be made again, or moved away. {NEEDS_EXTRA}")
    return [ending for ending in FORMATS if ending in asked_for or ending in had]


def write(page: "Page", notice: str, stem: Path, formats: Collection[str]) -> list[str]:
    """Write `stem` with each of the endings in `formats`, and return the fault of each that cannot be made.

    `notice` is the banner of a quick look.
    """
    from srwc_lib.report._on_paper import on_paper

    faults = []
    for ending in formats:
        target = stem.with_name(f"{stem.name}.{ending}")
        try:
            with tempfile.TemporaryDirectory(prefix="srwc-") as scratch, _naming_a_full_disk(Path(scratch).parent):
                html = on_paper(page, notice, Path(scratch), for_word=ending == "docx")
                content = (_word if ending == "docx" else _pdf)(html, Path(scratch), target.name)
        except Exception as error:  # whatever it is, it must not cost the page
            faults.append(str(error) if isinstance(error, BuildError) else f"{target.name} cannot be written: {error}")
        else:
            target.write_bytes(content)
    return faults


def _pdf(html: str, folder: Path, name: str) -> bytes:
    import typst

    options = [f"--template={TEMPLATES / 'document.typ'}", f"--lua-filter={TEMPLATES / 'document.lua'}"]
    _pandoc(html, folder, name, "--to=typst-smart", "--output=page.typ", *options)
    try:
        return typst.compile(str(folder / "page.typ"), root=str(folder))
    except typst.TypstError as error:
        raise BuildError(f"{name} cannot be typeset: {error}") from None


def _word(html: str, folder: Path, name: str) -> bytes:
    from srwc_lib.report._word import laid_out

    _pandoc(html, folder, name, "--output=page.docx")
    return laid_out(folder / "page.docx")


def _pandoc(html: str, folder: Path, name: str, *options: str) -> str:
    """Run the pandoc of the extra's wheel, and not another version that the computer may have."""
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
