"""A page as a PDF and a Word file. pandoc converts the page's own HTML, and Typst sets the PDF."""

import tempfile
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from srwc_lib.errors import BuildError, InputError, check_known
from srwc_lib.files.whole_files import naming_a_full_disk
from srwc_lib.report.paper.pandoc import run_pandoc

if TYPE_CHECKING:
    from srwc_lib.report.web.page import Page

FORMATS = ("pdf", "docx")
NEEDS_EXTRA = 'PDF and Word files need more packages: in the folder that srwc came in, run pip install ".[documents]"'
TEMPLATES = Path(__file__).with_name("templates")


class MissingDocuments(BuildError):
    """Everything was published but for some documents. Each of the `faults` names one, and says why."""

    def __init__(self, faults: list[str], page: Path) -> None:
        super().__init__("\n".join([*faults, f"Everything else in {page.parent} was written."]))
        self.page = page


def is_installed() -> bool:
    return all(find_spec(package) for package in ("pypandoc", "typst", "docx"))


def wanted(asked_for: Collection[str], page: Path, earlier: Collection[str]) -> list[str]:
    """The formats that are `asked_for`, and those in which the page is among the `earlier` files of its folder."""
    check_known("format", asked_for, FORMATS)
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
    from srwc_lib.report.paper.on_paper import on_paper

    faults = []
    for ending in formats:
        target = stem.with_name(f"{stem.name}.{ending}")
        try:
            with tempfile.TemporaryDirectory(prefix="srwc-") as scratch, naming_a_full_disk(Path(scratch).parent):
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
    run_pandoc(html, folder, name, "--to=typst-smart", "--output=page.typ", *options)
    try:
        return typst.compile(str(folder / "page.typ"), root=str(folder))
    except typst.TypstError as error:
        raise BuildError(f"{name} cannot be typeset: {error}") from None


def _word(html: str, folder: Path, name: str) -> bytes:
    from srwc_lib.report.paper.word import laid_out

    run_pandoc(html, folder, name, "--output=page.docx")
    return laid_out(folder / "page.docx")
