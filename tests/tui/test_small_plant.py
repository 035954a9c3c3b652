"""A plant of three materials sees nothing of the features that it does not use."""

from millplan_tui.introduction import INTRODUCTION


def tabs(ui):
    at = ui.session.position
    return [at.screen.tabs[each].name for each in at.tabs(ui.session)]


async def test_tabs_appear_with_what_they_are_for(start, jam_file):
    async with start(jam_file) as ui:
        assert tabs(ui) == ["Periods", "Flows", "Details"]
        await ui.press("8")
        assert tabs(ui)[-1] == "History" and "›" not in ui.lines[2]
        await ui.press("M")
        assert tabs(ui)[-3:] == ["Variables", "Constraints", "Coefficients"]
        await ui.press("2")
        assert {"Conversions", "Compositions", "Tiers"} < set(tabs(ui))
        await ui.press("M 9")
        assert tabs(ui) == ["Cases", "Tornado", "Objectives"]
        await ui.press("k Z enter")
        assert {"Changes", "Compare", "Appraise", "Hedge"} < set(tabs(ui))


async def test_help_begins_with_the_usual_work_and_grows_with_the_plan(start, jam_file):
    async with start(jam_file) as ui:
        await ui.press("?")
        usual = INTRODUCTION.splitlines()[1:10]
        assert all(line in ui.screen for line in usual), "each on one line of the first page"
    async with start(jam_file, size=(100, 200)) as ui:
        await ui.press("?")
        assert "stock cost inv_cost" in ui.prose
        unused = ("its parent's", "initial_backlog", "committed bought", "set-up cost")
        assert not any(each in ui.prose for each in unused)
        await ui.press("escape k Z enter ?")
        assert "its parent's" in ui.prose
        await ui.press("escape M ?")
        assert all(each in ui.prose for each in unused)


async def test_the_palette_finds_by_a_planners_word_what_it_does_not_list(start, jam_file):
    async with start(jam_file) as ui:
        await ui.press(":")
        await ui.type("likely")
        assert '"futures" does not apply here. On a number:' in ui.status
        await ui.press(":")
        await ui.type("contract")
        assert ui.session.position.screen.name == "Rules"
        await ui.press(":")
        await ui.type("shelf")
        assert "under Details, shelf life" in ui.status
