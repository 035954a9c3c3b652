"""The Plan screen, the cost sheets, and the other pages that draw plan tables."""

import json
import threading

import pytest

import millplan
from millplan import Place
from millplan_tui.pages.sparks import HEIGHTS, sparkline
from millplan_tui.screens.plan import PlanScreen
from millplan_tui.state.recent import state_folder
from millplan_tui.terminal import to_ascii
from millplan_tui.text import percent, rounded

TABS = [tab.name for tab in PlanScreen.OUTLINE.tabs]


def where(ui):
    return ui.session.position.screen.name, ui.session.position.tab_name


async def open_tab(ui, name):
    shown = [TABS[each] for each in ui.session.position.tabs(ui.session)]
    steps = (shown.index(name) - shown.index(where(ui)[1])) % len(shown)
    await ui.press("tab " * steps)


async def test_only_the_first_solve_lands_on_the_overview_which_fits(start):
    async with start("steel") as ui:
        await ui.press("s")
        assert where(ui) == ("Plan", "Overview")
        assert all(name in ui.lines[2] for name in TABS[:11] if name != "Schedule")
        assert len(ui.session.grid.items) <= 17 and "profit 664.3M" in ui.lines[3]
        assert ui.row("Hot coil")[:2] == ["889k", "98%"]
        assert ui.row("Blast furnace capacity max")[:3] == ["Jan", "to", "Nov"]
        await ui.press("down right enter")
        assert ui.place[:3] == ("facilities", ("Blast furnace",), "used")
        await ui.press("s")
        assert where(ui) == ("Facilities", "Periods")


async def test_the_tabs_of_the_bakery(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await open_tab(ui, "Buy")
        assert ui.row("Flour")[1:] == ["152", "56", "96", "0"]
        await ui.press("space")
        assert ui.row("price, $/kg")[0] == "1" and ui.row("cost, $")[0] == "152"
        await open_tab(ui, "Stock")
        assert "Butter" not in ui.screen and "h shows 3 rows" in ui.screen
        assert ui.row("cover")[2] == "1"
        await ui.press("h")
        assert "Butter" in ui.screen
        await open_tab(ui, "Load")
        assert ui.row("Oven")[-1] == "█100%"
        await open_tab(ui, "Demand")
        assert "cause Oven is at its full capacity" in ui.prose
        await ui.press("down down down end w")
        assert "would earn 39 $" in ui.prose
        await ui.press("escape enter")
        assert ui.place == Place("facility_times", ("Oven",), "cap_max", "Sat")


async def test_a_stale_plan_is_not_shown_and_the_cursor_waits_for_the_next(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await ui.press("tab down end")
        cursor = ui.session.grid.row, ui.session.grid.column
        await ui.press("3 right down end 9 enter escape 7")
        assert "Press s to solve it again" in ui.prose and "Bread" not in ui.screen
        await ui.press("s")
        assert (ui.session.grid.row, ui.session.grid.column) == cursor == (1, 5)
        await open_tab(ui, "Changes")
        assert ui.row("Bread")[-4:] == ["+20", "0", "0", "+20"]


async def test_rows_that_need_the_data_are_blank_while_the_plan_is_stale(start):
    async with start("bakery") as ui:
        await ui.press("s 4 m")
        assert ui.row("used")[0] != "·"
        ui.session.plan.set("material_times", material="Flour", inv_loss=0.5)
        ui.session.refresh()
        await ui.press("4")
        assert ui.row("used")[1:] == ["·"] * 3
        await ui.press("2 tab")
        assert ui.row("lost")[1:] == ["·"] * 3


async def test_each_row_of_the_time_material_view_balances(start):
    async with start("dairy", (160, 45)) as ui:
        await ui.press("s 8 m > >")
        grid = ui.session.grid
        titles = [column.title for column in grid.page.columns]
        middle, end = titles.index("made") + 1, titles.index("at end") + 1
        for row in range(len(grid.items)):
            figures = [grid.cell_at(row, column).number for column in range(end)]
            assert sum(figures[1:middle]) == pytest.approx(sum(figures[middle:]))
        assert float(ui.row("Whey ")[titles.index("made") - 1].replace(",", "")) > 0


async def test_a_margin_leads_to_its_cost_sheet_and_on_upstream(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await open_tab(ui, "Margins")
        assert "marginal value" in ui.lines[3] and "counts scarcity" in ui.prose
        await ui.press("/ b r e enter enter right")
        assert where(ui) == ("Materials", "Cost")
        cost = ui.session.result.table("costs", "Thu")[2]["unit_cost"]
        assert ui.session.grid.cell.number == cost > 0
        await ui.press("enter")
        grid = ui.session.grid
        parts = [grid.cell_at(row, 1).number or 0 for row in range(len(grid.items))]
        assert where(ui)[1] == "Upstream" and sum(parts) == pytest.approx(cost)
        await ui.press("/ f l o enter enter")
        assert "Flour in < Thu >" in ui.screen
        await ui.press("b b b")
        assert where(ui) == ("Plan", "Margins")


async def test_an_edit_in_update_mode_does_not_wait_for_costing(start, monkeypatch):
    table, may_end = millplan.Result.plan_table, threading.Event()

    def held_up(result, name):
        assert may_end.wait(60)
        return table(result, name)

    monkeypatch.setattr(millplan.Result, "plan_table", held_up)
    async with start("bakery") as ui:
        try:
            for keys, profit in ("m m", "1,176.00"), ("right end 0 . 5 enter", "1,200.00"):
                await ui.pilot.press(*keys.split())
                await ui.until(profit, settled=False)
                assert set(ui.row("full cost")) == {"·"}
        finally:
            may_end.set()
        await ui.settle()
        assert ui.row("full cost")[-1] == "0.5"


async def test_marginal_values_in_present_value_say_so(start, bakery, bakery_file):
    bakery.set("settings", interest_rate=0.1, discounted=True)
    async with start(bakery_file) as ui:
        await ui.press("s")
        assert "one more earns up to PV" in ui.screen
        await open_tab(ui, "Limits")
        assert "(PV)" in ui.lines[3]
        await ui.press("$ down up")
        assert "PV" not in ui.lines[3] and "each period's money" in ui.status
        await ui.press("M 8 shift+tab shift+tab end")
        assert "dual PV" in ui.lines[3]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (["Summary", "Statement"], ("Plan", "Statement")),
        (["LP", "Constraints"], ("Views", "Constraints")),
        (["Summary", "Bottlenecks"], ("Materials", "Periods")),
    ],
)
async def test_a_place_on_a_screen_that_has_gone(start, bakery_file, old, new):
    field = ["material_times", [], "sell_price", None]
    spot = [*old, True, [], 2, 1, "Data", ["variables", 0], field, None]
    state_folder().mkdir(parents=True)
    marks = {str(bakery_file.resolve()): ["base", spot]}
    (state_folder() / "bookmarks.json").write_text(json.dumps(marks))
    async with start(bakery_file) as ui:
        assert where(ui) == new


def test_small_pictures_keep_their_order_in_ascii():
    assert sparkline([0.0, 50.0, 99.0, 100.0, 120.0, None], 6, 100) == "▁▄▆▇▇ "
    assert sparkline([-1.0, -1.0, 1.0, 1.0], 2) == "▁▇"
    assert to_ascii(HEIGHTS + "░▒▓█") == "_.:-=*#.:+#"


def test_rounding_never_passes_for_full():
    assert [percent(each) for each in (99.7, 100.0, 100.2)] == ["99%", "100%", "101%"]
    assert [rounded(each, 3) for each in (999_700, 36_614, -9_210)] == ["1M", "36.6k", "-9,210"]


async def test_a_products_rows_stay_together_when_sorted_or_filtered(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await open_tab(ui, "Demand")
        await ui.press("o")
        assert "Croissant" in ui.lines[4] and "Bread" in ui.lines[6] and "cause" in ui.lines[9]
        await ui.press("f b r e enter")
        assert "Croissant" not in ui.screen and "unmet" in ui.lines[6] and "cause" in ui.lines[7]


async def test_why_of_a_total_asks_for_the_period(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await open_tab(ui, "Demand")
        await ui.press("down w s a t enter")
        assert "60 loaf of Bread is sold in Sat" in ui.prose
        await ui.press("escape m 8 home right w")
        assert ui.place.field == "initial_inventory" and "Flour" in ui.prose.partition("Why?")[2]


async def test_nothing_says_press_s_while_update_mode_solves(start, monkeypatch):
    solve, may_end = millplan.Plan.solve, threading.Event()

    def held_up(plan, **options):
        assert may_end.wait(60)
        return solve(plan, **options)

    async with start("bakery") as ui:
        await ui.press("m m")
        monkeypatch.setattr(millplan.Plan, "solve", held_up)
        try:
            await ui.pilot.press("right", "end", "0", ".", "5", "enter", "escape", "7")
            await ui.until("The plan is being solved", settled=False)
            assert "Press s" not in ui.prose and "Bread" not in ui.screen
        finally:
            may_end.set()
        await ui.until("Bread")


async def test_a_limit_that_ties_with_another_is_not_promised_to_earn(start, jam_file):
    async with start(jam_file) as ui:
        await ui.press("s")
        assert "one more earns up to" in ui.screen and "19.6/hour " in ui.screen
        await open_tab(ui, "Limits")
        assert "One more hour earns at most 19.6" in ui.status and "w checks" in ui.status
        await ui.press("w")
        assert "would earn nothing" in ui.prose
