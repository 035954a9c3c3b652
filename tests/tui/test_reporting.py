from pathlib import Path


async def test_a_key_writes_the_report_of_a_current_plan(start):
    async with start("bakery") as ui:
        await ui.press("L")
        assert "Press s to solve first" in ui.status
        await ui.press("s")
        await ui.press("L enter")
        assert "Wrote bakery-report.html" in ui.status
        assert "What we sell" in Path("bakery-report.html").read_text(encoding="utf-8")
        await ui.press("L enter")
        assert "exists already" in ui.prose
