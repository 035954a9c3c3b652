import json
from math import inf

import pytest

import millplan
from millplan import Place
from millplan.schema.fields import Kind
from tests.support.folders import write_folder
from tests.support.plans import REFERENCE
from tests.support.small_plant import FIELDS, name_of, small_plant

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]
ROLL = {"facility": "Mill", "activity": "Roll"}
KEYS = {
    "material_times": {"material": "Coil"},
    "facility_times": {"facility": "Mill"},
    "activities": ROLL,
    "activity_inputs": ROLL | {"material": "Slab"},
}


def by_period(tables, table, field, value, times):
    """Gives the field in those periods alone."""
    for row in tables[table]:
        if row.items() >= KEYS[table].items():
            row.pop(field, None)
    tables[table] += [KEYS[table] | {"time": time, field: value} for time in times.split()]
    return tables


def messages(plan):
    return [each.message for each in plan.check()]


@pytest.mark.parametrize(
    "name", ["capacity-runs-out", "lead-time-past-horizon", "lossy-loop-hides-waste"]
)
def test_reference(name):
    expected = json.loads((REFERENCE / name / "expected.json").read_text(encoding="utf-8"))
    with millplan.open(REFERENCE / name) as plan:
        result = plan.solve()
        (warning,) = result.problems
    assert result.objective == pytest.approx(expected["objective"])
    assert all(word in warning.message for word in expected["warns"])


@pytest.mark.parametrize(
    ("table", "field"), [each for each in FIELDS if each[1].kind is Kind.MAXIMUM], ids=name_of
)
def test_every_maximum_warns_until_inf_is_typed(load, table, field):
    tables = small_plant()
    if table.name == "facility_times":
        del tables["changeovers"]  # with which a facility must have a limit
    for listing, material in (("facility_inputs", "Ore"), ("facility_outputs", "Coil")):
        if table.name == listing:
            others = (material, "Scrap" if material == "Ore" else "Alloy")
            tables[listing] = [{"facility": "Mill", "material": each} for each in others]
    row = tables[table.name][0]
    row.pop(field.name, None)
    key = {column: row[column] for column in table.key_columns}
    tables[table.name].append(key | {"time": "Jan", field.name: 44})
    plan = load(tables)
    (warning,) = plan.check()
    assert "in Feb, so there is no limit then" in warning.message
    assert warning.place == Place(table.name, tuple(key.values()), field.name, "Feb")
    plan.set(table.name, **key, **{field.name: inf})
    assert plan.check() == []


@pytest.mark.parametrize(
    ("table", "field", "value", "times", "expected"),
    [
        ("facility_times", "cap_max", 9, "Jan Feb", "for Mill in Mar to Jun, so there is no limit"),
        ("facility_times", "cap_max", 9, "Apr May Jun", "in Jan to Mar, so"),
        ("facility_times", "cap_max", 9, "Jan Feb Apr Jun", "in Mar and May, so"),
        ("material_times", "sell_max", 9, "Apr", "in Jan to Mar, May and Jun, so"),
        ("material_times", "sell_max", 0, "Jan Feb Mar Apr May", "in Jun, so"),
        ("activities", "cost", 40, "Jan Feb", "in Mar to Jun, so it is 0 then"),
        ("activities", "cost", 40, "Jan Mar Apr May Jun", "in Feb, so it is 0 then"),
        ("activities", "rate", 20, "Jan", "in Feb to Jun, so it is 1 then"),
        ("activity_inputs", "amount", 1.1, "Feb Mar Apr May Jun", "in Jan, so it is 1 then"),
        ("activities", "max", 0, "Mar Apr", None),  # a shutdown
        ("material_times", "inv_max", 50, "Jun", None),  # the closing stock
        ("material_times", "buy_max", 0, "Jan Feb Mar Apr", None),  # it is never bought
        ("facility_times", "vendor_max", 5, "Jan Feb", None),  # capacities are hard
        ("material_times", "sell_min", 5, "Jan Feb Mar Apr", None),  # a contract
        ("activities", "cost", 40, "Mar May", None),  # a surcharge
        ("activities", "cost", 0, "Jan Feb Mar", None),
        ("activity_inputs", "amount", 1.1, "Mar", None),  # one bad month
    ],
)
def test_values(load, mill, table, field, value, times, expected):
    found = messages(load(by_period(mill, table, field, value, times)))
    assert [expected in each for each in found] == ([True] if expected else [])


def test_a_limit_is_not_missed_while_there_is_nothing_to_limit(load, mill):
    mill["activities"] = [ROLL | {"time": each} for each in ("Feb", "Mar")]
    assert messages(load(by_period(mill, "facility_times", "cap_max", 9, "Feb Mar"))) == []


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"Slab": "Jan Feb"}, "Slab into Roll (Mill) in Mar to Jun, so the activity runs without"),
        ({"Slab": "Mar"}, "Slab into Roll (Mill) in Jan, Feb and Apr to Jun"),
        ({"Slab": "", "Gas": "Jan Feb Mar May Jun"}, "Gas into Roll (Mill) in Apr,"),
        ({"Slab": "", "Gas": "Mar"}, None),  # a one-off
        ({"Slab": "Jan Feb Mar", "Gas": "Apr May Jun"}, None),  # one replaces the other
    ],
)
def test_inputs(load, mill, inputs, expected):
    if "Gas" in inputs:
        mill["materials"].append({"material": "Gas"})
        mill["material_times"].append({"material": "Gas", "buy_price": 1})
    mill["activity_inputs"] = [
        ROLL | {"material": material, "time": time}
        for material, times in inputs.items()
        for time in times.split(" ")
    ]
    assert [expected in each for each in messages(load(mill))] == ([True] if expected else [])


def test_a_blend_may_lose_an_input_but_not_its_specification(load):
    tables = small_plant()
    tables["activity_inputs"][2]["time"] = tables["compositions"][0]["time"] = "Jan"
    (found,) = messages(load(tables))
    assert "Carbon in Alloy in Feb, so the blend is not held to it" in found


def test_a_price_may_have_a_season(load, mill):
    mill["material_times"][1].pop("sell_max")
    assert messages(load(by_period(mill, "material_times", "sell_price", 9, "Mar Apr"))) == []


def test_an_import_tells_what_a_new_period_leaves_short(mill, tmp_path):
    mill["material_times"][1].pop("sell_max")
    by_period(mill, "material_times", "sell_price", 500, " ".join(MONTHS))
    by_period(mill, "facility_times", "cap_max", 9, " ".join(MONTHS))
    mill["activities"] += [
        {"facility": "Mill", "activity": "Trim", "time": each} for each in MONTHS
    ]
    mill["activity_inputs"].append(ROLL | {"activity": "Trim", "material": "Slab"})
    path = tmp_path / "mill.plan"
    assert millplan.import_data(write_folder(mill, tmp_path / "mill"), path).warnings == []
    later = write_folder({"times": [{"time": "Jul"}]}, tmp_path / "later")
    for dry_run in (True, False):
        found = millplan.import_data(later, path, mode="update", dry_run=dry_run).warnings
        assert [each.place for each in found] == [
            Place("material_times", ("Coil",), "sell_price", "Jul"),
            Place("facility_times", ("Mill",), "cap_max", "Jul"),
            Place("activities", ("Mill", "Trim"), "max", "Jul"),
        ]


def test_many_gaps_make_few_warnings(load, mill):
    for number in range(300):
        ore = {"material": f"Ore {number}"}
        mill["materials"].append(ore)
        given = [time for bit, time in enumerate(MONTHS) if (number % 30 + 1) >> bit & 1]
        mill["material_times"].append(ore | {"buy_price": 1, "sell_price": 0})
        mill["material_times"] += [ore | {"time": time, "buy_max": 5} for time in given]
    found = messages(load(mill))
    assert len(found) == 10
    assert "Ore 0, Ore 30, Ore 60, Ore 90, Ore 120 and 5 more in Feb to Jun" in found[0]
    assert "and 205 more in some of Jan to Jun" in found[-1]


@pytest.mark.parametrize(
    ("lead_time", "times", "warns"),
    [(5, [""], False), (6, [""], True), (2, ["May", "Jun"], True), (2, ["Apr", "Jun"], False)],
)
def test_lead_times(load, mill, lead_time, times, warns):
    mill["activities"] = [ROLL | {"time": time, "lead_time": lead_time} for time in times]
    assert [each.field for each in load(mill).check()] == ["lead_time"] * warns
