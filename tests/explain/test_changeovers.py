"""Conflicts, repairs, why and range where the order of runs matters."""

import json

from pytest import approx

from millplan import Place
from tests.support.lines import LINE, change, line


def explained(plan):
    """Each repair is applied, and must give a plan."""
    found = plan.solve(time_limit=60).explanation
    for repair in found.repairs:
        with plan.edit() as edit:
            for place, value in repair.changes.items():
                edit.put(place, value)
        assert plan.solve().status == "optimal", repair.text
        plan.undo()
    assert json.dumps(found.to_json()) and all(each.minimal for each in found.conflicts)
    return found


def test_a_set_up_that_cannot_be_reached_needs_no_limit_to_be_a_conflict(load):
    tables = line({"Mon": ""}, [change("A", "B", allowed="no")], start="A", names="AB")
    tables["facility_times"][0]["final_activity"] = "B"
    assert explained(load(tables)).text.splitlines() == [
        "No plan can keep all the limits, whatever the order of its runs.",
        "  Line starts on A (initial_activity), Line must end on B in Mon (final_activity) and "
        "Line may not change from A to B in Mon (allowed), and no plan can keep to that.",
        "Any one of these makes the plan feasible:",
        "  Let Line start on any activity (initial_activity).",
        "  Let Line end on any activity (final_activity).",
        "  Let Line change from A to B in Mon (allowed).",
    ]


def test_a_changeover_that_does_not_fit(load):
    tables = line({"Mon": "AB"}, [change("A", "B", capacity=8)], start="A", names="AB")
    tables["facility_times"] = [LINE | {"cap_max": 25}]
    found = explained(load(tables))
    assert {each.place.field for each in found.conflicts[0].limits} == {
        "sell_min", "cap_max", "capacity", "initial_activity",
    }  # fmt: skip
    changes = {(at.field, value) for each in found.repairs for at, value in each.changes.items()}
    assert changes >= {("cap_max", 28), ("capacity", 5), ("initial_activity", None)}


def test_why_and_range_of_a_changeover(load):
    changes = [change("A", "B", cost=5), change("A", "C", cost=12), change("B", "A", allowed="no")]
    plan = load(line({"Mon": "BC"}, changes, start="A"))
    plan.solve()

    def why(pair):
        return plan.why(Place("changeovers", ("Line", *pair), "made", "Mon"))

    worse = "in Mon. Otherwise, the best plan would be worse by 7 in Mon's money."
    assert why("AB") == f"Line changes from A to B {worse}"
    assert why("AC") == f"Line does not change from A to C {worse}"
    assert why("BA").endswith("Line may not change from B to A in Mon (allowed).")
    assert plan.why(Place("activities", ("Line", "C"), "set_up", "Mon")).startswith(
        "Line is left set up for C in Mon. Otherwise"
    )
    curve = plan.range(Place("changeovers", ("Line", "A", "B"), "cost")).curve
    assert [profit for _, profit in curve] == approx([-min(cost, 12) for cost, _ in curve])
