"""Changeovers and the cells that name an activity, through edits, cases, files and checks."""

import contextlib
import sqlite3

import pytest

import millplan
from millplan import DataError, Place
from tests.support.folders import write_folder
from tests.support.lines import LINE, change, line
from tests.support.plans import all_rows

START = Place("facilities", ("Line",), "initial_activity")
END = Place("facility_times", ("Line",), "final_activity", "Tue")


def activity(name):
    return Place("activities", ("Line", name))


def plant():
    changes = [change("A", "B", cost=5), change("B", "C", cost=7), change("C", "A", capacity=3)]
    tables = line({"Mon": "AB", "Tue": "C"}, changes, start="A")
    tables["facility_times"].append(LINE | {"time": "Tue", "final_activity": "C"})
    for row in tables["activities"]:
        row["min_run"] = 1
    return tables


@pytest.fixture
def plan(tmp_path):
    millplan.import_data(write_folder(plant(), tmp_path / "plant"), tmp_path / "line.plan")
    with millplan.open(tmp_path / "line.plan") as opened:
        yield opened


def ends(plan, facility="Line"):
    return [plan.data.cell(each._replace(key=(facility,))).value for each in (START, END)]


def pairs(plan, facility="Line"):
    rows = plan.data.rows("changeovers")
    return [(row["from"], row["to"]) for row in rows if row["facility"] == facility]


def test_a_pair_with_no_row_is_there_and_free(plan):
    assert len(plan.data.keys("changeovers", facility="Line")) == 6
    free = Place("changeovers", ("Line", "B", "A"), "cost")
    assert plan.data.cell(free) == (0, "default") and plan.data.title(free) == "B to A (Line)"
    for value in (4, None):
        with plan.edit() as edit:
            edit.put(free, value)
    assert ("B", "A") not in pairs(plan)


def test_a_rename_is_followed_and_leaves_the_results_current(plan):
    result = plan.solve()
    with plan.edit() as edit:
        edit.rename(activity("A"), "Plain")
    assert ends(plan) == ["Plain", "C"] and not result.stale
    plan.set("facilities", initial_activity="b", **LINE)
    assert result.stale and plan.history()[0].description == "initial_activity of Line: Plain to B"


def test_deleting_an_activity_clears_what_names_it_until_that_is_undone(plan):
    before = all_rows(plan)
    with plan.edit() as edit:
        edit.delete(activity("C"))
    assert (ends(plan), pairs(plan)) == (["A", None], [("A", "B")])
    assert len(plan.data.rows("facility_times")) == 1
    plan.undo()
    assert all_rows(plan) == before


def test_an_undo_does_not_bring_back_an_activity_that_another_has_deleted(plan):
    plan.set("facilities", initial_activity="B", **LINE)
    with millplan.open(plan.path) as other, other.edit() as edit:
        edit.delete(activity("A"))
    with pytest.raises(millplan.ConflictError):
        plan.undo()


def test_copies_have_their_own_changeovers(plan):
    with plan.edit() as edit:
        edit.duplicate(Place("facilities", ("Line",)), "Twin")
        edit.rename(activity("A"), "Old")
        edit.duplicate(activity("B"), "D")
    assert (ends(plan, "Twin"), pairs(plan, "Twin")) == (
        ["A", "C"],
        [*map(tuple, ("AB", "BC", "CA"))],
    )
    assert {("Old", "D"), ("D", "C")} < set(pairs(plan))
    with millplan.open(plan.path) as again:
        assert all_rows(again) == all_rows(plan)


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_a_case_may_start_on_an_activity_of_its_own(plan, tmp_path, name):
    plan.cases.new("New")
    plan.case = "New"
    with plan.edit() as edit:
        edit.set("activities", activity="1.5", **LINE)
        edit.set("changeovers", **change("1.5", "A", cost=2))
        edit.put(START, "1.5")
    rows, plan.case = all_rows(plan), "base"
    plan.export(tmp_path / name)
    for source in (plan.path, tmp_path / name):
        with millplan.open(source, case="New") as again:
            assert all_rows(again) == rows and ends(again) == ["1.5", "C"]


def test_a_case_never_names_an_activity_that_it_lacks(plan, tmp_path):
    for name in ("On B", "No C"):
        plan.cases.new(name)
    plan.case = "On B"
    plan.set("facilities", initial_activity="B", **LINE)
    plan.case = "No C"
    with plan.edit() as edit:
        edit.delete(activity("C"))
    plan.case = "base"
    with plan.edit() as edit:
        edit.delete(activity("B"))
        edit.put(START, "C")
    plan.export(tmp_path / "out")
    for source in (plan.path, tmp_path / "out"):
        for case, expected in (("On B", ["C", "C"]), ("No C", [None, None])):
            with millplan.open(source, case=case) as again:
                assert ends(again) == expected
    plan.undo()
    plan.case = "On B"
    assert ends(plan) == ["B", "C"]


def test_a_file_that_names_no_activity_is_damaged(plan):
    with contextlib.closing(sqlite3.connect(plan.path)) as connection, connection:
        connection.execute("UPDATE facilities SET initial_activity = id")
    with pytest.raises(millplan.FileError, match="facilities refers to nothing"):
        millplan.open(plan.path).data.rows("facilities")


def test_errors_say_where_and_what_to_do(load):
    tables = plant()
    tables["facilities"].append({"facility": "Oven"})
    tables["activities"].append({"facility": "Oven", "activity": "Bake"})
    tables["facility_times"] = [LINE | {"final_activity": "Bake"}]
    tables["changeovers"] += [change("A", "A"), change("A", "Bake")]
    tables["activities"] = [row | {"min_run": None, "max": 9} for row in tables["activities"]]
    tables["activities"][1]["max"] = None
    with pytest.raises(DataError) as refusal:
        load(tables)
    other = 'There is no activity "Bake" in Line. Oven has one. Name one of Line\'s, or add it'
    assert {str(each).split(" to activities")[0] for each in refusal.value.problems} == {
        f"changeovers, row 6, to: {other}",
        f"facility_times, row 2, final_activity: {other}",
        "changeovers, row 5, to: Line cannot change from A to A: going on with an activity is "
        "free. Name another one, or for what every run takes, give it a setup_cost or a "
        "setup_capacity.",
        "activities, row 3, max: B (Line) can run only when its facility is set up for it, but "
        "nothing limits its level in Mon. Fill in the activity's max, or the cap_max of Line.",
    }


def warnings(load, tables):
    return [each.message for each in load(tables).check()]


def test_a_detour_through_an_empty_run_is_warned_of(load):
    tables = plant()
    assert warnings(load, tables) == []
    tables["activities"][0]["min_run"] = None
    assert warnings(load, tables) == [
        "Line can get from B to C by way of A, making none of it, for a cost of 0 in place of 7. "
        "If that is not meant, give A a min_run, or fill in the changes to and from it."
    ]
    tables["activities"][0]["setup_cost"] = 7
    assert warnings(load, tables) == []
    tables["changeovers"].append(change("B", "C", time="Tue", allowed="no"))
    assert "C in Tue by way of A, making none of it, though" in warnings(load, tables)[0]


def test_a_set_up_without_changeovers_is_warned_of(load):
    assert [each[:60] for each in warnings(load, plant() | {"changeovers": []})] == [
        "Line has no changeovers, so its initial_activity has no effe",
        "Line has no changeovers, so its final_activity has no effect",
    ]
