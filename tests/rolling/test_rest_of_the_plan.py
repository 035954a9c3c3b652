"""With nothing added, a rolled plan's optimum is the rest of the old plan's profit."""

import copy
import os
import random
from collections import Counter

import pytest
from pytest import approx

import millplan
from tests.support import plain
from tests.support.extended_plants import extended_plant
from tests.support.folders import read_folder
from tests.support.plain_tables import discount, fold
from tests.support.plans import REFERENCE
from tests.support.real_plants import real_plant
from tests.support.restating import Restated

SEEDS = int(os.environ.get("SEEDS", 6))
FIRST = int(os.environ.get("FIRST_SEED", 0))
LINKS = (
    *("storage_materials", "conversions", "price_tiers", "cost_tiers", "project_facilities"),
    *("rule_materials", "rule_activities", "rule_facilities", "rule_projects", "changeovers"),
)


def rest_of(result, tables, by):
    """In the money of the new plan's start."""
    later = result.summary["periods"][by:]
    return sum(each["nominal"]["profit"] * discount(tables, n) for n, each in enumerate(later, 1))


def for_profit(tables):
    settings = [row for row in tables.get("settings", []) if fold(row["key"]) != "objective"]
    return copy.deepcopy(tables) | {"settings": settings}


def confined_to_the_start(tables, rng):
    """Some tables' links exist in the first period alone."""
    first, tables = tables["times"][0]["time"], copy.deepcopy(tables)
    for name in (each for each in LINKS if tables.get(each) and rng.random() < 0.5):
        usual = [row | {"time": first} for row in tables[name] if not fold(row.get("time"))]
        tables[name] = usual or tables[name]
    return tables


def with_promises(plan, rng):
    """Holds the plan to a closing stock and to commitments that its optimum would not choose."""
    result = plan.solve(explain=False)
    if result.status != "optimal":
        return
    decisions = result.decisions()
    used = [at for at, value in decisions.items() if value]
    for at in rng.sample(used, min(len(used), 3)):
        with plan.edit() as edit:
            edit.commit({at: round(decisions[at] * rng.choice([0, 0.5, 0.9]))})
        undo_if_impossible(plan)
    for row in rng.sample(result.table("materials", result.times[-1]), 2):
        plan.set("materials", material=row["material"], closing_min=row["inventory"] + 2)
        undo_if_impossible(plan)
    if (result := plan.solve(explain=False)).status == "optimal":
        decisions = list(result.decisions())
        plan.commitments.commit(rng.sample(decisions, len(decisions) // 5))


def undo_if_impossible(plan):
    if plan.solve(explain=False).status != "optimal":
        plan.undo()


def check_each_cut(load, tables, folder, label, rng=None):
    """Returns the fields that were carried. With `rng`, it makes promises and freezes periods."""
    try:
        plan = load(tables)
    except millplan.DataError:
        return set()
    if rng:
        with_promises(plan, rng)
    result, carried, rolls = plan.solve(explain=False), set(), {}
    if result.status != "optimal":
        return carried
    for by in range(1, len(result.times)):
        freeze = rng.randint(0, len(result.times) - by) if rng else 0
        rolls[by] = rolled = millplan.roll(
            plan, folder / f"{by}.plan", by=by, add=0, freeze=freeze, force=True
        )
        assert not rolled.errors, (label, by)
        carried |= {place.field for place in rolled.carried}
        promised = {at: v for at, v in result.decisions().items() if at.time in rolled.frozen}
        promised |= {
            at: v for at, v in plan.commitments.all().items() if at.time in rolled.data.times
        }
        assert rolled.commitments == promised, (label, by)
        carried |= {f"committed {place.table}" for place in promised}
        if any(row["closing_min"] for row in rolled.data.rows("materials")):
            carried.add("closing_min")
    ages = any(float(row.get("shelf_life") or 0) > 1 for row in tables["materials"])
    rests = {by: rest_of(result, tables, by) for by in rolls}
    size = max(abs(each) for each in result.summary["nominal"].values())
    for by, rest in rests.items():
        millplan.import_data(folder / f"{by}.plan", plan, mode="replace")
        found = plan.solve(explain=False)
        assert found.status == "optimal", (label, by, found.problems)
        profit = found.measures["profit"]
        same = profit == approx(rest, rel=1e-6, abs=1e-7 * size)
        assert same or (ages and profit > rest), (label, by, profit, rest)
    return carried


def test_random_plants(load, tmp_path):
    carried = Counter()
    for seed in range(FIRST, FIRST + SEEDS):
        plants = {"real": real_plant(seed), "extended": extended_plant(seed)}
        plants["confined"] = confined_to_the_start(plants["real"], random.Random(seed))
        for kind, tables in plants.items():
            carried.update(check_each_cut(load, for_profit(tables), tmp_path, (kind, seed)))
    assert {"initial_inventory", "receipt", "initial", "initial_activity"} <= {*carried}
    assert SEEDS < 20 or {"initial_backlog", "underway"} <= {*carried}


def test_random_plants_with_commitments_and_closing_stocks(load, tmp_path):
    carried = set()
    for seed in range(FIRST, FIRST + SEEDS):
        rng, tables = random.Random(seed), for_profit(real_plant(seed))
        if seed % 3 == 2:
            tables = confined_to_the_start(tables, rng)
        carried |= check_each_cut(load, tables, tmp_path, seed, rng)
    assert {"closing_min", "committed materials", "committed changeovers"} <= carried


def test_random_plants_in_other_units(load, tmp_path):
    carried = set()
    for seed in range(FIRST, FIRST + SEEDS // 2):
        tables = Restated(for_profit(real_plant(seed, linear=True)), seed, 5).tables
        carried |= check_each_cut(load, tables, tmp_path, seed)
    assert carried


@pytest.mark.parametrize("name", ["red-tomato", "manpower-planning"])
def test_published_problems(load, tmp_path, name):
    assert check_each_cut(load, read_folder(REFERENCE / name), tmp_path, name)


def test_the_oracle_agrees_on_an_export(load, tmp_path):
    plan = load(tables := read_folder(REFERENCE / "red-tomato"))
    rest = rest_of(plan.solve(), tables, 2)
    millplan.roll(plan, tmp_path / "new.plan", by=2, add=0)
    with millplan.open(tmp_path / "new.plan") as new:
        new.export(tmp_path / "folder")
    assert plain.solve(read_folder(tmp_path / "folder")).objective == approx(rest)
