"""Every declared field can be found, understood and typed in the app."""

import millplan
from millplan_tui.actions.navigation import go
from millplan_tui.vocabulary import in_screen_words
from tests.support.folders import write_folder
from tests.support.small_plant import FIELDS, fill_in, small_plant


async def test_every_field_has_a_cell_with_help(start, tmp_path):
    millplan.import_data(write_folder(small_plant(), tmp_path / "plant"), "it.plan")
    async with start("it.plan", size=(200, 45)) as ui:
        for table, field in FIELDS:
            place, value = fill_in(ui.session.plan, table, field)
            ui.session.refresh()
            go(ui.session, place)
            await ui.press("ctrl+l")  # any key paints
            assert ui.place == place and field.label in ui.screen
            assert in_screen_words(field.help) in ui.status
            assert field.name in ui.status or field.name == field.label.replace(" ", "_")
            await ui.press("delete")
            assert ui.session.plan.data.cell(place).value != value
            ui.session.plan.undo()
            ui.session.plan.undo()
