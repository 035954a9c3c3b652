"""Which chart goes with the row under the cursor."""

from millplan import TABLES, Place
from millplan_tui.charts import Chart
from millplan_tui.pages.cells import is_result
from millplan_tui.result_charts import data_chart, result_chart
from millplan_tui.state.position import Position
from millplan_tui.state.view import View


def chart_at_cursor(view: View, at: Position) -> tuple[Chart | None, bool]:
    """The chart, and whether it shows results."""
    grid, page = at.grid, at.grid.page
    if grid.item is None:
        return None, False
    if at.on_list and page.overview:
        return page.overview(), page.has_results
    if page.chart and (chart := page.chart(grid.item, grid.column)):
        return chart, page.has_results
    place = _main_row(view, at) if at.on_list else grid.cell.place
    if place is None or place.field is None:
        return None, False
    if is_result(place):
        return result_chart(view.data, view.result, place) if view.result else None, True
    return data_chart(view.data, place) if TABLES[place.table].timed else None, False


def _main_row(view: View, at: Position) -> Place | None:
    """With the cursor in the list: the plan's first row, or else the first that is filled in."""
    data = view.data
    rows = [each for each in at.grid.items[:40] if isinstance(each, Place) and each.field]
    filled = (
        each
        for each in sorted(rows, key=lambda each: "min" in (each.field or ""))
        if any(
            data.cell(each._replace(time=time)).origin == "typed" for time in (None, *data.times)
        )
    )
    return next(filter(is_result, rows), None) or next(filled, None)
