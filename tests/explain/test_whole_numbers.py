"""Explanations of plants with whole numbers, tiers and priorities."""

import os
import random

import pytest

import millplan
from millplan import Place
from tests.lp.test_extensions import MAKE, shop
from tests.support import plain
from tests.support.extended_plants import extended_plant
from tests.support.folders import read_folder
from tests.support.plans import REFERENCE
from tests.support.variations import cells, tables_of, with_values

SEEDS = int(os.environ.get("SEEDS", 6))
FIRST = int(os.environ.get("FIRST", 0))
MINIMUMS = ("buy_min", "sell_min", "inv_min", "cap_min", "min")
MAXIMUMS = ("buy_max", "sell_max", "inv_max", "cap_max", "vendor_max", "max")
RULES = ("batch", "min_run", "setup_capacity")


def is_feasible(tables):
    return plain.formulate(tables, {}).maximise({}) is not None


def feasible_with_only(plan, kept):
    """By the oracle, for a plant with no opening stock. Each level keeps a far bound."""
    gone = dict.fromkeys(cells(plan.data, *MINIMUMS, *MAXIMUMS, *RULES, "setup_cost"))
    tables = tables_of(plan) | {"price_tiers": [], "cost_tiers": []}
    values = {place: plan.data.cell(place).value for place in kept}
    for name, rows in tables.items():
        if name != "compositions":
            tables[name] = [
                {
                    key: cell
                    for key, cell in row.items()
                    if key not in (*MINIMUMS, *MAXIMUMS, *RULES, "setup_cost")
                }
                for row in rows
            ]
    far = {each: 1e4 for each in gone if (each.table, each.field) == ("activities", "max")}
    return is_feasible(with_values(tables, far | values))


def check(plan, found, seed):
    assert found.complete and found.conflicts and found.repairs, seed
    for repair in found.repairs:
        assert is_feasible(with_values(tables_of(plan), repair.changes)), (seed, repair.text)
    for conflict in found.conflicts:
        places = {limit.place for limit in conflict.limits}
        assert not feasible_with_only(plan, places), (seed, conflict.text)
        if conflict.minimal:
            assert all(feasible_with_only(plan, places - {each}) for each in places), (
                seed,
                conflict.text,
            )


def test_conflicts_hold_and_repairs_work(load):
    whole = 0
    for seed in range(FIRST, FIRST + SEEDS):
        rng, tables = random.Random(seed), extended_plant(seed)
        for row in tables["materials"]:
            row["initial_inventory"] = None
        plan = load(tables)
        ruled = [
            each for each in cells(plan.data, "batch", "min_run") if plan.data.cell(each).value
        ]
        if not ruled:
            continue
        place = rng.choice(ruled)
        size = plan.data.cell(place).value
        with plan.edit() as edit:
            edit.put(place._replace(field="min"), size * 0.3)
            edit.put(place._replace(field="max"), size * rng.choice([0.7, 0.7, 30]))
        result = plan.solve(time_limit=60)
        assert (result.status == "infeasible") != is_feasible(tables_of(plan)), seed
        if result.status == "infeasible":
            check(plan, result.explanation, seed)
            whole += "whole" in result.explanation.headline
    assert whole


def test_a_batch_that_is_too_large(load):
    plan = load(shop(batch=12, market={"sell_min": 3}))
    found = plan.solve(time_limit=60).explanation
    check(plan, found, None)
    (conflict,) = found.conflicts
    assert conflict.minimal
    assert {each.place.field for each in conflict.limits} == {
        "batch",
        "sell_min",
        "sell_max",
        "inv_max",
    }
    offered = {
        (place.field, value) for each in found.repairs for place, value in each.changes.items()
    }
    assert offered == {("sell_min", 0), ("sell_max", 12), ("inv_max", 2), ("batch", 6)}


def test_opening_stock_that_meets_a_minimum_is_no_conflict(load):
    tables = shop(batch=3, min=1, max=2)
    tables["materials"].append({"material": "Ore", "initial_inventory": 5})
    tables["material_times"].append({"material": "Ore", "sell_price": 1, "sell_min": 4})
    (conflict,) = load(tables).solve(time_limit=60).explanation.conflicts
    assert {each.place.field for each in conflict.limits} == {"batch", "min", "max"}


def test_a_cap_min_that_setups_fill_is_no_conflict(load):
    tables = shop(["Jan", "Feb"], capacity={"cap_min": 14}, setup_capacity=5)
    tables["material_times"].append(
        {"material": "Item", "time": "Feb", "sell_min": 18, "sell_max": 18}
    )
    found = load(tables).solve(time_limit=60).explanation
    limits = {(each.place.field, each.place.time) for one in found.conflicts for each in one.limits}
    assert ("sell_min", "Feb") in limits and ("cap_min", "Jan") not in limits


@pytest.mark.parametrize(
    ("objective", "word"),
    [("profit", "Profit"), ("utilization, revenue", "Revenue"), ("production", "Production")],
)
def test_unbounded(load, objective, word):
    tables = shop(objective=objective, batch=3, market={"buy_price": 1, "sell_max": None})
    result = load(tables).solve()
    assert (result.status, result.objective) == ("unbounded", None)
    assert result.explanation.headline.startswith(f"{word} has no limit")
    assert {each.place.field for each in result.explanation.missing} == {"buy_max", "sell_max"}


def test_whole_numbers_that_cannot_fit_are_not_unbounded(load):
    tables = shop(batch=3, min=1, max=2, market={"buy_price": 1, "sell_max": None})
    assert load(tables).solve().status == "infeasible"


def test_each_point_of_a_range_equals_the_oracle(load):
    tables = shop(
        ["Jan", "Feb"],
        "cost",
        market={"inv_max": 8, "sell_min": 4},
        batch=3,
        setup_cost=9,
        cost=2,
    )
    tables["cost_tiers"] = [MAKE | {"above": 6, "cost": 1}]
    plan = load(tables)
    for place in (
        *(Place("activities", ("Shop", "Make"), field, "Jan") for field in ("batch", "lead_time")),
        Place("cost_tiers", ("Shop", "Make", "6"), "cost", "Feb"),
    ):
        found = plan.range(place)
        assert found.sampled and len(found.curve) > 3
        for value, best in found.curve[::2]:
            assert best == pytest.approx(plain.solve(with_values(tables, {place: value})).objective)


def test_why_of_a_specification(load):
    plan = load(read_folder(REFERENCE / "alloy"))
    for constituent, words in (("Fe", "at the max"), ("Si", "at the min"), ("Mg", "nothing")):
        key = ("Furnace", "Melt", "Alloy", constituent)
        assert words in plan.why(Place("blend_specs", key, "marginal_value", "Now"))


def test_why(load):
    plan = load(shop(cost=1, setup_cost=50, min_run=10))
    assert "worse by 10 " in plan.why(Place("activities", ("Shop", "Make"), "level", "Jan"))
    plan = load(shop(cost=1, setup_cost=5))
    assert "would earn 4 " in plan.why(Place("materials", ("Item",), "sold", "Jan"))


def test_an_unbounded_route_quotes_the_last_tiers_prices(load):
    tables = shop(market={"buy_price": 1, "sell_max": None})
    tier = {"material": "Item", "above": 20}
    tables["price_tiers"] = [
        tier | {"side": "buy", "price": 2},
        tier | {"side": "sell", "price": 4},
    ]
    found = load(tables).solve().explanation
    assert found.gain == pytest.approx(2)
    assert all(f"at {price} per unit (its last tier)" in found.text for price in (2, 4))


def test_a_price_that_makes_a_tier_need_a_maximum_is_not_called_no_plan(load):
    tables = shop(market={"buy_price": 2}, max=0)
    tables["price_tiers"] = [{"material": "Item", "side": "buy", "above": 4, "price": 2.1}]
    plan = load(tables)
    found = plan.range(Place("material_times", ("Item",), "buy_price"))
    assert "no plan" not in found.text and "buy_max" in found.text
    assert None not in dict(found.curve).values()
    (swing,) = (each for each in millplan.tornado(plan).swings if each.high is None)
    assert "buy_max" in swing.reason


def test_a_tornado_tries_capacities_that_have_no_marginal_value(load):
    def swing(tables):
        (found,) = (s for s in millplan.tornado(load(tables)).swings if s.place.field == "cap_max")
        return found.low, found.high

    heats = shop(batch=10, capacity={"cap_max": 29.5}, market={"sell_max": 1000})
    assert swing(heats) == pytest.approx((100, 150))
    assert swing(shop(capacity={"cap_max": 10.5})) == pytest.approx((47.25, 50))
