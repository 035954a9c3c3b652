"""Changing what is shown: mode, money, charts, finding, filtering and sorting."""

from functools import partial

from millplan import RESULT_TABLES, TABLES, Place, PlanError
from millplan_tui.actions import navigation, solving
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.dialogs.prompt import Prompt
from millplan_tui.pages.cells import is_result, source_table
from millplan_tui.pages.cursor_chart import chart_at_cursor
from millplan_tui.pages.opening import OPENING_TAB, OPENINGS
from millplan_tui.state.view_options import Mode

_NEXT_MODE: dict[Mode, Mode] = {"Data": "Optimal", "Optimal": "Update", "Update": "Data"}
_MODES = {
    "Data": "Data mode: edit anything, and press s to solve.",
    "Optimal": "Optimal mode: the plan, and what one more unit of anything is worth.",
    "Update": "Update mode: the data and the plan together, solved again after every edit.",
}


def next_mode(session: Session) -> None:
    item = session.position.grid.item
    session.options.mode = _NEXT_MODE[session.options.mode]
    session.nav.show()
    if isinstance(item, Place):
        # Back from the plan to the number that was being worked on, if it is about the same thing.
        earlier = session.options.left_data_at if session.options.mode == "Update" else None
        session.options.left_data_at = None if is_result(item) else item
        related = (
            earlier and earlier.key == item.key and earlier.field in navigation.related_fields(item)
        )
        navigation.seek_row(session, earlier if earlier and related else item)
    session.say(_MODES[session.options.mode])
    solving.keep_up(session)


def switch_money(session: Session) -> None:
    session.options.chosen_money = "nominal" if session.money.kind == "discounted" else "discounted"
    session.say(f"Showing {session.money.kind} money. What is optimised has not changed.")


def switch_all_fields(session: Session) -> None:
    session.options.all_fields = not session.options.all_fields
    session.say(
        "Materials now has orders, conversions, tiers and, under Details, shelf life. "
        "Activities has batches, set-ups, lead times and blends. Views has the LP."
        if session.options.all_fields
        else "What this plan does not use is out of sight again."
    )


def switch_idle_rows(session: Session) -> None:
    session.options.idle_rows = not session.options.idle_rows


def switch_all_figures(session: Session) -> None:
    session.options.all_figures = not session.options.all_figures


def resize_chart(session: Session) -> None:
    if not session.options.big_chart and chart_at_cursor(session, session.position)[0] is None:
        raise PlanError("There is nothing to draw here. Move to a row of numbers over time.")
    session.options.big_chart = not session.options.big_chart


def fold_list(session: Session) -> None:
    """A folded list still shows while the cursor is in it."""
    at, options = session.position, session.options
    options.list_folded = not options.list_folded
    if options.list_folded:
        at.in_list = not at.record
        session.say("The list is folded away. J and K step through it, and | brings it back.")


def show_opening_stock(session: Session) -> None:
    place = session.grid.cell.place
    session.nav.remember()
    session.nav.show("Views", OPENING_TAB)
    if place and place.table == "materials":
        session.grid.seek(lambda key: bool(key == place.key))


def switch_chart_kind(session: Session) -> None:
    session.options.other_chart_kind = not session.options.other_chart_kind


def find(session: Session) -> None:
    def submit(text: str) -> None:
        session.options.sought = text
        find_next(session)

    session.ui.ask(
        Prompt("Find", submit, session.options.sought, "Part of a name. Then n finds the next.")
    )


def find_next(session: Session) -> None:
    """In the grid, and failing that in the list beside it."""
    at = session.position
    if not session.options.sought.strip():
        raise PlanError("Type part of a name first: / asks for one.")
    if not session.grid.find(session.options.sought) and not (
        at.screen.records and at.records.find(session.options.sought)
    ):
        raise PlanError(f'Nothing here has "{session.options.sought}" in its name.')


def narrow(session: Session) -> None:
    grid = session.grid
    session.ui.ask(
        Prompt(
            "Filter",
            grid.narrow,
            grid.filter,
            "Show only rows with these words. Esc later shows all.",
        )
    )


def sort(session: Session) -> None:
    grid = session.grid
    if len(grid.items):
        grid.sort()
        order = (
            "own order"
            if grid.sorted_by is None
            else "falling order"
            if grid.sorted_by[1]
            else "rising order"
        )
        session.say(f"The rows are in their {order}.")


def choose_period(session: Session) -> None:
    session.ui.ask(
        Picker(
            "Go to period",
            [
                Choice(time, partial(navigation.show_period, session, time))
                for time in session.data.times
            ],
        )
    )


def across_records(session: Session) -> None:
    """The field under the cursor, for all records. Where there is none, a choice of fields."""
    at, place = session.position, session.position.grid.cell.place
    showing = (at.screen.name, at.tab_name) == ("Views", "Field")
    if place and place._replace(key=()) in OPENINGS:
        show_opening_stock(session)
        return
    if place and place.field and not showing and TABLES[source_table(place)].timed:
        _show_field(session, place)
        return
    fields = [
        (table.name, field)
        for table in TABLES.values()
        if table.timed and not table.holds_commitments
        for field in table.fields
    ]
    results = [
        (table.name, field)
        for table in RESULT_TABLES.values()
        if not table.advanced
        for field in table.by_name.values()
        if field in table.fields or session.data.uses(table.name, field.name)
    ]
    session.ui.ask(
        Picker(
            "One field, for all records and periods",
            [
                Choice(
                    f"{field.label} ({table})",
                    partial(_show_field, session, Place(table, (), field.name)),
                    note,
                )
                for note, listed in (("data", fields), ("plan", results))
                for table, field in listed
                if note == "plan"
                or (
                    session.shows_field(Place(table, (), field.name))
                    and (
                        session.options.all_fields
                        or not TABLES[table].advanced
                        or session.data.uses(table)
                    )
                )
            ],
        )
    )


def _show_field(session: Session, place: Place) -> None:
    session.nav.remember()
    session.options.field = Place(place.table, (), place.field)
    session.nav.show("Views", "Field")
    grid = session.grid
    grid.seek(lambda key: bool(key == place.key))
    grid.go(grid.row, max(grid.column, grid.page.frozen))
