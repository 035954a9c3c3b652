import json
import math
import os
import random
import threading

import pytest

import millplan
from millplan import Place
from millplan.explain.infeasibility import analysis
from millplan_tui.cli.main import run
from tests.support import plain
from tests.support.folders import read_folder
from tests.support.plans import REFERENCE, all_rows
from tests.support.random_plants import feasible_plant
from tests.support.variations import cells, tables_of, with_values

SEEDS = range(int(os.environ.get("SEEDS", 40)))
MINIMUMS = ("buy_min", "sell_min", "inv_min", "cap_min", "min")
MAXIMUMS = ("buy_max", "sell_max", "inv_max", "cap_max", "vendor_max", "max")


def feasible_with_only(plan, kept):
    """By the oracle, with every other limit gone, and other opening stock free to be dumped."""
    data = plan.data
    gone = dict.fromkeys(cells(data, *MINIMUMS), 0) | dict.fromkeys(cells(data, *MAXIMUMS), "inf")
    tables = with_values(
        tables_of(plan), {place: value for place, value in gone.items() if place not in kept}
    )
    for number, key in enumerate(data.keys("materials")):
        opening = Place("materials", key, "initial_inventory")
        if opening not in kept and (stock := data.cell(opening).value):
            tables = with_values(tables, {opening: 0})
            tables["materials"].append({"material": f"heap {number}", "initial_inventory": stock})
            tables["conversions"].append(
                {"from": f"heap {number}", "to": key[0], "time": data.times[0]}
            )
    return plain.formulate(tables, {}).maximise({}) is not None


def broken(load, seed):
    rng, plan = random.Random(seed), load(feasible_plant(seed))
    for _ in range(rng.randint(1, 4)):
        place = rng.choice(cells(plan.data, *MINIMUMS))
        most = plan.data.cell(place._replace(field=place.field.replace("min", "max"))).value
        try:
            with plan.edit() as edit:
                edit.put(place, most if math.isfinite(most) else rng.choice([50, 5000]))
        except millplan.DataError:  # a limit on a trade that has no price
            continue
    return plan


def test_conflicts_are_minimal_and_repairs_work(load):
    conflicts = repairs = several = 0
    for seed in SEEDS:
        plan = broken(load, seed)
        result = plan.solve()
        if result.status != "infeasible":
            continue
        found = result.explanation
        assert found.complete and found.conflicts and found.repairs, seed
        several += len(found.conflicts) > 1
        for conflict in found.conflicts:
            places = {limit.place for limit in conflict.limits}
            assert conflict.minimal and not feasible_with_only(plan, places), seed
            assert all(feasible_with_only(plan, places - {each}) for each in places), seed
            conflicts += 1
        for repair in found.repairs:
            assert (
                plain.solve(with_values(tables_of(plan), repair.changes)).status != "infeasible"
            ), seed
            for place, value in repair.changes.items():
                if place.table != "settings":
                    less = {**repair.changes, place: (value + repair.before[place]) / 2}
                    if abs(value - repair.before[place]) > 1e-3:
                        assert (
                            plain.solve(with_values(tables_of(plan), less)).status == "infeasible"
                        ), seed
            with plan.edit() as edit:
                for place, value in repair.changes.items():
                    edit.put(place, value)
            assert plan.solve(explain=False).status != "infeasible", seed
            plan.undo()
            repairs += 1
    assert min(conflicts, repairs) > len(SEEDS) / 3 and several


def test_oversold_in_the_planners_words(capsys):
    assert run(["solve", str(REFERENCE / "oversold"), "--json"]) == 3
    output = capsys.readouterr().out
    found = json.loads(output)["explanation"]
    assert "Plate" not in output
    assert "Coil must sell 500 t in Feb (sell_min)" in found["text"]
    assert "Hot mill has 10 h in Feb (cap_max). That allows only 200 t." in found["text"]
    assert "give Hot mill a vendor_cost" in found["text"]
    limits = {(each["field"], each["time"], each["value"]) for each in found["limits"]}
    assert limits == {("sell_min", "Feb", 500), ("cap_max", "Feb", 10), ("inv_max", "Jan", 0)}
    changes = [
        (c["field"], c["to"], c["amount"]) for each in found["repairs"] for c in each["changes"]
    ]
    assert changes == [("sell_min", 200, 300), ("cap_max", 25, 15)]


def oversold(load, **values):
    tables = read_folder(REFERENCE / "oversold")
    return load(with_values(tables, values.get("values", {})))


def test_soft_capacities_are_offered_where_they_have_a_price(load):
    plan = oversold(load, values={Place("facility_times", ("Hot mill",), "vendor_cost"): 900})
    assert {analysis.SOFT: 1.0} in [each.changes for each in plan.solve().explanation.repairs]


def test_separate_conflicts_are_shown_up_to_a_stated_number(load, monkeypatch):
    plan = oversold(load, values={Place("material_times", ("Coil",), "sell_min"): 300})
    assert len(plan.explain().conflicts) == 3
    monkeypatch.setattr(analysis, "MOST_CONFLICTS", 2)
    found = plan.explain()
    assert len(found.conflicts) == 2
    assert "more conflicts than these 2" in found.text
    assert all(len(each.changes) == 3 for each in found.repairs)


def test_opening_stock_with_nowhere_to_go(load):
    plan = load({
        "times": [{"time": "Jan"}],
        "materials": [{"material": "Slag", "units": "t", "initial_inventory": 80}],
        "material_times": [{"material": "Slag", "inv_max": 50}],
    })  # fmt: skip
    found = plan.solve().explanation
    assert "Slag starts with 80 t in stock (initial_inventory)" in found.text
    assert found.repairs[0].changes == {Place("material_times", ("Slag",), "inv_max", "Jan"): 80}


def test_a_stopped_search_gives_what_it_has(load):
    plan, cancel = oversold(load), threading.Event()
    before = all_rows(plan)
    found = plan.explain(
        cancel=cancel, progress=lambda phase: "narrowing" in phase and cancel.set()
    )
    assert not found.complete and not found.conflicts[0].minimal
    assert "Not minimal" in found.text and found.repairs
    assert all_rows(plan) == before


@pytest.mark.parametrize("name", ["bakery", "steel"])
def test_a_feasible_plan_needs_no_explanation(name):
    with millplan.open(millplan.examples()[name]) as plan:
        assert plan.explain() is None
