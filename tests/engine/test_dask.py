"""A cluster of two worker processes on this machine."""

import importlib
import os
import threading
import time

import psutil
import pytest

from srwc_lib import InputError, define, load, run
from srwc_lib.files.outputs import to_csv

distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name == "nt", reason="under Wine these hang, for a reason that is not known"),
]


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        yield client


@pytest.mark.parametrize(
    "text", ["coho\ntrials: 1200", "hindcast\ntrials: 1500\ninputs: synthetic", "reference_points"]
)
def test_the_command_gives_the_local_result(client, srwc, write, text):
    path = write(f"study: {text}")
    code, out, _ = srwc("run", path, "--no-cache", "--scheduler", client.scheduler.address)
    assert code == 0 and out == to_csv(run(load(path), cache=False).summary)


def test_a_replaced_equation_goes_to_the_workers_and_does_not_stay(client):
    equations = {"mine": {"fry_per_female": lambda females, *_: 900.0}, "paper": {}}
    experiment = define("winter_chinook", trials=20, years=32, rules=[3], grid={"equations": equations})
    spread = run(experiment, client=client, cache=False)
    assert spread.summary.equals(run(experiment, cache=False).summary)
    assert len({e.value for e in spread.estimates("mean_escapement")}) == 2


def test_a_rule_from_the_users_own_modules_goes_by_value(client, write, monkeypatch):
    write("CAP = 0.07", "my_settings.py")
    module = "import my_settings\ndef mine():\n    return my_settings.CAP\n"
    module += "def late():\n    import my_settings\n    return my_settings.CAP\n"
    monkeypatch.syspath_prepend(write(module, "my_rules.py").parent)
    rules = importlib.import_module("my_rules")
    experiment = define("winter_chinook", trials=20, years=32, rules=[rules.mine])
    assert run(experiment, client=client).estimate("mean_cap").value == pytest.approx(0.07)
    with pytest.raises(InputError, match="my_settings"):
        run(experiment.replace(rules=[rules.late]), client=client)


def test_a_cluster_with_no_workers_says_that_it_waits(capsys):
    options = {"n_workers": 0, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as empty:
        threading.Timer(2, cluster.scale, [1]).start()
        assert run(define("reference_points"), client=empty, cache=False).cases
    assert "has no workers" in capsys.readouterr().err


def test_killing_a_worker_midway_changes_nothing(client):
    experiment = define("winter_chinook", trials=30_000, years=40, rules=[3, 5, "SWR"])
    victim, killed = next(iter(client.run(os.getpid).items())), threading.Event()

    def kill_when_busy():
        while not client.processing().get(victim[0]):
            time.sleep(0.01)
        psutil.Process(victim[1]).kill()
        killed.set()

    threading.Thread(target=kill_when_busy, daemon=True).start()
    spread = run(experiment, client=client, cache=False)
    assert killed.is_set()
    local = run(experiment, cache=False)
    assert all(spread.table(name).equals(local.table(name)) for name in local.cases[0][1])


def test_workers_with_other_equations_are_refused(client):
    def alter():
        from srwc_lib.coho.model import population

        population.BURN_IN = 1000

    client.wait_for_workers(2)
    client.run(alter)
    with pytest.raises(InputError, match="same srwc"):
        run(define("coho", trials=5), client=client, cache=False)
