"""Moving the cursor, between screens, and from a name to its record."""

from millplan import RESULT_TABLES, TABLES, Place, PlanError
from millplan_tui.desk import Desk
from millplan_tui.screens.catalogue import SCREENS
from millplan_tui.screens.cells import is_result, source_table
from millplan_tui.screens.screen import Screen
from millplan_tui.screens.summary import SUMMARY


def move(desk: Desk, rows: int = 0, columns: int = 0, select: bool = False) -> None:
    at, grid = desk.position, desk.grid
    if at.on_list and columns > 0:
        at.in_list = not at.record
        return
    if columns == -1 and grid.column <= grid.page.first and not (select or grid.anchor):
        at.in_list = True
    if select and not grid.anchor and not at.on_list:
        grid.anchor, grid.sticky = (grid.row, grid.column), False
    elif not select and not grid.sticky:
        grid.anchor = None
    grid.go(grid.row + rows, grid.column + columns)
    _note_period(desk)


def _note_period(desk: Desk) -> None:
    """The period follows the user from page to page."""
    grid = desk.position.grid
    if any(column.time for column in grid.page.columns[:5]):
        desk.period = grid.time


def page(desk: Desk, direction: int) -> None:
    move(desk, rows=direction * desk.grid.height)


def to_end(desk: Desk, direction: int) -> None:
    """Along the row, or where there is only one column, along the list."""
    grid = desk.grid
    if len(grid.page.columns) - grid.page.first <= 1:
        move(desk, rows=direction * len(grid.items))
    else:
        move(desk, columns=direction * (len(grid.page.columns) + 1))


def to_last_row(desk: Desk, direction: int) -> None:
    move(desk, rows=direction * len(desk.grid.items))


def step_record(desk: Desk, step: int) -> None:
    records = desk.position.records
    records.go(records.row + step, 0)


def step_period(desk: Desk, step: int) -> None:
    times = desk.data.times
    if times:
        shown = desk.period or (times[0] if desk.position.grid.page.steps else None)
        index = times.index(shown) + step if shown else 0
        show_period(desk, times[max(0, min(index, len(times) - 1))])


def show_period(desk: Desk, time: str) -> None:
    desk.period = time
    desk.show(desk.position.screen)


def step_tab(desk: Desk, step: int) -> None:
    at = desk.position
    tabs = at.tabs(desk)
    desk.show(at.screen, tabs[(tabs.index(at.tab) + step) % len(tabs)])


def show_tab(desk: Desk, screen: Screen, name: str) -> None:
    desk.show(screen, [tab.name for tab in screen.tabs].index(name))


def show_problems(desk: Desk) -> None:
    desk.remember()
    show_tab(desk, SUMMARY, "Problems")


def escape(desk: Desk) -> None:
    """One step out. It never loses anything that was typed."""
    grid = desk.grid
    if grid.anchor:
        grid.anchor = None
    elif grid.filter:
        grid.narrow("")
    else:
        desk.position.in_list = True


def jump(desk: Desk) -> None:
    link = desk.grid.cell.link
    if link is None:
        raise PlanError("There is no name or cell here to jump to.")
    desk.remember()
    go(desk, link)


def go(desk: Desk, place: Place) -> None:
    """Puts the cursor on a cell, or if the place has no field, on its row or record."""
    table = source_table(place)
    found = [
        (screen, number)
        for screen in SCREENS
        for number, tab in enumerate(screen.tabs)
        if table in tab.tables
    ]
    if not found:
        raise PlanError("That has no place of its own to go to.")
    screen, tab = found[0]
    whole = place.field is None and table == screen.records and not place.time
    if place.field and is_result(place) and not desk.shows_results:
        desk.mode = "Optimal"
    elif not whole and not is_result(place) and not desk.shows_data:
        desk.mode = "Data"
    desk.period = place.time or (desk.period if whole else None)
    desk.show(screen, 0 if whole else tab)
    at = desk.position
    if screen.records and place.key:
        record = place.key[: len(TABLES[screen.records].key_columns)]
        at.records.narrow("")
        at.records.seek(lambda each: bool(each == record))
    at.in_list = whole
    at.grid.narrow("")
    desk.show(screen)
    if not whole:
        seek_row(desk, place)


def related_fields(place: Place) -> set[str | None]:
    """The price, limits, quantity and margin of one trade, such as buying."""
    related: set[str | None] = set()
    for table in RESULT_TABLES.values():
        for field in table.fields if table.source.name == source_table(place) else ():
            group = {field.name, field.low, field.high, field.worth, field.price}
            related |= group if field.is_quantity and place.field in group else set()
    return related


def seek_row(desk: Desk, place: Place) -> None:
    """To the place's own row, or else to one about the same trade, or else the same record."""
    grid = desk.position.grid
    for fields in ({place.field}, related_fields(place), None):

        def wanted(item: object, fields: set[str | None] | None = fields) -> bool:
            if not isinstance(item, Place):
                return item == place.key
            same = item.key == place.key and source_table(item) == source_table(place)
            return same and (fields is None or item.field in fields)

        if grid.seek(wanted):
            return


def back(desk: Desk) -> None:
    if not desk.trail:
        raise PlanError("There is no jump to come back from.")
    spot = desk.trail.pop()
    desk.mode, desk.member = spot.mode, spot.member
    desk.show(spot.screen, spot.tab)
    at = desk.position
    at.in_list = spot.in_list
    at.records.seek(lambda each: bool(each == spot.record))
    desk.update()
    at.grid.go(spot.row, spot.column)
    _note_period(desk)
