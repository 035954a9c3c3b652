"""The header during a search for whole numbers, and an edit in the middle of one."""

import re

import pytest

import millplan
from millplan import Place
from millplan_tui.actions.navigation import go
from tests.solver.test_searching import hard_plant
from tests.support.folders import write_folder


@pytest.fixture
def source(tmp_path):
    millplan.import_data(write_folder(hard_plant(), tmp_path / "plant"), "hard.plan")
    return "hard.plan"


@pytest.fixture
def hurried(monkeypatch):
    """Keys that do not wait for the search, which would run for hours."""

    async def press(ui, keys):
        with monkeypatch.context() as patch:
            patch.setattr(ui, "settle", ui.drain)
            await ui.press(keys)

    return press


async def best_in_header(ui):
    await ui.until("searching  best profit", settled=False)
    return float(re.search(r"best profit ([\d,.]+), gap [\d.]+%", ui.lines[0])[1].replace(",", ""))


async def test_the_header_has_the_plan_and_its_gap_and_stopping_keeps_it(start, source, hurried):
    async with start(source) as ui:
        await hurried(ui, "s")
        shown = await best_in_header(ui)
        await ui.press("x")
        assert "NOT PROVEN" in ui.lines[0] and "searching" not in ui.lines[0]
        assert ui.session.result.objective >= shown - 0.01 and not ui.session.stale


async def test_an_edit_in_update_mode_ends_the_search_and_starts_from_its_plan(
    start, source, hurried
):
    async with start(source) as ui:
        await hurried(ui, "m m")
        go(ui.session, Place("material_times", ("Item 0",), "sell_price", "Jan"))
        before, first = await best_in_header(ui), ui.app.jobs.running
        await hurried(ui, "enter ctrl+u 2 enter")
        assert first.cancel.is_set()
        assert await best_in_header(ui) >= before and ui.app.jobs.running is not first
        await ui.press("x")
        assert ui.session.result.objective > 7200 and not ui.session.stale
