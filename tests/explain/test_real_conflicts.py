"""Conflicts and repairs of plants with orders, stock, rules and projects."""

import contextlib
import os
import random
from math import inf

import pytest

import millplan
from millplan import Place
from tests.lp.test_extensions import MAKE, shop
from tests.support import plain
from tests.support.real_plants import real_plant
from tests.support.variations import cells, tables_of, with_values

FIRST = int(os.environ.get("FIRST", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("SEEDS", 4)))
MINIMUMS = ("buy_min", "sell_min", "inv_min", "cap_min", "min", "min_starts")
MAXIMUMS = ("buy_max", "sell_max", "inv_max", "cap_max", "vendor_max", "backlog_max", "max")
LOTS = (
    "batch",
    "min_run",
    "setup_capacity",
    "order_batch",
    "min_order",
    "setup_cost",
    "order_cost",
)
GIVEN = ("initial_inventory", "initial_backlog", "receipt", "underway")
ORDER = ("allowed", "initial_activity", "final_activity")
FAR = 1e5
"""Where the oracle needs a bound for a switch."""


def is_feasible(tables):
    return plain.formulate(tables, {}).maximise({}) is not None


def with_only(plan, kept, cleared=()):
    """The oracle's tables with every other limit and condition gone, and the `cleared` fields."""
    gone, tables = {*MINIMUMS, *MAXIMUMS, *LOTS, *ORDER, *cleared}, tables_of(plan)
    for name, rows in tables.items():
        if name != "compositions":
            tables[name] = [{key: row[key] for key in row if key not in gone} for row in rows]
    for row in tables["materials"]:
        row["shelf_life"] = None if row["shelf_life"] is None else 99
    for row in tables["projects"]:
        row["max_starts"] = 1000
    for row in tables["changeovers"]:
        row["capacity"] = None
    switched = {(each["facility"], each["activity"]) for each in tables["rule_activities"]}
    switched |= {each.key for each in kept if each.field in LOTS}
    switched |= {key[:2] for key in plan.data.keys("changeovers")}
    far = {
        each: FAR
        for each in cells(plan.data, "max", "buy_max")
        if each.key in switched and each.table in ("activities", "material_times")
    }
    values = {place: plan.data.cell(place).value for place in kept}
    return with_values(tables | {"price_tiers": [], "cost_tiers": []}, far | values)


def check(plan, found, seed=None):
    """Each repair works as edits, each conflict holds alone, and a minimal one needs all of it."""
    assert found.complete and found.conflicts and found.repairs, (seed, found.text)
    for repair in found.repairs:
        with plan.edit() as edit:
            for place, value in repair.changes.items():
                edit.put(place, value)
        assert is_feasible(tables_of(plan)), (seed, repair.text)
        assert plan.solve(explain=False).status != "infeasible", (seed, repair.text)
        plan.undo()
    rows = [row for table in tables_of(plan).values() for row in table]
    given = sum(bool(row.get(field)) for row in rows for field in GIVEN)
    for conflict in found.conflicts:
        places = {limit.place for limit in conflict.limits}
        for cleared in ((), GIVEN):  # the other given amounts neither cause it nor mend it
            assert not is_feasible(with_only(plan, places, cleared)), (seed, conflict.text)
        for each in places if conflict.minimal and not given else ():
            assert is_feasible(with_only(plan, places - {each})), (seed, conflict.text, each)


def breaking_edits(data, rng):
    """Ways to make a plant impossible, mostly through its new features."""
    material, time = rng.choice(data.keys("materials")), rng.choice(data.times)

    def market(**values):
        return {Place("material_times", material, at, time): values[at] for at in values}

    ways = [
        market(receipt=rng.choice([60, 9000]), inv_max=5),
        market(inv_min=300, inv_max=300) | {Place("materials", material, "shelf_life"): 1},
        market(buy_min=1, buy_max=6, order_batch=7),
        {Place("materials", material, "initial_backlog"): rng.choice([80, 9000])},
    ]
    for rule in data.keys("rules"):
        side, limit = rng.choice([("min", 400), ("min", -1), ("max", -400), ("max", 0)])
        at = Place("rule_times", rule, side, rng.choice([time, None]))
        soft = [each for each in cells(data, "under_cost", "over_cost") if each.key == rule]
        hard = dict.fromkeys(soft) | dict.fromkeys(each._replace(time=None) for each in soft)
        other = at._replace(field="min" if side == "max" else "max")
        ways += 2 * [hard | {at: limit, other: -inf if side == "max" else inf}]
    for key in data.keys("project_facilities"):
        loss = {Place("project_facilities", key, "capacity"): -1000}
        ways += [
            loss | {Place("projects", key[:1], each): 2 for each in ("max_starts", "min_starts")},
            loss | {Place("project_times", key[:1], "underway", time): 1},
        ]
    for facility, left, begun in data.keys("changeovers")[:1]:
        ends = {
            Place("facilities", (facility,), "initial_activity"): left,
            Place("facility_times", (facility,), "final_activity", time): begun,
        }
        into = data.keys("changeovers", facility=facility, to=begun)
        ways += 4 * [ends | {Place("changeovers", key, "allowed"): "no" for key in into}]
    return rng.choice(ways)


def infeasible_plant(load, seed):
    """Every other one is linear, and every third has no given amounts at first."""
    rng, tables = random.Random(seed), real_plant(seed, linear=seed % 2 == 1)
    for row in (row for table in tables.values() for row in table if seed % 3 == 0):
        row.update(dict.fromkeys(row.keys() & GIVEN))
    plan = load(tables)
    for _ in range(12):
        if not is_feasible(tables_of(plan)):
            return plan
        with contextlib.suppress(millplan.DataError), plan.edit() as edit:
            for place, value in breaking_edits(plan.data, rng).items():
                edit.put(place, value)
        if any(each.severity == "error" for each in plan.check()):
            plan.undo()
    return None


@pytest.mark.parametrize("seed", SEEDS)
def test_random_plants(load, seed):
    if (plan := infeasible_plant(load, seed)) is None:
        pytest.skip("it still has a plan")
    result = plan.solve(time_limit=120)
    assert result.status == "infeasible"
    check(plan, result.explanation, seed)


def explained(load, tables):
    """The text, each conflict's fields, and each repair's fields and values."""
    plan = load(tables)
    found = plan.solve(time_limit=60).explanation
    check(plan, found)
    fields = [{each.place.field for each in one.limits} for one in found.conflicts]
    repairs = [{(at.field, to) for at, to in each.changes.items()} for each in found.repairs]
    return found.text, fields, repairs


def with_rule(tables, limits, weight=1, **own):
    rule = {"rule": "CO2"}
    return tables | {
        "rules": [rule | {"units": "kg"} | own],
        "rule_times": [rule | limits],
        "rule_activities": [rule | MAKE | {"level": weight}],
    }


def test_a_cumulative_rule_is_named_with_its_typed_limit(load):
    tables = shop(["Jan", "Feb"], market={"sell_min": 8})
    tables = with_rule(tables, {"time": "Feb", "max": 50}, 2, span="cumulative", initial=30)
    text, fields, repairs = explained(load, tables)
    assert "but the rule CO2 allows at most 50 kg in Feb (max)" in text
    assert "30 kg" in text.partition("The rule CO2: ")[2]  # where it starts from
    assert "Allow 12 kg more under the rule CO2 in Feb (max 50 to 62)" in text
    assert fields == [{"sell_min", "max"}] and {("max", 62)} in repairs


def test_a_maximum_below_zero_asks_for_something(load):
    text, _, repairs = explained(load, with_rule(shop(), {"max": -14}, -1))
    assert text.splitlines()[1].startswith("  The rule CO2 allows at most -14 kg in Jan (max), but")
    assert "That takes at least -10 kg." in text
    assert {("max", -10)} in repairs and {("sell_max", 14)} in repairs


def test_a_minimum_below_zero_forbids_something(load):
    text, _, repairs = explained(load, with_rule(shop(market={"sell_min": 8}), {"min": -5}, -1))
    assert "but the rule CO2 asks for at least -5 kg" in text and {("min", -8)} in repairs


def test_a_limit_that_can_be_missed_is_in_no_conflict(load):
    tables = shop(market={"sell_min": 10, "short_cost": 1}, min=15)
    _, fields, _ = explained(load, with_rule(tables, {"max": 1, "over_cost": 2}))
    assert fields == [{"min", "sell_max", "inv_max"}]


def test_a_receipt_with_nowhere_to_go(load):
    text, fields, repairs = explained(load, shop(market={"receipt": 14}))
    assert "14 of Item arrives in Jan (receipt), but" in text
    assert fields == [{"receipt", "sell_max", "inv_max"}] and {("receipt", 10)} in repairs


def test_an_opening_backlog_that_may_not_be_carried(load):
    tables = shop(["Jan", "Feb"], market={"late_cost": 1, "backlog_max": 4})
    tables["materials"][0]["initial_backlog"] = 30
    _, fields, repairs = explained(load, tables)
    assert fields == [{"initial_backlog", "backlog_max", "cap_max"}]
    assert {("initial_backlog", 24)} in repairs and {("backlog_max", 10)} in repairs


def test_a_shelf_life_that_is_too_short(load):
    tables = shop(["Jan", "Feb", "Mar"], market={"inv_max": None}, capacity={"cap_max": 0})
    tables["facility_times"].append({"facility": "Shop", "time": "Jan", "cap_max": 20})
    tables["material_times"].append({"material": "Item", "time": "Mar", "sell_min": 5})
    tables["materials"][0]["shelf_life"] = 1
    text, fields, repairs = explained(load, tables)
    assert "Item keeps for 1 period (shelf_life)" in text
    assert fields == [{"sell_min", "cap_max", "shelf_life"}] and {("shelf_life", 2)} in repairs


@pytest.mark.parametrize(("field", "eased"), [("order_batch", 7), ("min_order", 10)])
def test_an_order_that_is_too_large(load, field, eased):
    market = {"buy_price": 1, "buy_min": 2, "buy_max": 30, field: 14}
    _, (fields,), repairs = explained(load, shop(market=market))
    assert fields >= {field, "buy_min", "sell_max", "inv_max"} and {(field, eased)} in repairs


def with_project(tables, capacity, own=(), **times):
    project = {"project": "Reline"}
    return tables | {
        "projects": [project | dict(own)],
        "project_times": [project | {"cost": 9} | times],
        "project_facilities": [project | {"facility": "Shop", "capacity": capacity}],
    }


def test_an_overhaul_that_fits_in_no_period(load):
    tables = shop(["Jan", "Feb"], market={"sell_min": 8})
    text, fields, repairs = explained(
        load, with_project(tables, -15, {"min_starts": 1, "duration": 1})
    )
    assert "in whole numbers" in text and "the starts of Reline must come to at least 1" in text
    assert fields[0] >= {"min_starts", "sell_min", "cap_max"} and {("min_starts", 0)} in repairs


def test_too_few_starts_and_one_under_way(load):
    tables = with_project(shop(market={"sell_min": 27, "sell_max": 30}), 3)
    text, fields, repairs = explained(load, tables)
    assert fields == [{"sell_min", "cap_max", "max_starts"}] and {("max_starts", 3)} in repairs
    assert "Reline changes the capacity of Shop by 3" in text

    tables = with_project(shop(market={"sell_min": 8}), -15, underway=1)
    _, fields, repairs = explained(load, tables)
    assert fields == [{"sell_min", "cap_max", "underway"}] and {("underway", 0)} in repairs


def test_a_rule_on_running_at_all(load):
    tables = with_rule(shop(market={"sell_min": 2}), {"max": 0.5})
    tables["rule_activities"] = [{"rule": "CO2", "running": 1} | MAKE]
    _, fields, repairs = explained(load, tables)
    assert fields[0] >= {"sell_min", "max"} and {("max", 1)} in repairs


def test_a_rule_is_relaxed_although_an_overhaul_is_impossible_too(load):
    tables = with_rule(shop(["Jan", "Feb"], market={"sell_min": 8}), {"time": "Jan", "max": 3})
    tables = with_project(tables, -30, {"min_starts": 1, "duration": 1})
    tables["facility_times"].append({"facility": "Shop", "cap_max": 28, "time": "Jan"})
    _, fields, repairs = explained(load, tables)
    assert fields == [{"sell_min", "max"}, {"min_starts", "cap_max"}]
    assert {("max", 8), ("min_starts", 0)} in repairs
