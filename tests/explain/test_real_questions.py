"""Why, range and unbounded routes of plants with orders, stock, rules and projects."""

import os
import random
import re
from itertools import pairwise
from math import inf

import pytest
from pytest import approx

import millplan
from millplan import Place
from tests.explain.test_real_conflicts import with_project, with_rule
from tests.lp.test_extensions import MAKE, shop
from tests.support import plain
from tests.support.real_plants import real_plant
from tests.support.variations import cells, tables_of, with_values

FIRST = int(os.environ.get("FIRST", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("SEEDS", 2)))
TWO, OPEN = ["Jan", "Feb"], {"sell_max": 1000}
ITEM, RULE = Place("materials", ("Item",), "sold", "Jan"), Place("rules", ("CO2",), "value", "Jan")
STARTS = Place("projects", ("Reline",), "starts", "Jan")
NEW_RESULTS = {
    "materials": ("backlog", "short", "wasted", "received", "bought", "sold"),
    "facilities": ("used", "added"),
    "rules": ("value", "under", "over", "marginal_value"),
    "projects": ("starts", "active"),
}
NEW_NUMBERS = {
    "materials": ("initial_backlog", "initial_inventory", "shelf_life"),
    "material_times": ("receipt", "short_cost", "late_cost", "backlog_max", "waste_cost",
                       "sell_min", "order_cost", "order_lead_time"),
    "rules": ("initial",),
}  # fmt: skip
NEW_NUMBERS |= {
    name: tuple(table.by_name)
    for name, table in millplan.TABLES.items()
    if name.startswith(("rule_", "project"))
}


def test_a_rule_at_its_limit_and_what_it_holds_back(load):
    plan = load(with_rule(shop(), {"max": 12}, 2))
    for field in ("value", "marginal_value"):
        text = plan.why(RULE._replace(field=field))
        assert (
            "stands at 12 kg in Jan, which is its limit (max). Each kg more would earn 2.5" in text
        )
        assert "up to a max of 20" in text
    for place in (ITEM, Place("activities", tuple(MAKE.values()), "level", "Jan")):
        assert "holds it back: the rule CO2 allows at most 12 kg in Jan (max)" in plan.why(place)
    assert "has no over_cost" in plan.why(RULE._replace(field="over"))
    assert "has no min" in plan.why(RULE._replace(field="under"))


def test_a_cumulative_rule_holds_back_an_earlier_period(load):
    plan = load(with_rule(shop(TWO), {"time": "Feb", "max": 4}, span="cumulative"))
    plan.set("material_times", material="Item", time="Jan", sell_price=6)
    assert "the rule CO2 allows at most 4 kg in Feb (max)" in plan.why(ITEM)
    assert "and it has no max" in plan.why(RULE)


def test_a_rule_with_limits_below_zero(load):
    plan = load(with_rule(shop(), {"min": -6}, -1))
    assert "only because it must (min). Each kg less would save 5 " in plan.why(RULE)
    assert "down to a min of -10" in plan.why(RULE)
    plan.set("rule_times", rule="CO2", min=-16)
    assert "stands at -10 kg in Jan, 6 kg above its min" in plan.why(RULE)


def test_a_rule_that_is_missed_at_a_price(load):
    plan = load(with_rule(shop(), {"max": 4, "over_cost": 2}))
    assert "misses its max by 6 kg, at 2 per kg (over_cost). Each kg more would earn 2 " in (
        plan.why(RULE)
    )
    assert "Each kg less would lose 3 " in plan.why(RULE._replace(field="over"))
    plan.set("rule_times", rule="CO2", over_cost=7)
    assert "keeping its max costs no more than its over_cost. Each kg more would earn 5 " in (
        plan.why(RULE._replace(field="over"))
    )


def test_a_shortage_names_its_cause(load):
    plan = load(shop(market=OPEN | {"sell_min": 26, "short_cost": 3}))
    text = plan.why(ITEM._replace(field="short"))
    assert "6 short" in text and "makes it necessary: Shop has 20 in Jan (cap_max)" in text
    assert "misses its sell_min by 6" in plan.why(ITEM) and "because it must" not in plan.why(ITEM)


def test_backlog_waste_and_receipts(load):
    tables = shop(TWO, market={"late_cost": 1})
    tables["material_times"].append({"material": "Item", "time": "Jan", "sell_max": 24})
    plan, owed = load(tables), ITEM._replace(field="backlog")
    assert "4 of Item is owed in Jan. Each unit less would lose 4 " in plan.why(owed)
    assert "after the last period" in plan.why(owed._replace(time="Feb"))
    assert "only what has a shelf_life" in plan.why(ITEM._replace(field="wasted"))

    tables = shop(TWO, market={"inv_max": None, "waste_cost": 2})
    tables["material_times"].append({"material": "Item", "time": "Jan", "receipt": 13})
    tables["materials"][0]["shelf_life"] = 0
    plan = load(tables)
    text = plan.why(ITEM._replace(field="wasted"))
    assert all(each in text for each in ("3 of Item is thrown", "(receipt)", "(shelf_life)"))
    assert "unit of Item in Jan is -2 " in plan.why(ITEM._replace(field="received"))


def test_an_order_is_worth_what_it_is_when_it_arrives(load):
    tables = shop(TWO, market={"buy_price": 1, "buy_max": 3, "order_lead_time": 1}, max=0)
    tables["material_times"].append({"material": "Item", "time": "Feb", "sell_price": 8})
    plan, bought = load(tables), ITEM._replace(field="bought")
    assert (
        "arrives in Feb (order_lead_time). The most it is worth paying for one more unit is 8 "
        in (plan.why(bought))
    )
    assert "after the last period" in plan.why(bought._replace(time="Feb"))


def test_why_a_project_is_started_or_not(load):
    plan = load(with_project(shop(TWO, market=OPEN), 2, cost=26))
    assert "worse by 6 in Jan's money. It would pay at a cost below 20 then" in plan.why(STARTS)
    assert (
        "not started in any period. With at least 1 more, the best plan would be worse by 6."
        in (plan.why(STARTS._replace(time=None)))
    )
    plan.set("project_times", project="Reline", cost=19)
    assert "With none, the best plan would be worse by 1 " in plan.why(STARTS)
    assert "is started (1) in Jan instead" in plan.why(STARTS._replace(time="Feb"))
    for field in ("used", "added"):
        text = plan.why(Place("facilities", ("Shop",), field, "Jan"))
        assert "its limit (cap_max), counting 2 added by projects" in text
    plan.set("projects", project="Reline", max_starts=0)
    assert "may come to at most 0 (max_starts)" in plan.why(STARTS)
    plan.set("projects", project="Reline", max_starts=1, min_starts=1)
    assert "necessary: the starts of Reline must" in plan.why(STARTS._replace(time=None))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_new_result_of_a_random_plant_has_an_answer(load, seed):
    rng, plan = random.Random(seed), load(real_plant(seed, linear=seed % 3 > 0))
    result = plan.solve(explain=False)
    if result.status != "optimal":
        pytest.skip("it has no plan")
    for name, fields in NEW_RESULTS.items():
        rows = list(result.table(name)) if plan.data.keys(name) else []
        for field in fields if rows else ():
            row = rng.choice([each for each in rows if each.get(field)] or rows)
            key = tuple(row[each] for each in millplan.RESULT_TABLES[name].source.key_columns)
            text = plan.why(Place(name, key, field, row["time"]))
            print(text)
            assert row["time"] in text and text.endswith(".")
            assert not any(each in text for each in ("None", "nan ", " inf", "..", "{"))


def test_the_range_of_a_limit_below_zero(load):
    plan = load(with_rule(shop(market={"sell_min": 2}), {"min": -6}, -1))
    place = Place("rule_times", ("CO2",), "min", "Jan")
    found = plan.range(place)
    assert (found.slope_down, found.slope_up, found.low, found.high) == approx((-5, -5, -10, -2))
    assert (found.feasible_from, found.feasible_to, found.exact) == (None, -2, True)

    plan.set("rule_times", rule="CO2", min=-inf)
    found = plan.range(place)
    assert found.value is None and "Each one more changes nothing, up to -10." in found.text
    found = plan.range(place._replace(field="max"))
    assert "Each one less changes nothing, down to -10. Below -10 the plan is infeas" in found.text


def test_a_whole_number_says_so(load):
    found = load(with_project(shop(TWO, market=OPEN), 2)).range(
        Place("projects", ("Reline",), "max_starts")
    )
    assert found.curve == tuple((each, approx(200 + 11 * each)) for each in range(5))
    assert "It is a whole number" in found.text and "200 at 0, 211 at 1" in found.text


def test_a_fixed_cost_of_zero_is_not_traced_as_if_it_were_linear(load):
    plan = load(shop(market={"buy_price": 1, "buy_max": 100}, max=0))
    found = plan.range(Place("material_times", ("Item",), "order_cost", "Jan"))
    assert found.sampled and found.slope_up == approx(-1)


@pytest.mark.parametrize("seed", SEEDS)
def test_ranges_of_a_random_plant_equal_the_oracle(load, seed):
    rng, plan = random.Random(seed), load(real_plant(seed, linear=seed % 4 < 3))
    data, tables = plan.data, tables_of(plan)
    for name in [each for each in NEW_NUMBERS if data.keys(each)]:
        timed = [each for each in cells(data, *NEW_NUMBERS[name]) if each.table == name]
        places = timed or [
            Place(name, key, at) for key in data.keys(name) for at in NEW_NUMBERS[name]
        ]
        typed = [each for each in places if data.cell(each).origin != "default"]
        pool = [
            each
            for each in (typed if rng.random() < 0.7 else places)
            if data.cell(each).value is not None
        ]
        if not pool:
            continue
        try:
            found = plan.range(place := rng.choice(pool))
        except millplan.DataError as error:
            assert "Fill in" in str(error) or "Give it" in str(error), place
            continue
        print(found.text)
        points = list(found.curve)
        if found.exact:  # it is straight between them
            points += [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in pairwise(points)]
        for value, best in rng.sample(points, min(3, len(points))):
            expected = plain.solve(with_values(tables, {place: value})).objective
            assert best == (None if expected is None else approx(expected, rel=1e-6, abs=1e-4)), (
                place,
                value,
            )


def test_unbounded_routes(load):
    tables = shop(market={"buy_price": 1, "waste_cost": -2}, max=0)
    tables["materials"][0]["shelf_life"] = 1
    found = load(tables).solve().explanation
    assert "Throw away 1 of Item in Jan" in found.text and found.gain == approx(1)
    assert [each.place.field for each in found.missing] == ["buy_max"]

    tables = shop(TWO, market={"late_cost": 1}, max=0)
    tables["material_times"] += [
        {"material": "Item", "time": "Jan", "sell_max": "inf"},
        {"material": "Item", "time": "Feb", "buy_price": 1},
    ]
    tables["rules"], tables["rule_times"] = (
        [{"rule": "R"}],
        [{"rule": "R", "max": 0, "over_cost": 2}],
    )
    tables["rule_materials"] = [{"rule": "R", "material": "Item", "bought": 1}]
    found = load(tables).solve().explanation
    assert "Owe 1 of Item" in found.text and "Go 1 over the rule R in Feb" in found.text
    assert found.gain == approx(1) and "backlog_max of Item in Jan" in found.text


def test_a_project_that_can_start_without_end(load):
    tables = with_project(shop(market={"sell_max": None}), 2, {"max_starts": "inf"})
    found = load(tables).solve().explanation
    assert "Start 1 of Reline in Jan" in found.text and found.gain == approx(1)
    assert {each.place.field for each in found.missing} == {"max_starts", "max", "sell_max"}


@pytest.mark.parametrize("seed", range(FIRST + 4, FIRST + 4 + len(SEEDS)))
def test_what_less_of_a_penalised_quantity_loses_equals_the_oracle(load, seed):
    tables = real_plant(seed, linear=True)
    plan = load(tables)
    result = plan.solve(explain=False)
    if result.status != "optimal":
        pytest.skip("it has no plan")
    for table, field in (("materials", "short"), ("materials", "backlog"), ("rules", "under")):
        key_column = millplan.RESULT_TABLES[table].source.key_columns[0]
        rows = result.table(table) if plan.data.keys(table) else ()
        for row in [each for each in rows if (each.get(field) or 0) > 0.01][:2]:
            program = plain.formulate(tables, {})
            name = (field, plain.fold(row[key_column]), plain.fold(row["time"]))
            program.constraint(-inf, [(1, name)], row[field] - 0.001)
            less = program.maximise(program.objective)
            text = plan.why(Place(table, (row[key_column],), field, row["time"]))
            if "(backlog_max)." in text.partition(" makes it necessary")[0]:
                continue  # at its limit, the answer is about more
            if less is None:
                assert "makes it necessary" in text or "allow no less" in text
                continue
            said = re.search(r"would lose ([\d.,]+)", text)
            assert said or "just as well" in text
            loss = float(said[1].replace(",", "")) if said else 0.0
            assert loss == approx((result.objective - less.objective) / 0.001, rel=1e-3, abs=1e-3)
