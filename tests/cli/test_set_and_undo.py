import pytest

import millplan
from tests.support.plans import flour_price, rows_in

FLOUR = "set bakery.plan material_times material=Flour"


def changes(report, line):
    return [(each["before"], each["after"]) for each in report(line)["changes"]]


@pytest.mark.parametrize(
    ("typed", "price"),
    [
        *(("=+5%", 8.4), ("=-5%", 7.6), ("=*2", 16), ("=/4", 2), ("=+=1.5", 9.5), ("=-=10", -2)),
        *(("+=1", 9), ("-=1", 7), ("*=3", 24), ("=-5", -5), ("=+5", 5)),
    ],
)
def test_set_takes_a_change_or_a_value(text, report, typed, price):
    text(f"{FLOUR} buy_price=8")
    assert changes(report, f"{FLOUR} BuyPrice{typed}")[0] == (8, price)


def test_a_change_to_every_period_moves_those_with_their_own_value_too(text, bakery):
    text(f"{FLOUR} time=Fri buy_price=3")
    text(f"{FLOUR} buy_price=+10% inv_cost=0.5")
    assert (flour_price(bakery), flour_price(bakery, "Fri")) == (1.1, 3.3)


def test_a_signed_percentage_that_a_ratio_can_be_is_its_value(text, report):
    rate = "set bakery.plan settings"
    assert "is a value, not a change" in text(f"{rate} interest_rate=+5%").err
    assert changes(report, f"{rate} interest_rate=-2%") == [(0.05, -0.02)]
    assert changes(report, f"{rate} key=interest_rate value=*2") == [(-0.02, -0.04)]
    assert changes(report, f"{FLOUR} inv_loss=+20%") == [(0, 0.2)]
    assert changes(report, f"{FLOUR} inv_loss=-50%") == [(0.2, 0.1)]
    assert changes(report, f"{rate} currency=*2")[0][1] == "*2"


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("sell_price=+5%", "no number here"),
        ("buy_price=/0", "no change that can be made"),
        ("buy_max=1 buy_price=*x", "no change that can be made"),
        ("inv_loss=-=1", "is negative"),
        ("time=Sun buy_price=+5%", 'no period "Sun"'),
    ],
)
def test_a_change_that_cannot_be_made_changes_nothing(text, typed, told):
    before = rows_in("bakery.plan")
    assert told in text(f"{FLOUR} {typed}", status=1).err
    assert rows_in("bakery.plan") == before


def test_undo_goes_back_through_the_commands_and_says_what_it_took_back(text, report):
    before = rows_in("bakery.plan")
    text(f"{FLOUR} buy_price=2")
    text("case new bakery.plan Dear")
    text(f"{FLOUR} buy_price=3 --case Dear")
    text("delete bakery.plan materials material=Flour --force")
    assert text("undo bakery.plan").err.startswith("Undid: Deleted material Flour\n")
    undone = report("undo bakery.plan")
    assert undone["description"].endswith("2 to 3 (case Dear)")
    assert undone["details"] == ["buy_price of Flour in every period: 3 to 2"]
    text("undo bakery.plan")
    text("undo bakery.plan")
    assert rows_in("bakery.plan") == before
    assert "no edit left to undo" in report("undo bakery.plan", status=1)["problems"][0]["message"]
    assert text("history bakery.plan").out.count("Undid: ") == 4
    text("redo bakery.plan")
    with millplan.open("bakery.plan") as plan:
        assert (flour_price(plan), len(plan.cases.all())) == (2, 1)
