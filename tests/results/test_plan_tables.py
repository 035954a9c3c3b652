"""The plan as a planner reads it."""

import math
import os

import pytest

import millplan
from millplan import Place
from tests.support.extended_plants import extended_plant
from tests.support.plans import REFERENCE
from tests.support.random_plants import feasible_plant
from tests.support.real_plants import real_plant

SEEDS = int(os.environ.get("SEEDS", 30))


def mill(**changes):
    """Ore at 10 is rolled to coil for 5, two to one, and the mill makes 100 a period."""
    roll = {"facility": "Mill", "activity": "Roll"}
    tables = {
        "times": [{"time": time} for time in ("Jan", "Feb", "Mar")],
        "materials": [{"material": name, "units": "t"} for name in ("Ore", "Coil", "Spare")],
        "material_times": [
            {"material": "Ore", "buy_price": 10, "inv_max": 0},
            {"material": "Coil", "sell_price": 40, "sell_max": 150, "inv_cost": 1},
            {"material": "Spare", "buy_price": 1},
        ],
        "facilities": [{"facility": "Mill", "units": "h"}],
        "facility_times": [{"facility": "Mill", "cap_max": 10}],
        "activities": [roll | {"cost": 5, "rate": 10}],
        "activity_inputs": [roll | {"material": "Ore", "amount": 2}],
        "activity_outputs": [roll | {"material": "Coil"}],
    }
    for table, rows in changes.items():
        tables[table] = [*tables.get(table, []), *rows]
    return tables


def coil(**columns):
    return {"material": "Coil"} | columns


def line(result, table, name):
    return next(each for each in result.plan_table(table).lines if each.key[0] == name)


def test_make_buy_and_load(load):
    tier = {"material": "Ore", "side": "buy", "above": 150, "price": 12}
    demand = coil(time="Mar", sell_max=50)
    result = load(mill(price_tiers=[tier], material_times=[demand])).solve()
    made, bought = line(result, "make", "Coil"), line(result, "buy", "Ore")
    assert made.values("made") == [100, 100, 50] and made.value("made") == 250
    assert made.place("made", "Feb") == Place(
        "facility_outputs", ("Mill", "Coil"), "quantity", "Feb"
    )
    assert bought.values("cost") == [2100, 2100, 1000] and bought.value("price") == 10.4
    assert [each.idle for each in result.plan_table("buy").lines] == [False, True]
    assert result.table("load", "mar") == [
        {
            "name": "Mill",
            "time": "Mar",
            "kind": "facility",
            "percent": 50,
            "used": 5,
            "capacity": 10,
        }
    ]


def test_stock_covers_the_periods_that_follow(load):
    plan = load(
        mill(material_times=[coil(time="Feb", sell_max=100), coil(time="Mar", sell_max=50)])
    )
    plan.set("materials", material="Coil", initial_inventory=325)
    plan.set("materials", material="Spare", initial_inventory=1)
    result = plan.solve()
    stock = line(result, "stock", "Coil")
    assert stock.values("inventory") == [175, 75, 25]
    assert stock.values("cover") == [2.25, 1.25, 0.25]  # after March, at the mean of 100
    assert line(result, "stock", "Spare").values("cover") == [None] * 3


@pytest.mark.parametrize(
    ("table", "columns", "cause"),
    [
        ("material_times", coil(sell_price=41), "Mill is at its full capacity"),
        ("material_times", coil(sell_price=24), "it does not pay"),
        ("material_times", {"material": "Ore", "buy_max": 50}, "Ore is at its purchase limit"),
        ("activities", {"max": 20}, "Roll (Mill) is at its maximum"),
        ("activities", {"batch": 30}, "Mill is at its full capacity"),
        ("activities", {"setup_cost": 9999}, "another run or batch of Roll (Mill) does not pay"),
        ("activities", {"lead_time": 1}, "no more Coil can be bought or made in time"),
        (
            "facility_outputs",
            {"facility": "Mill", **coil(max=30)},
            "Coil out of Mill is at its maximum",
        ),
        ("settings", {"objective": "cost"}, "the objective is cost"),
    ],
)
def test_the_cause_of_a_shortfall(load, table, columns, cause):
    plan = load(mill())
    keys = {"facility": "Mill", "activity": "Roll"} if table == "activities" else {}
    plan.set(table, **keys, **columns)
    row = plan.solve().table("demand", "Jan")[0]
    assert row["cause"].startswith(cause) and row["wanted"] == row["sold"] + row["unmet"] == 150


def test_a_product_that_would_lose_money_anyway_is_not_blamed_on_a_full_mill(load):
    plan = load(mill())
    with plan.edit() as edit:
        press = {"facility": "Mill", "activity": "Press"}
        edit.set("material_times", material="Spare", buy_price=None, sell_price=20, sell_max=5)
        edit.set("activities", **press, cost=25)
        edit.set("facility_outputs", facility="Mill", material="Spare")
        edit.set("activity_outputs", **press, material="Spare")
    assert line(plan.solve(), "demand", "Spare").value("cause") == "it does not pay"
    plan.set("activities", **press, cost=15)
    spare = line(plan.solve(), "demand", "Spare")
    assert spare.value("cause") == "Mill is at its full capacity"
    assert spare.place("cause", "Feb") == Place("facility_times", ("Mill",), "cap_max", "Feb")


def test_the_cause_is_the_limit_whose_raising_would_sell_more():
    """The blast furnace has the higher rent, but its iron would go to other products."""
    with millplan.open(millplan.examples()["steel"]) as plan:
        result = plan.solve()
        for name, time in (("Galvanized coil", "Apr"), ("Plate", "Jan")):
            short = line(result, "demand", name)
            limit = short.place("cause", time)
            with plan.edit() as edit:
                edit.put(limit, plan.data.cell(limit).value + 1)
            sold = line(plan.solve(), "demand", name).value("sold", time)
            assert sold > short.value("sold", time) + 1
            plan.undo()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_tables_agree_with_the_plan_and_its_data(load, seed):
    plan = load((feasible_plant, extended_plant, real_plant)[seed % 3](seed))
    result = plan.solve(explain=False)
    if result.objective is None:
        assert result.table("make") == []
        return
    for row in result.table("balance"):
        arrives = ("at_start", "bought", "received", "made", "owed_at_end")
        leaves = ("used", "sold", "lost", "wasted", "owed_at_start", "at_end")
        net = sum(row.get(each, 0) for each in arrives) - sum(row.get(each, 0) for each in leaves)
        flows = result.flows(row["material"])
        assert net == pytest.approx(0, abs=1e-5)
        assert sum(e.sign * (e.amounts[row["time"]] or 0) for e in flows) == pytest.approx(
            0, abs=1e-5
        )
    for table, column, term in (("buy", "cost", "purchases"), ("sales", "revenue", "revenue")):
        total = sum(row[column] for row in result.table(table))
        assert total == pytest.approx(result.summary["nominal"][term], abs=1e-5)
    for each in result.plan_table("demand").lines:
        for time in result.times:
            cause = each.value("cause", time)
            assert bool(cause) == bool(each.value("unmet", time))
            if cause and "is at its" in cause and "its min" not in cause and result.gap is None:
                assert each.place("cause", time) in [b.limit for b in result.bottlenecks(9999)]
    for name in millplan.PLAN_TABLES:
        figures = [value for row in result.table(name) for value in row.values()]
        assert all(math.isfinite(each) for each in figures if isinstance(each, float))


def test_limits_are_ranked_whatever_their_units(load):
    ranks = []
    for rate in (10, 1e-3):  # the mill's capacity in hours, and in a far smaller unit
        plan = load(mill(material_times=[coil(time="Mar", sell_max=50)]))
        plan.set("activities", facility="Mill", activity="Roll", rate=rate)
        plan.set("facility_times", facility="Mill", cap_max=100 / rate)
        rows = plan.solve().table("limits")[:2]
        ranks.append([(row["name"], row["periods"], round(row["one_percent"], 6)) for row in rows])
    assert ranks == [[("Mill", "Jan and Feb", 30), ("Coil", "Mar", 7.5)]] * 2


def test_limits_say_when_they_are_in_present_value():
    with millplan.open(REFERENCE / "six-terms") as plan:
        result = plan.solve(settings={"discounted": "yes"})
        present, nominal = map(result.plan_table, ("limits", "limits_nominal"))
    assert "present value" in present.note and "present value" not in nominal.note
    assert present.lines[0].value("one_percent") < nominal.lines[0].value("one_percent")


def test_changes_are_listed_by_the_value_of_what_moved(load):
    plan = load(mill())
    before = plan.solve()
    plan.set("facility_times", facility="Mill", time="Feb", cap_max=12)
    changes = plan.solve().changes_since(before)
    assert [(*each.key, each.values("change")) for each in changes.lines] == [
        ("Coil", "sold", [0, 20, 0]),
        ("Roll (Mill)", "level", [0, 20, 0]),
        ("Ore", "bought", [0, 40, 0]),
    ]
    assert plan.solve().changes_since(plan.result).lines == []


def test_an_old_plan_is_never_mixed_with_new_data(load):
    plan = load(mill())
    before = plan.solve()
    plan.set("facility_times", facility="Mill", cap_max=20)
    assert line(before, "load", "Mill").value("percent") == 100
    with pytest.raises(millplan.DataError, match="stale"):
        plan.result.plan_table("load")


def test_a_rule_is_a_cause_and_a_limit(load):
    cap = {"rule": "CO2"}
    plan = load(mill(
        rules=[cap | {"span": "cumulative", "units": "t"}],
        rule_times=[cap | {"time": "Mar", "max": 400}],
        rule_activities=[cap | {"facility": "Mill", "activity": "Roll", "level": 2}],
    ))  # fmt: skip
    plan.set("facility_times", facility="Mill", cap_max=99)
    plan.set("material_times", **coil(time="Mar", sell_price=41))
    result = plan.solve()
    short = line(result, "demand", "Coil")
    assert short.value("cause") == "the rule CO2 is at its maximum in Mar"
    assert short.place("cause") == Place("rule_times", ("CO2",), "max", "Mar")
    assert result.table("limits")[0]["one_percent"] == pytest.approx(4 * 7.5)
    assert line(result, "rule_limits", "CO2").values("max") == [None, None, 400]


def test_backlog_waste_and_projects_show_only_where_they_are_used(load):
    plan = load(mill())
    names = {name: plan.solve().plan_table(name).headings for name in ("demand", "stock")}
    assert plan.result.table("projects") == [] and "penalties" not in plan.result.summary["nominal"]
    with plan.edit() as edit:
        edit.set("material_times", **coil(late_cost=1))
        edit.set("materials", material="Spare", initial_inventory=5, shelf_life=1)
        edit.set("projects", project="Stand", lead_time=1)
        edit.set("project_times", project="Stand", cost=100)
        edit.set("project_facilities", project="Stand", facility="Mill", capacity=10)
    result = plan.solve()
    added = [set(result.plan_table(name).headings) - set(old) for name, old in names.items()]
    assert added == [{"backlog"}, {"wasted"}]
    assert line(result, "demand", "Coil").values("backlog") == [50, 0, 0]
    assert line(result, "load", "Mill").values("percent") == [100, 100, 75]
    assert line(result, "project_starts", "Stand").values("active") == [0, 1, 1]
    assert line(result, "margins", "Coil").value("total_margin") == 450 * 15
    assert {"The plan starts Stand in Jan.", "Customers wait for Coil in Jan."} < {
        row["message"] for row in result.table("concerns")
    }


def test_what_needs_a_look(load):
    plan = load(mill(material_times=[coil(time="Feb", sell_price=1, sell_min=10)]))
    plan.set("materials", material="Coil", initial_inventory=5)
    assert [row["message"] for row in plan.solve().table("concerns") if row["about"] == "plan"] == [
        "Stock runs down as the plan ends: Coil. A closing_min keeps it.",
        "Costs exceed revenue in Feb.",
        "Profit is lost to the promised sales of Coil in Feb.",
    ]


def test_costs_follow_an_edit_that_needs_no_solve(load):
    plan = load(mill())
    result = plan.solve()
    assert result.table("costs", "Jan")[1] == coil(
        time="Jan", unit_cost=25, quantity=100, sold=100, price=40, margin=15, marginal_value=40
    )
    plan.set("facility_times", facility="Mill", overhead=300)
    assert not result.stale and result.table("margins")[0]["total_margin"] == 3 * (1500 - 300)
    sheet = [(row["source"], row["unit_cost"]) for row in result.cost_sheet("coil").rows("Feb")]
    assert sheet == [("Ore", 20), ("Mill", 8)]
    assert result.table("cost_sheet")[-6:] == result.cost_sheet("Coil").rows()
    ore, *charges = result.cost_sources("Coil", "Feb").lines
    assert (ore.key, ore.value("quantity")) == (("Roll (Mill)", "Ore"), 200)
    assert ore.record == Place("materials", ("Ore",), None, "Feb")
    assert [(each.key[1], each.value("unit_cost")) for each in charges] == [
        ("cost", 5),
        ("overhead", 3),
    ]


def test_costs_that_reach_no_product_need_a_look():
    with millplan.open(REFERENCE / "red-tomato") as plan:
        result = plan.solve()
    wages = 640 * 6 * (80 - 15.41667) / 422_275
    assert result.table("concerns")[0]["message"].startswith(f"{wages:.0%} of the costs reach no")
    assert result.plan_table("margins").note.endswith(f"left out: {wages:.0%} of all.")


def test_terms_of_a_rule_that_cancel_leave_exactly_nothing():
    with millplan.open(REFERENCE / "red-tomato") as plan:
        assert (
            line(plan.solve(), "rule_limits", "Regular time per worker").values("value") == [0] * 6
        )
