"""Accepting a plan, trading profit for steadiness and keeping the closing stock, by keys."""

from millplan import Place


async def test_a_plan_is_accepted_and_kept_steady(start):
    async with start("bakery") as ui:
        await ui.press("Y")
        assert "no current plan to accept" in ui.status
        await ui.press("s")
        await ui.press("Y y")
        assert "Later solves stay near" in ui.status and "STALE" not in ui.screen
        ui.session.plan.set("material_times", material="Flour", inv_cost=5)
        await ui.press("s")
        assert "It differs from the accepted plan by" in ui.screen
        await ui.press("%")
        assert "0.1%" in ui.screen and "gives up" in ui.screen
        await ui.type("50")
        assert "steady" in ui.lines[0] and "same as the accepted plan. Given up" in ui.screen
        await ui.press("%")
        await ui.type("forget")
        await ui.press("y")
        assert "STALE" in ui.lines[0] and ui.session.plan.steady.accepted is None


async def test_the_closing_stock_is_one_key_away(start):
    async with start("bakery") as ui:
        ui.session.plan.set("materials", material="Flour", initial_inventory=30)
        await ui.press("s")
        assert "Stock runs down as the plan ends: Flour. & keeps it." in ui.screen
        await ui.press("&")
        assert ui.session.data.cell(Place("materials", ("Flour",), "closing_min")).value == 30
        assert "runs down" not in ui.screen and "optimal" in ui.lines[0]
        await ui.press("&")
        assert "none to keep" in ui.status
