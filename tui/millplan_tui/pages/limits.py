"""The limits that hold the plan back."""

from millplan import PlanLine, format_number
from millplan_tui.outcomes import gains, no_bottlenecks
from millplan_tui.pages.plan_table import NARROW, FigureRow, Layout, table_page
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Page
from millplan_tui.state.view import View
from millplan_tui.text import one_of

_SHORT_TITLES = {"worth_from": "a unit", "worth_to": "to"}


def limits_name(view: View) -> str:
    """The table of limits in the money that is shown."""
    return "limits" if view.money.worth_is_present_value else "limits_nominal"


def limit_hint(view: View, line: PlanLine) -> str:
    assert view.result is not None
    least, most, one_percent = (
        format_number(float(line.value(name) or 0), 5)
        for name in ("worth_from", "worth_to", "one_percent")
    )
    worth = most if least == most else f"{least} to {most}"
    unit = one_of(line.units) or "unit"
    return (
        f"{' '.join(line.key)} binds in {line.value('periods')}. One more {unit} "
        f"{gains(view.result)} at most {worth}, and 1% more {one_percent}"
        f"{view.money.words('each period')}. Another limit may take over at once: w checks."
    )


def limits_page(view: View, _: Key) -> Page:
    def finish(cell: Cell, row: FigureRow, _: str | None) -> Cell:
        return cell._replace(hint=limit_hint(view, row.line))

    result = view.result
    layout = Layout(no_bottlenecks(result) if result else "", idle="set to 0", finish=finish)
    if view.options.width < NARROW:
        layout = layout._replace(titles=_SHORT_TITLES)
    page = table_page(view, view.tables.named(limits_name(view)), layout)
    if result and result.present_value and page.has_results:
        shown = "present value" if view.money.worth_is_present_value else "nominal"
        page.note = f"{shown}: $ switches"
    return page
