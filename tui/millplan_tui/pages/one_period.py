"""The paper's Time-Material and Time-Facility layouts: all records, in one period."""

from collections.abc import Callable, Sequence
from functools import cache, partial

from millplan import Place, PlanColumn, PlanLine, PlanTable
from millplan_tui.pages.cells import ABSENT, any_cell, is_quantity, name_cell, number_cell
from millplan_tui.pages.figures import figure_cell
from millplan_tui.pages.periods import NO_PERIODS, data_rows, field_label, result_rows
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Page, notice
from millplan_tui.state.view import View
from millplan_tui.styles import FAINT

Titled = tuple[str, Callable[[Key], Cell]]
"""A column's title, and what makes its cell for a record."""


def materials_page(view: View, _: Key) -> Page:
    """With a plan, each row begins with the material's balance."""
    results = _results(view, "material_times")
    if not results:
        return _page(view, "material_times", "materials", [])
    worths = [each for each in results if not is_quantity(each)]
    balance = _figures(view, "balance")
    return _page(view, "material_times", "materials", [*balance, *_fields(view, worths)])


def facilities_page(view: View, _: Key) -> Page:
    results = _fields(view, _results(view, "facility_times"))
    load = [("% used", cell) for _, cell in _figures(view, "load")[:1]] if results else []
    return _page(view, "facility_times", "facilities", [*load, *results])


def _period(view: View) -> str:
    return view.options.period or view.data.times[0]


def _results(view: View, table: str) -> list[Place]:
    planned = view.options.shows_results and view.state.has_plan
    return result_rows(view, table, (), not view.options.shows_data) if planned else []


def _fields(view: View, places: Sequence[Place]) -> list[Titled]:
    def cell(place: Place, key: Key) -> Cell:
        place = place._replace(key=key, time=_period(view))
        return any_cell(view, place)._replace(link=place)

    return [(field_label(view, place), partial(cell, place)) for place in places]


def _figures(view: View, name: str) -> list[Titled]:
    """A plan table's columns. While there is none they stay, blank, so that no cell moves."""
    table = view.tables.named(name)
    if isinstance(table, str):
        blank = Cell(ABSENT, FAINT, hint=table)
        return [(each.label, lambda _: blank) for each in view.tables.last_columns(name)]
    lines = {line.key[:1]: line for line in reversed(table.lines)}  # facilities come first
    return [(each.label, partial(_figure, view, table, lines, each)) for each in table.columns]


def _figure(
    view: View, table: PlanTable, lines: dict[Key, PlanLine], column: PlanColumn, key: Key
) -> Cell:
    cell = figure_cell(view, table, lines[key], column, _period(view))
    place, value = cell.place, cell.number
    own = any_cell(view, place) if place and place.key == key else None
    if (
        place
        and own
        and place.time == _period(view)
        and column.kind == "quantity"
        and own.number == value
    ):
        return own._replace(link=place)  # a result itself, which has marks
    value = round(value, 1) if value and column.kind == "percent" else value
    return number_cell(view, value, cell.hint, cell.link)._replace(place=place)


def _page(view: View, table: str, records: str, results: list[Titled]) -> Page:
    if not view.data.times:
        return notice(NO_PERIODS)
    columns = [*results, *_fields(view, data_rows(view, table, ()))]

    @cache
    def cell(key: Key, column: int) -> Cell:
        return columns[column - 1][1](key) if column else name_cell(table, key, 0)

    return Page(
        [Column(_period(view), names=True, widest=16), *(Column(title) for title, _ in columns)],
        view.data.keys(records),
        cell,
        record=lambda key: Place(records, key),
        adds=Place(records),
        empty=f"There are no {records} yet. Press a to add one.",
        note=f"< {_period(view)} >",
        has_results=bool(results),
        steps=True,
        words=" ".join,
    )
