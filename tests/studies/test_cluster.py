"""A real Dask cluster on loopback."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import millplan
from tests.support.plans import FLOUR_PRICE

pytest.importorskip("distributed")
SCRAP = millplan.Place("material_times", ("Scrap",), "buy_price", "Mar")
SOLD = millplan.Place("materials", ("Plate",), "sold")


@contextlib.contextmanager
def dask(folder, *arguments, **environment):
    """In a process group of its own, which ends with whatever it has started."""
    folder.mkdir()
    command = [Path(sys.executable).with_name("dask"), *map(str, arguments)]
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(
            [*command, "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"],
            cwd=folder,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)} | environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def cluster(request, tmp_path):
    """The address, the scheduler and its workers: two, unless a test names others."""
    from distributed import Client

    file = tmp_path / "scheduler.json"
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(
            dask(tmp_path / "scheduler", "scheduler", "--port", 0, "--scheduler-file", file)
        )
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        workers = [
            stack.enter_context(
                dask(tmp_path / name, "worker", address, "--nthreads=1", "--no-nanny")
            )
            for name in getattr(request, "param", ("one", "two"))
        ]
        with Client(address, set_as_default=False) as client:
            if workers:
                client.wait_for_workers(len(workers), timeout=120)
        yield address, scheduler, workers


def test_a_cluster_equals_a_serial_run_though_a_worker_dies(cluster, capfd):
    address, scheduler, workers = cluster

    def kill(process):
        return lambda text: text == "1 of 24 points" and os.killpg(process.pid, signal.SIGKILL)

    with millplan.open(millplan.examples()["steel"]) as plan:
        plan.solve()
        arguments = plan, [SCRAP], range(200, 680, 20)
        found = millplan.sweep(
            *arguments, watch=[SOLD], scheduler=address, progress=kill(workers[0])
        )
        assert workers[0].wait() == -signal.SIGKILL
        assert found == millplan.sweep(*arguments, watch=[SOLD], jobs=1)
        assert {each.status for each in found.points} == {"optimal"}

        names = ["base", "Coal injection"]
        (_, remote) = millplan.compare(plan, names, scheduler=address).results
        plan.case = "Coal injection"
        assert plan.result == remote
        assert remote.objective == pytest.approx(plan.solve(regenerate=True).objective)

        with pytest.raises(millplan.PlanError, match="scheduler has gone"):
            millplan.sweep(*arguments, scheduler=address, progress=kill(scheduler))
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("cluster", [()], indirect=True)
def test_a_cluster_with_no_workers_says_so(cluster, bakery, monkeypatch):
    monkeypatch.setattr("millplan.studies.cluster.WORKERLESS_SECONDS", 0)
    with pytest.raises(millplan.PlanError, match="has no workers"):
        millplan.sweep(bakery, [FLOUR_PRICE], [1, 2], scheduler=cluster[0])


@pytest.mark.parametrize("cluster", [("same",)], indirect=True)
def test_workers_of_another_version_are_refused_before_any_work(
    cluster, bakery, tmp_path, monkeypatch
):
    from distributed import Client

    for name in ("edited", "older"):
        shutil.copytree(Path(millplan.__file__).parent, tmp_path / name / "millplan")
    with (tmp_path / "edited/millplan/lp/generate.py").open("a") as source:
        source.write("# another formulation\n")
    (tmp_path / "older/millplan/studies/versions.py").unlink()
    (release := tmp_path / "older/millplan-0.0.1.dist-info").mkdir()
    (release / "METADATA").write_text("Name: millplan\nVersion: 0.0.1\n")

    address = cluster[0]
    worker = "worker", address, "--nthreads=1", "--no-nanny"
    with (
        dask(tmp_path / "one", *worker, PYTHONPATH=str(tmp_path / "edited")),
        dask(tmp_path / "two", *worker, PYTHONPATH=str(tmp_path / "older")),
        Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(3, timeout=120)
        monkeypatch.setattr(Client, "submit", lambda *_, **__: pytest.fail("work was sent"))
        with pytest.raises(millplan.PlanError, match="restart those workers") as refusal:
            millplan.sweep(bakery, [FLOUR_PRICE], [1, 2], scheduler=address)
    assert str(refusal.value).count("tcp://127.0.0.1") == 2
    assert "has 0.0.1" in str(refusal.value)


@pytest.mark.parametrize("cluster", [("late",)], indirect=True)
def test_a_worker_that_was_not_asked_refuses_its_batch(cluster, bakery, monkeypatch):
    monkeypatch.setattr("millplan.studies.cluster.other_versions", lambda client: {})
    monkeypatch.setattr("millplan.studies.cluster.own_version", lambda: "9.9")
    with pytest.raises(millplan.PlanError, match=r"millplan, 9\.9, but tcp://127"):
        millplan.sweep(bakery, [FLOUR_PRICE], [1], scheduler=cluster[0])


def test_an_unreachable_scheduler_gives_one_line(bakery_file):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        command = ["compare", bakery_file, "base", "base", "--scheduler", address]
        done = subprocess.run(
            [sys.executable, "-m", "millplan_tui", *command], capture_output=True, text=True
        )
    assert (done.returncode, done.stdout) == (1, "")
    (line,) = done.stderr.splitlines()
    assert f"No Dask scheduler answers at {address}" in line
