"""The periods that a roll adds: their names, their rows, and what needs a look."""

import pytest

import millplan
from millplan.schema.next_periods import following
from tests.support.rolling import ROLL, mill, said, series

ORE, COIL, CAP = {"material": "Ore"}, {"material": "Coil"}, {"rule": "Cap"}


@pytest.mark.parametrize(("names", "then"), [
    ("Nov,Dec", "Jan,Feb"), ("April,May", "June,July"), ("Apr,May", "Jun,Jul"),
    ("NOV-27,DEC-27", "JAN-28,FEB-28"), ("2027 Nov,2027 Dec", "2028 Jan,2028 Feb"),
    ("2027-11,2027-12", "2028-01,2028-02"), ("11/2027,12/2027", "01/2028,02/2028"),
    ("2027-12,2028-01", "2028-02,2028-03"), ("Q3,Q4", "Q1,Q2"), ("Q4,Q5", "Q6,Q7"),
    ("Q3 2027,Q4 2027", "Q1 2028,Q2 2028"), ("Q4-27,Q1-28", "Q2-28,Q3-28"),
    ("W08,W09,W51,W52", "W01,W02"), ("W9,W10", "W11,W12"), ("W08,W09", "W10,W11"),
    ("2026-W51,2026-W52", "2026-W53,2027-W01"), ("2027-W51,2027-W52", "2028-W01,2028-W02"),
    ("2025,2030", "2035,2040"), ("P11,P12", "P13,P14"), ("1,2", "3,4"), ("FY27", "FY28,FY29"),
    ("Thu,Fri", "Sat,Sun"), ("Mon,Tue,Wed,Thu,Fri", "Mon,Tue"), ("Autumn,Winter", "Spring,Summer"),
    ("2027-01-31,2027-02-28", "2027-03-31,2027-04-30"),
    ("21.12.2026,28.12.2026", "04.01.2027,11.01.2027"),
    ("2027-11-01,2027-12-01", "2028-01-01,2028-02-01"), ("Jan #1,Jan #2", "Jan #3,Jan #4"),
    ("Jan,Feb (2)", "Mar,Apr"), ("Now,Later", "Period 3,Period 4"),
    ("4 Jan,11 Jan", "18 Jan,25 Jan"), ("Dec 21,Dec 28", "Jan 4,Jan 11"),
])  # fmt: skip
def test_names_go_on(names, then):
    assert following(names.split(","), 2, taken=()) == then.split(",")


def test_a_count_on_the_times_screen_goes_on_from_the_same_unit():
    assert millplan.period_names("2 months", ["Jan", "Nov", "Dec"]) == ["Jan (2)", "Feb"]
    assert millplan.period_names("2 weeks", ["Nov", "Dec"]) == ["W01", "W02"]


@pytest.mark.parametrize(("add", "added"), [
    (None, ["May", "Jun"]), (0, []), ("0", []), ("1", ["May"]), ("1 month", ["May"]),
    ("3 months", ["May", "Jun", "Jul"]), ("May..Jun", ["May", "Jun"]), ("2031", ["2031"]),
    ("Jan, Rest", ["Jan", "Rest"]), (["a, b"], ["a, b"]),
])  # fmt: skip
def test_what_add_takes(load, roll, add, added):
    rolled, new = roll(load(mill()), by=2, add=add)
    assert (rolled.dropped, rolled.added) == (["Jan", "Feb"], added)
    assert new.data.times == ["Mar", "Apr", *added]


def test_like_copies_rows_but_not_what_happened_once(load, roll):
    prices = [ORE | {"time": t, "buy_price": p, "receipt": 1} for t, p in (("Mar", 3), ("Apr", 4))]
    plan = load(
        mill(
            material_times=prices,
            rules=[CAP | {"span": "cumulative"}],
            rule_times=[CAP | {"time": "Apr", "max": 35}],
            rule_activities=[CAP | ROLL | {"level": 1}],
        )
    )
    rolled, new = roll(plan, by=3, like=2)
    assert series(new, "material_times", "buy_price", "Ore") == [4, 3, 4, 3]
    assert series(new, "material_times", "receipt", "Ore") == [1, 0, 0, 0]
    assert series(new, "rule_times", "max", "Cap") == [35, *[float("inf")] * 3]
    assert "Cap was not copied to the new Jun, as its total goes on from 35" in said(rolled)


def test_what_needs_a_look(load, roll):
    demand = [COIL | {"time": t, "sell_max": 8, "sell_min": 1} for t in ("Mar", "Apr")]
    prices = [ORE | {"time": t, "buy_price": 3} for t in ("Jan", "Feb", "Mar")]
    closing = [ORE | {"time": "Apr", "buy_price": 3, "inv_min": 5}]
    trade = [{"from": "Coil", "to": "Ore", "time": "Apr"}]
    plan = load(mill(material_times=demand + prices + closing, conversions=trade))
    assert [each.message for each in roll(plan)[0].warnings] == [
        "No buy_price is given for Ore in May, so the every-period value applies, which no other "
        "period uses.",
        "No sell_min is given for Coil in May, so it is 0 then.",
        "No sell_max is given for Coil in May, so there is no limit then.",
        "The inv_min of Ore is still on Apr, which is no longer the last period. If it is meant "
        "for the end of the plan, move it there.",
        "There is no conversion row for Coil to Ore in May, so it ends before then.",
    ]
    assert roll(plan, like=1)[0].warnings == roll(plan, add=0)[0].warnings == []


def test_a_period_that_comes_round_again_is_not_taken_for_the_old_one(load, roll):
    plan = load(mill(material_times=[ORE | {"time": "Feb", "buy_price": 3}]))
    assert not roll(plan, add="Jan")[0].warnings
    assert "The old Feb had values of its own" in (text := said(roll(plan, by=2, add="Jan,Feb")[0]))
    assert "--like 4" in text


def test_a_new_period_may_wait_for_its_prices(load, roll):
    tables = mill(
        material_times=[ORE | {"time": t["time"], "buy_price": 2} for t in mill()["times"]]
    )
    tables["material_times"][0] = ORE | {"buy_max": 20, "inv_cost": 1}
    rolled, new = roll(load(tables))
    assert "Ore has a buy_max but no buy_price in May" in rolled.errors[0].message
    assert rolled.to_json()["solvable"] is False
    new.set("material_times", **ORE, time="May", buy_price=2)
    result = new.solve()
    assert (result.objective, result.start) == (240, "warm")
