import millplan
from millplan import Place
from millplan_tui.actions.navigation import go

FLOUR = Place("materials", ("Flour",), "bought")


async def at(ui, place):
    go(ui.session, place)
    await ui.press("ctrl+l")


async def test_a_cell_and_a_selection_are_committed_marked_and_released(start):
    async with start("bakery") as ui:
        await ui.press("s")
        assert "Commitments" not in [
            ui.session.position.screen.tabs[each].name
            for each in ui.session.position.tabs(ui.session)
        ]
        await at(ui, FLOUR._replace(field="inventory", time="Thu"))
        await ui.press("=")
        assert "follows from the plan's decisions" in ui.status

        await at(ui, FLOUR._replace(time="Thu"))
        await ui.press("=")
        held = ui.session.plan.commitments
        assert "Committed to buy" in ui.status and "STALE" not in ui.screen
        assert "".join(ui.row("bought")).count("=") == 1
        await ui.press("right shift+right =")
        assert [each.time for each in held.all()] == ["Thu", "Fri", "Sat"]
        await ui.press("w")
        assert "The plan is committed to buy" in ui.prose
        await ui.press("escape delete")
        assert [each.time for each in held.all()] == ["Thu", "Fri"] and not ui.session.stale
        await ui.press("V")
        await ui.type("Release")
        assert held.all() == {} and "=" not in "".join(ui.row("bought"))


async def test_the_cost_is_never_stale_and_a_repair_releases(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await ui.press("V enter")
        plan = ui.session.plan
        assert {each.time for each in plan.commitments.all()} == {"Thu"}
        await at(ui, Place("committed_materials", ("Flour",), "bought", "Thu"))
        assert "The commitments cost nothing" in ui.prose
        assert ui.place == Place("committed_materials", ("Flour",), "bought", "Thu")

        with millplan.open(plan.path) as other:
            other.set("material_times", material="Flour", time="Thu", buy_max=1)
        await ui.until("Press s to solve, and see")
        await ui.press("=")
        assert "The data has changed" in ui.status
        await ui.press("s")
        assert "The plan is committed to" in ui.prose
        count = len(plan.commitments.all())
        while not ui.session.grid.cell.action:
            await ui.press("down")
        await ui.press("enter")
        assert plan.result.status == "optimal" and 0 < len(plan.commitments.all()) < count
