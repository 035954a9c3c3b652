"""Cases come along. They all open from the one past."""

import pytest
from pytest import approx

import millplan
from tests.support.folders import write_folder
from tests.support.plans import all_rows
from tests.support.rolling import ROLL, mill, said, series, value

ORE, CAP, LINE = {"material": "Ore"}, {"rule": "Cap"}, {"project": "Line"}


@pytest.fixture
def plan(tmp_path):
    """Base keeps 5 of Ore from Jan, and has 30 on order for Mar. The case in use is Other."""
    rows = [ORE | {"time": "Jan", "buy_min": 30, "buy_max": 30, "order_lead_time": 2}]
    tables = mill(material_times=rows)
    tables["materials"][0]["initial_inventory"] = 15
    with millplan.open(write_folder(tables, tmp_path / "mill")) as plan:
        plan.cases.new("Other")
        plan.case = "Other"
        yield plan


def from_base(roll, plan, **options):
    plan.case = "base"
    rolled, new = roll(plan, **options)
    new.case = "Other"
    return rolled, new


def test_a_case_keeps_what_remains_and_says_what_it_loses(plan, roll, tmp_path):
    plan.set("materials", **ORE, initial_inventory=99, type="raw")
    plan.set("material_times", **ORE, time="Jan", inv_cost=3)
    plan.set("material_times", **ORE, time="Mar", receipt=4, buy_price=2.5)
    plan.cases.set_outlays("Other", [(100, None), (20, "Jan"), (30, "Feb")])
    count = tmp_path / "count.csv"
    count.write_text("material,initial_inventory\nOre,6\n")
    rolled, new = from_base(roll, plan, actuals=count)
    assert rolled.notes[1:] == [
        "The case Other loses its outlay of 20 in Jan, its initial_inventory of Ore and its "
        "inv_cost of Ore in Jan."
    ]
    assert rolled.notes[0].startswith("What is on its way of Ore cost more or less than the stock")
    assert value(new, "materials", "initial_inventory", "Ore") == 6
    assert value(new, "materials", "type", "Ore") == "raw"
    assert series(new, "material_times", "receipt", "Ore") == [0, 34, 0, 0]
    assert series(new, "material_times", "buy_price", "Ore") == [2, 2.5, 2, 2]
    assert [tuple(each) for each in new.cases.all()[1].outlays] == [(100, None), (30, "Feb")]


def test_a_change_that_equals_the_parents_value_stays_a_change(plan, roll):
    plan.set("facility_times", facility="Mill", cap_max=12)
    plan.case = "base"
    plan.set("facility_times", facility="Mill", cap_max=12)
    _, new = roll(plan)
    new.set("facility_times", facility="Mill", cap_max=13)
    new.case = "Other"
    assert value(new, "facility_times", "cap_max", "Mill") == 12


def test_a_cases_own_rule_counts_the_past_and_its_project_may_have_lapsed(plan, roll):
    with plan.edit() as edit:
        edit.set("rules", **CAP, span="cumulative", initial=1)
        edit.set("rule_activities", **CAP, **ROLL, level=2)
        edit.set("projects", **LINE, min_starts=1)
        edit.set("project_times", **LINE, time="Jan", cost=1)
    rolled, new = from_base(roll, plan)
    assert value(new, "rules", "initial", "Cap") == 21
    assert "Case Other: Line could start only in the dropped periods" in said(rolled)
    assert new.solve().status == "optimal"


def test_a_case_keeps_an_activity_that_base_loses(plan, roll):
    spare = {"facility": "Mill", "activity": "Spare"}
    plan.case = "base"
    plan.set("activities", **spare, time="Jan", cost=1)
    plan.set("activity_inputs", **spare, **ORE, amount=3)
    plan.case = "Other"
    plan.set("activities", **spare, time="Mar", cost=2)
    _, new = from_base(roll, plan)
    assert value(new, "activity_inputs", "amount", "Mill", "Spare", "Ore", time="Mar") == 3
    new.case = "base"
    assert list(new.data.keys("activities")) == [("Mill", "Roll")]


def test_a_case_that_looks_further_ahead(plan, roll):
    with plan.edit() as edit:
        edit.add_times(["May", "Later"])
        edit.set("material_times", **ORE, time="May", buy_price=7)
    _, new = from_base(roll, plan, by=2)
    assert new.data.times == ["Mar", "Apr", "May", "Jun", "Later"]
    assert series(new, "material_times", "buy_price", "Ore") == [2, 2, 7, 2, 2]


def test_the_case_in_use_is_what_happened(plan, roll):
    plan.set("facility_times", facility="Mill", time="Jan", cap_max=4)
    rolled, new = roll(plan, add=0)
    rest = sum(each["nominal"]["profit"] for each in plan.result.summary["periods"][1:])
    assert new.solve().objective == approx(rest)
    assert "Its data is now the same as base's" in said(rolled)
    new.case = "base"
    assert value(new, "materials", "initial_inventory", "Ore") == 11


def test_the_examples_cases_survive_an_export(roll, tmp_path):
    with millplan.new(tmp_path / "steel.plan", example="steel") as steel:
        rolled, new = roll(steel, by=7, like=12)
        assert [each.name for each in new.cases.all()] == [each.name for each in steel.cases.all()]
    assert "The case Steel short has its changes copied to the new Jul." in rolled.notes
    new.export(tmp_path / "export")
    with millplan.open(tmp_path / "export") as again:
        for case in new.cases.all():
            new.case = again.case = case.name
            for table, rows in all_rows(new).items():
                assert sorted(rows, key=str) == sorted(again.data.rows(table), key=str), case.name
