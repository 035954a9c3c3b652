"""The schedule, and what else a plan with changeovers shows: costs, reports and studies."""

import json

import pytest
from pytest import approx

import millplan
from millplan import Place
from millplan_tui.cli.main import run
from tests.costing.costed import Costed
from tests.support.folders import write_folder
from tests.support.lines import LINE, change, line, order_of

COST = Place("changeovers", ("Line", "A", "B"), "cost")


def plant():
    """From A, the only way to C is by B, of which none is wanted until Wed."""
    changes = [change("A", "B", cost=30, capacity=4), change("B", "C", cost=20, capacity=2)]
    changes += [change(*pair, allowed="no") for pair in ("AC", "BA", "CA")]
    tables = line({"Mon": "AC", "Tue": "", "Wed": "B"}, [*changes, change("C", "B", cost=1)], "A")
    tables["activities"][2] |= {"rate": 2, "setup_capacity": 1, "setup_cost": 7}
    tables["facility_times"].append(LINE | {"time": "Tue", "final_activity": "B"})
    return tables


def test_steps_follow_each_other_and_add_up_to_what_is_used(load):
    result = load(plant()).solve()
    columns = ("activity", "step", "start", "length", "level", "cost", "order", "from")
    assert [tuple(map(row.get, columns)) for row in result.table("schedule", "mon")] == [
        ("A", "run", 0, 10, 10, None, 1, None),
        ("B", "changeover", 10, 4, None, 30, 2, "A"),
        ("B", "run", 14, 0, 0, None, 2, None),
        ("C", "changeover", 14, 2, None, 20, 3, "B"),
        ("C", "set-up", 16, 1, None, 7, 3, None),
        ("C", "run", 17, 5, 10, None, 3, None),
    ]
    assert result.value(Place("facilities", ("Line",), "used", "Mon")) == 22
    assert [(row["time"], row["position"]) for row in result.table("changeovers")] == [
        ("Mon", 1), ("Mon", 2), ("Tue", 1),
    ]  # fmt: skip


def test_a_changeover_is_a_cost_of_the_next_run_that_makes_anything(load):
    costed = Costed(load(plant()).solve())
    assert costed.sheet("C", 0) == approx({"Line": (30 + 20 + 7) / 10})
    assert costed.sheet("B", 2) == approx({"Line": 1 / 10})


@pytest.mark.parametrize("suffix", ["html", "txt"])
def test_a_report_has_the_order_of_runs(load, tmp_path, suffix):
    plan = load(plant())
    plan.solve()
    millplan.report(plan, tmp_path / f"report.{suffix}")
    text = (tmp_path / f"report.{suffix}").read_text(encoding="utf-8")
    assert "A (10), then B (0), then C (10)" in text and "from C to B (0)" in text
    assert text.count('<rect class="change"') == 4 * (suffix == "html")


def test_a_split_period_begins_and_ends_as_solved(load, tmp_path):
    tables = plant()
    tables["activities"][2]["time"] = "Mon"  # so Tue begins on an activity that it lacks
    plan = load(tables)
    for time, orders in (("Mon", None), ("Tue", [*"CB"])):
        notes = millplan.refine(plan, time, tmp_path / f"{time}.plan", into=1 if not orders else 3)
        assert "A changeover is not divided" in " ".join(notes)
        with millplan.open(tmp_path / f"{time}.plan") as parts:
            result = parts.solve()
            made = [each for part in result.times for each in order_of(result, part)]
            ends = [row["final_activity"] for row in parts.data.rows("facility_times")]
        assert made == (orders or [*"ABC"]) and [each for each in ends if each] == made[-1:]


def test_studies_move_a_changeover(load):
    plan = load(plant())
    places = millplan.select(plan.data, "changeovers", "cost", **{"from": "A"})
    assert places == [COST]
    points = millplan.sweep(plan, places, [0, 40], jobs=1).points
    assert [each.objective for each in points] == approx([-28, -68])
    swings = millplan.tornado(plan, jobs=1).swings
    assert (swings[0].place, swings[0].low) == (COST, approx(-55))
    plan.cases.new("Direct")
    plan.case = "Direct"
    plan.set("changeovers", **change("A", "C", allowed="yes"))
    plan.case = "base"
    found = millplan.compare(plan, ["base", "Direct"], jobs=1)
    plan.cases.delete("Direct")
    made = {
        each.place.key[1:]: each.totals for each in found.plan_changes if each.place.field == "made"
    }
    assert made["A", "C"] == (0, 1) and json.dumps(found.to_json())


def test_a_comparison_of_cases_names_both_ends_of_a_change(tmp_path, capsys):
    tables, path = line({"Mon": "ABC"}, [change("A", "C", cost=5)], "A"), str(tmp_path / "a.plan")
    millplan.import_data(write_folder(tables, tmp_path / "plant"), path)
    run(["case", "new", path, "dirty"])
    run(["set", path, "changeovers", "facility=Line", "from=A", "to=B", "cost=9", "--case=dirty"])
    run(["compare", path, "base", "dirty"])
    rows = [" ".join(each.split()) for each in capsys.readouterr().out.splitlines()]
    assert {"A to B made in Mon 1 0 -1", "C to B made in Mon 0 1 +1"} <= set(rows)
