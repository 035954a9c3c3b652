"""First plans, improving on them, starting from the last plan, and stopping at any moment."""

import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import millplan
from millplan.lp.generate import generate
from millplan.optimise import big_m_search
from millplan.solver import search_race
from millplan.solver.control import SolveControl
from millplan.solver.dive import Dive
from millplan.solver.fix_and_optimise import FixAndOptimise
from millplan.solver.messages import Plan, Search
from millplan.solver.search import branch_and_bound
from millplan.solver.search_state import SearchState
from millplan.solver.warm_lp import WarmLp
from tests.support import plain
from tests.support.audit import audit
from tests.support.folders import write_folder
from tests.support.lot_sizing_plants import single_level

SMALL, HARD = single_level(8, 5, load=0.8), single_level(14, 24, load=1.1)


class Owner(list):
    """Keeps what a search sends, and sends nothing."""

    send = list.append

    def poll(self):
        return False


@pytest.fixture(scope="module")
def optimum():
    return plain.solve(SMALL).objective


@pytest.fixture
def job(load):
    """With no periods, as a program of several cases has none."""
    model = generate(load(SMALL)._session.current())
    return Search(model.program, model.integers)


def cancelled_at(is_time, plan, **options):
    """The result of a solve that is cancelled at a phase, and the plans that it told of."""
    cancel, plans = threading.Event(), []

    def listen(phase):
        if phase.startswith("best profit"):
            plans.append(float(phase.split()[2].replace(",", "")))
        if is_time(plans):
            cancel.set()

    return plan.solve(cancel=cancel, progress=listen, **options), plans


@pytest.mark.parametrize(("at_once", "alone"), [(True, False), (False, True)])
def test_a_dive_gives_a_plan_and_fix_and_optimise_improves_it(job, optimum, at_once, alone):
    job = replace(job, cbc_alone=alone)
    state, lp = SearchState(job, sent := Owner()), WarmLp(job)
    dive = Dive(lp, 60, bool)
    assert dive.at_once(or_roughly=True) if at_once else dive.from_nothing()
    state.offer(lp.x, lp.basis())
    with ThreadPoolExecutor(1) as thread:  # HiGHS keeps one set of settings for each thread
        thread.submit(FixAndOptimise(state, lp).until_stalled).result()
    assert sent[0].objective < sent[-1].objective <= optimum + 1e-6
    assert sent[-1].objective == pytest.approx(optimum, rel=0.02)


def test_a_plan_that_no_longer_fits_is_repaired_and_not_replaced(job):
    lp, start = WarmLp(job), np.ones(len(job.integers))
    start[:3], start[10] = 0, np.nan  # the first item is not made in time
    assert not lp.fits(start)
    assert Dive(lp, 60, bool).from_plan(start)
    assert 1 <= np.count_nonzero(lp.whole.round() != start) <= 3


def test_a_point_that_breaks_a_limit_is_no_plan(job):
    state = SearchState(job, sent := Owner())
    state.offer(np.zeros(job.program.width))
    state.offer(WarmLp(job).root_x)
    assert (state.best, sent) == (None, [])


def test_a_program_with_no_periods_or_lines_is_solved(load, job, optimum):
    program = replace(job.program, column_groups=np.arange(job.program.width))
    solver = load(SMALL)._solving.solver
    found = branch_and_bound(solver, replace(job, program=program), SolveControl(cores=1))
    assert (found.status, found.bound) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize(
    ("cores", "wait", "alone", "rivals"),
    [(2, 600, False, 1), (1, 600, False, 0), (1, 0, False, 1), (2, 0, True, 0)],
)
def test_highs_joins_later_on_one_core(load, job, monkeypatch, cores, wait, alone, rivals):
    monkeypatch.setattr(search_race, "HEAD_START_ON_ONE_CORE", wait)
    started, start = [], search_race.SolverProcess
    monkeypatch.setattr(search_race, "HEAD_START", 0)
    monkeypatch.setattr(
        search_race, "SolverProcess", lambda: started.append(start()) or started[-1]
    )
    solver, control = load(SMALL)._solving.solver, SolveControl(cores=cores, cbc_alone=alone)
    found = branch_and_bound(solver, replace(job, patience=60), control)
    assert (found.status, found.confirmed, len(started)) == ("optimal", bool(rivals), rivals)
    assert not any(each.alive for each in started)


def test_a_proof_that_the_other_search_beats_is_dropped(load, job, optimum, monkeypatch):
    """CBC's process is made to claim a poor plan as the best, and to send no other."""
    solver, lp = load(SMALL)._solving.solver, WarmLp(job)
    holder, receive = solver.start(), solver.start().receive
    poor, true_bounds = [], []

    def lying():
        message = receive()
        if isinstance(message, Plan):
            poor.append(message)
            return ""
        if isinstance(message, search_race.SearchAnswer):
            true_bounds.append(message.bound)
            return message._replace(x=poor[0].x, bound=poor[0].objective)
        return message

    monkeypatch.setattr(holder, "receive", lying)
    monkeypatch.setattr(search_race, "HEAD_START", 0)
    found = branch_and_bound(solver, replace(job, patience=60), SolveControl(cores=2))
    assert poor[0].objective < true_bounds[0] and lp.root_objective > optimum
    assert (found.status, found.bound) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("plans", [1, 3])
def test_cancelling_keeps_the_best_plan_that_was_told(load, plans):
    result, told = cancelled_at(lambda told: len(set(told)) >= plans, load(HARD), regenerate=True)
    assert (result.status, result.reason) == ("stopped", "It was cancelled.")
    assert result.objective >= max(told) - 1 and 0 < result.gap < 1
    audit(HARD, result)


def test_a_search_that_never_answers_is_ended_and_its_plan_kept(load):
    plan, frozen = load(HARD), []

    def freeze(told):
        if len(set(told)) >= 2 and not frozen:
            frozen.append(plan._solving.solver._process)
            frozen[0]._process.send_signal(signal.SIGSTOP)
        return bool(frozen)

    result, told = cancelled_at(freeze, plan, regenerate=True, solver="cbc")
    assert result.objective >= max(told) - 1 > told[0] and not frozen[0].alive
    audit(HARD, result)


def test_an_edit_starts_from_the_last_plan_even_after_reopening(tmp_path):
    path = tmp_path / "a.plan"
    millplan.import_data(write_folder(HARD, tmp_path / "plant"), path)
    with millplan.open(path) as plan:
        before, told = cancelled_at(lambda told: len(set(told)) >= 2, plan)
    with millplan.open(path) as plan:
        plan.set("activities", facility="Line", activity="Make Item 0", cost=0.001)
        _, again = cancelled_at(bool, plan)
        assert told[0] + 10 < again[0] == pytest.approx(before.objective, abs=10)
        kept = plan.result.objective
        assert cancelled_at(bool, plan, regenerate=True)[0].objective < kept
        assert plan.result.objective == kept


def test_the_last_plan_is_carried_over_by_record_and_period(load, monkeypatch):
    plan, starts, with_cuts = load(SMALL), [], big_m_search.with_cuts
    before = plan.solve()._outcome.choices.reshape(8, 5)
    with plan.edit() as edit:
        edit.delete(millplan.Place("activities", ("Line", "Make Item 1")))
        edit.delete(millplan.Place("materials", ("Item 1",)))
        edit.add_times(["P5"])
    monkeypatch.setattr(
        big_m_search, "with_cuts", lambda *each: starts.append(each[1].start) or with_cuts(*each)
    )
    plan.solve(settings={"gap": 0.5})
    expected = np.column_stack((np.delete(before, 1, axis=0), np.full(7, math.nan)))
    np.testing.assert_array_equal(starts[0].reshape(7, 6), expected)


def test_later_priorities_start_from_the_earlier_one_s_plan(load):
    tables = SMALL | {"settings": [{"key": "objective", "value": "production, cost"}]}
    result, answer = load(tables).solve(), plain.solve(tables)
    assert result.status == "optimal"
    assert result.measures["cost"] == pytest.approx(answer.measures["cost"])
