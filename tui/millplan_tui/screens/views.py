"""Views across records: all of them in one period, or one field of all of them."""

from functools import partial

from millplan import TABLES, Place
from millplan_tui.pages.cells import (
    any_cell,
    is_result,
    name_cell,
    number_cell,
    record_named,
    source_table,
)
from millplan_tui.pages.opening import OPENING_TAB, opening_page
from millplan_tui.pages.periods import (
    NO_PERIODS,
    data_rows,
    field_label,
    period_columns,
    result_rows,
)
from millplan_tui.schedule import WIDTH, bar
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.intents import ShowText
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Cell, Column, Page, notice
from millplan_tui.state.record_list import record_list
from millplan_tui.state.view import View
from millplan_tui.text import squeezed
from millplan_tui.vocabulary import in_screen_words


def _one_period(table: str, records: str, view: View, _: Key) -> Page:
    """The paper's Time-Material and Time-Facility layouts."""
    if not view.data.times:
        return notice(NO_PERIODS)
    time = view.options.period or view.data.times[0]
    planned = view.options.shows_results and view.state.has_plan
    places = result_rows(view, table, (), not view.options.shows_data) if planned else []
    places += data_rows(view, table, ())
    share = planned and table == "facility_times"

    def cell(key: Key, column: int) -> Cell:
        if column == 0:
            return name_cell(table, key, 0)
        if share and column == 1:
            return _share_used(view, key, time)
        place = places[column - 1 - share]._replace(key=key, time=time)
        return any_cell(view, place)._replace(link=place)

    titles = [*(["% used"] if share else []), *(field_label(view, place) for place in places)]
    return Page(
        [Column(time, names=True, widest=16), *map(Column, titles)],
        view.data.keys(records),
        cell,
        record=lambda key: Place(records, key),
        adds=Place(records),
        empty=f"There are no {records} yet. Press a to add one.",
        note=f"< {time} >",
        has_results=planned,
        steps=True,
        words=" ".join,
    )


def _share_used(view: View, key: Key, time: str) -> Cell:
    used = view.result and view.result.value(Place("facilities", key, "used", time))
    most = view.data.cell(Place("facility_times", key, "cap_max", time)).value
    known = isinstance(used, float) and isinstance(most, float) and 0 < most < float("inf")
    share = round(100 * used / most, 1) if known else None  # type: ignore[operator]
    return number_cell(
        view, share, f"How much of {key[0]}'s capacity is used in {time}, in percent."
    )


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


def _schedule(view: View, _: Key) -> Page:
    data, result = view.data, view.result
    if result is None or not view.state.has_plan:
        return notice("There is no plan to show. Press s to solve.")
    columns = [
        Column("", names=True, widest=16),
        *(Column(time, names=True, time=time) for time in data.times),
    ]

    def cell(key: Key, column: int) -> Cell:
        if not column:
            return name_cell("activities", key, 1)
        place = Place("activities", key, "level", columns[column].time)
        level = any_cell(view, place)
        text = (
            f"{bar(data, result, key, place.time or ''):<{WIDTH}} {squeezed(level.number, 5)}"
            if level.number
            else "·"
        )
        return level._replace(text=text, mark="", change=0.0, link=place)

    items = record_list(data, "activities").items
    note = "a bar is its part of the facility's time"
    return Page(
        columns,
        items,
        cell,
        empty="There are no activities.",
        note=note,
        has_results=True,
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


class ViewsScreen(TabbedScreen):
    """Tables that cut across the records."""

    OUTLINE = Outline(
        "Views",
        [
            Tab("Time-Material", partial(_one_period, "material_times", "materials")),
            Tab("Time-Facility", partial(_one_period, "facility_times", "facilities")),
            Tab("Field", _one_field),
            Tab("Schedule", _schedule),
            Tab(OPENING_TAB, opening_page),
            Tab("History", _history),
        ],
    )
