"""How much fits on the screen, and in which words."""

import calendar

import pytest

import millplan
from millplan_tui.state.recent import state_folder
from millplan_tui.text import compact
from millplan_tui.vocabulary import in_screen_words


def months(ui):
    return sum(month in ui.lines[3] for month in calendar.month_abbr[1:])


@pytest.mark.parametrize(("size", "fewest"), [((80, 24), 5), ((160, 45), 12)])
async def test_the_steel_example_shows_enough_months(start, size, fewest):
    async with start("steel", size) as ui:
        await ui.press("s")
        await ui.press("b right + 4 0 % enter s")
        for _ in ("Optimal", "Update"):
            await ui.press("m")
            for screen, table in (("2", "materials"), ("3", "facilities"), ("4", "activities")):
                await ui.press(f"escape {screen} escape ^")
                for key in ui.session.data.keys(table):
                    assert months(ui) >= fewest, (key, ui.screen)
                    await ui.press("down")


async def test_a_compact_number_is_exact_under_the_grid_and_the_list_folds(start):
    async with start("steel") as ui:
        await ui.press("s")
        await ui.press("b m right right")
        shown = months(ui)
        assert ui.row("bought")[1] == "175k" and "bought: 175,27" in ui.status
        assert ui.row("stock")[0] == "80k_"
        await ui.press("|")
        assert months(ui) > shown and "Pellets" not in ui.screen
        await ui.press("escape")
        assert "Pellets" in ui.screen
        await ui.press("m right / b u y space m a x enter")
        assert ui.row("buy max")[1] == "320k" and ": 320,000 t" in ui.status


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (175_274, "175k"),
        (-175_274, "-175k"),
        (999_999, "1M"),
        (0.00125, "0.0013"),
        (1e-7, "1.0e-07"),
    ],
)
def test_a_compact_number_keeps_two_digits(value, text):
    assert compact(value, 4) == text


def test_messages_use_the_labels_on_the_screen_and_leave_the_users_words():
    text = 'Lower inv_min. Its reduced_cost is in "inv_cost", inv_cost.csv and my_sheet.'
    assert in_screen_words(text) == text.replace("inv_min", "stock min").replace(
        "reduced_cost", "margin"
    )


async def test_an_edit_and_its_undo_are_told_in_the_screens_words(start):
    async with start("bakery") as ui:
        await ui.press("right G up up")
        assert "Stock cost of Flour" in ui.status and "In files: inv_cost" in ui.status
        for keys in ("9 enter", "u"):
            await ui.press(keys)
            assert "stock cost of Flour" in ui.status


async def test_a_result_is_not_edited_and_the_refusal_says_what_to_do(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await ui.press("b m right enter")
        assert ui.status.startswith('The "bought" of Flour is a result') and "Press m" in ui.status


async def test_deleting_the_first_period_warns_of_the_opening_stock(start):
    async with start("bakery") as ui:
        await ui.press("1 d")
        assert "opening stock will then be that at the start of Fri" in ui.prose
        await ui.press("n down d")
        assert "Delete period Fri?" in ui.prose and "opening stock" not in ui.prose


async def test_a_plan_reopens_in_its_case_mode_and_place(start):
    async with start("bakery") as ui:
        await ui.press("k Z enter s")
        await ui.press("m 4 down right down down end")
        place = ui.place, ui.session.grid.row, ui.session.position.record
    async with start("bakery.plan") as ui:
        assert "· Z" in ui.lines[0] and "OPTIMAL" in ui.lines[0] and "as you left it" in ui.status
        assert (ui.place, ui.session.grid.row, ui.session.position.record) == place
    with millplan.open("bakery.plan") as plan:
        plan.cases.delete("Z")
    async with start("bakery.plan") as ui:
        assert "· base" in ui.lines[0] and "The case Z has gone" in ui.status
    (state_folder() / "bookmarks.json").write_text("[1")
    async with start("bakery.plan") as ui:
        assert "DATA" in ui.lines[0] and "›Flour" in ui.screen


async def test_data_that_is_rounded_to_fit_does_not_pass_for_exact(start):
    async with start("steel") as ui:
        await ui.press("s")
        await ui.press("b m m right right 9 9 . 9 9 9 5 tab 1 0 . 2 5 enter")
        assert ui.row("buy price")[1:3] == ["~100", "10.25"]


def test_the_article_fits_the_label():
    text = "Give it a vendor_cost or an inv_cost. An inv_max in a my_name"
    assert (
        in_screen_words(text) == "Give it an extra cost or a stock cost. A stock max in a my_name"
    )


@pytest.mark.parametrize("size", [(80, 24), (160, 45)])
async def test_a_long_list_of_choices_fits_its_box_and_the_screen(start, size):
    async with start("steel", size) as ui:
        await ui.press(":")
        box, options = (ui.app.screen.query_one(each).region for each in ("#box", "OptionList"))
        assert box.bottom == options.bottom + 1 < size[1]
