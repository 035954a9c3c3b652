"""A plan comes back from its own export, whatever its names and features."""

import math

import pytest

import millplan
from tests.exchange.books import write_book
from tests.exchange.planners_files import MILL, Read, write_csv_files
from tests.support.plans import all_rows, rows_in

ODD = ["Total", "Grand total", "Summe", "Slab total", "Source: mine", "Page 2", "---", "time",
       "material", "rule", "The rest of what we know", "is_data", "yes"]  # fmt: skip


def mill(tmp_path, **sheets):
    return millplan.open(write_csv_files(tmp_path, MILL | sheets))


def marked(header, name, *above):
    return " / ".join([f"{header}|is_data", *above, f"{name}|yes"])


@pytest.mark.parametrize("name", ODD)
def test_the_last_of_any_records_may_be_named_like_a_footer(tmp_path, name):
    sheets = {
        "times": marked("time", name, "Jan", "Feb"),
        "materials": marked("material|initial_inventory", f"{name}|12", "Slab|5", "Coil|7"),
        "facilities": marked("facility", name, "Mill"),
        "activities": marked("facility|activity|cost", f"Mill|{name}|2", "Mill|Roll|2"),
        "storage_areas": marked("storage|max", f"{name}|5", "Yard|2", "Shed|3"),
        "compositions": marked("material|constituent|min", f"Slab|{name}|1", "Slab|Iron|1"),
        "projects": marked("project|duration", f"{name}|2", "Line|2"),
        "rules": marked("rule|units", f"{name}|t", "Cap|t"),
    }
    terms = f"rule|material|sold / Cap|Coil|1 / {name}|Coil|1"
    with mill(tmp_path, **sheets, rule_materials=terms) as plan:
        plan.cases.new(name)
        rows = all_rows(plan)
        assert all(name in rows[table][-1].values() for table in sheets)
        for destination in (tmp_path / "csv", tmp_path / "book.xlsx"):
            plan.export(destination)
            with millplan.open(destination, case=name) as again:
                assert all_rows(again) == rows
                assert not [each for each in again.check() if "footer" in each.message]


def test_ordinary_names_get_no_mark(tmp_path):
    sheets = {
        "times": "time / Week 1 of 2027 / Week 2 of 2027",
        "compositions": "material|constituent|min / Slab|Total solids|1",
    }
    with mill(tmp_path, **sheets) as plan:
        plan.export(tmp_path / "csv")
    assert not any("is_data" in each.read_text() for each in (tmp_path / "csv").iterdir())


def test_a_record_called_total_is_kept_from_an_export_without_marks(tmp_path):
    read = Read(
        tmp_path,
        {
            "materials": "material|tag|type|units|initial_inventory / Slab / Coil / Total|||t|",
            "facilities": "facility / Mill / Total",
            "activities": "facility|activity|cost / Mill|Roll|2 / Total|Refine|2",
        },
    )
    assert (read.names("materials")[-1], read.names("facilities")[-1]) == ("Total", "Total")
    assert read.values("activities", "cost") == {"Roll": 2, "Refine": 2}


LONG = {
    "materials": "material|initial_backlog|shelf_life / Slab||2 / Coil|4|",
    "material_times": "material|time|receipt|order_cost / Slab|Jan|5|9 / Slab|Feb|6|",
    "facility_times": "facility|cap_max / Mill|10",
    "projects": "project|duration|max_starts / Line|inf|2",
    "project_times": "project|time|cost / Line|Jan|100 / Line|Feb|90",
    "project_facilities": "project|facility|time|capacity / Line|Mill|Jan|-3 / Line|Mill|Feb|4",
    "rules": "rule|span|initial / Total CO2|cumulative|-2",
    "rule_times": "rule|time|min|max / Total CO2||-5|50 / Total CO2|Feb|-inf|inf",
    "rule_activities": "rule|facility|activity|time|level / Total CO2|Mill|Roll|Jan|-1.5",
}
WIDE = LONG | {
    "material_times": "material|field|Jan|Feb / Slab|receipt|5|6 / Slab|order_cost|9|",
    "project_times": None,
    "Start cost": "project|Jan|Feb / Line|100|90",
    "project_facilities": "project|facility|Jan|Feb / Line|Mill|-3|4",
    "rule_times": "rule|field|every|Feb / Total CO2|min|-5|-inf / Total CO2|max|50|inf",
    "rule_activities": "rule|facility|activity|field|Jan / Total CO2|Mill|Roll|level|-1.5",
}


@pytest.mark.parametrize("sheets", [LONG, WIDE], ids=["long", "wide"])
def test_rules_projects_and_orders_are_read_in_any_layout(tmp_path, sheets):
    given = {name: text for name, text in (MILL | sheets).items() if text}
    cells = {name: [row.split("|") for row in text.split(" / ")] for name, text in given.items()}
    expected = rows_in(write_book(tmp_path / "given.xlsx", cells))
    assert rows_in(write_csv_files(tmp_path, given)) == expected
    (tmp_path / "long").mkdir()
    with mill(tmp_path / "long", **LONG) as plan:
        assert all_rows(plan) == expected
    assert [row["min"] for row in expected["rule_times"]] == [-5, -math.inf]


@pytest.mark.parametrize(("name", "decimal"), [("csv", "."), ("csv", ","), ("book.xlsx", ".")])
def test_a_case_of_rules_and_projects_comes_back(tmp_path, name, decimal):
    with mill(tmp_path, **LONG) as plan:
        plan.cases.new("Loose")
        plan.case = "Loose"
        plan.set("rules", rule="Total CO2", span="change", initial=-1.125)
        plan.set("rule_times", rule="Total CO2", min=-math.inf)
        plan.set("projects", project="Line", duration=2)
        rows, plan.case = all_rows(plan), "base"
        plan.export(tmp_path / name, decimal=decimal)
        with millplan.open(tmp_path / name) as again:
            assert all_rows(again) == all_rows(plan)
            again.case = "Loose"
            assert all_rows(again) == rows
