"""Orders and stock, rules and projects, against published optima and the plain formulation."""

import json
import os
import random
from collections import Counter
from functools import cache
from itertools import product
from math import inf

import pytest
from pytest import approx

from millplan import Place
from tests.support import plain
from tests.support.audit import audit
from tests.support.comparing import agree, check_in_other_units, check_plan
from tests.support.extended_plants import extended_plant
from tests.support.folders import read_folder
from tests.support.plain_rules import WEIGHTS
from tests.support.plain_tables import fold
from tests.support.plans import REFERENCE
from tests.support.real_plants import real_plant
from tests.support.restating import with_least_runs
from tests.support.variations import with_values

SEEDS = int(os.environ.get("SEEDS", 12))
STEP = 0.001
PUBLISHED = ["red-tomato", "factory-maintenance", "perishable-cases", "mining", "manpower-planning"]


@cache
def linear_plant(seed):
    """Its tables and the oracle's answer. They are shared, so a test must not change them."""
    tables = real_plant(seed, linear=True)
    return tables, plain.solve(tables)


def solvable_linear_plants():
    plants = ((seed, *linear_plant(seed)) for seed in range(SEEDS))
    return [(seed, tables) for seed, tables, answer in plants if answer.status == "optimal"]


def check(result, tables, answer, seed):
    agree(result, answer, seed)
    if result.status == "optimal":
        audit(tables, result)
        check_plan(tables, result, seed)


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_problem(load, name):
    expected = json.loads((REFERENCE / name / "expected.json").read_text(encoding="utf-8"))
    tables = read_folder(REFERENCE / name)
    answer = plain.solve(tables)
    assert answer.objective == approx(expected["objective"], rel=1e-9)
    check(load(tables).solve(), tables, answer, name)


@pytest.mark.parametrize(("shelf_life", "profit"), [(0, 7_250), (2, 9_105)])
def test_other_shelf_lives(load, shelf_life, profit):
    tables = read_folder(REFERENCE / "perishable-cases")
    tables["materials"][0]["shelf_life"] = shelf_life
    answer = plain.solve(tables)
    assert answer.objective == approx(profit)
    check(load(tables).solve(), tables, answer, shelf_life)


def test_random_plants(load):
    statuses = set()
    for seed in range(SEEDS):
        tables = real_plant(seed)
        for plant, answer in ((tables, plain.solve(tables)), linear_plant(seed)):
            check(load(plant).solve(explain=False), plant, answer, seed)
            statuses.add(answer.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_an_idle_activity_does_not_count_as_running(load):
    """Under a limit with room to spare, nothing makes the solver turn an idle switch off."""
    for seed in range(SEEDS // 2):
        tables = extended_plant(seed, objectives=False)
        for row in tables["activities"]:
            row["max"] = min(80, plain.maximum(plain.filled(row), "max"))
        keys = {(fold(row["facility"]), fold(row["activity"])) for row in tables["activities"]}
        tables["rules"] = [{"rule": "Crews"}]
        tables["rule_times"] = [{"rule": "Crews", "max": max(1, len(keys) - 1)}]
        tables["rule_activities"] = [
            {"rule": "Crews", "facility": i, "activity": k, "running": 1} for i, k in sorted(keys)
        ]
        check(load(tables).solve(explain=False), tables, plain.solve(tables), seed)


def with_limits_moved(tables, row, step):
    rule, t = fold(row["rule"]), fold(row["time"])
    now = plain.records(tables, "rule_times", t).get((rule,), {})
    limits = {"min": plain.number(now, "min", -inf), "max": plain.maximum(now, "max")}
    places = {Place("rule_times", (rule,), side, t): at + step for side, at in limits.items()}
    return with_values(tables, places)


def with_more_received(tables, row, step):
    material, t = fold(row["material"]), fold(row["time"])
    now = plain.records(tables, "material_times", t).get((material,), {})
    place = Place("material_times", (material,), "receipt", t)
    return with_values(tables, {place: plain.number(now, "receipt", 0) + step})


@pytest.mark.parametrize(
    ("table", "moved"), [("rules", with_limits_moved), ("materials", with_more_received)]
)
def test_marginal_values_agree_with_solving_again(load, table, moved):
    """The optimum is concave, so at a kink a marginal value lies between the two slopes."""
    exact = 0
    for seed, tables in solvable_linear_plants():
        result = load(tables).solve(explain=False)
        rows = [row for row in result.table(table) if row.get("value", 0) is not None]
        for row, step in product(
            random.Random(seed).sample(rows, min(len(rows), 6)), (STEP, -STEP)
        ):
            program = plain.formulate(moved(tables, row, step), {})
            if after := program.maximise(program.objective):
                slope = (after.objective - result.objective) / STEP
                promised = row["marginal_value"] * step / STEP
                assert slope <= promised + 1e-4, (seed, row, step)
                exact += abs(promised) > 1e-2 and slope > promised - 1e-4
    assert exact > SEEDS / 2


def typed_numbers(tables, table, fields):
    """`(Place, value)` of each finite number that is typed in these fields."""
    for row, field in product(map(plain.filled, tables.get(table, [])), fields):
        if abs(value := plain.number(row, field, inf)) < inf:
            key = tuple(row[column] for column in plain.KEYS[table])
            yield Place(table, key, field, row.get("time")), value


def test_editing_a_rule_is_a_warm_update(load):
    changed = Counter()
    for seed, tables in solvable_linear_plants():
        rng, plan = random.Random(seed), load(tables)
        before = plan.solve(explain=False)
        for kind, fields in (("limit", {"rule_times": ("min", "max")}), ("weight", WEIGHTS)):
            cells = [
                each for table in fields for each in typed_numbers(tables, table, fields[table])
            ]
            if not cells or before.status != "optimal":
                continue
            place, value = rng.choice(cells)
            eased = {"min": value - 3, "max": value + 3}
            value = eased.get(place.field, value * rng.choice([0.5, 1.2, -1]))
            with plan.edit() as edit:
                edit.put(place, value)
            tables, result = with_values(tables, {place: value}), plan.solve(explain=False)
            assert result.start in ("patched", "warm"), (seed, place)
            answer = plain.solve(tables)
            check(result, tables, answer, (seed, place))
            agree(plan.solve(regenerate=True, explain=False), answer, (seed, place))
            changed[kind] += result.objective != approx(before.objective)
            before = result
    assert changed["limit"] and changed["weight"]


@pytest.mark.parametrize("linear", [True, False])
def test_the_same_plan_in_any_units(load, linear):
    plants = (with_least_runs(real_plant(seed, linear)) for seed in range(SEEDS // 2))
    statuses = {check_in_other_units(load, tables, seed) for seed, tables in enumerate(plants)}
    assert "optimal" in statuses
