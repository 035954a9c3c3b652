"""Time limits, cancelling, dead processes and the race."""

import os
import select
import signal
import subprocess
import sys
import threading

import pytest

import millplan
from millplan.solver import process, race
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.solver import Solver
from tests.solver.programs import close_to, program_of
from tests.support import plain
from tests.support.random_plants import feasible_plant, random_plant

PATIENCE = 60  # only so that a failure does not hang


@pytest.fixture
def started(monkeypatch):
    """Every solver process, in order, each with the `jobs` that it was sent."""
    processes = []

    class Recorded(process.SolverProcess):
        def __init__(self):
            super().__init__()
            self.jobs = []
            processes.append(self)

        def send(self, job):
            self.jobs.append(job)
            super().send(job)

    monkeypatch.setattr(race, "SolverProcess", Recorded)
    monkeypatch.setattr("millplan.solver.connection.SolverProcess", Recorded)
    yield processes
    for each in processes:
        each.stop()


@pytest.fixture
def racing(monkeypatch, started):
    monkeypatch.setattr(race, "LARGE", 0)
    return started


@pytest.fixture
def case(tmp_path):
    tables = feasible_plant(3)
    return program_of(tables, tmp_path), close_to(plain.solve(tables).objective)


def freeze(solver_process):
    """It then stands for a solve that never ends."""
    solver_process._process.send_signal(signal.SIGSTOP)


def after_sending(solver_process, action):
    send = solver_process.send
    solver_process.send = lambda job: (send(job), action())


@pytest.mark.parametrize("how", ["time limit", "cancelled", "died"])
def test_a_stopped_solve_has_no_number_and_the_next_one_works(bakery, started, how):
    before, cancel = bakery.solve(), threading.Event()
    freeze(started[0])
    if how != "time limit":
        after_sending(started[0], cancel.set if how == "cancelled" else started[0]._process.kill)
    result = bakery.solve(time_limit=0.3 if how == "time limit" else PATIENCE, cancel=cancel)
    assert (result.status, result.objective, result.summary) == ("stopped", None, None)
    assert how in result.reason
    assert bakery.result == before
    assert bakery.solve().objective == close_to(before.objective)


def test_a_process_that_dies_between_solves_is_replaced(bakery, started):
    before = bakery.solve()
    started[0]._process.kill()
    started[0]._process.wait()
    after = bakery.solve()
    assert (after.start, after.objective) == ("warm", close_to(before.objective))
    bakery.close()
    assert not any(each.alive for each in started)


def test_a_solver_that_takes_no_job_can_still_be_stopped(started, tmp_path):
    tables = feasible_plant(3)
    tables["times"] += [{"time": f"T{t}"} for t in range(2000)]  # more than a socket holds
    program, solver = program_of(tables, tmp_path), Solver()
    freeze(solver.start())
    rescue = threading.Timer(PATIENCE, started[0]._process.kill)
    rescue.start()
    with pytest.raises(Stopped, match="time limit"):
        solver.solve(program, SolveControl(0.2, cbc_alone=True))
    assert rescue.is_alive()
    rescue.cancel()


@pytest.mark.parametrize("loser", [0, 1])
def test_the_loser_is_stopped_and_the_winner_holds_the_program(racing, monkeypatch, case, loser):
    recorded = race.SolverProcess

    def start_rival():
        rival = recorded()
        freeze(racing[loser])
        return rival

    monkeypatch.setattr(race, "SolverProcess", start_rival)
    (program, objective), solver = case, Solver()
    assert solver.solve(program, SolveControl(PATIENCE, cores=2)).point.objective == objective
    assert [each.alive for each in racing] == [loser != 0, loser != 1]
    monkeypatch.setattr(race, "LARGE", 10**9)
    again = solver.solve(program, SolveControl(PATIENCE))
    assert (again.start, again.pivots, again.point.objective) == ("patched", 0, objective)


def test_a_warm_solve_that_drags_gets_a_rival(racing, monkeypatch, case):
    (program, objective), solver = case, Solver()
    solver.solve(program, SolveControl(cbc_alone=True))
    freeze(racing[0])
    monkeypatch.setattr(race, "WARM_PATIENCE", 0.01)
    assert solver.solve(program, SolveControl(PATIENCE, cores=2)).point.objective == objective
    assert [each.alive for each in racing] == [False, True]


@pytest.mark.parametrize(("alone", "interior"), [(False, True), (True, False)])
def test_one_core_runs_one_method(racing, case, alone, interior):
    program, objective = case
    assert (
        Solver().solve(program, SolveControl(cbc_alone=alone, cores=1)).point.objective == objective
    )
    assert [[job.interior for job in each.jobs] for each in racing] == [[interior]]


def test_the_interior_point_method_agrees_with_the_oracle(racing, tmp_path):
    solver, seen = Solver(), set()
    for seed in range(14):
        tables = random_plant(seed)
        expected = plain.solve(tables)
        solver.forget()
        found = solver.solve(program_of(tables, tmp_path / str(seed)), SolveControl(cores=1))
        assert found.status == expected.status
        assert (found.point and found.point.objective) == close_to(expected.objective)
        seen.add(found.status)
    assert seen == {"optimal", "infeasible", "unbounded"}


OWNER = """
import os, subprocess, sys, time
import numpy as np
from millplan.solver.messages import Job
from millplan.solver.process import SolverProcess
from millplan.solver.program import Program

def tangle(n):
    rng, ones, columns = np.random.default_rng(1), np.ones(n), np.repeat(np.arange(n), 8)
    rows = rng.integers(n // 8, size=8 * n) * 8 + np.tile(np.arange(8), n)
    values, groups = 0.1 + rng.random(8 * n), np.arange(n)
    return Program(ones, 0 * ones, ones, 0 * ones, ones, rows, columns, values, groups, groups)

witness, interior = map(int, sys.argv[1:])
popen = subprocess.Popen
subprocess.Popen = lambda *a, pass_fds, **k: popen(*a, pass_fds=[*pass_fds, witness], **k)
solver = SolverProcess()
solver.send(Job(tangle(8), interior=interior))
while isinstance(solver.receive(), str):
    pass
solver.send(Job(tangle(40_000), interior=interior))  # many minutes of work
time.sleep(0.3)
os.write(witness, b"!")
time.sleep(600)
"""


@pytest.mark.parametrize("interior", [0, 1])
def test_a_busy_solver_does_not_outlive_a_killed_owner(interior):
    """Both hold a pipe open, so it ends when both have."""
    mine, theirs = os.pipe()
    line = [sys.executable, "-c", OWNER, str(theirs), str(interior)]
    with subprocess.Popen(line, pass_fds=[theirs]) as owner, open(mine, "rb", 0) as pipe:
        os.close(theirs)
        assert pipe.read(1) == b"!"
        owner.kill()
        assert select.select([pipe], [], [], PATIENCE)[0] and pipe.read(1) == b""


def test_help_imports_nothing_heavy():
    line = [sys.executable, "-X", "importtime", "-m", "millplan_tui", "--help"]
    log = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    imported = {each.rpartition("|")[2].strip() for each in log.splitlines()}
    assert millplan.__name__ in imported
    assert not imported & {"mip", "highspy", "numpy", "textual"}


def test_collecting_a_model_during_a_cffi_lookup_does_not_hang():
    script = (
        "import gc, mip; from millplan.solver import cbc; model = mip.Model(solver_name=mip.CBC)\n"
        "with cbc.ffi._lock:\n    del model; gc.collect()"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60, capture_output=True)
