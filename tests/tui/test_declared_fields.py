"""Every declared field can be found, understood and typed in the app."""

import millplan
from millplan_tui.actions.moving import go
from tests.support.folders import write_folder
from tests.support.small_plant import FIELDS, fill_in, small_plant


async def test_every_field_has_a_cell_with_help(start, tmp_path):
    millplan.import_data(write_folder(small_plant(), tmp_path / "plant"), "it.plan")
    async with start("it.plan", size=(200, 45)) as ui:
        for table, field in FIELDS:
            place, value = fill_in(ui.desk.plan, table, field)
            ui.desk.refresh()
            go(ui.desk, place)
            await ui.press("ctrl+l")  # any key paints
            assert ui.place == place and field.label in ui.screen
            assert field.help in ui.status
            await ui.press("delete")
            assert ui.desk.plan.data.cell(place).value != value
            ui.desk.plan.undo()
            ui.desk.plan.undo()
