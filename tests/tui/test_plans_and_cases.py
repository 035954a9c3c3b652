import csv
from pathlib import Path

import pytest

import millplan
from millplan_tui.actions import watching
from tests.support.plans import REFERENCE, flour_price, set_flour


async def test_the_start_screen_offers_examples_and_recent_plans(start, bakery_file):
    async with start() as ui:
        await ui.type("dairy")
        assert "Meadow Dairy" in ui.lines[0] and "optimal" in ui.lines[0]
        await ui.press("ctrl+o o p e n enter b a k tab enter")
        assert "Corner Bakery" in ui.lines[0]
    async with start() as ui:
        assert "› bakery.plan" in ui.screen


async def test_a_scenario_is_imported_and_its_faults_are_listed(start):
    async with start() as ui:
        for name in ("typos", "six-terms"):
            await ui.type("open or")
            await ui.type(str(REFERENCE / name))
            await ui.press("enter")
            if name == "typos":
                assert "sel_max" in ui.screen and "› sell max" in ui.screen
                await ui.press("enter")
                assert "material_times, row 3, buy_price" in ui.screen
                await ui.press("escape")
        assert "Six terms" in ui.lines[0]
    assert [each.name for each in Path().glob("*.plan")] == ["six-terms.plan"]


async def test_import_shows_its_changes_first_and_export_asks_before_overwriting(start):
    Path("prices.csv").write_text("material,buy_price\nFlour,2\n")
    async with start("bakery") as ui:
        await ui.press("I")
        await ui.type("prices.csv")
        await ui.press("enter")
        assert "buy price of Flour in every period: 1 to 2" in ui.screen
        assert flour_price(ui.session.plan) == 1
        await ui.press("y")
        await ui.press("E enter")
        await ui.press("E enter")
        assert "exists already" in ui.screen
        await ui.press("n s")
        await ui.press("X enter")
    with millplan.open("bakery.xlsx") as plan:
        assert flour_price(plan) == 2
    assert Path("bakery-results.xlsx").exists()


async def test_anothers_edit_shows_and_is_not_overwritten_unasked(start):
    async with start("bakery") as ui:
        await ui.press("s")
        await ui.press("b right enter 3")
        with millplan.open("bakery.plan") as other:
            set_flour(other, buy_price=2)
        await ui.until("STALE")
        await ui.press("enter")
        assert "from 1 to 2" in ui.screen and flour_price(ui.session.plan) == 2
        await ui.press("y")
        assert flour_price(ui.session.plan) == 3


@pytest.mark.parametrize("noticed", [True, False])
async def test_an_edit_meant_for_a_case_that_has_gone_never_lands_in_base(
    start, noticed, monkeypatch
):
    async with start("bakery") as ui:
        await ui.press("k")
        await ui.type("Mine")
        await ui.press("right enter 5 5")
        if not noticed:
            monkeypatch.setattr(watching, "look_for_changes", lambda _: None)
        with millplan.open("bakery.plan") as other:
            other.cases.delete("Mine")
        if noticed:
            await ui.until("Changed meanwhile")
        else:
            await ui.press("enter")
        assert "promoted the case Mine" in ui.prose and "was not saved" in ui.prose
        await ui.press("y enter")
        assert flour_price(ui.session.plan) == 1 and not ui.app.is_asking


async def test_an_open_cell_is_closed_when_another_user_takes_it_away(start):
    async with start("bakery") as ui:
        await ui.press("right enter 5 5")
        with millplan.open("bakery.plan") as other, other.edit() as edit:
            edit.delete(millplan.Place("materials", ("Flour",)))
        await ui.until("Changed meanwhile")
        assert '"55" was not saved' in ui.prose


async def test_replacing_with_one_table_names_those_that_are_missing(start):
    Path("material_times.csv").write_text("material,buy_price\nFlour,2\n")
    async with start("bakery") as ui:
        await ui.press("I")
        await ui.type("material_times.csv")
        await ui.type("replace")
        assert "times: This table is missing" in ui.prose and "as an update" in ui.prose


async def test_a_bottleneck_of_the_cost_objective_is_a_saving(start, bakery, bakery_file):
    bakery.set("settings", objective="cost")
    bakery.set("material_times", material="Bread", sell_min=50)
    set_flour(bakery, time="Thu", buy_price=0.5, buy_max=30)
    async with start(bakery_file) as ui:
        await ui.press("s")
        await ui.press("tab " * 8)
        assert "1% more saves" in ui.screen and "saves at most" in ui.status
        await ui.press("w")
        assert "more would save" in ui.prose


async def test_a_read_only_plan_can_be_solved_but_not_edited(start, bakery_file):
    folder = Path(*["a-folder-with-a-long-name"] * 8)
    folder.mkdir(parents=True)
    path = bakery_file.rename(folder / "bakery.plan")
    path.chmod(0o444)
    async with start(path) as ui:
        await ui.press("s")
        assert "read-only" in ui.lines[0] and "1,176.00" in ui.lines[0]
        await ui.press("b right enter 2 enter")
        assert ui.status.endswith("is read-only. To change it, make a copy with `millplan backup`.")
        assert len(ui.lines) == 24 and "Flour" in ui.screen


async def test_a_case_from_its_making_to_its_promotion(start):
    async with start("bakery") as ui:
        await ui.press("k")
        await ui.type("Big oven")
        await ui.press("3 right down end enter 9 enter")
        assert ui.row("capacity max") == ["8", "8", "8", "9#"] and "Big oven" in ui.lines[0]
        await ui.press("z")
        assert ui.row("capacity max") == ["8"] * 4
        await ui.press("u O 3 0 enter escape 9 tab tab")
        assert ui.row("Profit") == ["1,176.00", "1,215.00", "+39.00"]
        await ui.press("tab")
        assert ui.row("NPV at 0%") == ["9.00"] and "interest rate is 0" in ui.screen
        await ui.press("P y s")
        assert "· base" in ui.lines[0] and "1,215.00" in ui.lines[0]


async def test_a_comparison_follows_an_edit_to_the_other_case(start):
    async with start("bakery") as ui:
        await ui.press("k Z enter 9 tab tab")
        with millplan.open("bakery.plan", case="Z") as other:
            set_flour(other, buy_price=1.0)
            other.cases.new("B")
            other.case = "B"
            set_flour(other, buy_price=0)
        await ui.press("k b a s e enter")
        await ui.until("+152.00")
        with millplan.open("bakery.plan", case="B") as other:
            set_flour(other, buy_price=0.5)
        await ui.until("+76.00")


async def test_a_case_deleted_by_someone_else(start):
    async with start("bakery") as ui:
        await ui.press("k Z enter")
        with millplan.open("bakery.plan") as other:
            other.cases.delete("Z")
        await ui.until("This is base now")


async def test_a_sweep_is_shown_written_and_marked_stale(start):
    async with start("bakery") as ui:
        await ui.press("3 right down end W")
        await ui.type("6..8 3")
        await ui.type("bread sold")
        assert ui.row(" 7 ") == ["optimal", "1,137.00", "240"]
        await ui.press("X enter")
        assert [
            row["value"] for row in csv.DictReader(Path("sweep.csv").read_text().splitlines())
        ] == ["6", "7", "8"]
        await ui.press("k")
        await ui.type("Other")
        assert "STALE here: it is of base" in ui.screen
        await ui.press("k")
        await ui.type("base")
        assert "STALE" not in ui.screen
        await ui.press("b enter 5 enter escape 9")
        assert "STALE" in ui.screen


async def test_a_period_is_refined(start):
    async with start("bakery") as ui:
        await ui.press("1 N 2 enter enter")
        assert ui.session.data.times == ["Thu #1", "Thu #2"]


async def test_refining_says_what_it_did_not_divide(start):
    async with start("bakery") as ui:
        ui.session.plan.set("material_times", material="Butter", order_lead_time=1)
        await ui.press("1 N 2 enter enter")
        assert "The order of Butter arrives after Thu" in ui.screen
        await ui.press("escape")
        assert ui.session.data.times == ["Thu #1", "Thu #2"]


async def test_save_as_goes_on_in_the_same_case_and_cell(start):
    async with start("bakery") as ui:
        base = flour_price(ui.session.plan)
        await ui.press("k D e a r enter right right")
        place = ui.place
        await ui.press("ctrl+s enter")
        assert ui.session.plan.path.name == "bakery-copy.plan" and ui.place == place
        await ui.press("left 9 enter")
        assert ui.session.data.case == "Dear"
    with millplan.open("bakery-copy.plan") as copy:
        assert flour_price(copy) == base


async def test_a_new_case_may_be_named_by_part_of_an_old_ones_name(start):
    async with start("bakery") as ui:
        await ui.press("k h i g h e r enter k b a s e enter k h i g h enter")
        assert ui.session.data.case == "high"
        await ui.press("k h i g h e down enter")
        assert ui.session.data.case == "higher"
