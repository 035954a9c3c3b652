"""A plant has the same best plan in any units, and with a penalty price that it does not pay."""

import os

import pytest

from millplan import Place
from tests.support import plain
from tests.support.extended_plants import extended_plant
from tests.support.loop_plants import loop_plant
from tests.support.plain import fold
from tests.support.random_plants import feasible_plant, random_plant
from tests.support.restating import Restated, with_unused_penalty
from tests.support.variations import cells

SEEDS = int(os.environ.get("SEEDS", 16))
PATIENCE = 60  # only so that a failure does not hang
QUANTITIES = {
    "buy": ("materials", "bought", "material"),
    "sell": ("materials", "sold", "material"),
    "act": ("activities", "level", "activity"),
}


def with_least_runs(tables):
    """With no min_run, a set-up's least run is 0.001 units, which is not the same in all units."""
    for row in tables["activities"]:
        if plain.filled(row).keys() & {"setup_cost", "setup_capacity", "min_run"}:
            row["min_run"] = row.get("min_run") or 0.01
    return tables


PLANTS = {
    "linear": random_plant,
    "extended": lambda seed: with_least_runs(extended_plant(seed)),
    "linear loops": lambda seed: loop_plant(seed, whole=False),
    "whole loops": loop_plant,
}


def check_in_other_units(load, tables, seed, span=8):
    """Returns the status."""
    answer, restated = plain.solve(tables), Restated(tables, seed, span)
    other = restated.tables
    if answer.status == "optimal" and seed % 2:
        other = with_unused_penalty(other, seed, restated)
    result = load(other).solve(explain=False, time_limit=PATIENCE)
    assert result.status == answer.status, (seed, result.reason, result.problems)
    for rank, (name, value) in enumerate(answer.measures.items()):
        found = result.measures[name] / restated.measure(name)
        best = pytest.approx(value, rel=1e-5 if rank else 1e-7, abs=1e-2 if rank else 1e-6)
        # The tolerance on earlier priorities can buy a little more of a later one.
        assert found == best or (rank and (found < value) == (name == "cost")), (seed, name)
    if result.status == "optimal":
        check_plan(tables, result, restated, seed)
    return result.status


def check_plan(tables, result, restated, seed):
    """Taken back to the plant's own units, the plan is one of the oracle's best."""
    program = plain.formulate(tables, {})
    for kind, (table, column, unit) in QUANTITIES.items():
        for row in result.table(table):
            keys = ("facility", "activity", "time") if kind == "act" else ("material", "time")
            name, value = (kind, *(fold(row[each]) for each in keys)), row[column]
            if name not in program.bounds:
                assert value == 0, (seed, name)
                continue
            value, (low, high) = value / restated.factor(unit, row), program.bounds[name]
            program.bounds[name] = max(low, value - 1e-6), min(high, value + 1e-6)
    found = program.maximise(program.objective)
    profit = result.measures["profit"] / restated.measure("profit")
    assert found and found.objective == pytest.approx(profit, rel=1e-6, abs=1e-2), seed


@pytest.mark.parametrize("kind", PLANTS)
def test_the_same_plan_in_any_units(load, kind):
    statuses = {check_in_other_units(load, PLANTS[kind](seed), seed) for seed in range(SEEDS)}
    assert "optimal" in statuses


def test_conflicts_and_repairs_in_any_units(load):
    plants = (random_plant(seed) for seed in range(3 * SEEDS))
    broken = [each for each in plants if plain.solve(each).status == "infeasible"]
    for seed, tables in enumerate(broken):
        plan = load(Restated(tables, seed).tables)
        found = plan.solve().explanation
        assert found.conflicts and all(each.minimal for each in found.conflicts), seed
        with plan.edit() as edit:
            for place, value in found.repairs[0].changes.items():
                edit.put(place, value)
        assert plan.solve(explain=False).status in ("optimal", "unbounded"), seed
    assert broken


def test_slopes_in_any_units(load):
    for seed in range(SEEDS // 3):
        tables = feasible_plant(seed)
        plan, restated = load(tables), Restated(tables, seed)
        place = max(cells(plan.data, "sell_price"), key=sold_in(plan.solve()))
        expected = plan.range(place)
        found = load(restated.tables).range(place)
        quantity = restated.factor("material", {"material": place.key[0]})
        price = restated.factor("money") / quantity
        assert found.slope_up / quantity == pytest.approx(expected.slope_up), seed
        assert (found.low and found.low / price) == pytest.approx(expected.low), seed


def sold_in(result):
    return lambda price: result.value(Place("materials", price.key, "sold", price.time))
