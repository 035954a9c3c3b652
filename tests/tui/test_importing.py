from pathlib import Path

import millplan
from tests.exchange.books import write_book
from tests.support.plans import files_in

OVEN = millplan.Place("facility_times", ("Oven",), "cap_max")


async def update_from(ui, name):
    await ui.press("I")
    await ui.type(name)
    await ui.press("enter")


async def test_an_import_asks_about_unknown_columns_once(start, tmp_path):
    hours = Path("facility_times.csv")
    hours.write_text("facility,Resource capacity,Minimum capacity\nOven,17.5,3\n")
    async with start("bakery") as ui:
        plan, before = ui.session.plan, files_in(tmp_path)
        await update_from(ui, hours.name)
        assert '"Resource capacity" in facility_times' in ui.screen and "17.5" in ui.screen
        assert "› capacity max (cap_max)" in ui.screen and "1 of 2" in ui.screen
        await ui.press("enter")
        await ui.type("skip")
        assert "to 17.5" in ui.screen and '"Minimum capacity" is skipped' in ui.screen
        assert files_in(tmp_path) == before
        await ui.press("y")
        assert plan.data.cell(OVEN).value == 17.5

        hours.write_text(hours.read_text().replace("17.5", "19"))
        await update_from(ui, hours.name)
        assert "17.5 to 19" in ui.screen
        await ui.press("n I")
        await ui.type(hours.name)
        await ui.type("forget resource")
        await ui.press("enter")
        assert "1 of 1" in ui.screen
        await ui.press("escape")
        assert plan.mappings == {"Minimum capacity": None}


async def test_opening_a_folder_asks_and_previews_before_it_makes_the_plan(start, bakery):
    bakery.export("data")
    hours = Path("data/facility_times.csv")
    hours.write_text(hours.read_text().replace("cap_max", "Resource capacity"))
    async with start() as ui:
        await ui.type("open or")
        await ui.type("data")
        await ui.press("enter")
        await ui.press("enter")
        assert "Changes: " in ui.screen and not Path("data.plan").exists()
        await ui.press("y")
        assert ui.session.data.cell(OVEN) == bakery.data.cell(OVEN)
        assert ui.session.plan.mappings == {"Resource capacity": "cap_max"}


async def test_an_import_asks_for_a_decimal_mark_that_nothing_settles(start):
    Path("facility_times.csv").write_text("facility;cap_max\nOven;1,200\n")
    async with start("bakery") as ui:
        await update_from(ui, "facility_times.csv")
        assert "Which decimal mark" in ui.screen and '"1,200" could be' in ui.prose
        await ui.type("comma")
        await ui.press("y")
        assert ui.session.data.cell(OVEN).value == 1.2


async def test_an_export_can_have_a_decimal_comma_and_its_name_can_be_mended(start):
    async with start("bakery") as ui:
        await ui.press("E down")
        await ui.type("out.pdf")
        assert "cannot be written as a .pdf" in ui.prose
        await ui.press("backspace backspace backspace backspace enter")
    assert b"Flour;" in Path("out/material_times.csv").read_bytes()


async def test_a_planners_budget_is_read_with_one_answer_a_sheet_and_none_twice(start, jam_file):
    months = ["January", "February", "March", "April", "May", "June"]
    sheets = {
        "Sales forecast": [
            ["Orchard Preserves Ltd"],
            ["Product", *months, "Total"],
            ["Jam", *[800] * 6, 4800],
            ["Marmalade", *[200] * 6, 1200],
        ],
        "Purchase prices": [["Item", *months], ["Fruit", *[1.5] * 6]],
        "Stock count": [["Count at 31 Dec"], ["Item", "On hand"], ["Fruit", 120]],
    }
    write_book(Path("budget.xlsx"), sheets)
    async with start(jam_file) as ui:
        await update_from(ui, "budget.xlsx")
        assert "› sell max" in ui.screen and "Jam   800   4800" in ui.screen
        await ui.press("enter")
        assert "› opening stock" in ui.screen
        await ui.press("enter")
        assert 'There is no material "Marmalade"' in ui.prose and "press I to try" in ui.prose
        await ui.press("escape a")
        await ui.type("Marmalade")
        await ui.press("I enter")
        assert ui.prose.count("cannot be sold") == 1 and "Jan and 5 more periods" in ui.prose
        await ui.press("escape right down down down 3 enter I enter")
        assert "Sell max: 12 changes, for Jam and Marmalade." in ui.prose
        assert "Opening stock: 1 change, for Fruit." in ui.prose and "--ignore" not in ui.prose
        await ui.press("y")
        cell = ui.session.data.cell
        assert cell(millplan.Place("materials", ("Fruit",), "initial_inventory")).value == 120
        assert cell(millplan.Place("material_times", ("Jam",), "sell_max", "Jun")).value == 800
        await ui.press("I")
        assert "again" not in ui.screen


async def test_the_apps_way_to_skip_a_sheet_works(start, jam_file):
    prices = [["Item", "Jan"], ["Fruit", 9]]
    sheets = {"Purchase prices notes": prices, "sell_price": [["Item", "Jan"], ["Jam", 4]]}
    write_book(Path("budget.xlsx"), sheets)
    async with start(jam_file) as ui:
        await update_from(ui, "budget.xlsx")
        assert "Changes: 1" in ui.screen and "3 to 4" in ui.prose
