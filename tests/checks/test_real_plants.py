"""The errors and warnings of orders, rules and projects."""

import pytest

import millplan
from tests.support.folders import write_folder

SLAB, COIL = {"material": "Slab"}, {"material": "Coil"}
RULE, LINE = {"rule": "Cap"}, {"project": "Line"}
EFFECT = LINE | {"facility": "Mill"}
ROLL = {"facility": "Mill", "activity": "Roll"}


@pytest.fixture
def plant(mill):
    return mill | {
        "rules": [dict(RULE)],
        "rule_times": [RULE | {"max": 100}],
        "rule_materials": [RULE | COIL | {"sold": 1}],
        "projects": [dict(LINE)],
        "project_times": [LINE | {"cost": 50}],
        "project_facilities": [EFFECT | {"capacity": 200}],
    }


def changed(tables, changes):
    """Each change is a table and a row, which is merged into the row with its keys or added."""
    for table, row in changes:
        keys = (*millplan.TABLES[table].key_columns, "time")
        rows = tables.setdefault(table, [])
        same = [each for each in rows if all(each.get(key) == row.get(key) for key in keys)]
        same[0].update(row) if same else rows.append(row)
    return tables


def months(table, row, times):
    return [(table, row | {"time": time}) for time in times.split()]


ERRORS = [
    ([("rule_materials", RULE | COIL | {"sold": 0})], "rules", "rule", "Give it a weight"),
    (
        [("materials", COIL | {"shelf_life": 2}), ("material_times", COIL | {"inv_loss": 0.1})],
        *("material_times", "inv_loss", "Clear one of them"),
    ),
    (
        [("facility_times", {"facility": "Mill", "cap_max": None})],
        *("project_facilities", "capacity", "Fill in its cap_max"),
    ),
    ([("material_times", SLAB | {"order_cost": 9})], "material_times", "order_cost", "its buy_max"),
    ([("projects", LINE | {"min_starts": 2})], "projects", "min_starts", "raise max_starts"),
    (
        [("projects", LINE | {"min_starts": 1}), ("project_times", LINE | {"cost": None})],
        *("projects", "min_starts", "Give it a cost"),
    ),
    ([("rule_times", RULE | {"min": -1, "max": -2})], "rule_times", "min", "Lower min"),
]


@pytest.mark.parametrize(("changes", "table", "field", "cure"), ERRORS)
def test_an_error_has_its_place_and_cure(plant, tmp_path, changes, table, field, cure):
    with pytest.raises(millplan.DataError) as refused:
        millplan.open(write_folder(changed(plant, changes), tmp_path))
    (problem,) = refused.value.problems
    assert (problem.table, problem.field) == (table, field)
    assert problem.row and cure in problem.message


NO_MAX = ("rule_times", RULE | {"max": None})
CUMULATIVE = ("rules", RULE | {"span": "cumulative"})
NO_COST = ("project_times", LINE | {"cost": None})
OUTAGE = ("project_facilities", EFFECT | {"capacity": -1000})
REQUIRED = ("projects", LINE | {"min_starts": 1})
WARNINGS = [
    ([], None),
    ([NO_MAX], "Cap has no min or max"),
    ([("rule_times", RULE | {"max": "inf"})], None),
    (
        [
            NO_MAX,
            ("rules", RULE | {"span": "change"}),
            *months("rule_times", RULE | {"min": 1}, "Jan"),
        ],
        "Cap has no min or max",
    ),
    ([("rules", RULE | {"initial": 5})], "initial of Cap has no effect"),
    ([("rule_times", RULE | {"under_cost": 5})], "under_cost of Cap has no effect"),
    ([("rule_times", RULE | {"over_cost": 5})], None),
    ([CUMULATIVE, ("rule_times", RULE | {"min": 50})], "must reach it in Jan already"),
    ([CUMULATIVE, NO_MAX, *months("rule_times", RULE | {"min": 50}, "Jun")], None),
    ([CUMULATIVE, NO_MAX, *months("rule_times", RULE | {"max": 50}, "Feb Apr Jun")], None),
    (
        [NO_MAX, *months("rule_times", RULE | {"max": 50}, "Jan Feb Mar")],
        "Apr to Jun, so there is no",
    ),
    ([("rule_materials", RULE | COIL | {"bought": 1})], "as it has no buy_price in Jan to Jun"),
    ([("rule_facilities", RULE | {"facility": "Mill", "vendored": 1})], "cannot buy extra"),
    (
        [("rule_conversions", RULE | {"from": "Coil", "to": "Slab", "quantity": 1})],
        "does not exist",
    ),
    (months("rule_activities", RULE | ROLL | {"level": 1}, "Jan Feb"), "it does not count then"),
    ([CUMULATIVE, *months("rule_activities", RULE | ROLL | {"level": 1}, "Jan Feb")], None),
    ([NO_COST], "Line can never start"),
    ([NO_COST, ("projects", LINE | {"max_starts": 0})], None),
    ([NO_COST, *months("project_times", LINE | {"underway": 1}, "Jan Feb")], None),
    ([NO_COST, *months("project_times", LINE | {"cost": 5}, "Jan Feb")], None),
    ([("projects", LINE | {"lead_time": 5})], None),
    ([("projects", LINE | {"lead_time": 6})], "its effect after the last period"),
    ([("projects", LINE | {"duration": 0})], "never in effect"),
    ([("project_facilities", EFFECT | {"capacity": 0})], "changes no capacity"),
    ([OUTAGE], "set its min_starts to 1"),
    ([OUTAGE, REQUIRED], None),
    (
        [OUTAGE, REQUIRED, ("facility_times", {"facility": "Mill", "time": "Feb", "cap_max": 900})],
        "more than the facility has in Feb",
    ),
    ([("material_times", SLAB | {"order_lead_time": 5})], None),
    ([("material_times", SLAB | {"order_lead_time": 6})], "after the last period"),
    ([("material_times", SLAB | {"order_batch": 30, "buy_max": 25})], "none can be bought"),
    ([("material_times", COIL | {"order_batch": 30})], "there is no buy_price"),
    ([("material_times", COIL | {"short_cost": 3})], "there is no sell_min"),
    ([("material_times", SLAB | {"late_cost": 3})], "there is no sell_price"),
    ([("material_times", COIL | {"backlog_max": 3})], "there is no late_cost"),
    ([("material_times", COIL | {"waste_cost": 3})], "there is no shelf_life"),
    (months("material_times", SLAB | {"receipt": 9}, "Jan Feb"), None),
    (months("material_times", COIL | {"late_cost": 9}, "Jan Feb Mar Apr May"), None),
    (months("material_times", COIL | {"late_cost": 9}, "Jan Feb"), "Mar to May, so what it pays"),
    (
        [
            ("materials", {"material": "Permit"}),
            ("material_times", {"material": "Permit", "buy_price": 3}),
            ("rule_materials", RULE | {"material": "Permit", "bought": -1}),
        ],
        None,
    ),
    (
        [
            ("materials", {"material": "Scale", "shelf_life": 0}),
            ("activity_outputs", ROLL | {"material": "Scale"}),
        ],
        None,
    ),
]


@pytest.mark.parametrize(("changes", "expected"), WARNINGS)
def test_warnings(load, plant, changes, expected):
    found = [each.message for each in load(changed(plant, changes)).check()]
    assert [expected and expected in each for each in found] == [True] * bool(expected), found


@pytest.mark.parametrize("example", ["bakery", "dairy", "foundry", "steel"])
def test_the_examples_and_their_cases_have_none(tmp_path, example):
    with millplan.new(tmp_path / "a.plan", example=example) as plan:
        for case in plan.cases.all():
            plan.case = case.name
            assert plan.check() == [], plan.case
