"""Planners' own layouts: matrices, second sheets and headers of two rows."""

import json
from functools import partial

import pytest

import millplan
from tests.exchange.planners_files import Read, write_csv_files, write_workbook
from tests.support.plans import REFERENCE

DEMAND = {"Coil Jan": 100, "Coil Feb": 150, "Coil Mar": 120}
ACROSS = "material|Jan|Feb|Mar / Coil|100|150|120"
PRICES = {"Coil Jan": 500, "Coil Feb": 510, "Coil Mar": 520}
WRITERS = [partial(write_csv_files, delimiter=";"), write_workbook]
CASES = {
    path.parent.name: expected
    for path in sorted(REFERENCE.glob("*/expected.json"))
    if (expected := json.loads(path.read_text("utf-8"))).get("needs") == "files"
}


@pytest.mark.parametrize("name", CASES)
def test_a_reference_case_has_its_profit(name):
    expected = CASES[name]
    source = REFERENCE / name / expected.get("file", "")
    try:
        plan = millplan.open(source)
    except millplan.DataError as error:
        assert all(word in str(error) for word in expected["or_refused"])
        plan = millplan.open(source, mappings={expected["or_refused"][0]: "cap_max"})
    with plan:
        assert plan.solve().objective == pytest.approx(expected["objective"], abs=1e-6)


@pytest.mark.parametrize("write", WRITERS, ids=["csv", "xlsx"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("sell_max", ACROSS),
        ("Max sales", ACROSS),
        ("Sell max", "Product|Jan|Feb|Mar / Coil|100|150|120"),
        ("sell_max", "|Jan|Feb|Mar / Coil|100|150|120"),
        ("Sheet3", f"sell_max (t per month) / ~ / {ACROSS}"),
        ("Demand", f"Maximum sales 2027 / {ACROSS}"),
        ("Sheet3", "sell_max|Jan|Feb|Mar / Coil|100|150|120"),
        ("Sheet3", f"Field:|sell_max / {ACROSS}"),
        ("Sheet3", f"|sell_max / {ACROSS}"),
        ("sell_max", "Month|Coil / Jan|100 / Feb|150 / Mar|120 / Total|370"),
        ("sell_max", "time|Slab|Coil|Total / Jan||100|100 / Feb||150|150 / Mar||120|120"),
        ("sell_max", "material|time|value / Coil|Jan|100 / Coil|Feb|150 / Coil|Mar|120"),
        ("sell_max", "Code|Item|Units|Jan|Feb|Mar|Q1 / 17|Coil|t|100|150|120|370"),
        ("sell_max", f"{ACROSS} / Summe|100|150|120 / ~ / From the sales office"),
        ("sell_max", "Product|Q1|| / |Jan|Feb|Mar / Coil|100|150|120"),
        ("Market", "material|time|sell_max / Coil|Jan|100 / Coil|Feb|150 / Coil|Mar|120"),
        ("material_times (2)", "material|field|Jan|Feb|Mar / Coil|sell_max|100|150|120"),
        ("material_times", f"sell_max / {ACROSS}"),
        ("material_times", "material|field|Unit|Jan|Feb|Mar|Sum / Coil|sell_max|t|100|150|120|370"),
        ("Q1", "time|field|Coil / Jan|sell_max|100 / Feb|sell_max|150 / Mar|sell_max|120"),
        ("sell_max", "material|Jan|Feb|Mar / Finished goods / Coil|100|150|120"),
    ],
)
def test_demand_is_read_in_any_layout(tmp_path, write, name, text):
    read = Read(tmp_path, {"Prices": "material|sell_price / Coil|500", name: text}, write)
    assert read.values("material_times", "sell_max") == DEMAND


@pytest.mark.parametrize(
    "header",
    [
        "material|sell_max|||sell_price|| / |Jan|Feb|Mar|Jan|Feb|Mar",
        "|sell_max|||sell_price|| / material|Jan|Feb|Mar|Jan|Feb|Mar",
        "material|sell_max|sell_max|sell_max|sell_price|sell_price|sell_price"
        " / material|Jan|Feb|Mar|Jan|Feb|Mar",
    ],
)
@pytest.mark.parametrize("name", ["material_times", "Market"])
def test_fields_may_stand_over_periods(tmp_path, header, name):
    read = Read(tmp_path, {name: f"{header} / Coil|100|150|120|500|510|520"})
    assert read.values("material_times", "sell_max") == DEMAND
    assert read.values("material_times", "sell_price").items() >= PRICES.items()


@pytest.mark.parametrize(
    ("upper", "corner"),
    [
        ("material|Jan||Feb||Mar|", ""),
        ("|Jan||Feb||Mar|", "material"),
        ("Month|Jan|Jan|Feb|Feb|Mar|Mar", "material"),
        ("material|Jan|Jan|Feb|Feb|Mar|Mar", "material"),
    ],
)
def test_periods_may_stand_over_fields(tmp_path, upper, corner):
    text = f"{upper} / {corner}{'|sell_max|sell_price' * 3} / Coil|100|500|150|510|120|520"
    read = Read(tmp_path, {"material_times": text})
    assert read.values("material_times", "sell_max") == DEMAND
    assert read.values("material_times", "sell_price") == PRICES


@pytest.mark.parametrize(
    "header",
    [
        "material|Sell| / |price|max",
        "material|sell_price|sell_max / |$/t|t",
        "material|Market|Market / material|sell_price|sell_max",
        "Valid from|Feb / material|sell_price|sell_max",
    ],
)
def test_a_second_header_row_may_only_add_words(tmp_path, header):
    read = Read(tmp_path, {"material_times": f"{header} / Coil|500|100"})
    assert read.values("material_times", "sell_max") == {"Coil": 100}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("cost", "facility|activity|Jan|Feb / Mill|Roll|4|5 / Mill|Trim|6|"),
        ("Activity costs", "Plant|Process|Jan|Feb / Mill|Roll|4|5 / Mill|Trim|6|"),
        ("activities.cost", "|Mill| / time|Roll|Trim / Jan|4|6 / Feb|5|"),
        ("cost", "facility|time|Roll|Trim / Mill|Jan|4|6 / Mill|Feb|5|"),
    ],
)
def test_a_matrix_may_have_several_keys(tmp_path, name, text):
    costs = Read(tmp_path, {name: text}).values("activities", "cost")
    assert costs == {"Roll Jan": 4, "Roll Feb": 5, "Trim Jan": 6}


@pytest.mark.parametrize(
    ("times", "text", "expected"),
    [
        ("1 / 2 / 3", "Week|Coil / 1|3 / 2|1", {"Coil 1": 3, "Coil 2": 1}),
        ("1 / 2 / 3", "material|1|2|Total / Coil|2|1|3", {"Coil 1": 2, "Coil 2": 1}),
        ("Dec 2026 / Jan 2027", "|2026|2027 / material|Dec|Jan / Coil||4", {"Coil Jan 2027": 4}),
    ],
)
def test_periods_may_be_numbers_or_stand_under_their_year(tmp_path, times, text, expected):
    read = Read(tmp_path, {"times": f"time / {times}", "sell_max": text}, write_workbook)
    assert read.values("material_times", "sell_max") == expected


def test_a_matrix_of_limits_leaves_a_facility_its_other_inputs_and_periods(tmp_path):
    read = Read(tmp_path, {"facility_inputs max": "facility|material|Jan / Mill|Slab|4"})
    assert [(row["time"], row["max"]) for row in read.rows("facility_inputs")] == [
        (None, None),
        ("Jan", 4),
    ]


def test_a_recipe_may_have_its_materials_across(tmp_path):
    read = Read(tmp_path, {"activity_inputs": "facility|activity|Slab|Coil / Mill|Roll|1.1|"})
    assert read.values("activity_inputs", "amount") == {"Slab": 1.1}


def test_capacity_is_a_facilitys_maximum(tmp_path):
    read = Read(tmp_path, {"Capacity": "Line|Jan|Feb / Mill|5|6"})
    assert read.values("facility_times", "cap_max") == {"Mill Jan": 5, "Mill Feb": 6}
    assert "was read as cap_max" in read.warnings


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("sell_max", "material|Jan|Fbe / Coil|1|2", 'no period "Fbe"'),
        ("sell_max", "material|Jan|Feb|Q2 / Coil|2|2|2", 'no period "Q2"'),
        ("sell_max", "material|Jan|Total / Slab|1|1 / Coil||9", "Row 3 has only a total"),
        ("sell_max", "material|Units|Jan / Coil|'000 t|1", "not applied"),
        ("sell_max", "time|Slab|Cole / Jan|1|2", 'no material "Cole"'),
        ("sell_max", "material|Jan / Cole|1", "sell_max, row 2, material: There is no material"),
        ("sell_max", f"In thousands / {ACROSS}", "gives a scale"),
        ("sell_max", f"sell_min / {ACROSS}", "--map"),
        ("sell_max", f"{ACROSS} / ~ / sell_min / material|Jan|Feb|Mar / Slab|1|2|3", "sell_min"),
        ("Capacity", "Overtime capacity / facility|Jan / Mill|5", '--map "Capacity='),
        ("cost", "facility|activity|Jan / Mill|Roll|4 / Mill|Rol|4", 'no activity "Rol"'),
        ("cap_max", "facility|value / Mill|0.5", "cap_min"),
        ("More", "material|sell_price / Coil|510", "510 here, but 500 in row 3 of material_times"),
        ("materials", "material|Jan / Slab| / Coil|5", "Jan is a period"),
        ("material_times", ACROSS, "nothing says what the numbers are"),
        ("material_times", "|Jan|April / material|sell_max|sell_max / Coil|1|2", "April"),
        (
            "material_times",
            "|Jan||Feb|| / material|buy_max|sell_max|buy_max|sell_max|inv_cost / Coil|1|2|3|4|5",
            "inv_cost: It is not clear which period",
        ),
        ("activity_inputs", "facility|material|amount / Mill|Slab|1", "no column activity"),
        ("activities", "facilty|rate / Mill|1", "no column facility and activity"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, name, text, words):
    assert words in Read(tmp_path, {name: text}).refusal
