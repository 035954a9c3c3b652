"""Views across records: all of them in one period, or one field of all of them."""

from functools import partial

from millplan import TABLES, Place
from millplan_tui.pages.cells import any_cell, is_result, name_cell, record_named, source_table
from millplan_tui.pages.lp import coefficients_page, members_page
from millplan_tui.pages.one_period import facilities_page, materials_page
from millplan_tui.pages.opening import OPENING_TAB, opening_page
from millplan_tui.pages.periods import NO_PERIODS, field_label, period_columns
from millplan_tui.pages.schedule import schedule_page
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.intents import ShowText
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Cell, Column, Page, notice
from millplan_tui.state.view import View
from millplan_tui.vocabulary import in_screen_words


def _one_field(view: View, _: Key) -> Page:
    if not view.data.times:
        return notice(NO_PERIODS)
    chosen = view.options.field
    table = TABLES[source_table(chosen)]
    names = [Column(column, names=True, widest=16) for column in table.key_columns]
    periods = period_columns(view)
    periods[0] = periods[0]._replace(title="total" if is_result(chosen) else "every")

    def cell(key: Key, column: int) -> Cell:
        if column < len(names):
            return name_cell(table.name, key, column)
        place = chosen._replace(key=key, time=periods[column - len(names)].time)
        return any_cell(view, place)._replace(link=place)

    return Page(
        [*names, *periods],
        view.data.keys(table.name),
        cell,
        frozen=len(names),
        record=lambda key: (
            record_named(table.name, key, len(key) - 1)
            if len(table.keys) == 1
            else Place(table.name, key)
        ),
        empty=f"There is nothing in {table.name}. Press * for another field.",
        note=f"{field_label(view, chosen)}: * for another",
        has_results=is_result(chosen),
        words=" ".join,
    )


def _history(view: View, _: Key) -> Page:
    entries = view.plan.history(1000)

    def cell(index: int, column: int) -> Cell:
        entry = entries[index]
        what = in_screen_words(entry.description)
        text = (f"{entry.when:%Y-%m-%d %H:%M}", entry.who, what)[column]
        return Cell(
            text,
            hint=what,
            action=ShowText(what, in_screen_words("\n".join(entry.details))),
        )

    columns = [
        Column("when", names=True),
        Column("who", names=True, widest=12),
        Column("what", names=True, widest=200),
    ]
    return Page(columns, range(len(entries)), cell, frozen=0, empty="Nothing has been changed yet.")


def _only_if_asked(*_: object) -> bool:
    """No plan needs a look at its linear program. M shows it."""
    return False


class ViewsScreen(TabbedScreen):
    """Tables that cut across the records, and the linear program itself."""

    OUTLINE = Outline(
        "Views",
        "all records in one table, and the history",
        [
            Tab("Time-Material", materials_page),
            Tab("Time-Facility", facilities_page),
            Tab("Field", _one_field),
            Tab("Schedule", schedule_page),
            Tab(OPENING_TAB, opening_page),
            Tab("History", _history),
            Tab("Variables", partial(members_page, "variables"), wanted=_only_if_asked),
            Tab("Constraints", partial(members_page, "constraints"), wanted=_only_if_asked),
            Tab("Coefficients", coefficients_page, wanted=_only_if_asked),
        ],
    )
