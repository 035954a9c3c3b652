from pytest import approx


def test_a_plan_is_accepted_traded_and_forgotten(text, report):
    assert "Solve it first" in text("accept bakery.plan", status=1).err
    assert "accept the plan first" in text("steady bakery.plan", status=1).err
    before = report("solve bakery.plan")
    assert before["steady"] is None
    assert report("accept bakery.plan")["accepted"]["case"] == "base"
    text("set bakery.plan material_times material=Flour inv_cost=5")
    best, steadiest = report("steady bakery.plan 0 50%")["trade"]
    assert best["decisions"] and not steadiest["decisions"]
    assert "share" in text("steady bakery.plan").out
    text("set bakery.plan settings steady_share=50%")
    assert report("solve bakery.plan")["objective"] == approx(steadiest["objective"])
    said = text("solve bakery.plan").out
    assert ": steady, profit" in said and "to stay near the accepted plan" in said
    text("report bakery.plan it.txt")
    with open("it.txt", encoding="utf-8") as written:
        assert "no plan within the limits" not in (page := written.read()) and "steady" in page
    assert report("accept bakery.plan --forget")["accepted"] is None
    assert report("solve bakery.plan")["objective"] == approx(best["objective"])


def test_closing_stock_is_set_once(text, report):
    text("set bakery.plan materials material=Flour initial_inventory=30")
    (change,) = report("closing-stock bakery.plan --dry-run")["changes"]
    assert (change["field"], change["to"]) == ("closing_min", 30)
    solved = report("closing-stock bakery.plan")
    flour = [row for row in solved["results"]["materials"] if row["material"] == "Flour"]
    assert solved["changes"] == [change] and flour[-1]["inventory"] == 30
    assert "runs no stock down" in text("closing-stock bakery.plan").err
