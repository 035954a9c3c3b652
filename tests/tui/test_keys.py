"""What a key means depends on where the cursor is, and never on time."""

import pytest

from millplan import Place
from tests.support.plans import all_rows, flour_price


def screen_name(ui):
    """Both the state's and that of the Textual screen on show."""
    (name,) = {ui.session.position.screen.name, ui.app.screen_stack[1].OUTLINE.name}
    return name


async def test_a_digit_on_a_number_types_and_the_footer_says_so(start):
    async with start("bakery") as ui:
        assert "1-9 [ ] screens" in ui.lines[-1]
        await ui.press("right")
        assert "0-9 type" in ui.lines[-1]
        await ui.press("7")
        assert screen_name(ui) == "Materials" and "[7" in ui.screen
        await ui.press("enter")
        assert flour_price(ui.session.plan) == 7


@pytest.mark.parametrize(
    ("keys", "screen"),
    [
        ("3", "Facilities"),
        ("right escape 3", "Facilities"),
        ("right 5 escape 3", "Facilities"),  # the cell is closed, and the cursor still on it
        ("right v escape 3", "Facilities"),
        ("8 right escape 3", "Facilities"),  # there is no list to go to
        ("shift+tab right 3", "Facilities"),  # on a text
        ("s m right 3", "Facilities"),  # on a result
        ("right ]", "Facilities"),
        ("right [ [", "Cases"),
        ("right escape [", "Times"),
        ("right escape [ 3", "Facilities"),
    ],
)
async def test_keys_that_go_to_a_screen(start, keys, screen):
    async with start("bakery") as ui:
        before = all_rows(ui.session.plan)
        for key in keys.split():
            await ui.press(key)
        assert screen_name(ui) == screen and not ui.app.is_asking
        assert all_rows(ui.session.plan) == before


@pytest.mark.parametrize(
    ("before", "split", "whole"),
    [
        ("right", "[ B", "down"),
        ("right", "O B", "down"),
        ("right v right", "[ C", "right"),
        ("right", "[ 1 ; 2 C", "shift+right"),
        ("f r enter", "[ B", "down"),
        ("3 right 2 5", "[ D", "left"),
        ("right end", "[ 3 ~", "delete"),
        ("r x y", "[ D", "left"),
        (": s o", "[ B", "down"),
        ("a R y e tab k g", "[ A", "up"),
    ],
)
async def test_a_split_key_does_what_the_whole_one_does(start, bakery_file, before, split, whole):
    original, seen = bakery_file.read_bytes(), []
    for number, keys in enumerate((whole, f"escape {split}")):
        path = bakery_file.with_name(f"{number}.plan")
        path.write_bytes(original)
        async with start(path) as ui:
            for key in f"{before} {keys} .".split():
                await ui.press(key)
            seen.append((ui.screen, all_rows(ui.session.plan)))
    assert seen[0] == seen[1]


async def test_a_adds_what_the_cursor_is_in(start):
    async with start("bakery") as ui:
        await ui.press("M tab tab")
        assert "a add material" in ui.lines[-1]
        await ui.press("a R y e enter right")
        assert ("Rye",) in ui.session.data.keys("materials")
        assert "a add conversion" in ui.lines[-1] and not ui.session.data.keys("conversions")
        await ui.press("a enter")
        assert ui.place == Place("conversions", ("Rye", "Flour"), "yield")


async def test_a_key_that_does_not_apply_says_so(start):
    async with start("bakery") as ui:
        await ui.press("R")
        assert '"fill right" does not apply here' in ui.status


async def test_a_long_number_typed_ahead_shows_its_first_digit(start):
    async with start("bakery") as ui:
        await ui.press("right 1 2 3 4 5 6 7 8 9")
        assert "[123456789 ]" in ui.screen


@pytest.mark.parametrize("number", ["2 5 0", "2 0 0", "2 2 5", "2 . 5", "2 , 2 5", "6 5 0"])
async def test_a_number_that_begins_as_a_screen_key_is_not_saved_in_part(start, number):
    async with start("bakery") as ui:
        before = all_rows(ui.session.plan)
        await ui.press(f"5 8 2 right 9 escape {number} enter")
        assert all_rows(ui.session.plan) == before


async def test_digits_type_again_once_another_key_follows_the_screens_digit(start):
    async with start("bakery") as ui:
        await ui.press("right 9 escape 2")
        assert "1-9 [ ] screens" in ui.lines[-1]
        await ui.press("0")
        assert "press Enter first" in ui.status
        await ui.press("enter 2 5 enter")
        assert flour_price(ui.session.plan) == 25
        await ui.press("9 escape 0 . 5 enter")
        assert flour_price(ui.session.plan) == 0.5
