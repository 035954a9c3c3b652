"""Tiers, runs, lead times, blends and objectives, against the oracle and against brute force."""

import itertools
import os
import random
from collections import Counter

import pytest

from millplan import Place
from millplan.lp.generate import generate
from tests.support import plain
from tests.support.audit import audit, tiered
from tests.support.comparing import agree
from tests.support.extended_plants import extended_plant
from tests.support.folders import read_folder
from tests.support.plans import REFERENCE
from tests.support.variations import cells, tables_of, with_values

SEEDS = int(os.environ.get("SEEDS", 25))
# CBC's bound propagation calls the first two infeasible, and its preprocessing the third. The
# others lose their plan if an earlier priority is held with a slack near CBC's tolerance.
TROUBLESOME = [6, 113, 191, 115, 170, 457]
NOISY = [1055]  # the solver leaves a trace of a run whose switch is off
INFEASIBLE = [28, 31]
STEP = 0.001
MAKE = {"facility": "Shop", "activity": "Make"}


def shop(times=("Jan",), objective="profit", capacity=None, market=None, **activity):
    """One activity that makes Item from nothing, for a market of 10 a period at 5."""
    return {
        "settings": [{"key": "objective", "value": objective}],
        "times": [{"time": time} for time in times],
        "materials": [{"material": "Item"}],
        "material_times": [
            {"material": "Item", "sell_price": 5, "sell_max": 10, "inv_max": 0} | (market or {})
        ],
        "facilities": [{"facility": "Shop"}],
        "facility_times": [{"facility": "Shop", "cap_max": 20} | (capacity or {})],
        "activities": [MAKE | activity],
        "activity_outputs": [MAKE | {"material": "Item"}],
    }


def test_every_priority_and_the_statement(load):
    statuses, measures = set(), set()
    for seed in sorted({*range(SEEDS), *TROUBLESOME, *NOISY, *INFEASIBLE}):
        tables = extended_plant(seed)
        result, answer = load(tables).solve(explain=False), plain.solve(tables)
        agree(result, answer, seed)
        statuses.add(result.status)
        measures.update(answer.measures)
        if result.objective is not None:
            audit(tables, result)
    assert len(statuses) == 3 and len(measures) == 5


def test_updates_equal_the_oracle(load):
    fields = ("batch", "min_run", "setup_cost", "lead_time", "price", "cost", "max_share")
    for seed in range(30, 30 + SEEDS // 6):
        rng, plan = random.Random(seed), load(extended_plant(seed))
        plan.solve(explain=False)
        for field in rng.sample(fields, 4):
            places = [each for each in cells(plan.data, field) if plan.data.cell(each).value]
            if not places:
                continue
            place = rng.choice(places)
            value = plan.data.cell(place).value
            with plan.edit(unfinished=True) as edit:
                edit.put(place, value - 1 if field == "lead_time" else value * 0.6)
            if (result := plan.solve(explain=False)).status == "invalid":
                plan.undo()
            else:
                agree(result, plain.solve(tables_of(plan)), (seed, place))


def test_brute_force(load):
    """Demand is fixed and nothing else can be chosen, so the batches decide the whole plan."""
    times, feasible = ["Jan", "Feb", "Mar"], 0
    for seed in range(SEEDS // 2):
        rng = random.Random(seed)
        batch, least, lead = rng.choice([2, 3]), rng.choice([0, 4]), rng.choice([0, 0, 1])
        setup, hours, keep = rng.randint(-5, 30), rng.randint(0, 3), rng.randint(0, 3)
        demand = [rng.randint(0, 7) * (t >= lead) for t in range(3)]
        prices, costs = ([(above, rng.randint(1, 9)) for above in (3, 7)] for _ in range(2))
        tables = shop(
            times, "cost", {"cap_max": 11}, {"inv_max": 9, "inv_cost": keep}, batch=batch,
            min_run=least, lead_time=lead, setup_cost=setup, setup_capacity=hours, cost=4,
        )  # fmt: skip
        tables["materials"].append({"material": "Ore"})
        tables["activity_inputs"] = [MAKE | {"material": "Ore"}]
        tables["material_times"] += [
            {"material": "Ore", "buy_price": 5, "buy_max": 50, "inv_max": 0},
            *(
                {"material": "Item", "time": time, "sell_min": each, "sell_max": each}
                for time, each in zip(times, demand, strict=True)
            ),
        ]
        tables["cost_tiers"] = [MAKE | {"above": a, "cost": c} for a, c in costs]
        tables["price_tiers"] = [
            {"material": "Ore", "side": "buy", "above": a, "price": p} for a, p in prices
        ]
        totals, sizes = [], [n for n in range(batch, 12 - hours, batch) if n >= least]
        for levels in itertools.product([0, *sizes], repeat=3):
            arrived = [0] * lead + list(levels)
            stocks = list(itertools.accumulate(arrived[t] - demand[t] for t in range(3)))
            if all(0 <= each <= 9 for each in stocks):
                runs = (tiered(n, 5, prices) + tiered(n, 4, costs) + setup for n in levels if n)
                totals.append(sum(runs) + keep * sum(stocks))
        result = load(tables).solve(explain=False)
        assert result.objective == pytest.approx(min(totals, default=None)), seed
        feasible += bool(totals)
    assert feasible > SEEDS // 4


def test_marginal_values_hold_with_the_choices_fixed(load):
    """The oracle's LP, with its whole numbers at the product's plan, bounds each slope."""
    exact = 0
    for seed in range(SEEDS // 2):
        tables = extended_plant(seed, objectives=False)
        tables.pop("price_tiers", None), tables.pop("cost_tiers", None)
        result = load(tables).solve(explain=False)
        rows = [row for row in result.table("materials") if row["marginal_value"]]
        for row, step in itertools.product(rows[:2], (STEP, -STEP)):
            program = plain.formulate(tables, {(row["material"], row["time"]): step})
            for name in program.whole:
                kind, i, k, t = name
                level = result.value(Place("activities", (i, k), "level", t))
                batch = plain.number(plain.records(tables, "activities", t)[i, k], "batch", 0)
                program.bounds[name] = (
                    int(level > 0) if kind == "runs" else round(level / batch),
                ) * 2
            if after := program.maximise(program.objective):
                excess = after.objective - result.objective - row["marginal_value"] * step
                assert excess <= 1e-6, (seed, row)
                exact += excess > -1e-6
    assert exact > SEEDS // 2


def test_what_a_specification_costs(load):
    tables = read_folder(REFERENCE / "alloy")
    result, binding = load(tables).solve(), Counter()
    for row in result.table("blend_specs"):
        worth = row["marginal_value"]
        field = "max" if worth > 0 else "min"
        place = Place("compositions", ("Alloy", row["constituent"]), field, "Now")
        limit = plain.records(tables, "compositions", "now")["alloy", row["constituent"].lower()]
        if worth:
            assert row["high" if worth > 0 else "low"] == pytest.approx(float(limit[field]))
            after = plain.solve(with_values(tables, {place: float(limit[field]) + STEP}))
            assert result.objective - after.objective == pytest.approx(worth * STEP, rel=1e-4)
            binding[field] += 1
    assert binding["min"] and binding["max"]


@pytest.mark.parametrize(
    ("side", "price", "whole"), [("buy", 3, 0), ("buy", 1, 1), ("sell", 4, 0), ("sell", 6, 1)]
)
def test_only_a_better_tier_takes_a_whole_number(load, side, price, whole):
    tables = shop(market={"buy_price": 2, "buy_max": 9})
    tables["price_tiers"] = [{"material": "Item", "side": side, "above": 4, "price": price}]
    plan = load(tables)
    assert len(generate(plan._session.current()).integers) == whole
    assert (plan.solve().gap is None) == (not whole)


@pytest.mark.parametrize("limits", [{"capacity": {"cap_max": 6}}, {"max": 6}])
def test_a_limit_on_fixed_batches_is_worth_nothing(load, limits):
    result = load(shop(batch=3, **limits)).solve()
    assert (result.objective, result.bottlenecks()) == (pytest.approx(30), [])


def test_a_switch_that_is_off_leaves_the_margin_to_its_quantity(load):
    tables = shop(cost=8, min_run=2, market={"buy_price": 7, "buy_max": 9})
    tables["materials"][0]["initial_inventory"] = 1
    tables["price_tiers"] = [{"material": "Item", "side": "buy", "above": 4, "price": 6}]
    result = load(tables).solve()
    assert result.table("materials")[0]["buy_reduced_cost"] == pytest.approx(5 - 7)
    assert result.table("activities")[0]["reduced_cost"] == pytest.approx(5 - 8)


@pytest.mark.parametrize(
    ("tables", "objective"),
    [
        (shop(setup_cost=-100, market={"sell_max": 0}), 0),
        (shop(objective="utilization", setup_capacity=5, market={"sell_max": 0}), 0),
        (shop(capacity={"cap_min": 4}, setup_capacity=5, market={"sell_max": 0}), None),
    ],
)
def test_there_is_no_setup_without_a_run(load, tables, objective):
    assert load(tables).solve(explain=False).objective == objective


@pytest.mark.parametrize("most", [1e6, 999_999_999, 1e12])
def test_a_huge_maximum_lets_nothing_through_a_setup(load, most):
    tables = read_folder(REFERENCE / "lot-sizing")
    tables["activities"][0]["max"] = most
    plan = load(tables)
    result = plan.solve()
    assert (result.status, result.objective) == ("optimal", pytest.approx(864))
    assert plan.lp().solved


def test_a_huge_maximum_is_used_where_that_is_best(load):

    tables = shop(max=0, market={"buy_price": 1, "buy_max": 5e6, "inv_max": None, "sell_min": 10})
    tables["price_tiers"] = [{"material": "Item", "side": "buy", "above": 20, "price": -0.001}]
    result = load(tables).solve()
    assert (result.status, result.objective) == ("optimal", pytest.approx(30 + (5e6 - 20) / 1000))


def test_huge_maxima_in_random_plants(load):
    compared = 0
    for seed in (19, 20, 75, 97, 111):
        answer = plain.solve(extended_plant(seed, most=3000))
        if max(answer.values.values()) < 1500:
            agree(load(extended_plant(seed, most=1.1e12)).solve(explain=False), answer, seed)
            compared += 1
    assert compared >= 3


@pytest.mark.parametrize(("cap_max", "extra"), [(100, 0), (77, 3)])
def test_free_extra_capacity_is_reported_only_as_far_as_it_is_used(load, cap_max, extra):
    capacity = {"cap_max": cap_max, "vendor_cost": 0, "vendor_max": 20}
    tables = shop(capacity=capacity, market={"sell_max": 80, "inv_max": None}, setup_cost=5, cost=1)
    tables["settings"].append({"key": "soft_capacities", "value": "yes"})
    (row,) = load(tables).solve(regenerate=True).table("facilities")
    assert (row["used"], row["vendored"]) == pytest.approx((80, extra))
