import pytest

import millplan
from millplan import Place
from tests.support.plans import REFERENCE


@pytest.mark.parametrize(
    ("name", "words", "place"),
    [
        ("capacity-runs-out", "Mill in Mar", Place("facility_times", ("Mill",), "cap_max", "Mar")),
        ("lead-time-past-horizon", "after the last period",
         Place("activities", ("Mill", "Roll"), "lead_time", "Jan")),
        ("lossy-loop-hides-waste", "90 of Slag vanish",
         Place("conversions", ("Slag", "Slag north"), "cost", "Jan")),
    ],
)  # fmt: skip
async def test_a_warning_leads_to_its_cell(start, name, words, place):
    millplan.import_data(REFERENCE / name, "mill.plan")
    async with start("mill.plan") as planner:
        await planner.press("s")
        await planner.press("!")
        assert words in planner.prose
        await planner.press("enter")
        assert planner.place == place


async def test_a_missing_row_can_be_gone_to_and_filled_in(start):
    millplan.import_data(REFERENCE / "capacity-runs-out", "mill.plan")
    with millplan.open("mill.plan") as plan, plan.edit() as edit:
        edit.set("facility_times", facility="Mill", cap_max=10)
        edit.set("facility_inputs", facility="Mill", material="Coil")
        edit.set("activity_inputs", facility="Mill", activity="Roll", material="Coil", time="Jan")
    async with start("mill.plan") as planner:
        await planner.press("!")
        await planner.press("enter")
        assert planner.place == Place("activity_inputs", ("Mill", "Roll", "Coil"), "amount", "Feb")
        await planner.type("0")
        assert "(Mill) in Mar, so" in planner.session.plan.check()[0].message
