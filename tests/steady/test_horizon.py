"""What a plan does because its periods end, and the closing minimum that cures it."""

import pytest
from pytest import approx

import millplan
from millplan import Place

CLOSING = Place("materials", ("Coil",), "closing_min")
LAST_STOCK = Place("materials", ("Coil",), "inventory", "Mar")


def trader(record=None, *rows, **market):
    own = {"buy_price": 10, "buy_max": 100, "sell_price": 15, "sell_max": 80, "inv_cost": 1}
    return {
        "times": [{"time": each} for each in ("Jan", "Feb", "Mar")],
        "materials": [{"material": "Coil", "initial_inventory": 50} | (record or {})],
        "material_times": [{"material": "Coil"} | each for each in (own | market, *rows)],
    }


def concerns(result):
    return " ".join(row["message"] for row in result.table("concerns"))


def test_stock_that_is_run_down_has_a_cure(load):
    plan = load(trader())
    before = plan.solve()
    (line,) = before.plan_table("concerns").lines
    assert line.value("message").startswith("Stock runs down as the plan ends: Coil.")
    assert line.cure.changes == before.closing_cure().changes == {CLOSING: 50}
    plan.set("materials", material="Coil", closing_min=50)
    after = plan.solve()
    assert after.value(LAST_STOCK) == 50 and not concerns(after) and not after.closing_cure()
    assert before.objective - after.objective == approx(
        20 * 11 + 20 * 12 + 10 * 13
    )  # bought ever earlier
    assert after.value(LAST_STOCK._replace(field="inventory_reduced_cost")) == approx(-13)
    for asked in (LAST_STOCK, CLOSING):
        assert "in Mar, only because it must (closing_min)" in plan.why(asked)
    assert plan.range(CLOSING).slope_up == approx(-13)


def test_it_holds_for_whichever_period_is_last(load, tmp_path):
    plan = load(trader({"closing_min": 20}))
    plan.set("times", time="Apr")
    assert [row["inventory"] for row in plan.solve().table("materials")] == [0, 0, 0, 20]
    millplan.refine(plan, "Feb", tmp_path / "feb.plan", into=2)
    with millplan.open(tmp_path / "feb.plan") as parts:
        assert parts.data.cell(CLOSING).value == 0


def test_the_cure_fits_the_room_that_there_is(load):
    assert load(trader(inv_max=30)).solve().closing_cure().changes == {CLOSING: 30}
    yard = {"storage_areas": [{"storage": "Yard", "max": 20}]}
    yard["storage_materials"] = [{"storage": "Yard", "material": "Coil"}]
    assert load(trader() | yard).solve().closing_cure().changes == {CLOSING: 20}


def test_one_that_cannot_be_kept_is_named_in_the_conflict(load):
    found = load(trader({"closing_min": 40}, inv_max=30)).solve().explanation
    assert "Coil must end with 40 in stock (closing_min)" in found.text
    assert {CLOSING: 30} in [each.changes for each in found.repairs]


@pytest.mark.parametrize(
    "tables",
    [
        trader({"initial_inventory": 0}),
        trader({"closing_min": 0}),
        trader(inv_min=40),
        trader(None, {"time": "Mar", "inv_min": 5}),
        trader(None, {"time": "Mar", "inv_max": 0}),
        trader(buy_max=0),
        trader(buy_price=-2, sell_price=-1, sell_max=999, inv_cost=5),
    ],
    ids=["no stock", "none wanted", "safety stock", "given", "no room", "no supply", "a burden"],
)
def test_no_cure_is_offered_where_none_is_due(load, tables):
    assert load(tables).solve().closing_cure() is None


def test_what_cannot_be_replaced_is_named_without_a_cure(load):
    said = concerns(load(trader(buy_max=0)).solve())
    assert said.endswith("The plan uses up the opening stock of Coil, and ends with none.")


def test_what_stops_for_its_lead_time_is_named(load):
    said = concerns(load(trader(order_lead_time=1)).solve())
    assert "There is no order for Coil in Mar, as it would arrive after the plan ends." in said
    assert "no order" not in concerns(load(trader(order_lead_time=1, buy_price=99)).solve())
    line = {"projects": [{"project": "Line", "lead_time": 3}]}
    line["project_times"] = [{"project": "Line", "cost": 5}]
    assert "no start of Line in Jan to Mar" in concerns(load(trader() | line).solve())


@pytest.mark.parametrize("name", millplan.examples())
def test_of_the_examples_only_the_foundry_winds_down(name):
    with millplan.open(millplan.examples()[name]) as plan:
        said = concerns(plan.solve())
    for words in ("runs down as the plan ends: Wheel and Engine ingot", "no run of Age wheels"):
        assert (words in said) == ("plan ends" in said) == (name == "foundry")
