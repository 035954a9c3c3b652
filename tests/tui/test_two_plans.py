from pathlib import Path

import millplan


async def test_an_older_plan_is_compared_when_asked_for(start):
    with millplan.new("old.plan", example="bakery") as old:
        old.solve()
        millplan.roll(old, "new.plan")
    async with start("new.plan") as ui:
        await ui.press("9")
        assert "Since" not in ui.screen
        await ui.press("(")
        await ui.type("lost.plan")
        assert "There is no file" in ui.prose
        await ui.press("escape (")
        await ui.type("old.plan")
        assert ui.row("Old profit")[0] == "1,176.00" and "changes in the data: none" in ui.screen

        ui.session.plan.set("material_times", material="Bread", sell_price=4)
        ui.session.refresh()
        await ui.press("down")
        assert ui.row("Bread sell price, $/loaf")[:3] == ["3", "4", "+1"]
        await ui.press("L enter")
        assert "Thu dropped" in Path("new-report.html").read_text(encoding="utf-8")
