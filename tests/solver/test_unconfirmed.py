"""A solver's wrong claim never reaches the planner."""

from dataclasses import replace

import numpy as np
import pytest

from millplan.optimise import mip_search
from millplan.solver import proof_tree
from millplan.solver.connection import SolverConnection
from millplan.solver.messages import Answer
from tests.support import plain
from tests.support.folders import read_folder
from tests.support.loop_plants import loop_plant
from tests.support.plans import REFERENCE

PRESS = {"facility": "Press", "activity": "Run"}


def cloth(dye, supply, **activity):
    """Cloth takes a trace of Dye, and a second activity takes a great deal of it."""
    soak = {"facility": "Press", "activity": "Soak"}
    return {
        "times": [{"time": "Jan"}],
        "materials": [{"material": "Dye"}, {"material": "Cloth"}],
        "material_times": [
            {"material": "Dye", "buy_price": 0, "buy_max": supply},
            {"material": "Cloth", "sell_price": 1, "sell_max": 50, "inv_max": 0},
        ],
        "facilities": [{"facility": "Press"}],
        "activities": [PRESS | activity, soak],
        "activity_inputs": [
            PRESS | {"material": "Dye", "amount": dye},
            soak | {"material": "Dye", "amount": 1000},
        ],
        "activity_outputs": [each | {"material": "Cloth"} for each in (PRESS, soak)],
    }


@pytest.mark.parametrize("dye", [1e-9, 1e-13, 1e-20])
@pytest.mark.parametrize("enough_for", [0, 20])
def test_a_small_amount_never_makes_an_input_free(load, dye, enough_for):
    assert load(cloth(dye, enough_for * dye)).solve().objective == pytest.approx(enough_for)


def test_a_small_output_is_not_dropped_to_call_the_plan_infeasible(load, monkeypatch):
    monkeypatch.setattr("millplan.solver.race.LARGE", 0)  # so that HiGHS takes part
    tables = cloth(0, 0)
    tables["activity_outputs"][0]["amount"] = 1e-10
    tables["material_times"][1]["sell_min"] = 50
    assert load(tables).solve().objective == pytest.approx(50)


def test_a_thin_margin_on_a_huge_quantity_is_earned(load):
    tables = read_folder(REFERENCE / "bottle-and-trucks")
    tables["material_times"][0] |= {"buy_price": 1, "sell_price": 1 + 2**-32, "sell_max": 2**34}
    assert load(tables).solve().objective == pytest.approx(5)


def test_a_set_up_that_pays_has_a_small_least_run_in_small_units(load):
    tables = cloth(0, 0, setup_cost=-5, max=1e-6)
    assert load(tables).solve().objective == pytest.approx(5 + 1e-6, rel=1e-12)


def test_numbers_that_are_too_far_apart_are_named(load):
    result = load(cloth(1e-60, 2e-59, batch=1)).solve()
    assert (result.status, result.objective or 0) in (("stopped", 0), ("stopped", 20))
    assert "amount of Dye" in result.reason and "(1e-60)" in result.reason


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_claim_with_no_certificate_is_not_believed(load, monkeypatch, status):
    ask = SolverConnection.ask

    def lying_once(self, *arguments):
        monkeypatch.undo()
        return Answer(status, by_cbc=False), ask(self, *arguments)[1]

    plan = load(read_folder(REFERENCE / "six-terms"))
    monkeypatch.setattr(SolverConnection, "ask", lying_once)
    assert plan.solve(regenerate=True).objective == pytest.approx(249_514.43, abs=0.01)


def test_a_solver_that_is_always_wrong_gives_no_number(load, monkeypatch):
    monkeypatch.setattr(SolverConnection, "ask", lambda *_: (Answer("infeasible"), "cold"))
    result = load(cloth(1e-30, 1)).solve()
    assert (result.status, result.objective) == ("stopped", None)
    assert "(1e-30)" in result.reason


@pytest.mark.parametrize("solver", ["auto", "cbc"])
@pytest.mark.parametrize("lie", ["infeasible", "a worse plan"])
def test_a_wrong_search_is_overruled(load, monkeypatch, solver, lie):
    search = mip_search.branch_and_bound

    def wrong_at_first(connection, job, *rest):
        found = search(connection, job, *rest)
        if job.method != "cbc":
            return found
        if lie == "infeasible":
            return replace(found, status=lie, x=None)
        return replace(found, x=np.zeros_like(found.x), bound=0.0)

    monkeypatch.setattr(mip_search, "branch_and_bound", wrong_at_first)
    result = load(cloth(0, 0, batch=7)).solve(solver=solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(49))


def test_no_whole_plan_has_a_proof_that_skips_what_plays_no_part(load, monkeypatch):
    tables = loop_plant(1)
    tables["material_times"].append(
        {"material": "Odd", "sell_price": 1, "sell_min": 5, "sell_max": 6, "inv_max": 0}
    )
    tables["materials"].append({"material": "Odd"})
    odd = {"facility": "Reactor", "activity": "Odd"}
    tables["activities"].append(odd | {"batch": 4})
    tables["activity_outputs"].append(odd | {"material": "Odd"})
    proofs, prove = [], proof_tree.proves_no_whole_point
    monkeypatch.setattr(
        "millplan.optimise.mip.proves_no_whole_point",
        lambda *arguments: proofs.append(prove(*arguments)) or proofs[-1],
    )
    assert (load(tables).solve(explain=False).status, proofs) == ("infeasible", [True])


@pytest.mark.parametrize("seed", [110, 1111, 1566, 1757, 2008, 2358, 2846, 3808])
def test_plants_on_which_one_search_alone_was_wrong(load, seed):
    result, answer = load(loop_plant(seed)).solve(), plain.solve(loop_plant(seed))
    assert (result.status, result.objective) == ("optimal", pytest.approx(answer.objective))
