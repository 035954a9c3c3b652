"""The Times file, and the settings."""

from millplan import Place, format_number
from millplan_tui.pages.cells import number_cell
from millplan_tui.pages.periods import details_page
from millplan_tui.pages.statements import statements
from millplan_tui.result_charts import statement_chart
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Cell, Column, Page
from millplan_tui.state.view import View


def _periods(view: View, _: Key) -> Page:
    result = view.result if view.options.shows_results and view.state.has_plan else None
    periods = statements(result, view.money.kind)
    number = {time: index for index, time in enumerate(view.data.times, 1)}
    rate = view.data.settings["interest_rate"]
    terms = ("revenue", "profit") if result else ()
    columns = [
        Column("period", names=True),
        Column("number"),
        Column("discount factor"),
        *map(Column, terms),
    ]

    def cell(key: Key, column: int) -> Cell:
        (time,) = key
        if column == 0:
            return Cell(time, hint=f"{time} is period {number[time]} of {len(number)}.")
        if column == 1:
            return Cell(str(number[time]), "dim", number[time])
        if column == 2:
            factor = (1 / (1 + rate)) ** number[time]
            return Cell(
                format_number(factor, 4),
                "dim",
                factor,
                hint=f"What 1 earned in {time} is worth now.",
            )
        term = terms[column - 3]
        return number_cell(
            view, periods.get(time, {}).get(term), f"The {view.money.kind} {term} of {time}."
        )

    return Page(
        columns,
        view.data.keys("times"),
        cell,
        record=lambda key: Place("times", key),
        adds=Place("times"),
        empty="A plan begins with its periods. Press a to add one, or a run such as 12 months.",
        has_results=bool(result),
        chart=lambda *_: statement_chart(result, "profit", view.money.kind) if result else None,
    )


class TimesScreen(TabbedScreen):
    """The periods in their order, and the plan's settings."""

    OUTLINE = Outline(
        "Times",
        "the periods, and the plan's settings",
        [
            Tab("Periods", _periods, ["times"]),
            Tab("Settings", lambda view, _: details_page(view, "settings", ()), ["settings"]),
        ],
    )
