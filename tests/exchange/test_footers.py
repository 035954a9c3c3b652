"""Totals and footers are not data, and a record that is named like one is."""

import pytest

import millplan
from tests.exchange.planners_files import MILL, Read, write_csv_files

MONTHS = ["Jan", "Feb", "Mar"]


@pytest.mark.parametrize(
    "end",
    [
        "Total",
        "Q1 total",
        "Gesamt",
        "Итого",
        "Source: sales office",
        "time",
        "*****",
        "-",
        "~ / Prepared by planning office / Page 1 of 1",
        "~ / Ask the planning office first",
    ],
)
def test_a_footer_is_no_period(tmp_path, end):
    read = Read(tmp_path, {"times": f"{MILL['times']} / {end}"})
    assert read.names("times") == MONTHS
    assert "footer" in read.warnings


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("Jan / Feb / ~ / Mar / April", [*MONTHS, "April"]),
        ("Jan / ~ / Feb / ~ / Mar / ~ / Rest", [*MONTHS, "Rest"]),
        ("Jan / Subtotal / Feb / Mar", MONTHS),
        ("Jan / Feb / Mar / Source", [*MONTHS, "Source"]),
        ("Jan / Rest of the year", ["Jan", "Rest of the year"]),
        ("Total", ["Total"]),
    ],
)
def test_real_periods_stay(tmp_path, times, expected):
    assert Read(tmp_path, {"times": f"time / {times}"}).names("times") == expected


@pytest.mark.parametrize("end", ["~ / Draft", "Figures from the planning office"])
def test_what_may_be_a_period_or_a_footer_is_refused(tmp_path, end):
    read = Read(tmp_path, {"times": f"{MILL['times']} / {end}"})
    assert "may be a footer" in read.refusal


def test_a_total_of_any_name_is_known_by_its_sums(tmp_path):
    read = Read(tmp_path, {"inv_max": "material|Jan / Slab|1 / Coil|2 / Total steel|3"})
    assert read.values("material_times", "inv_max") == {"Slab Jan": 1, "Coil Jan": 2}


def test_a_constituent_may_add_up_the_others(tmp_path):
    text = "material|constituent|min / Slab|Fat|4 / Slab|Other solids|9 / Slab|Total solids|13"
    assert "Total solids" in Read(tmp_path, {"compositions": text}).names("compositions")


def test_a_row_that_has_lost_its_name_is_no_average(tmp_path):
    read = Read(tmp_path, {"inv_max": "material|Jan / Slab|1 / Coil|1 / |1"})
    assert "material is missing" in read.refusal


def test_totals_in_every_table_do_not_make_each_other_real(tmp_path):
    read = Read(
        tmp_path,
        {
            "times": f"{MILL['times']} / Total",
            "materials": "material|initial_inventory / Slab|5 / Coil|7 / Total|12",
            "material_times": "material|sell_price / Slab|300 / Coil|500 / Total|800",
            "sell_max": "material|Jan|Feb|Total / Slab|1|2|3 / Coil|4|5|9 / Total|5|7|12",
            "facility_times": "facility|time|cap_max / Mill|Jan|5 / Mill|Feb|6 / Mill|Total|11",
            "activities": "facility|activity|cost / Mill|Roll|2 / Mill|Trim|3 / Mill total||5",
            "storage_areas": "storage|max / Yard|2 / Shed|3 / |5",
            "settings": "key|value / name|Mill / ~ / Printed on|Monday",
        },
    )
    assert (read.names("times"), read.names("materials")) == (MONTHS, ["Slab", "Coil"])
    assert read.values("facility_times", "cap_max") == {"Mill Jan": 5, "Mill Feb": 6}
    assert read.values("activities", "cost") == {"Roll": 2, "Trim": 3}


@pytest.mark.parametrize("name", ["Total", "Source", "Sum", "Total solids", "Note: A"])
def test_a_record_that_is_used_is_real(tmp_path, name):
    sheets = {
        "materials": f"{MILL['materials']} / ~ / {name}",
        "material_times": f"{MILL['material_times']} / {name}|7|",
    }
    assert Read(tmp_path, sheets).values("material_times", "buy_price") == {"Slab": 300, name: 7}


def test_a_period_called_total_is_real_if_it_has_numbers_of_its_own(tmp_path):
    sheets = {
        "times": "time / Jan / Feb / Total",
        "sell_max": "material|Jan|Feb|Total / Coil|1|2|9",
    }
    assert Read(tmp_path, sheets).values("material_times", "sell_max")["Coil Total"] == 9


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("facility_times", "facility|cap_max / Total|100"),
        ("material_times", f"{MILL['material_times']} / ~ / Cole|5|"),
        ("material_times", f"{MILL['material_times']} / Total solids|5|"),
        ("settings", "key|value / name|Mill / ~ / discountd|yes"),
    ],
)
def test_a_row_with_values_of_its_own_is_not_taken_for_a_footer(tmp_path, table, text):
    assert "There is no" in Read(tmp_path, {table: text}).refusal


def test_the_tables_of_cases_may_have_footers(tmp_path):
    sheets = {
        "cases": "case / Bigger / Source: board paper",
        "outlays": "case|amount|time / Bigger|5|Jan / Bigger|6|Feb / Total|11|",
    }
    with millplan.open(write_csv_files(tmp_path, MILL | sheets)) as plan:
        skipped = [(each.table, each.row) for each in plan.check() if "footer" in each.message]
    assert sorted(skipped) == [("cases", 3), ("outlays", 4)]
