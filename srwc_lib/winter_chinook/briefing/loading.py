"""Reading a briefing's file, and all that it names."""

from collections.abc import Iterable
from dataclasses import replace
from os import sep
from pathlib import Path

import pandas as pd

from srwc_lib.errors import InputError, gathering_notices, located, notify, notify_once
from srwc_lib.reading.yaml_files import read_yaml
from srwc_lib.winter_chinook.briefing import outlooks, own_words, review, settings
from srwc_lib.winter_chinook.briefing.briefing import Briefing
from srwc_lib.winter_chinook.briefing.previous import read_previous
from srwc_lib.winter_chinook.briefing.settings import Settings
from srwc_lib.winter_chinook.observations import seasons
from srwc_lib.winter_chinook.observations.public_record import public_record
from srwc_lib.winter_chinook.readers import updates
from srwc_lib.winter_chinook.readers.record import own_headings


def load_briefing(path: str | Path, trials: int | None = None) -> Briefing:
    """Read a briefing's file and its tables, and check them. Nothing is fitted or simulated yet.

    Parameters
    ----------
    path : str or Path
        A YAML file. `docs/briefing.md` lists its keys.
    trials : int, optional
        In place of the file's.

    Returns
    -------
    Briefing

    Examples
    --------
    >>> briefing = load_briefing("params/briefing.yml", trials=2000)
    >>> briefing.run().by_rule("p_at_risk_within_25", model="Base case")
    """
    path = Path(path)
    with located(path), gathering_notices() as notices:
        briefing = _briefing(read_settings(path), path, trials)
    return _with_notices(briefing, notices)


def standard_briefing(trials: int | None = None) -> Briefing:
    """The public record, the 2018 rule and the standard models, whatever any file says.

    Parameters
    ----------
    trials : int, optional
        By default, 10,000.

    Examples
    --------
    >>> standard_briefing(trials=2000).with_rules([0]).run()
    """
    return _briefing(Settings.parse({"title": "The public record"}), Path(), trials)


def read_settings(path: Path) -> Settings:
    content = read_yaml(path, "title: Next season")
    if "study" in content:
        raise InputError("this has the key 'study', so it is a parameter file; give it to 'srwc report'")
    return Settings.parse({"title": path.stem} | content)


def _briefing(stated: Settings, path: Path, trials: int | None) -> Briefing:
    trials, folder = stated.replace(trials=trials or stated.trials).trials, path.parent
    rules = settings.rules(stated.in_force, stated.rules or [], folder)
    record, changes = _read_tables(stated, folder)
    with located("remarks"):
        remarks = own_words.read_remarks(folder / stated.remarks) if stated.remarks else ""
    with located("previous"):
        previous = read_previous(folder / stated.previous) if stated.previous else None
    with located("logo"):
        if stated.logo:
            from srwc_lib.report.web.picture_files import read_picture  # slow to import

            read_picture(folder / stated.logo)
    briefing = Briefing(record, rules, trials, path, stated, changes, remarks=remarks, previous=previous)
    if previous and previous.years[0] > briefing.years[0]:
        notify(f"previous: its record runs to {previous.years[0] - 1}, which is later than this briefing's")
    settings.check_size(len(rules), len(settings.models(stated.models)))
    briefing = replace(briefing, stand_ins=outlooks.stand_ins(record, stated, briefing.files)).checked(rules)
    for name, p in briefing.stand_ins.items():
        with located(f"models: {name}"):
            if p.equations:
                briefing.try_out(p)
    review.check(briefing)
    return briefing


def _read_tables(stated: Settings, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The record, and its changed cells."""
    changes, options = updates.NO_CHANGES, {"missing": stated.missing, "columns": stated.columns}
    own_headings(stated.columns)
    with located("record"):
        is_public = stated.record == "public"
        record = public_record() if is_public else updates.own_record(folder / stated.record, **options)
    if stated.updates:
        with located("updates"):
            record, changes = updates.updated(record, folder / stated.updates, **options)
    _tell_of_a_skipped_season(record)
    return record, changes


def _tell_of_a_skipped_season(record: pd.DataFrame) -> None:
    if record["escapement"].count():
        coming, managed = seasons.coming_season(record), seasons.with_a_forecast_or_cap(record)
        if coming > seasons.first_simulated(record) and coming - 1 not in managed:
            notify(f"the coming season is taken to be {coming}, though {coming - 1} has no run, forecast or cap yet")


def _with_notices(briefing: Briefing, notices: Iterable[str]) -> Briefing:
    """A document names no folder of its author's."""
    folder, stated = briefing.file.parent, briefing.settings
    paths = [folder / name for name in (stated.record, stated.updates) if name] + [briefing.file]
    shortened = []
    for notice in notices:
        for path in paths:
            notice = notice.replace(str(path), path.name)
        shortened.append(notice.replace(f"{folder}{sep}", "") if folder.name else notice)
        notify_once(shortened[-1])
    return replace(briefing, notices=tuple(shortened))
