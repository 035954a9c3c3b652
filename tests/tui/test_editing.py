"""The bakery opens on Flour: its first row is buy_price, with 1 for every day and 1.5 on Sat."""

import pytest

import millplan
from millplan import Place, period_names
from millplan_tui.state.recent import recent_plans
from tests.support.plans import all_rows, rows_in


async def test_change_a_price_solve_and_read_the_profit(start):
    async with start("bakery") as ui:
        assert "not solved" in ui.lines[0]
        await ui.pilot.press("s")
        await ui.settle()
        assert "optimal  profit 1,176.00" in ui.lines[0]
        await ui.press("b down down right down down down enter 4 enter")
        assert "STALE" in ui.lines[0]
        assert rows_in("bakery.plan")["material_times"][3]["sell_price"] == 4
        await ui.press("s")
        assert "profit 1,436.00 +260.00" in ui.lines[0]
        assert "LP patched" in ui.status


async def test_a_plant_is_built_from_nothing(start):
    """10 h at 20 t an hour in each of 2 months, at a margin of 520 - 1.05 x 300 - 40."""
    async with start() as ui:
        await ui.type("new plan")
        await ui.type("mill.plan")
        await ui.press("a")
        await ui.type("Jan..Feb")
        await ui.press("escape 2 a S l a b enter right enter 3 0 0 enter left")
        await ui.press("a C o i l enter right down down down enter 5 2 0 enter")
        await ui.press("escape 3 a M i l l enter right down enter 1 0 enter")
        await ui.press("escape 4 a R o l l enter right enter 4 0 down 2 0 enter")
        await ui.press("down a s l enter enter 1 . 0 5 enter down a c o enter s")
        assert "optimal  profit 66,000.00" in ui.lines[0]
    with millplan.open("mill.plan") as plan:
        assert plan.data.keys("facility_inputs") == [("Mill", "Slab")]
        assert plan.result.objective == pytest.approx(66_000)


async def test_a_bad_entry_is_refused_in_place_and_its_text_kept(start):
    async with start("bakery") as ui:
        before = all_rows(ui.session.plan)
        await ui.press("right enter 1 , 2 3 4 enter")
        assert "could be 1234 or 1.234" in ui.status and "[1,234" in ui.screen
        assert ui.status.startswith("Buy price of Flour in every period: ")
        await ui.press("escape G up enter 5 0 0 enter")
        assert "stock min 500 above stock max 100" in ui.status and "[500" in ui.screen
        assert all_rows(ui.session.plan) == before
        await ui.press("backspace enter")
        assert ui.row("stock min") == ["50"] * 4


@pytest.mark.parametrize(
    ("keys", "prices"),
    [
        ("enter 2 enter", "2 2 2 1.5"),
        ("end delete", "1 1 1 1"),
        ("right enter 3 enter R", "1 3 3 3"),
        ("R", "1 1 1 1"),
        ("right enter 2 tab 3 tab 4 enter", "1 2 3 4"),
        ("right enter tab tab enter", "1 1 1 1.5"),
        ("v end + 1 0 % enter", "1.1 1.1 1.1 1.65"),
        ("right shift+right enter * 2 enter", "1 2 2 1.5"),
        ("end - = 0 . 2 5 enter", "1 1 1 1.25"),
        ("end y home right p", "1 1.5 1 1.5"),
        ("right 2 5 enter", "1 25 1 1.5"),
        ("1 0 0 enter u U 1 2 0 enter", "120 120 120 1.5"),
        ("right 3 enter", "1 3 1 1.5"),
        ("+ 1 0 % enter", "1.1 1.1 1.1 1.65"),
        ("end enter / 2 enter", "1 1 1 0.75"),
        ("right 0 enter", "1 0 1 1.5"),
        ("enter 2 enter enter 3 enter u", "2 2 2 1.5"),
        ("enter 2 enter u U", "2 2 2 1.5"),
        ("enter 2 escape [ B escape", "2 2 2 1.5"),
    ],
)
async def test_spreadsheet_keys(start, keys, prices):
    async with start("bakery") as ui:
        await ui.press(f"right {keys}")
        assert ui.row("buy price") == prices.split()


async def test_a_value_for_every_period_says_which_do_not_follow_it(start):
    async with start("bakery") as ui:
        await ui.press("m m")
        await ui.press("right enter 2 enter")
        assert "1 to 2. Not in Sat, where values are typed; R clears those. LP patched" in ui.status


async def test_an_edited_example_is_kept(start):
    async with start() as ui:
        await ui.type("bakery")
        await ui.press("2 right enter 2 enter")
    (kept,) = recent_plans()
    assert rows_in(kept)["material_times"][0]["buy_price"] == 2


async def test_inherited_values_are_dim(start):
    async with start("bakery") as ui:
        line = next(each for each in ui.strips if "buy price" in each.text)
        looks = [
            (bool(s.style.bold), bool(s.style.dim)) for s in line if s.text.strip() in ("1", "1.5")
        ]
        assert looks == [(True, False), (False, True), (False, True), (True, False)]


async def test_a_block_is_pasted_whole_or_not_at_all(start):
    async with start("bakery") as ui:
        await ui.press("right right")
        await ui.paste("1,25\t1.200\t\r\n1\t2\t3\r\n")
        assert ui.row("buy price") == ["1", "1.25", "1,200", "1"]
        assert ui.row("buy min") == ["0", "1", "2", "3"]
        await ui.press("u")
        before = all_rows(ui.session.plan)
        for block in ("1\t2\t3\t4", "1\t#N/A"):
            await ui.paste(block)
            assert all_rows(ui.session.plan) == before
        assert "#N/A" in ui.status


async def test_copying_reaches_the_users_own_clipboard(start):
    async with start("bakery") as ui:
        await ui.press("right v end down y")
        assert ui.app.clipboard == "1\t1\t1\t1.5\n0\t0\t0\t0\n"


async def test_rename_duplicate_delete_and_undo(start):
    async with start("bakery") as ui:
        before = all_rows(ui.session.plan)
        await ui.press("r")
        await ui.type("Butter")
        assert "exists already" in ui.screen
        await ui.press("ctrl+u")
        await ui.type("Rye")
        assert ("Oven", "Bake bread", "Rye") in ui.session.data.keys("activity_inputs")
        await ui.press("c enter")
        assert "›Rye 2" in ui.screen
        await ui.press("up d")
        assert "activity input Rye into Bake bread (Oven)" in ui.screen
        await ui.press("y")
        assert ("Rye",) not in ui.session.data.keys("materials")
        await ui.press("u u u")
        assert all_rows(ui.session.plan) == before


async def test_periods_are_inserted_and_reordered(start):
    async with start("bakery") as ui:
        await ui.press("1 i")
        await ui.type("Tue..Wed")
        await ui.press("} G {")
        assert ui.session.data.times == ["Wed", "Tue", "Thu", "Sat", "Fri"]


async def test_the_picker_offers_what_the_facility_lists_first(start):
    async with start("bakery") as ui:
        await ui.press("4 right down down a")
        offered = [
            " ".join(line.strip("│╭╰╮╯─ ›").split())
            for line in ui.lines
            if "Oven " in line and ("listed by" in line or "adds it" in line)
        ]
        assert offered[:2] == ["Butter listed by Oven", "Bread adds it to Oven too"]
        await ui.type("Yeast")
        assert ("Oven", "Yeast") in ui.session.data.keys("facility_inputs")
        assert ui.place == Place("activity_inputs", ("Oven", "Bake bread", "Yeast"), "amount")


async def test_space_takes_an_activity_out_of_one_period(start):
    async with start("bakery") as ui:
        await ui.press("4 right right space")
        assert ui.row("rate") == ["·", "·", "20", "20"]
        await ui.press("s")
        assert "profit 976.00" in ui.lines[0]


async def test_tiers_and_set_ups_show_when_asked_for(start):
    async with start("bakery") as ui:
        assert "Tiers" not in ui.screen
        await ui.press("M tab tab tab tab right a enter enter 1 0 enter enter 2 enter s")
        assert ui.session.data.rows("price_tiers")[0]["price"] == 2
        await ui.press("M escape 4")
        assert "set-up" not in ui.screen
        await ui.press("M")
        assert "set-up cost" in ui.screen


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Nov..Feb", "Nov|Dec|Jan|Feb"),
        ("Dec-27..Jan-28", "Dec-27|Jan-28"),
        ("W08..W10", "W08|W09|W10"),
        ("2027..2029", "2027|2028|2029"),
        ("Q3 2027..Q4 2027", "Q3 2027|Q4 2027"),
        ("3 weeks", "W01|W02|W03"),
        ("Early, Late", "Early|Late"),
    ],
)
def test_runs_of_periods(text, names):
    assert period_names(text) == names.split("|")


@pytest.mark.parametrize("text", ["W9..W1", "a..b", "1..999999"])
def test_what_is_no_run(text):
    with pytest.raises(millplan.PlanError):
        period_names(text)
