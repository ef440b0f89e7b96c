"""`srwc briefing`: copy the inputs, make the fits, and have the templates write the document."""

import tempfile
from pathlib import Path
from shutil import copytree
from typing import Any

from srwc_lib.errors import InputError, gathering_notices, notify
from srwc_lib.files import ledger
from srwc_lib.files.staging import staged
from srwc_lib.files.text_files import noting_reads
from srwc_lib.report.publishing import one_build, published
from srwc_lib.report.web.picture_files import read_picture
from srwc_lib.winter_chinook.briefing import document as document
from srwc_lib.winter_chinook.briefing import review
from srwc_lib.winter_chinook.briefing.briefing import Briefing
from srwc_lib.winter_chinook.briefing.copied_inputs import copy_inputs
from srwc_lib.winter_chinook.briefing.loading import load_briefing
from srwc_lib.winter_chinook.observations import fit_files
from srwc_lib.winter_chinook.observations.fit import NEEDS_EXTRA, can_fit


def build_briefing(file: Path, out: Path, trials: int | None, client: Any, cache: bool) -> Path:
    """Write the briefing into `out`, and return its page."""
    with tempfile.TemporaryDirectory(prefix="srwc-inputs-") as scratch:
        with noting_reads() as read:
            briefing = _from_a_copy(file, Path(scratch), trials)
        if not can_fit():
            raise InputError(NEEDS_EXTRA)
        written = document.files_written(out)
        expected = [*written, *(f"fit/{name}" for name in ledger.FIT_FILES)]
        copies = [path.relative_to(scratch) for path in Path(scratch).rglob("*") if path.is_file()]
        expected += [f"inputs/{place.as_posix()}" for place in copies]
        ledger.check_inputs_are_safe(out, ledger.BRIEFING, expected, read)
        stated = briefing.settings
        jobs = document.jobs(briefing.file, trials, [key for key in document.OPTIONAL if getattr(stated, key)])
        with staged(out, ledger.BRIEFING, expected) as draft, one_build(cache):
            copytree(scratch, draft / "inputs")
            _work_ahead(briefing, client)
            caveats = [caveat for caveat in briefing.copied_figures["caveat"] if caveat]
            fit_files.write_fit(briefing.fit, briefing.record, caveats, {}, draft / "fit")
            logo = stated.logo and read_picture(Path(scratch, stated.logo)).address
            front = {"author": stated.author, "date": stated.date_in_words, "agenda_item": stated.agenda_item}
            faults = document.write(jobs, stated.title, front | {"logo": logo}, Path(scratch), draft)
    others = [name for name in written if name != "index.html" and (out / name).is_file()]
    notify(f"{out} also has {', '.join(others)}, inputs and fit")
    return published(out, faults)


def _from_a_copy(file: Path, folder: Path, trials: int | None) -> Briefing:
    """A file that is saved during the build then changes nothing in it."""
    with gathering_notices():  # most come again when the copy is read
        original = load_briefing(file, trials)  # so that a fault is found in the author's own files
        copy_inputs(file, folder)
    try:
        briefing = load_briefing(folder / file.name, trials)
    except InputError as error:
        raise InputError(
            f"{file}: a copy of it, with the files that it names, cannot be read. A file of rules must need no other "
            f"file beside it ({error})"
        ) from None
    for notice in original.notices:
        if not any(other.endswith(notice.split(": ", 1)[-1]) for other in briefing.notices):
            notify(notice)  # about what was left out of the copy
    return briefing


def _work_ahead(briefing: Briefing, client: Any) -> None:
    """Make the fits, and on a cluster the main simulations too. The notebooks then find them saved."""
    for name, lacking in briefing.left_out.items():
        notify(f"the model '{name}' is left out, since the record says too little about {lacking}")
    if briefing.settings.candidates:
        notify(f"screening {len(briefing.settings.candidates.rules)} candidates")
        review.screen(briefing, client=client)  # here, where its progress shows
    if client:
        briefing.run(client=client)
        briefing.constant_caps(client=client)
        review.stressed(briefing, client=client)
