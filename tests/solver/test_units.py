"""A plant has the same best plan in any units, and with a penalty price that it does not pay."""

import os

import pytest

from millplan import Place
from tests.support import plain
from tests.support.comparing import check_in_other_units
from tests.support.extended_plants import extended_plant
from tests.support.loop_plants import loop_plant
from tests.support.random_plants import feasible_plant, random_plant
from tests.support.restating import Restated, with_least_runs
from tests.support.variations import cells

SEEDS = int(os.environ.get("SEEDS", 16))
PLANTS = {
    "linear": random_plant,
    "extended": lambda seed: with_least_runs(extended_plant(seed)),
    "linear loops": lambda seed: loop_plant(seed, whole=False),
    "whole loops": loop_plant,
}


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
