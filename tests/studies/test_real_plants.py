"""Sweep, tornado, compare and appraise on orders, rules and projects."""

import json
import os
import random

import pytest
from pytest import approx

import millplan
from millplan import Place
from tests.support import plain
from tests.support.real_plants import real_plant
from tests.support.variations import with_values

SEEDS = int(os.environ.get("SEEDS", 4))
TEA, RULE, DECK = {"material": "Tea"}, {"rule": "Cap"}, {"project": "Deck"}
NEW_FIELDS = {
    "receipt", "order_lead_time", "order_cost", "order_batch", "min_order", "short_cost",
    "late_cost", "backlog_max", "waste_cost", "initial_backlog", "shelf_life",
}  # fmt: skip


@pytest.fixture
def capped(shop):
    """The shop sells at most 250 in all."""
    shop.set("rules", **RULE, span="cumulative")
    shop.set("rule_materials", **RULE, **TEA, sold=1)
    shop.set("rule_times", **RULE, time="C", max=250)
    return shop


@pytest.fixture
def with_deck(bakery):
    """In the case Deck, a project adds two hours, worth 80 a day and 78 on Saturday."""
    bakery.cases.new("Deck")
    bakery.case = "Deck"
    bakery.set("projects", **DECK, lead_time=1)
    bakery.set("project_times", **DECK, cost=100)
    bakery.set("project_facilities", **DECK, facility="Oven", capacity=2)
    return bakery


def test_a_sweep_watches_a_running_total_at_its_end(capped):
    limit, value = Place("rule_times", ("Cap",), "max", "C"), Place("rules", ("Cap",), "value")
    points = millplan.sweep(capped, [limit], [-1, 200, 400], watch=[value], jobs=1).points
    assert [each[1:4] for each in points] == [
        ("infeasible", None, (None,)),
        ("optimal", approx(800), approx((200,))),
        ("optimal", approx(1200), approx((300,))),
    ]


def test_a_sweep_of_a_project(with_deck):
    starts, least = (Place("projects", ("Deck",), each) for each in ("starts", "min_starts"))
    cost = millplan.select(with_deck.data, "project_times", "cost")
    found = millplan.sweep(with_deck, cost, [0.5, 0.6], relative=True, watch=[starts], jobs=1)
    assert [each.watched for each in found.points] == [(1,), (0,)]
    points = millplan.sweep(with_deck, [least], [0.5, 1, 2], jobs=1).points
    assert [each.status for each in points] == ["invalid", "optimal", "infeasible"]


def new_numbers(data):
    for table in millplan.TABLES.values():
        is_new = table.name.startswith(("rule", "project"))
        for row in data.rows(table.name) if table.keys else ():
            key = tuple(row[column] for column in table.key_columns)
            for name in (each for each in table.by_name if is_new or each in NEW_FIELDS):
                if isinstance(row[name], float) and 0 < abs(row[name]) < 1e20:
                    yield Place(table.name, key, name, row.get("time")), row[name]


def test_sweeps_of_random_plants_agree_with_the_plain_formulation(load):
    """Of each plant, the first number whose doubling matters."""
    moved = 0
    for seed in range(SEEDS):
        plan = load(tables := real_plant(seed, linear=seed % 2 == 0))
        numbers, before = list(new_numbers(plan.data)), plain.solve(tables).objective
        for place, value in random.Random(seed).sample(numbers, len(numbers)) if before else ():
            after = plain.solve(with_values(tables, {place: 2 * value})).objective
            if after is None or after == approx(before):
                continue
            (point,) = millplan.sweep(plan, [place], [2 * value], jobs=1).points
            assert point.objective == approx(after, rel=1e-5, abs=1e-4), (seed, place)
            moved += 1
            break
    assert moved


def swings(plan):
    found = millplan.tornado(plan, most=30, jobs=1)
    return {
        each.label: (each.low - found.objective, each.high - found.objective)
        for each in found.swings
        if None not in (each.low, each.high)
    }


def test_a_tornado_moves_limits_and_penalties(capped):
    capped.set("material_times", **TEA, sell_min=100, short_cost=1, order_cost=10, buy_max=100)
    found = swings(capped)
    assert found["max of Cap"] == approx((-125, 125))
    assert found["short_cost of Tea"] == approx((5, -5))
    assert found["order_cost of Tea"] == approx((3, -3))
    capped.set("rule_materials", **RULE, **TEA, sold=-1)
    capped.set("rule_times", **RULE, time="C", min=-250, max=None)
    assert swings(capped)["min of Cap"] == approx((-125, 125))


def test_a_tornado_moves_projects(with_deck):
    found = swings(with_deck)
    assert found["cost of Deck"] == approx((10, -10))
    assert found["capacity of Oven in Deck"] == approx((-15.8, 15.8))


def test_compare_shows_a_project_that_one_case_has(with_deck):
    found = millplan.compare(with_deck, ["base", "Deck"], jobs=1)
    assert (Place("projects", ("Deck",), "starts", "Thu"), "", (0, 1)) in found.plan_changes
    assert "Added project Deck" in [str(each) for _, each in found.data_changes]
    summaries = [each["summary"] for each in found.to_json()["cases"]]
    assert [each["nominal"]["projects"] for each in summaries] == [0, 100]
    assert [each["periods"][0]["discounted"]["projects"] for each in summaries] == [0, 100]
    assert "penalties" not in summaries[0]["nominal"]


def test_compare_shows_rules_and_shortages(capped):
    capped.set("rule_times", **RULE, min=-5)
    capped.set("material_times", **TEA, sell_min=100, short_cost=1)
    capped.cases.new("Permits")
    capped.case = "Permits"
    capped.set("rule_times", **RULE, min="-inf", over_cost=2)
    found = millplan.compare(capped, ["base", "Permits"], jobs=1)
    totals = {each.place.field: each.totals for each in found.plan_changes}
    assert [totals[each] for each in ("value", "over", "short")] == [(250, 300), (0, 50), (50, 0)]
    changes = json.loads(json.dumps(found.to_json(), allow_nan=False))["data_changes"]
    assert [(each["before"], each["after"]) for each in changes] == [(-5, None), (None, 2)]


def test_appraise_counts_a_project_in_the_gain(with_deck):
    found = millplan.appraise(with_deck, "Deck", jobs=1)
    assert found.npv == approx(-100 + 80 + 78)
    assert (found.periods[0]["gain"], found.payback) == (approx(-100), "Sat")
    assert not any("outlay" in each for each in found.notes)
    twice = millplan.appraise(with_deck, "Deck", outlays=[(100, None)], jobs=1)
    assert any("Do not repeat that as an outlay" in each for each in twice.notes)
