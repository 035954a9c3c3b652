"""Moving the cursor, between screens, and from a name to its record."""

from millplan import RESULT_TABLES, Place, PlanError
from millplan_tui.actions.session import Session
from millplan_tui.pages.cells import is_result, source_table
from millplan_tui.state.outline import Key


def move(session: Session, rows: int = 0, columns: int = 0, select: bool = False) -> None:
    at, grid = session.position, session.grid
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
    _note_period(session)


def _note_period(session: Session) -> None:
    """The period follows the user from page to page."""
    grid = session.position.grid
    if any(column.time for column in grid.page.columns[:5]):
        session.options.period = grid.time


def page(session: Session, direction: int) -> None:
    move(session, rows=direction * session.grid.height)


def to_end(session: Session, direction: int) -> None:
    """Along the row, or where there is only one column, along the list."""
    grid = session.grid
    if len(grid.page.columns) - grid.page.first <= 1:
        move(session, rows=direction * len(grid.items))
    else:
        move(session, columns=direction * (len(grid.page.columns) + 1))


def to_last_row(session: Session, direction: int) -> None:
    move(session, rows=direction * len(session.grid.items))


def step_record(session: Session, step: int) -> None:
    records = session.position.records
    records.go(records.row + step, 0)


def step_period(session: Session, step: int) -> None:
    times = session.data.times
    if times:
        shown = session.options.period or (times[0] if session.position.grid.page.steps else None)
        index = times.index(shown) + step if shown else 0
        show_period(session, times[max(0, min(index, len(times) - 1))])


def show_period(session: Session, time: str) -> None:
    session.options.period = time
    session.nav.show()


def show_problems(session: Session) -> None:
    open_tab(session, "Plan", "Problems")


def show_first_plan(session: Session) -> bool:
    """Goes to the overview if this is the first plan that there has been. Says if it did."""
    state = session.state
    goes = state.has_plan and state.previous is None and session.position.screen.name != "Plan"
    if goes:
        open_tab(session, "Plan", "Overview")
    return goes


def open_tab(
    session: Session, screen: str, tab: str, record: Key = (), time: str | None = None
) -> None:
    """A jump to a tab, and if the screen has a list, to that record's numbers."""
    session.nav.remember()
    session.options.period = time or session.options.period
    session.nav.show(screen, tab)
    if record:
        _choose_record(session, record)
        session.position.in_list = False
        session.nav.show()
        session.grid.go(0, session.grid.column)


def _choose_record(session: Session, record: Key) -> None:
    session.position.records.narrow("")
    session.position.records.seek(lambda each: bool(each == record))


def escape(session: Session) -> None:
    """One step out. It never loses anything that was typed."""
    grid = session.grid
    if grid.anchor:
        grid.anchor = None
    elif grid.filter:
        grid.narrow("")
    else:
        session.position.in_list = True


def jump(session: Session) -> None:
    link = session.grid.cell.link
    if link is None:
        raise PlanError("There is no name or cell here to jump to.")
    session.nav.remember()
    go(session, link)


def go(session: Session, place: Place) -> None:
    """Puts the cursor on a cell, or if the place has no field, on its row or record."""
    table = source_table(place)
    found = [
        (screen, tab)
        for screen in session.nav.screens
        for tab in screen.tabs
        if table in tab.tables
    ]
    if not found:
        raise PlanError("That has no place of its own to go to. Try j on a name.")
    screen, tab = found[0]
    whole = place.field is None and table in screen.listed and not place.time
    if place.field and is_result(place) and not session.options.shows_results:
        session.options.mode = "Optimal"
    elif not whole and not is_result(place) and not session.options.shows_data:
        session.options.mode = "Data"
    session.options.period = place.time or (session.options.period if whole else None)
    session.nav.show(screen.name, screen.tabs[0].name if whole else tab.name)
    at = session.position
    if screen.records and place.key:
        _choose_record(session, screen.item_for(table, place.key))
    at.in_list = whole
    at.grid.narrow("")
    session.nav.show()
    if not whole:
        seek_row(session, place)


def related_fields(place: Place) -> set[str | None]:
    """The price, limits, quantity and margin of one trade, such as buying."""
    related: set[str | None] = set()
    for table in RESULT_TABLES.values():
        for field in table.by_name.values() if table.source.name == source_table(place) else ():
            group = {field.name, field.low, field.high, field.worth, field.price}
            related |= group if field.is_quantity and place.field in group else set()
    return related


def seek_row(session: Session, place: Place) -> None:
    """To the place's own row, or else to one about the same trade, or else the same record."""
    grid = session.position.grid
    if grid.page.locate and not (grid.filter or grid.sorted_by):
        grid.go(*grid.page.locate(place) or (grid.row, grid.column))
    for fields in ({place.field}, related_fields(place), None):

        def wanted(item: object, fields: set[str | None] | None = fields) -> bool:
            if not isinstance(item, Place):
                return item == place.key
            same = item.key == place.key and source_table(item) == source_table(place)
            return same and (fields is None or item.field in fields)

        if grid.seek(wanted):
            return


def back(session: Session) -> None:
    if not session.nav.trail:
        raise PlanError("There is no jump to come back from. j makes one.")
    session.nav.go_to(session.nav.trail.pop())


def list_coefficients(session: Session, side: str, number: int) -> None:
    session.nav.remember()
    session.options.member = side, number
    session.nav.show("Views", "Coefficients")
    session.grid.go(0, session.grid.column)
