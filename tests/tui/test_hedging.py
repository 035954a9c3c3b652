from pathlib import Path

import millplan
from tests.support.hedging import farm


async def test_a_hedge_is_shown_kept_current_reported_and_committed(start):
    farm("farm.plan").close()
    async with start("farm.plan") as ui:
        await ui.press("Q enter")
        assert "profit is 108,390 on average" in ui.prose
        assert ui.row("poor (33.3%)") == ["48,820", "55,120", "-6,300", "59,950"]
        assert ui.row("Plant wheat (Land) level") == ["170", "120", "+50"]
        await ui.press("L enter")
        assert "1,150 better" in Path("farm-report.html").read_text(encoding="utf-8")

        with millplan.open("farm.plan", case="poor") as other:
            other.set("activities", facility="Land", activity="Plant wheat", max=120)
        ui.session.refresh()
        await ui.press("down")
        assert "108,390" not in ui.screen and "on average" in ui.screen
        await ui.press("= y")
        assert max(ui.session.plan.commitments.all().values()) > 250


async def test_futures_lead_to_a_hedge(start):
    millplan.new("shop.plan", example="bakery").close()
    async with start("shop.plan") as ui:
        await ui.press("Q")
        assert "A hedge needs cases" in ui.prose
        await ui.press("2 right # enter Q")
        assert "likely=2; low=1; high=1" in ui.screen
        await ui.type("low 1")
        assert "Write each case with its weight" in ui.prose
        await ui.press("escape Q enter")
        assert "likely (50%)" in ui.screen
