"""What a roll carries, on a plant whose plan is plain to see."""

import pytest
from pytest import approx

import millplan
from tests.support.rolling import ROLL, mill, said, series, value

ORE, COIL = {"material": "Ore"}, {"material": "Coil"}
LINE, CAP = {"project": "Line"}, {"rule": "Cap"}


def test_stock_less_its_loss_and_its_cost(load, roll):
    rows = [ORE | {"time": "Jan", "inv_min": 50, "inv_loss": 0.1, "buy_price": 2.5}]
    _, new = roll(load(mill(material_times=rows)))
    assert value(new, "materials", "initial_inventory", "Ore") == 45
    assert value(new, "materials", "initial_cost", "Ore") == 2.5
    assert value(new, "materials", "initial_cost", "Coil") == 3.5
    assert new.data.times == ["Feb", "Mar", "Apr", "May"]


def test_the_age_of_stock_is_said_to_be_lost(load, roll):
    plan = load(mill(material_times=[ORE | {"time": "Jan", "inv_min": 5}]))
    assert "age" not in said(roll(plan)[0])
    plan.set("materials", **ORE, shelf_life=2)
    assert "The age of the opening stock of Ore is not kept" in said(roll(plan)[0])


def test_work_in_progress_arrives_and_counts_against_the_output_limits(load, roll):
    limits = [
        {"facility": "Mill", **COIL, "max": 14},
        {"facility": "Mill", **COIL, "time": "Feb", "min": 3},
    ]
    plan = load(
        mill(
            activities=[ROLL | {"time": "Jan", "lead_time": 1, "cost": 0}], facility_outputs=limits
        )
    )
    rolled, new = roll(plan)
    assert series(new, "material_times", "receipt", "Coil") == [10, 0, 0, 0]
    assert series(new, "facility_outputs", "max", "Mill", "Coil") == [4, 14, 14, 14]
    assert series(new, "facility_outputs", "min", "Mill", "Coil") == [0, 0, 0, 0]
    assert value(new, "materials", "initial_cost", "Coil") == approx(2)
    assert rolled.carried[millplan.Place("material_times", ("Coil",), "receipt", "Feb")] == 10


def test_an_order_for_after_the_horizon_arrives_when_its_period_is_added(load, roll):
    rows = [
        ORE | {"time": time, "buy_min": amount, "buy_max": amount, "order_lead_time": lead}
        for time, amount, lead in (("Jan", 7, 4), ("Feb", 8, 5))
    ]
    rolled, new = roll(load(mill(material_times=rows)), by=2)
    assert series(new, "material_times", "receipt", "Ore") == [0, 0, 7, 0]
    assert "the receipt of Ore falls after Jun" in said(rolled)
    _, later = roll(roll(new, add=0)[1], add=2)
    assert series(later, "material_times", "receipt", "Ore") == [7, 0, 8, 0]

    with new.edit() as edit:
        edit.add_times(["Jul"])
    rolled, by_hand = roll(new)
    assert "Check that the plan has it" in said(rolled)
    assert series(by_hand, "material_times", "receipt", "Ore") == [0, 7, 0, 0, 0]


@pytest.mark.parametrize(
    ("lead_time", "duration", "active"),
    [
        (0, "inf", [1, 1, 1, 1, 1, 1, 1, 1]),
        (2, "inf", [0, 0, 1, 1, 1, 1, 1, 1]),
        (6, "inf", [0, 0, 0, 0, 0, 0, 1, 1]),
        (2, 1, [0, 0, 1, 0, 0, 0, 0, 0]),
        (1, 6, [0, 1, 1, 1, 1, 1, 1, 0]),
    ],
)
def test_a_project_takes_effect_and_ends_on_time(load, roll, lead_time, duration, active):
    project = LINE | {"lead_time": lead_time, "duration": duration, "min_starts": 1}
    plan = load(mill(projects=[project], project_times=[LINE | {"time": "Jan", "cost": 5}]))
    _, new = roll(plan)
    assert series(new, "project_times", "underway", "Line") == active[1:5]
    assert [value(new, "projects", each, "Line") for each in ("min_starts", "max_starts")] == [0, 0]
    assert series(roll(new, by=3)[1], "project_times", "underway", "Line") == active[4:]


@pytest.mark.parametrize(("span", "initial", "after"), [
    ("cumulative", 5, 45), ("cumulative", None, 40), ("change", None, 20), ("period", None, None),
])  # fmt: skip
def test_a_rule_goes_on(load, roll, span, initial, after):
    rules = [CAP | {"span": span, "initial": initial}]
    plan = load(mill(rules=rules, rule_activities=[CAP | ROLL | {"level": 2}]))
    assert value(roll(plan, by=2)[1], "rules", "initial", "Cap") == after


def test_a_change_from_nothing_is_not_left_blank(load, roll):
    plan = load(
        mill(
            rules=[CAP | {"span": "change"}],
            rule_times=[CAP | {"max": 4}],
            rule_activities=[CAP | ROLL | {"level": 1}],
            activities=[ROLL | {"time": "Jan", "max": 0}],
        )
    )
    assert [row["level"] for row in roll(plan)[1].solve().table("activities")] == [4, 8, 10, 10]


SPARE = {"facility": "Mill", "activity": "Spare"}
CHANGE = {"facility": "Mill", "from": "Spare", "to": "Roll"}
ONLY_IN_JANUARY = {
    "its facility is still set up for it": {
        "activities": [SPARE | {"time": "Jan"}, ROLL | {"time": "Jan", "max": 0}],
        "activity_outputs": [SPARE | COIL],
        "facility_times": [{"facility": "Mill", "time": "Jan", "final_activity": "Spare"}],
        "changeovers": [CHANGE | {"cost": 7}],
    },
    "Mill had changeovers only": {
        "activities": [SPARE | {"min_run": 2, "cost": 1}],
        "facility_times": [{"facility": "Mill", "time": "Apr", "final_activity": "Spare"}],
        "changeovers": [CHANGE | {"time": "Jan", "cost": 7}],
    },
    "storage area for Ore": {
        "storage_areas": [{"storage": "Yard"}],
        "storage_materials": [{"storage": "Yard", **ORE, "time": "Jan"}],
        "material_times": [ORE | {"time": "Mar", "buy_price": 6, "inv_max": 50}],
    },
    "Spare (Mill) could run only": {
        "activities": [SPARE | {"time": "Jan"}],
        "activity_outputs": [SPARE | COIL],
        "cost_tiers": [SPARE | {"above": 2, "cost": 1}],
    },
    "The conversion Ore to Coil": {
        "conversions": [{"from": "Ore", "to": "Coil", "time": "Jan", "cost": 9}],
        "rules": [CAP],
        "rule_conversions": [CAP | {"from": "Ore", "to": "Coil", "quantity": 1}],
    },
    "The rule Cap had terms only": {
        "rules": [CAP | {"span": "cumulative"}],
        "rule_times": [CAP | {"max": 4, "over_cost": 0.5}],
        "rule_activities": [CAP | ROLL | {"time": "Jan", "level": 1}],
    },
    "The tier for Coil bought above 3": {
        "material_times": [COIL | {"time": "Jan", "buy_price": 20}],
        "price_tiers": [COIL | {"side": "buy", "above": 3, "price": 21}],
    },
    "The max_share of Ore into Spare": {
        "activities": [SPARE, SPARE | {"time": "Jan", "blend": "yes"}],
        "activity_inputs": [SPARE | ORE | {"max_share": 0.5}],
    },
    "allocation is now by quantity": {
        "settings": [{"key": "allocation", "value": "Iron"}],
        "compositions": [COIL | {"constituent": "Iron", "time": "Jan", "min": 1}],
    },
}


@pytest.mark.parametrize("words", ONLY_IN_JANUARY)
def test_what_only_the_dropped_periods_had(load, roll, tmp_path, words):
    plan = load(mill(**ONLY_IN_JANUARY[words]))
    rolled, new = roll(plan, add=0)
    assert words in said(rolled) and not rolled.errors
    rest = sum(each["nominal"]["profit"] for each in plan.result.summary["periods"][1:])
    new.export(tmp_path / "export")
    millplan.import_data(tmp_path / "export", plan, mode="replace")
    assert plan.solve().objective == approx(rest)
