"""Legitimate numbers of very different sizes. Each expected answer follows from a tame one."""

import random
from dataclasses import replace

import numpy as np
import pytest

import millplan
from millplan.solver.control import SolveControl
from millplan.solver.scaling import Scaling
from millplan.solver.solver import Solver
from tests.solver.programs import close_to, program_of
from tests.support import plain
from tests.support.folders import write_folder
from tests.support.random_plants import random_plant

BOUNDS = ("lower", "upper", "row_lower", "row_upper")


@pytest.fixture(scope="module")
def solver():
    solver = Solver()
    yield solver
    solver.close()


def answer(solver, program):
    solution = solver.solve(program, SolveControl(time_limit=20))
    return solution.status, solution.point and solution.point.objective


def limited(program, limit):
    return replace(
        program,
        upper=program.upper.clip(max=limit),
        row_upper=program.row_upper.clip(max=limit),
    )


def check_huge_limit(solver, program, expected, limit):
    status, objective = expected.status, expected.objective
    if status == "unbounded":  # the limit binds, and profit is linear in it from early on
        near, far = (answer(solver, limited(program, each))[1] for each in (1e6, 2e6))
        status, objective = "optimal", near + (far - near) * (limit / 1e6 - 1)
    found = answer(solver, limited(program, limit))
    assert found == (status, close_to(objective))


def check_units(solver, program, expected, money, quantity):
    scaled = {name: getattr(program, name) * quantity for name in BOUNDS}
    status, found = answer(solver, replace(program, objective=program.objective * money, **scaled))
    found = found and found / money / quantity
    assert (status, found) == (expected.status, close_to(expected.objective))


def with_tiny_amounts(tables, seed, factor):
    rng = random.Random(seed)
    for table, column in (("activity_inputs", "amount"), ("activity_outputs", "amount")):
        for row in tables.get(table, []):
            if rng.random() < 0.3:
                row[column] = rng.uniform(1, 9) * factor
    return tables


def check_against_oracle(solver, tables, folder):
    expected = plain.solve(tables)
    found = answer(solver, program_of(tables, folder))
    assert found == (expected.status, close_to(expected.objective))


@pytest.mark.parametrize("seed", range(14))
def test_huge_limits_and_odd_units(solver, tmp_path, seed):
    tables = random_plant(seed)
    program, expected = program_of(tables, tmp_path), plain.solve(tables)
    for limit in (1e9, 1e12, 1e15, 1e18):
        check_huge_limit(solver, program, expected, limit)
    for money, quantity in ((1e-6, 1), (1e-9, 1e6), (1e6, 1), (1e9, 1e9), (1, 1e-6)):
        check_units(solver, program, expected, money, quantity)


@pytest.mark.parametrize("seed", range(10))
def test_tiny_amounts(solver, tmp_path, seed):
    check_against_oracle(solver, with_tiny_amounts(random_plant(seed), seed, 1e-6), tmp_path)


@pytest.mark.parametrize(("supply", "profit"), [(0, 0), (2e-7, 20), (1, 50)])
def test_a_trace_of_an_input_is_still_needed(solver, tmp_path, supply, profit):
    press = {"facility": "Press", "activity": "Run"}
    tables = {
        "times": [{"time": "Jan"}],
        "materials": [{"material": "Dye"}, {"material": "Cloth"}],
        "material_times": [
            {"material": "Dye", "buy_price": 0, "buy_max": supply},
            {"material": "Cloth", "sell_price": 1, "sell_max": 50},
        ],
        "facilities": [{"facility": "Press"}],
        "activities": [press],
        "activity_inputs": [{**press, "material": "Dye", "amount": 1e-8}],
        "activity_outputs": [{**press, "material": "Cloth"}],
    }
    assert answer(solver, program_of(tables, tmp_path)) == ("optimal", close_to(profit))


@pytest.mark.parametrize("price", [10, 1e-5])
def test_the_last_of_500_discounted_periods_is_still_planned(tmp_path, price):
    market = {"buy_price": price, "sell_price": 1.01 * price, "sell_max": 5, "inv_max": 0}
    tables = {
        "settings": [
            {"key": "interest_rate", "value": "2%"},
            {"key": "discounted", "value": "yes"},
        ],
        "times": [{"time": f"T{t}"} for t in range(500)],
        "materials": [{"material": "Ore"}],
        "material_times": [{"material": "Ore", **market}],
    }
    with millplan.open(write_folder(tables, tmp_path)) as plan:
        periods = plan.solve().summary["periods"]
    assert np.allclose([each["nominal"]["profit"] / price for each in periods], 0.05)


def test_diagnosing_an_unbounded_program_scales_it_once(solver, tmp_path, monkeypatch):
    program = program_of(random_plant(0), tmp_path)
    free = replace(
        program,
        upper=np.full(program.width, np.inf),
        row_lower=np.full(program.height, -np.inf),
        row_upper=np.full(program.height, np.inf),
    )
    scaled, scale = [], Scaling.of
    monkeypatch.setattr(
        Scaling, "of", lambda each, **how: scaled.append(each) or scale(each, **how)
    )
    solver.forget()
    assert answer(solver, free)[0] == "unbounded" and scaled.count(free) == 1
