"""`show` for the plan as a planner reads it, and for the data."""

import csv
import io
import shlex

import pytest

import millplan
from tests.support.plans import REFERENCE

LUMBER = REFERENCE / "joint-lumber"
VIEWS = [*millplan.PLAN_TABLES, "materials", "summary", "bottlenecks"]


def parsed(output, delimiter=","):
    return list(csv.DictReader(io.StringIO(output.out), delimiter=delimiter))


def test_every_view_in_every_form(text, report):
    text("solve bakery.plan")
    with millplan.open("bakery.plan") as plan:
        for view in VIEWS:
            assert text(f"show bakery.plan {view}").out and text(f"show bakery.plan {view} --chart")
            rows = parsed(text(f"show bakery.plan {view} --csv"))
            if view == "schedule":
                runs = [row for row in plan.result.table("activities") if row["level"]]
                found = report("show bakery.plan schedule")["results"]
                assert found == {"activities": runs, view: plan.result.table(view)}
                assert [list(row) for row in rows] == [list(row) for row in runs]
            elif view in millplan.PLAN_TABLES and view != "statement":
                expected = plan.result.table(view)
                assert report(f"show bakery.plan {view}")["results"] == {view: expected}
                assert [list(row) for row in rows] == [list(row) for row in expected]


def test_cost_sheets_add_up_to_the_costs(report):
    rows = report(f"show {shlex.quote(str(LUMBER))} costs")["results"]["costs"]
    sheet = report(f"show {shlex.quote(str(LUMBER))} cost_sheet")["results"]["cost_sheet"]
    for row in rows:
        parts = [each["unit_cost"] for each in sheet if each["material"] == row["material"]]
        assert sum(parts) == pytest.approx(row["unit_cost"])


def test_demand_says_why_and_idle_rows_wait_to_be_asked_for(text):
    text("solve bakery.plan")
    assert "Oven is at its full capacity" in text("show bakery.plan demand").out
    hidden, shown = text("show bakery.plan stock"), text("show bakery.plan stock --all")
    assert "Butter" not in hidden.out and "--all" in hidden.err and "Butter" in shown.out
    assert "Leave --time out" in text("show bakery.plan margins --time Fri", status=2).err


def test_a_stale_plan_table_is_refused(text):
    text("solve bakery.plan")
    text("set bakery.plan facility_times facility=Oven cap_max=1")
    assert "solve" in text("show bakery.plan load --stale", status=1).err
    stale = text("show bakery.plan facilities --stale --csv")
    assert "STALE" in stale.err and parsed(stale)[0]["facility"] == "Oven"


def test_data_tables_need_no_solve(text, report):
    text("set bakery.plan material_times material=Flour time=Fri buy_price=1.125 buy_max=inf")
    assert "add --data" in text("show bakery.plan materials", status=1).err
    assert parsed(text("show bakery.plan materials --data --csv"))[0]["material"] == "Flour"
    every, own = report("show bakery.plan material_times --name flour --time fri")["data"][
        "material_times"
    ]
    assert (every["time"], own["buy_price"], own["buy_max"]) == (None, 1.125, "inf")
    german = text("show bakery.plan material_times --name Flour --time Fri --csv --out-decimal ,")
    assert parsed(german, ";")[-1]["buy_price"] == "1,1250"
    assert all(text(f"show bakery.plan {each} --data").out for each in millplan.TABLES)


def test_present_value_is_named_in_commands_and_files(text, report, tmp_path):
    text("new steel.plan --from steel")
    text("set steel.plan settings discounted=yes")
    assert report("solve steel.plan --out results")["present_value"]
    assert "present value" in (tmp_path / "results" / "outcome.csv").read_text()
    for view in ("materials", "limits", "bottlenecks", "summary"):
        assert "present value" in text(f"show steel.plan {view}").out
    assert "present value" in text("show steel.plan facilities --csv").err


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("red-tomato", "most backlog Tool 16,000 0 266.667 Rule missed period under by over by"),
        ("perishable-cases", "bought wasted Fish 246 252 6"),
        ("factory-maintenance", "Project starts in Service grinders"),
    ],
)
def test_the_summary_has_what_real_plants_add(text, name, words):
    assert words in " ".join(text("solve", REFERENCE / name).out.split())
