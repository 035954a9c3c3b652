"""Comparing two plans by names."""

import copy
import json
import os
import random
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from pytest import approx

import millplan
from millplan.studies.comparing.bridge import Step
from tests.support.folders import write_folder
from tests.support.lines import change, line
from tests.support.real_plants import real_plant
from tests.support.small_plant import FIELDS, fill_in, small_plant

SEEDS = int(os.environ.get("SEEDS", 5))
FORMATS = Path(__file__).parents[1] / "store" / "formats"


def shop(times="Jan Feb Mar", price=10, stock=0, units="t", **settings):
    """It sells 10 of Salt in each period, which it buys at 4."""
    settings["name"] = "Shop"
    return {
        "settings": [{"key": key, "value": value} for key, value in settings.items()],
        "times": [{"time": each} for each in times.split()],
        "materials": [{"material": "Salt", "units": units, "initial_inventory": stock}],
        "material_times": [
            {"material": "Salt", "buy_price": 4, "sell_price": price, "sell_max": 10, "inv_cost": 1}
        ],
    }


def with_rows(tables, **more):
    return tables | {name: [*tables.get(name, ()), *rows] for name, rows in more.items()}


@pytest.fixture(scope="module")
def compared(load, tmp_path_factory):
    """Compares two sets of tables, in two plans whose solvers are started once."""
    with millplan.open(write_folder(shop(), tmp_path_factory.mktemp("new"))) as new:

        def run(old_tables, source):
            old = load(old_tables) if isinstance(old_tables, dict) else old_tables
            if isinstance(source, dict):
                source = write_folder(source, tmp_path_factory.mktemp("tables"))
            millplan.import_data(source, new, mode="replace")
            for each in (old, new):
                each.solve(explain=False)
            found = millplan.compare_plans(old, new)
            json.dumps(found.to_json(), allow_nan=False)
            return found

        yield run


def steps(bridge):
    assert bridge.old + sum(each.amount for each in bridge.steps) == approx(bridge.new, rel=1e-12)
    return {each.name: each.amount for each in bridge.steps if each.amount}


def changes(found):
    return [(each.label, each.old, each.new, each.when) for each in found]


def test_the_bridge_by_hand(compared):
    found = compared(shop(), shop("feb Mar Apr May", price=11))
    assert (found.times, found.bridge().old, found.bridge().new) == (("feb", "Mar"), 180, 280)
    assert steps(found.bridge()) == {"dropped": -60, "revenue": 20, "added": 140}
    assert changes(found.data_changes) == [("Salt sell price", 10, 11, "feb and Mar")]
    assert (found.plan_changes, found.notes, found.only_old, found.only_new) == ((),) * 4


def test_discounting_is_a_step_of_its_own(compared):
    old = shop("Jan Feb", discounted="yes", interest_rate=0.25)
    found = compared(old, shop("Feb Mar", 12, discounted="yes", interest_rate="100%"))
    by_hand = {"dropped": -48, "discounting": 30 - 38.4, "revenue": 10, "added": 20}
    assert steps(found.bridge()) == approx(by_hand)
    assert found.bridge().new == approx(found.new.objective)
    assert steps(found.bridge("nominal")) == {"dropped": -60, "revenue": 20, "added": 80}
    assert "100% to the start of Feb" in found.explanation()
    assert "25% to the start of Jan" in found.explanation()
    assert found.data_changes[0].texts == ("25%", "100%")


def test_a_term_that_one_plan_has(compared):
    short = {"material": "Salt", "time": "Feb", "buy_max": 0, "sell_min": 10, "short_cost": 0.5}
    penalised = with_rows(shop("Feb Mar"), material_times=[short])
    by_hand = {"dropped": -60, "revenue": -100, "purchases": 40, "penalties": -5}
    assert steps(compared(shop(), penalised).bridge()) == by_hand
    assert steps(compared(penalised, shop("Feb Mar")).bridge())["penalties"] == 5


def test_an_opening_is_set_against_what_was_planned(compared):
    assert compared(shop(stock=25), shop("Feb Mar", stock=15)).data_changes == ()
    found = compared(shop(stock=25), shop("Feb Mar", stock=25))
    assert changes(found.data_changes) == [("Salt opening stock", 15, 25, "Feb")]
    assert changes(found.plan_changes) == [
        ("Salt stock", 2.5, 10, "Feb and Mar"),
        ("Salt bought", 5, 0, "Mar"),
    ]
    swapped = compared(shop("Feb Mar", stock=25), shop(stock=25))
    assert changes(swapped.data_changes) == [("Salt opening stock", 25, 15, "Feb")]
    assert "swap the two" in swapped.notes[0]


@pytest.mark.parametrize(
    ("new", "shared"), [("Q2 Q3 Q4 Q1", "Q2 Q3 Q4"), ("Q4 Q1 Q2 Q3", "Q4"), ("Q1 Q3", "Q1 Q3")]
)
def test_a_name_that_comes_round_again_is_another_period(compared, new, shared):
    found = compared(shop("Q1 Q2 Q3 Q4"), shop(new))
    assert found.times == tuple(shared.split())
    assert steps(found.bridge())["dropped"] == -60 * (4 - len(found.times))
    assert bool(found.notes) == (new != shared)


def test_the_largest_in_money_come_first_whatever_the_units(compared):
    def plant(salt, gold, unreached):
        market = [
            {"material": "Salt", "buy_price": 0.01, "sell_price": 0.02, "sell_max": salt},
            {"material": "Gold", "buy_price": 900, "sell_price": 1000, "sell_max": gold},
        ]
        rows = [each | {"inv_max": 0} for each in market]
        rows[1]["buy_max"] = unreached
        return with_rows(shop("Jan"), materials=[{"material": "Gold"}]) | {"material_times": rows}

    found = compared(plant(1000, 10, 50), plant(9000, 11, 5e6))
    labels = [each.label for each in found.data_changes]
    assert labels == ["Gold sell max", "Salt sell max", "Gold buy max"]
    assert [each.place.key[0] for each in found.plan_changes] == ["Gold", "Gold", "Salt", "Salt"]


def test_values_in_force_are_compared_however_they_are_typed(compared):
    def priced(*prices):
        pairs = zip(("Jan", "Feb", "Mar"), prices, strict=True)
        rows = [{"material": "Salt", "time": time, "sell_price": price} for time, price in pairs]
        return with_rows(shop(price=99), material_times=rows)

    assert compared(shop(), priced(10, 10, 10)).data_changes == ()
    (price,) = compared(shop(), priced(10, 11, 13)).data_changes
    assert (price.new, price.when, price.place.time) == (13, "Mar and 1 more", "Mar")
    assert price.periods == (("Feb", 10, 11), ("Mar", 10, 13))


def test_records_and_links_that_one_plan_has(compared):
    both = with_rows(shop(), materials=[{"material": "Brine"}, {"material": "Ice"}])
    link, back = {"from": "Salt", "to": "Brine"}, {"from": "Brine", "to": "Ice"}
    old = with_rows(both, materials=[{"material": "Sand"}], conversions=[link])
    old = with_rows(old, material_times=[shop()["material_times"][0] | {"material": "Sand"}])
    found = compared(old, with_rows(both, conversions=[link | {"time": "Mar"}, back]))
    assert [(each.kind, each.label) for each in found.only_old] == [("material", "Sand")]
    assert [(each.kind, each.label) for each in found.only_new] == [("conversion", "Brine to Ice")]
    assert changes(found.data_changes) == [("Salt to Brine exists", "yes", "no", "Jan and Feb")]
    assert changes(found.plan_changes)[0] == ("Sand sold", 30, 0, "Jan to Mar")


def test_what_cannot_be_compared_is_said(compared):
    apart = compared(shop(stock=5), shop("Oct Nov", 12))
    assert (apart.bridge(), apart.data_changes, apart.plan_changes) == (None, (), ())
    assert "share no period" in apart.notes[0]

    abroad = compared(shop(currency="$"), shop(price=9, currency="EUR"))
    assert abroad.bridge() is None and "in $ and" in abroad.notes[0]
    assert [each.label for each in abroad.data_changes] == ["Currency"]

    in_kg = compared(shop(), shop(price=12, stock=4, units="kg"))
    assert "Salt (t, now kg)" in in_kg.notes[0] and steps(in_kg.bridge())["revenue"] == 60
    assert [each.label for each in (*in_kg.data_changes, *in_kg.plan_changes)] == ["Salt units"]

    impossible = {"material": "Salt", "time": "Jan", "buy_max": 0, "sell_min": 10}
    stuck = compared(with_rows(shop(stock=1), material_times=[impossible]), shop("Feb Mar", 12))
    assert (stuck.bridge(), stuck.plan_changes) == (None, ())
    assert "is infeasible" in stuck.notes[0] and "opening values" in stuck.notes[1]
    assert [each.label for each in stuck.data_changes] == ["Salt sell price"]


def test_rounded_figures_add_up():
    rng = random.Random(1)
    for _ in range(200):
        old, *amounts = (rng.choice([0, rng.uniform(-9, 9)]) for _ in range(7))
        own = tuple(Step(str(at), "", each) for at, each in enumerate(amounts))
        shown = millplan.Bridge("nominal", old, own, old + sum(amounts)).rounded(2)
        printed = [Decimal(f"{each:.2f}") for each in (shown.old, *(s.amount for s in shown.steps))]
        assert sum(printed) == Decimal(f"{shown.new:.2f}")
        assert all(abs(s.amount - amounts[int(s.name)]) < 0.011 for s in shown.steps)
        assert all(amounts[int(s.name)] for s in shown.steps)


def test_a_roll_alone_changes_no_data(compared, load, tmp_path):
    rolls = 0
    for seed in range(SEEDS):
        old = load(real_plant(seed))
        if old.solve(explain=False).status != "optimal" or len(old.data.times) < 2:
            continue
        by = random.Random(seed).randrange(1, len(old.data.times))
        rolled = millplan.roll(old, tmp_path / "new.plan", by=by, like=1, force=True)
        if rolled.errors or any("the dropped periods" in each.message for each in rolled.warnings):
            continue  # it has had to mend the data
        found = compared(old, tmp_path / "new.plan")
        assert (found.data_changes, found.only_new) == ((), ()), seed
        for money in ("nominal", "discounted") if found.new.summary else ():
            dropped = sum(each[money]["profit"] for each in found.old.summary["periods"][:by])
            assert steps(found.bridge(money)).get("dropped", 0) == approx(-dropped)
            rolls += 1
    assert rolls


def test_the_order_of_records_plays_no_part(compared):
    tables = small_plant(whole=True)
    turned = {name: rows if name == "times" else rows[::-1] for name, rows in tables.items()}
    found = compared(copy.deepcopy(tables), turned)
    assert (found.data_changes, found.only_old, found.only_new) == ((), (), ())
    assert found.bridge().new == approx(found.bridge().old)


def test_changeovers_are_compared_by_their_activities_names(compared):
    def plant(names, ends_on, *rows):
        costs = [change("A", "B", cost=5), change("A", "C", cost=9), *rows]
        tables = line({"Jan": "AB"}, costs, start="A", names=names)
        tables["facility_times"][0]["final_activity"] = ends_on
        return tables

    assert compared(plant("ABC", "B"), plant("CAB", "B")).data_changes == ()
    found = compared(plant("ABC", "B"), plant("CAB", "C", change("B", "C", cost=2)))
    assert changes(found.data_changes) == [
        ("B to C (Line) cost", 0, 2, "Jan"),
        ("Line ends on", "B", "C", "Jan"),
    ]
    assert changes(found.plan_changes) == [("B to C (Line) made", 0, 1, "Jan")]
    assert steps(found.bridge()) == {"activities": -2}


def test_every_declared_field_is_compared(load, tmp_path):
    tables = small_plant()
    tables["materials"][0]["initial_inventory"] = 1  # for an opening cost to value
    tables["project_facilities"][0]["time"] = None
    with millplan.open(write_folder(tables, tmp_path)) as old:
        old.solve()
        new = load(tables)
        for table, field in FIELDS:
            place, value = fill_in(new, table, field)
            new.solve(explain=False)
            found = millplan.compare_plans(old, new).data_changes
            assert [(each.place._replace(time=None), each.new) for each in found] == [
                (place, value)
            ]
            new.undo()


def test_a_plan_with_errors_has_its_data_compared(load, bakery):
    old = load(shop())
    with old.edit(unfinished=True) as edit:
        edit.set("material_times", material="Salt", buy_price=None, buy_min=3)
    bakery.solve()
    found = millplan.compare_plans(old, bakery, jobs=1)
    assert found.old.status == "invalid" and "has errors in its data" in found.notes[0]
    assert found.only_old[0].label == "Salt"


def test_an_older_file_stays_as_it_is(bakery, tmp_path):
    (folder := tmp_path / "archive").mkdir()
    path = shutil.copyfile(FORMATS / "format-1.plan", folder / "old.plan")
    with millplan.open(path, read_only=True) as old:
        assert millplan.compare_plans(old, bakery, regenerate=True).old.status == "optimal"
    assert path.read_bytes() == (FORMATS / "format-1.plan").read_bytes()
    assert list(folder.iterdir()) == [path]


def test_cases_have_the_same_bridge(load):
    plan = load(shop())
    plan.cases.new("Shorter")
    plan.case = "Shorter"
    with plan.edit() as edit:
        edit.delete(millplan.Place("times", ("Mar",)))
        edit.rename(millplan.Place("times", ("Feb",)), "February")
        edit.set("material_times", material="Salt", buy_price=5)
    plan.case = "base"
    found = millplan.compare(plan, ["base", "Shorter"], jobs=1)
    plan.cases.delete("Shorter")
    assert steps(found.bridges()[0]) == {"dropped": -60, "purchases": -20}
    assert found.to_json()["bridges"][0]["bridge"]["nominal"]["new"] == 100


def test_a_commitment_is_a_change_only_if_the_old_plan_did_otherwise(compared):
    def sold(**amounts):
        rows = [{"material": "Salt", "time": at, "sold": each} for at, each in amounts.items()]
        return with_rows(shop(), committed_materials=rows)

    found = compared(sold(Jan=7), sold(Feb=10, Mar=4))
    (change,) = found.data_changes
    assert change.periods == (("Jan", 7, None), ("Mar", None, 4))
    assert "has commitments in Feb and Mar" in found.notes[0]
    assert steps(found.bridge()) == {"revenue": -30, "purchases": 12}
