"""`srwc briefing`: copy the inputs, make the fits, and have the templates write the document."""

import tempfile
from pathlib import Path
from shutil import copytree
from typing import Any

from srwc_lib.errors import InputError, _gathering_notices, notify
from srwc_lib.files.outputs import _ledger, staged
from srwc_lib.report import _briefing as document
from srwc_lib.report.build import _published, _shared
from srwc_lib.winter_chinook.briefing import _own_words
from srwc_lib.winter_chinook.briefing._briefing import Briefing
from srwc_lib.winter_chinook.briefing._inputs import copy_inputs
from srwc_lib.winter_chinook.briefing._loading import load_briefing
from srwc_lib.winter_chinook.observations import fit_files
from srwc_lib.winter_chinook.observations.fit import NEEDS_EXTRA, can_fit


def build_briefing(file: Path, out: Path, trials: int | None, client: Any, cache: bool) -> Path:
    """Write the briefing into `out`, and return its page."""
    with tempfile.TemporaryDirectory(prefix="srwc-inputs-") as scratch:
        briefing, sources = _from_a_copy(file, Path(scratch), trials)
        if not can_fit():
            raise InputError(NEEDS_EXTRA)
        written = document.files_written()
        expected = [*written, *(f"fit/{name}" for name in fit_files.NAMES)]
        expected += [f"inputs/{place.as_posix()}" for place in sources]
        _refuse_to_replace(sources, out, expected)
        stated = briefing.settings
        jobs = document.jobs(briefing.file, trials, [key for key in ("remarks", "previous") if getattr(stated, key)])
        with staged(out, expected) as draft, _shared([], None, cache):
            copytree(scratch, draft / "inputs")
            _work_ahead(briefing, client)
            caveats = [caveat for caveat in briefing.copied_figures["caveat"] if caveat]
            fit_files.write_fit(briefing.fit, briefing.record, caveats, draft / "fit")
            logo = stated.logo and _own_words.embedded(Path(scratch, stated.logo))
            front = {"author": stated.author, "date": stated.date_in_words, "agenda_item": stated.agenda_item}
            faults = document.write(jobs, stated.title, front | {"logo": logo}, Path(scratch), draft)
    others = [name for name in written if name != "index.html" and (out / name).is_file()]
    notify(f"{out} also has {', '.join(others)}, inputs and fit")
    return _published(out, faults)


def _from_a_copy(file: Path, folder: Path, trials: int | None) -> tuple[Briefing, dict[Path, Path]]:
    """A file that is saved during the build then changes nothing in it."""
    try:
        with _gathering_notices():  # they come again when the copy is read
            sources = copy_inputs(file, folder)
        return load_briefing(folder / file.name, trials), sources
    except (InputError, OSError) as error:
        load_briefing(file, trials)  # which gives the same fault, but names the author's own files
        raise InputError(
            f"{file}: a copy of it, with the files that it names, cannot be read. A file of rules must need no other "
            f"file beside it ({error})"
        ) from None


def _refuse_to_replace(sources: dict[Path, Path], out: Path, expected: list[str]) -> None:
    """Only the copy in `inputs` may be built into its own folder, since it is written again as it is."""
    replaced = {(out / name).resolve() for name in [*expected, *_ledger(out)]}
    for place, source in sources.items():
        if source.resolve() in replaced and source.resolve() != (out / "inputs" / place).resolve():
            raise InputError(
                f"the briefing reads {source}, which it would replace; copy that elsewhere, or give another --out"
            )


def _work_ahead(briefing: Briefing, client: Any) -> None:
    """Make the fits, and on a cluster the main simulations too. The notebooks then find them saved."""
    for name, lacking in briefing.left_out.items():
        notify(f"the model '{name}' is left out, since the record says too little about {lacking}")
    if client:
        briefing.run(client=client)
        briefing.constant_caps(client=client)
