"""Refining a plan that has orders, backlog, rules or projects. SEEDS=200 tries more plants."""

import os
from itertools import product
from math import inf

import pytest
from pytest import approx

import millplan
from millplan import Place
from tests.support import plain
from tests.support.folders import read_folder
from tests.support.real_plants import real_plant
from tests.support.variations import with_values

SEEDS = int(os.environ.get("SEEDS", 5))
TEA, RULE, LINE = {"material": "Tea"}, {"rule": "Cap"}, {"project": "Line"}


@pytest.fixture
def halves(shop, tmp_path):
    """Splits a period in two. Gives the notes, a reader of a cell in each half, and the profit."""

    def split(time, warnings=0):
        notes = millplan.refine(shop, time, tmp_path / "new.plan", into=2, force=True)
        with millplan.open(tmp_path / "new.plan") as new:
            data = new.data
            assert len(new.check()) == warnings, new.check()
            new.export(tmp_path / "csv", force=True)

        def cells(table, key, field):
            times = data.times if millplan.TABLES[table].timed else [None]
            return [
                data.cell(Place(table, tuple(key.split("/")), field, each)).value for each in times
            ]

        return " ".join(notes), cells, plain.solve(read_folder(tmp_path / "csv")).objective

    return split


def add_rule(plan, span, initial=None, **weights):
    plan.set("rules", **RULE, span=span, initial=initial)
    plan.set("rule_materials", **RULE, **TEA, **weights)


def test_orders_on_their_way(shop, halves):
    shop.set("material_times", **TEA, order_lead_time=1, order_cost=20, buy_max=500)
    shop.set("material_times", **TEA, time="B", receipt=20)
    shop.set("materials", **TEA, initial_cost=1)
    shop.set("price_tiers", **TEA, side="buy", above=90, price=7)
    notes, cells, profit = halves("B")
    assert cells("material_times", "Tea", "receipt") == [50, 50]
    assert cells("materials", "Tea", "initial_cost") == approx([(20 * 1 + 80 * 6) / 100])
    assert cells("material_times", "Tea", "buy_min") == [100, 0]
    assert cells("material_times", "Tea", "order_lead_time") == [2, 2]
    assert profit == approx(1000 - 90 * 6 - 10 * 7 - 20)
    assert "The order of Tea arrives after B" in notes


def test_backlog(shop, halves):
    shop.set("material_times", **TEA, time="A", buy_max=40, late_cost=1)
    notes, cells, profit = halves("A")
    assert cells("material_times", "Tea", "receipt") == [0, 60]
    assert "60 of Tea is still owed" in notes
    assert profit == approx(1000 - 40 * 6 - 30 * 0.5)
    shop.set("material_times", **TEA, time="B", buy_max=160, sell_min=100)
    notes, cells, profit = halves("B")
    assert cells("materials", "Tea", "initial_backlog") == [60]
    assert cells("material_times", "Tea", "backlog_max") == [30, 0]
    assert (notes, profit) == ("", approx(1000 - 160 * 6))


@pytest.mark.parametrize(("life", "is_noted"), [(1, False), (2, True)])
def test_shelf_life(shop, halves, life, is_noted):
    shop.set("materials", **TEA, shelf_life=life)
    shop.set("material_times", **TEA, time="A", buy_price=5, inv_max=100)
    shop.set("material_times", **TEA, time="B", inv_max=50, inv_cost=0.2)
    notes, cells, profit = halves("B")
    assert cells("materials", "Tea", "shelf_life") == [2 * life]
    assert ("age of the opening stock of Tea" in notes, profit) == (is_noted, approx(1000 - 5))


def test_a_truckload_that_no_longer_fits(shop, halves):
    shop.set("material_times", **TEA, order_batch=100, buy_max=150)
    assert "The order_batch of Tea cannot be divided" in halves("A", warnings=1)[0]


def test_a_rule_on_flows_is_shared_out(shop, halves):
    add_rule(shop, "period", sold=2)
    shop.set("rule_times", **RULE, min=-8, max=120, over_cost=3)
    notes, cells, profit = halves("B")
    assert [cells("rule_times", "Cap", each) for each in ("min", "max")] == [[-4, -4], [60, 60]]
    assert (notes, profit) == ("", approx(60 * 4))


def test_stock_covers_as_many_days_of_sales(shop, halves):
    shop.set("material_times", **TEA, inv_max=inf, inv_cost=0.2)
    add_rule(shop, "period", inventory=1, sold=-0.25)
    shop.set("rule_times", **RULE, min=5, under_cost=40)
    _, cells, profit = halves("B")
    assert cells("rule_materials", "Cap/Tea", "sold") == [-0.5, -0.5]
    assert [cells("rule_times", "Cap", each) for each in ("min", "under_cost")] == [
        [5, 5],
        [20, 20],
    ]
    assert profit == approx(400 - 30 * 0.2)


@pytest.mark.parametrize("soft", [False, True])
def test_a_running_total_leaves_what_later_periods_need(shop, halves, soft):
    add_rule(shop, "cumulative", initial=10, sold=1)
    shop.set("rule_times", **RULE, time="C", max=240)
    shop.set("material_times", **TEA, time="B", sell_price=9)
    if soft:
        shop.set("rule_times", **RULE, time="B", max=130, over_cost=1)
    _, cells, profit = halves("B")
    assert cells("rules", "Cap", "initial") == [110]
    assert cells("rule_times", "Cap, for later periods" if soft else "Cap", "max") == [inf, 140]
    assert profit == approx(30 * 3 - 10 * soft)


def test_a_change_comes_at_the_start(shop, halves):
    add_rule(shop, "change", initial=20, sold=1)
    shop.set("rule_times", **RULE, max=30)
    notes, cells, profit = halves("B")
    assert cells("rules", "Cap", "initial") == [50]
    assert cells("rule_times", "Cap", "max") == [30, 0]
    assert "Cap limits a change" in notes
    assert profit == approx(80 * 4)


def test_a_rule_with_nothing_to_count_is_left_out(shop, halves):
    shop.set("rules", **RULE)
    shop.set("rule_materials", **RULE, **TEA, time="C", sold=1)
    assert "Cap counts nothing in A" in halves("A")[0]


def test_projects_keep_their_timing(bakery, tmp_path):
    bakery.set("projects", **LINE, lead_time=1, duration=1)
    bakery.set("project_times", **LINE, time="Thu", cost=30)
    bakery.set("project_times", **LINE, running_cost=8)
    bakery.set("project_facilities", **LINE, facility="Oven", capacity=2)
    periods = bakery.solve().summary["periods"]
    for period, starts, active in zip(periods, ([1, 0], [0, 0], [0, 0]), (0, 1, 0), strict=True):
        notes = millplan.refine(bakery, period["time"], tmp_path / "new.plan", into=2, force=True)
        with millplan.open(tmp_path / "new.plan") as new:
            result = new.solve()
        rows = [(row["starts"], row["active"]) for row in result.table("projects")]
        assert (rows, len(notes)) == ([(each, active) for each in starts], starts[0])
        assert result.summary["nominal"]["projects"] == period["nominal"]["projects"]
        assert sum(row["used"] for row in result.table("facilities")) == approx(8 + 2 * active)


def divisible(tables):
    """Without the lead times that refine refuses, and planned for undiscounted profit."""
    for row in tables["activities"]:
        row.pop("lead_time", None)
    settings = [row for row in tables.get("settings", []) if row["key"] == "soft_capacities"]
    return tables | {"settings": [*settings, {"key": "objective", "value": "profit"}]}


def unseen_penalties(plan, result, time, notes):
    """What the period pays, and the notes say that the new plan does not."""

    def paid(results, table, key, column, price):
        amount = result.value(Place(results, key, column, time))
        return amount * plan.data.cell(Place(table, key, price, time)).value if amount else 0

    late = (
        paid("materials", "material_times", key, "backlog", "late_cost")
        for key in plan.data.keys("materials")
    )
    left_out = [key for key in plan.data.keys("rules") if f"{key[0]} counts nothing" in notes]
    missed = (
        paid("rules", "rule_times", key, side, f"{side}_cost")
        for key in left_out
        for side in ("under", "over")
    )
    return sum(late) + sum(missed)


@pytest.mark.parametrize("linear", [True, False])
def test_one_part_earns_what_the_period_did(load, tmp_path, linear):
    """The period's own plan always fits. Only what the new plan cannot see lets it earn more."""
    checked = 0
    for seed in range(SEEDS):
        plan = load(divisible(real_plant(seed, linear)))
        result = plan.solve(explain=False)
        for period in result.summary["periods"] if result.status == "optimal" else ():
            time, path = period["time"], tmp_path / f"{seed}-{period['time']}.plan"
            notes = " ".join(millplan.refine(plan, time, path, into=1))
            with millplan.open(path) as new:
                assert not [each for each in new.check() if each.severity == "error"]
                new.export(path.with_suffix(""))
            answer = plain.solve(read_folder(path.with_suffix("")))
            earned = period["nominal"]["profit"] + unseen_penalties(plan, result, time, notes)
            assert answer.status != "infeasible", (seed, time)
            assert answer.status == "unbounded" or answer.objective >= earned - 1e-3, (seed, time)
            if time == result.times[-1] and "age of" not in notes:
                assert answer.objective == approx(earned, abs=1e-3), (seed, time)
                checked += 1
    assert checked > SEEDS / 3


def stock_limits(tables):
    rows = product(tables["materials"], tables["times"])
    return [Place("material_times", (j["material"],), "inv_max", t["time"]) for j, t in rows]


def test_a_steady_period_can_be_split_evenly(load, tmp_path):
    """With no stock or backlog, each third of a linear plan can do a third of what it did."""
    checked = 0
    for seed in range(SEEDS):
        tables = divisible(real_plant(seed, linear=True))
        for row in (*tables["materials"], *tables["material_times"]):
            for field in ("initial_inventory", "initial_backlog", "inv_min", "late_cost"):
                row.pop(field, None)
        tables = with_values(tables, dict.fromkeys(stock_limits(tables), 0))
        plan = load(tables)
        result = plan.solve(explain=False)
        if result.status != "optimal":
            continue
        period, path = result.summary["periods"][-1], tmp_path / f"{seed}.plan"
        notes = " ".join(millplan.refine(plan, period["time"], path, into=3))
        with millplan.open(path) as new:
            new.export(path.with_suffix(""))
        earned = period["nominal"]["profit"] + unseen_penalties(plan, result, period["time"], notes)
        found = plain.solve(read_folder(path.with_suffix(""))).objective
        assert found >= earned - 1e-3, seed
        if "limits a change" not in notes:
            assert found == approx(earned, abs=1e-3), seed
            checked += 1
    assert checked > SEEDS / 5
