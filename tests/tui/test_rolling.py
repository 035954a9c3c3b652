from pathlib import Path

from tests.support.rolling import value


async def test_a_roll_asks_about_the_count_and_shows_a_preview_first(start):
    Path("count.csv").write_text("material,counted\nFlour,12.5\n")
    async with start("bakery") as ui:
        await ui.press(")")
        assert "Press s to solve first" in ui.status
        await ui.press("s")
        await ui.press(")")
        assert "periods to freeze" in ui.screen
        await ui.type("9")
        assert "from 1 to 3" in ui.prose
        await ui.press("1 tab tab tab tab 1 up")
        await ui.type("count.csv")
        assert '"counted"' in ui.screen and "› opening stock" in ui.screen
        await ui.press("enter")
        assert "Drops Thu" in ui.screen and "Flour, opening stock" in ui.screen
        assert "Frozen: Fri" in ui.screen
        await ui.press("enter")
        assert not Path("bakery-2.plan").exists()
        await ui.press("y")
        plan = ui.session.plan
        assert (plan.path.name, plan.data.times[0]) == ("bakery-2.plan", "Fri")
        assert value(plan, "materials", "initial_inventory", "Flour") == 12.5
        assert {at.time for at in plan.commitments.release()} == {"Fri"}
        await ui.press("s")
        await ui.press(")")
        assert "bakery-3.plan" in ui.screen
        await ui.press("enter")
        await ui.press("n")
        assert not Path("bakery-3.plan").exists()
