"""No command loses a file that another wrote, or that it reads. Notebooks and fits are stood in for."""

import shutil
from itertools import product
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from nbformat import v4

from srwc_lib import InputError, define, load, run
from srwc_lib.report import build
from srwc_lib.report.paper import documents
from srwc_lib.report.web import page
from srwc_lib.winter_chinook.briefing import command, document
from srwc_lib.winter_chinook.observations import fit as fitting
from srwc_lib.winter_chinook.observations import fit_files

pytestmark = pytest.mark.skipif(not fitting.can_fit(), reason="the fit extra is not installed")
RELEASED = Path(__file__).parents[1] / "released"
COMMANDS = {
    "run": ["run", "small.yml"],
    "trajectories": ["run", "small.yml", "--trajectories"],
    "fit": ["fit", "counts.csv"],
    "page": ["report", "small.yml"],
    "page and PDF": ["report", "small.yml", "--format", "pdf"],
    "report": ["report"],
    "report and PDF": ["report", "--format", "pdf"],
    "briefing": ["briefing", "b.yml"],
}


class StoredFit:
    converged, convergence = True, "as it was stored"


@pytest.fixture
def project(tmp_path, write, monkeypatch):
    def without_kernels(jobs, inputs, take=lambda *_: None, before_running=None):
        notebooks = [v4.new_notebook(cells=[v4.new_markdown_cell("# A page", metadata={"tags": []})]) for _ in jobs]
        for job, notebook in zip(jobs, notebooks, strict=True):
            take(job, notebook, False)
        return notebooks

    def write_fit(fit, record, caveats, named, folder):
        ignored = shutil.ignore_patterns(".*", *(["record.csv"] if record is None else []))
        shutil.copytree(RELEASED / "fit-77866db", folder, dirs_exist_ok=True, ignore=ignored)

    def write_tables(notebooks, draft):
        shutil.copytree(RELEASED / "briefing-5de92c8", draft, dirs_exist_ok=True)

    for name in ["notebooks/scenario.py", "notebooks/1_one/a.py"]:
        write("# %% [markdown]\n# # A page\n", name)
    write("", "params/none")
    write("study: winter_chinook\ntrials: 2\nyears: 32\nrules: [2]", "small.yml")
    write("record: counts.csv\nmodels: base", "b.yml")
    shutil.copy(RELEASED / "fit-77866db" / "record.csv", tmp_path / "counts.csv")
    monkeypatch.chdir(tmp_path)
    stand_ins = {
        build: {"execute_all": without_kernels},
        document: {"execute_all": without_kernels, "_write_attached": write_tables, "jobs": lambda *_: [JOB]},
        page: {"_libraries": dict},
        documents: {"_pdf": lambda *_: b"a PDF", "_word": lambda *_: b"a Word file"},
        fitting: {"fit_life_cycle": lambda *_, **__: StoredFit()},
        fit_files: {"write_fit": write_fit} | dict.fromkeys(["_gaps", "_rows_ahead", "_hatchery"], lambda fit: []),
        command: {"_work_ahead": lambda *_: None},
        command.Briefing: {"fit": StoredFit()},
    }
    for owner, names in stand_ins.items():
        for name, value in names.items():
            monkeypatch.setattr(owner, name, value)
    monkeypatch.setattr(document, "write_workbook", lambda document, path: path.touch())
    return tmp_path


JOB = document.Job(Path("a.py"), {"trials": None})


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and not path.name.startswith(".")]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def check_in_turn(srwc, names, out):
    """Each command is refused and changes nothing, or else leaves every name, and the bytes of another's files."""
    writer = {}
    for name in names:
        kind = name.removesuffix(" and PDF").replace("trajectories", "run")
        before, (status, _, said) = contents(out), srwc(*COMMANDS[name], "--out", out)
        after = contents(out)
        assert status == 0 or (status == 2 and before and after == before), said
        assert after.keys() >= before.keys()
        assert all(after[file] == before[file] for file in before if writer[file] != kind)
        writer = dict.fromkeys(after, kind) | writer


@pytest.mark.parametrize("first, second", list(product(COMMANDS, repeat=2)))
def test_no_pair_of_commands_loses_a_file(project, srwc, first, second):
    check_in_turn(srwc, [first, second], project / "out")


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(list(COMMANDS)), min_size=3, max_size=4))
def test_no_longer_sequence_loses_one_either(project, srwc, tmp_path_factory, names):
    check_in_turn(srwc, names, tmp_path_factory.mktemp("out"))


def test_results_join_the_fit_of_an_earlier_release_that_they_come_from(srwc, tmp_path):
    folder = shutil.copytree(RELEASED / "fit-77866db", tmp_path / "fit")
    before = contents(folder)
    for _ in range(2):
        assert srwc("run", folder / "fitted.yml", "--trials", "2", "--out", folder)[0] == 0
    run(load(folder / "fitted.yml", trials=2)).save(folder)
    assert contents(folder).items() > before.items()


def test_saved_results_do_not_cost_the_trajectories_of_a_run(project, srwc):
    srwc(*COMMANDS["trajectories"], "--out", "out")
    with pytest.raises(InputError, match="holds the trajectories"):
        run(define("reference_points")).save("out")


@pytest.mark.parametrize("read", ["out/inputs/b.yml", "uses_the_record.yml"])
def test_a_briefing_never_replaces_what_it_reads(project, srwc, write, read):
    write("record: out/record.csv\nmodels: base", "uses_the_record.yml")
    srwc(*COMMANDS["briefing"], "--out", "out")
    before, (status, _, said) = contents(project / "out"), srwc("briefing", read, "--out", "out")
    assert status == 2 and "which it would replace" in said and contents(project / "out") == before
