"""Backlog, waste, rules and projects on the screens that show a plan."""

import millplan
from millplan import Place
from millplan_tui.result_charts import result_chart
from millplan_tui.schedule import RUN, Gantt
from tests.support.plans import REFERENCE
from tests.tui.test_plan_screen import open_tab, where


def imported(name):
    millplan.import_data(REFERENCE / name, "plant.plan")
    return "plant.plan"


async def test_a_backlog_and_a_missed_rule(start):
    async with start(imported("red-tomato"), size=(120, 30)) as ui:
        await ui.press("s")
        assert "59% of the costs reach no product" in ui.prose
        assert "Rules" in ui.lines[2] and "Projects" not in ui.lines[2]
        await open_tab(ui, "Rules")
        assert ui.row(" max ")[1:] == ["0"] * 6 and ui.row("penalty")[:2] == ["7,708", "7,708"]
        await open_tab(ui, "Load")
        assert ui.row("used")[0] == "10,398"
        await open_tab(ui, "Statement")
        assert ui.row("Penalties")[0] == "9,042" and "Projects" not in ui.screen
        await ui.press("right right right right enter")
        assert where(ui) == ("Plan", "Demand") and "for backlog the average" in ui.prose
        await ui.press("down down enter")
        assert ui.place == Place("materials", ("Tool",), "backlog", "Apr")
        assert "wasted" not in ui.screen
        await ui.press("escape down")
        assert ui.session.position.record == ("Hours",) and "backlog" not in ui.screen


async def test_waste_has_a_row_though_it_has_no_price(start):
    async with start(imported("perishable-cases")) as ui:
        await ui.press("s")
        await ui.press("2 m")
        assert ui.row("wasted")[0] == "6" and "backlog" not in ui.screen


async def test_capacity_counts_what_projects_add_and_remove(start, bakery, bakery_file):
    with bakery.edit() as edit:
        edit.set("projects", project="Service", duration=1, min_starts=1)
        edit.set("project_times", project="Service", time="Sat", cost=10)
        edit.set("project_facilities", project="Service", facility="Oven", capacity=-4)
    result = bakery.solve()
    used = Place("facilities", ("Oven",), "used")
    assert result_chart(bakery.data, result, used).series[-1].values == [8, 8, 4]
    gantt = Gantt(result.plan_table("schedule"))
    bars = [gantt.bar(key, "Sat", 8) for key in bakery.data.keys("activities")]
    assert "".join(bars).count(RUN) == 8
    async with start(bakery_file) as ui:
        await ui.press("3 m")
        assert ui.row("used")[-1] == "4*" and ui.row("by projects")[-1] == "-4"
        await ui.press("escape 7")
        await open_tab(ui, "Projects")
        assert ui.row("starts") == ["1", "0", "0", "1"]
        await ui.press("end enter")
        assert where(ui)[0] == "Rules"
        assert ui.place == Place("projects", ("Service",), "starts", "Sat")


async def test_a_rules_figures_lead_to_the_rule(start):
    async with start(imported("red-tomato")) as ui:
        await ui.press("s")
        await open_tab(ui, "Rules")
        await ui.press("right enter")
        assert where(ui)[0] == "Rules" and ui.place == Place("rules", ("Hiring",), "value", "Jan")
        await ui.press("b")
        await open_tab(ui, "Limits")
        await ui.press("down enter")
        assert ui.place[:3] == ("rule_times", ("Regular time per worker",), "max")
