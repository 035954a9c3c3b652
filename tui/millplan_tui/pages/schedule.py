"""The schedule as a Gantt chart: activities down, and periods across."""

from millplan import Place, format_number
from millplan_tui.pages.cells import ABSENT, any_cell, name_cell
from millplan_tui.schedule import LEGEND, Gantt
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Page, notice
from millplan_tui.state.record_list import record_list
from millplan_tui.state.view import View
from millplan_tui.text import squeezed

NAMES_ROOM = 20


def schedule_page(view: View, _: Key) -> Page:
    """The levels alone while the plan is stale, since the bars need the data that was solved."""
    data = view.data
    if view.result is None or not view.state.has_plan:
        return notice(view.unless_solving("There is no plan to show. Press s to solve."))
    found = view.tables.get("gantt", lambda result: Gantt(result.plan_table("schedule")))
    gantt = None if isinstance(found, str) else found
    width = gantt.width(view.options.width - NAMES_ROOM, len(data.times)) if gantt else 0
    columns = [
        Column("", names=True, widest=16),
        *(Column(time, names=True, time=time, widest=width + 8) for time in data.times),
    ]

    def cell(key: Key, column: int) -> Cell:
        if not column:
            return name_cell("activities", key, 1)
        time = data.times[column - 1]
        place = Place("activities", key, "level", time)
        level = any_cell(view, place)._replace(mark="", change=0.0, link=place)
        amount = level.number or 0.0
        if not (gantt and (bar := gantt.bar(key, time, width))):
            return level._replace(text=squeezed(amount, 5) if amount else ABSENT)
        hint = f"{key[1]} in {time}: {format_number(amount)}. {gantt.words(key, time)}"
        return level._replace(text=f"{bar} {squeezed(amount, 5)}", hint=hint)

    return Page(
        columns,
        record_list(data, "activities").items,
        cell,
        empty="There are no activities.",
        note=LEGEND if gantt else "",
        has_results=True,
        words=" ".join,
    )
