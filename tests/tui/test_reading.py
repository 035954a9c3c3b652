import asyncio
import threading
from functools import partial

import pytest
from rich.cells import cell_len

import millplan
from millplan import Place
from millplan_tui.charts import Chart, Series, draw
from millplan_tui.screens.catalogue import OUTLINES
from millplan_tui.text import squeezed
from tests.support.plans import REFERENCE


def imported(name):
    millplan.import_data(REFERENCE / name, "it.plan")
    return "it.plan"


async def every_page(ui):
    for screen in OUTLINES:
        await ui.press(f"escape {screen.key}")
        for _ in screen.tabs:
            yield ui.screen
            await ui.press("tab")


async def test_modes_keep_the_record_and_period(start):
    async with start("bakery") as ui:
        await ui.press("s right end")
        for mode, field in (("OPTIMAL", "bought"), ("UPDATE", "buy_price"), ("DATA", "buy_price")):
            await ui.press("m")
            assert mode in ui.lines[0] and ui.place[1:] == (("Flour",), field, "Sat")


async def test_update_mode_solves_after_each_edit_and_marks_what_changed(start):
    async with start("bakery", size=(160, 45)) as ui:
        await ui.press("m m")
        await ui.press("right end enter 0 . 5 enter")
        assert "profit 1,200.00 +24.00" in ui.lines[0]
        assert ui.row("bought") == ["152", "56", "56", "-40", "40", "+40"]
        await ui.press("u")
        assert "profit 1,176.00 -24.00" in ui.lines[0]


async def test_stale_results_are_marked_wherever_they_appear(start):
    async with start("steel") as ui:
        await ui.press("s")
        await ui.press("b right enter 9 9 enter m")
        marked = 0
        for number in "1234578":
            await ui.press(f"escape {number}")
            for _ in ui.session.position.screen.tabs[:3]:
                assert "STALE" in ui.lines[0]
                if ui.session.position.grid.page.has_results:
                    assert "STALE" in ui.lines[2]
                    marked += 1
                await ui.press("tab")
        assert marked > 12


async def test_cross_views(start):
    async with start("bakery") as ui:
        await ui.press("s m 8 tab > >")
        assert ui.row("Oven")[:4] == ["100", "8*", "0", "39"] and "< Sat >" in ui.screen
        await ui.press("shift+tab right right right right o")
        assert [key[0] for key in ui.session.grid.items][:2] == ["Croissant", "Bread"]
        await ui.press("f b enter")
        assert ui.session.grid.items == [("Bread",), ("Butter",)]
        await ui.press("escape / f l enter home j")
        assert "›Flour" in ui.screen and "marginal value" in ui.screen
        await ui.press("b")
        assert "Time-Material" in ui.lines[2]


async def test_one_field_for_all_records_is_editable(start):
    async with start("bakery") as ui:
        await ui.press("right * down enter 9 enter")
        assert ui.row("Butter") == ["9"] * 4


async def test_flows_balance(start):
    async with start("bakery") as ui:
        await ui.press("s m tab")
        assert ui.row("bought") == ["152", "56", "96", "0"]
        assert ui.row("used") == ["152", "56", "56", "40"]
        assert ui.row("at start") == ["0", "0", "40"]


async def test_the_statement_switches_money_and_settings(start):
    async with start(imported("six-terms")) as ui:
        await ui.press("s 7" + " tab" * 7)
        assert ui.row("Profit")[0] == "249,514"
        await ui.press("$")
        assert ui.row("Profit")[0] == "304,773"
        await ui.press("G up up enter s")
        assert "optimal  profit" in ui.lines[0] and ui.row("discounted") == ["no"]
        await ui.press("tab")
        worths = [
            ui.session.grid.cell_at(row, 1).number for row in range(len(ui.session.grid.items))
        ]
        worths = [each for each in worths if each is not None]
        assert len(worths) > 2 and worths == sorted(worths, reverse=True)


async def test_the_objective_is_chosen_from_a_menu(start):
    async with start("bakery") as ui:
        await ui.press("T p r o d enter c o s t enter p r o f enter s")
        assert ui.session.data.settings["objective"] == "production, cost"
        assert "optimal  production 700" in ui.lines[0]


async def test_the_lp_leads_to_its_data(start):
    async with start("bakery") as ui:
        await ui.press("M s 8" + " shift+tab" * 3)
        await ui.press("f")
        await ui.type("run croiss sat")
        assert "+0.025  capacity Oven in Sat" in ui.screen
        await ui.press("enter")
        assert ui.row("capacity")[-2:] == ["8", "39"]
        await ui.press("b j")
        assert ui.place == Place("activities", ("Oven", "Bake croissants"), "cost", "Sat")


async def test_a_diagnostic_jumps_to_its_cell(start):
    async with start("bakery") as ui:
        await ui.press("/ b r e enter right down down down delete")
        assert "Saved, but" in ui.status
        await ui.press("escape 1 s")
        await ui.press("enter")
        assert ui.place == Place("material_times", ("Bread",), "sell_price")


async def test_a_repair_is_applied_with_one_key_and_undone(start):
    async with start(imported("oversold")) as ui:
        await ui.press("s")
        assert "INFEASIBLE" in ui.lines[0] and "Coil must sell 500 t in Feb" in ui.screen
        await ui.press("/ A d d enter enter")
        assert "optimal" in ui.lines[0]
        await ui.press("u s")
        assert "INFEASIBLE" in ui.lines[0]


async def test_why_and_range(start):
    async with start("bakery") as ui:
        await ui.press("3 right down end w")
        assert "would earn 39 $" in ui.prose
        await ui.press("escape e")
        assert "Each one more adds 39" in ui.prose and "•••" in ui.screen


async def test_a_blend_and_the_schedule(start):
    async with start(imported("food-blending"), size=(160, 45)) as ui:
        await ui.press("s m 4 G tab tab")
        hardness = ui.session.result.table("blend_specs")[0]["high"]  # the best plan is not unique
        assert 3 <= hardness <= 6 + 1e-9
        assert float(ui.row("at most")[0]) == pytest.approx(hardness, abs=1e-4)
        await ui.press("8 tab tab tab")
        assert ui.row("Blend food")[:2] == ["█" * 15, "450"]


async def test_keys_work_during_a_solve_and_x_stops_it(start, monkeypatch):
    solve, began = millplan.Plan.solve, threading.Event()

    def slow(plan, cancel, progress, **options):
        progress("waiting")
        began.set()
        cancel.wait(60)
        return solve(plan, cancel=cancel, **options)

    monkeypatch.setattr(millplan.Plan, "solve", slow)
    async with start("bakery") as ui:
        await ui.pilot.press("s")
        await asyncio.to_thread(began.wait, 60)
        await ui.pilot.press("3")
        await ui.drain()
        assert "Oven" in ui.screen and "Solving: waiting" in ui.status
        await ui.press("x")
        assert "cancelled" in ui.status and "not solved" in ui.lines[0]


@pytest.mark.parametrize(("size", "ascii_only"), [((80, 24), True), ((160, 45), False)])
async def test_every_page_fills_the_screen_exactly(start, size, ascii_only, monkeypatch):
    monkeypatch.setattr(millplan, "tornado", partial(millplan.tornado, most=1))  # fewer searches
    async with start("dairy", size, ascii_only) as ui:
        await ui.press("s m m")
        async for screen in every_page(ui):
            assert [cell_len(line) for line in ui.lines] == [size[0]] * size[1]
            assert screen.isascii() == ascii_only and "q quit" in ui.lines[-1]


async def test_names_show_as_typed_and_control_characters_never(start):
    path = imported("odd-names")
    with millplan.open(path) as plan:
        plan.set("materials", material="\x1b[2J\x07x", units="\x9b")
        names = [key[0] for key in plan.data.keys("materials")][:-1]
    async with start(path) as ui:
        assert all(name in ui.screen for name in names)
        await ui.press("s m m G")
        async for screen in every_page(ui):
            assert all(character.isprintable() for character in screen.replace("\n", ""))
            assert {cell_len(line) for line in ui.lines} == {80}


async def test_a_small_window_gets_a_message(start):
    async with start("bakery", size=(40, 10)) as ui:
        assert "too small" in ui.screen
        await ui.press("d y")
        await ui.pilot.resize_terminal(80, 24)
        await ui.until("Flour")


async def test_a_failing_command_does_not_end_the_app(start, monkeypatch):
    monkeypatch.setattr(millplan.Plan, "undo", lambda _: 1 / 0)
    async with start("bakery", faults=1) as ui:
        await ui.press("u")
        assert "ZeroDivisionError" in ui.screen
        await ui.press("escape s")
        assert "optimal" in ui.lines[0]


async def test_a_fault_is_named_on_screen_however_long_the_installs_paths(start, monkeypatch):
    deep = compile("lambda _: 1 / 0", "/a/deep/folder" * 150 + "/undo.py", "eval")
    monkeypatch.setattr(millplan.Plan, "undo", eval(deep))
    async with start("bakery", faults=1) as ui:
        await ui.press("u")
        assert "ZeroDivisionError: division by zero" in ui.screen


@pytest.mark.parametrize("bars", [True, False])
def test_a_chart_survives_gaps_and_keeps_its_legend_apart(bars):
    values = [1.0, float("nan"), None, float("inf"), -2.0]
    legend, *canvas, axis = (
        line.plain for line in draw(Chart("", list("ABCDE"), [Series("sold", values)], bars), 40, 8)
    )
    assert legend.split()[1] == "sold" and axis.split() == list("ABCDE")
    assert [line[:2].strip() for line in canvas] == ["", "", "0", "", "", "-2"]
    assert canvas[1][3:11].strip() and not canvas[1][11:].strip()  # only A reaches 1
    assert len(canvas[-1].split()) > 1


@pytest.mark.parametrize(
    ("value", "text"),
    [(-1e-13, "0"), (1234.5678, "1,235"), (12_345_678, "12.3M"), (0.123456, "0.123")],
)
def test_a_number_never_loses_its_leading_digits(value, text):
    assert squeezed(value, 5) == text
