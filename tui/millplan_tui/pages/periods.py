"""The page that most tabs are: fields down, periods across, the data above and the plan below."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from millplan import RESULT_TABLES, TABLES, Place, format_number
from millplan_tui.charts import Chart, Series
from millplan_tui.pages.cells import (
    any_cell,
    is_quantity,
    is_result,
    number_cell,
    record_named,
    source_table,
)
from millplan_tui.pages.hints import EXACT
from millplan_tui.state.intents import OpenTab
from millplan_tui.state.outline import SCREEN_KEYS, Key
from millplan_tui.state.page import Cell, Column, Heading, Page, notice
from millplan_tui.state.plan_tables import STALE
from millplan_tui.state.view import View

NO_PERIODS = f"The plan has no periods yet. Press {SCREEN_KEYS['Times']}, then a, to add some."
NOT_SOLVED = "There is no plan to show. Press s to solve, or m to go back to the data."
_RESULTS_OF = {table.source.name: table for table in RESULT_TABLES.values() if not table.advanced}


@dataclass(frozen=True)
class Derived:
    """A row of figures worked out from the plan and the data. It is blank while they do not fit."""

    name: str
    label: str
    value: Callable[[str], float | None] = field(compare=False)
    hint: str = field(default="", compare=False)
    link: Place | None = None
    adds_up: bool = True
    action: OpenTab | None = None


@dataclass(frozen=True)
class Placeholder:
    """A row in a section that has none yet, so that the cursor can be there to add one."""

    adds: Place
    text: str
    hint: str


Item = Place | Derived | Placeholder | Heading


def period_columns(view: View) -> list[Column]:
    first = "every" if view.options.shows_data else "total"
    return [
        Column(first, widest=14),
        *(Column(time, time=time, widest=14) for time in view.data.times),
    ]


def plan_heading(view: View) -> Heading:
    if view.result is None and view.tables.awaits_solve:
        return Heading("no plan yet: solving")
    if view.result is None or view.result.objective is None:
        return Heading(
            "no plan: press s to solve" if view.result is None else f"no plan: {view.result.status}"
        )
    if view.stale or view.result.status == "stopped":
        return Heading("plan: STALE" if view.stale else "plan: not proven optimal", "bold yellow")
    return Heading("plan")


def data_rows(view: View, table: str, key: Key) -> list[Place]:
    """Fields that few plants need are shown where they are filled in, or when asked for."""
    places = [Place(table, key, name) for name in TABLES[table].by_name] or [Place(table, key)]
    return [place for place in places if view.shows_field(place)]


def result_rows(view: View, table: str, key: Key, margins: bool = True) -> list[Place]:
    if table not in _RESULTS_OF:
        return []
    results = _RESULTS_OF[table]
    extras = [each for each in results.extras if view.data.uses(results.name, each.name)]
    declared = [*results.fields, *extras]
    if extras:
        declared.sort(key=lambda each: not each.is_quantity)
    fields = [
        each for each in declared if margins or each.is_quantity or each.name == "marginal_value"
    ]
    return [Place(results.name, key, each.name) for each in fields]


def own_page(view: View, table: str, key: Key, results: Sequence[Item] | None = None) -> Page:
    """The numbers of the one record that is chosen in the list."""
    rows = result_rows(view, table, key) if results is None else results
    return period_page(view, data_rows(view, table, key), rows)


def links_page(
    view: View,
    adds: Place,
    keys: Sequence[Key],
    empty: str,
    results: Sequence[Item] | None = None,
    name: Callable[[Key], tuple[str, int]] = lambda key: (key[-1], len(key) - 1),
) -> Page:
    """A record's inputs, conversions or the like. `name` gives a row's name and its key."""
    table = adds.table
    data = [place for key in keys for place in data_rows(view, table, key)]
    if results is None:
        results = [
            place
            for key in keys
            for place in result_rows(view, table, key, not view.options.shows_data)
        ]
    page = period_page(view, data, results, lambda place: name(place.key))
    page.adds = adds
    page.record = lambda item: Place(table, item.key) if isinstance(item, Place) else None
    if not keys:
        page.items, page.empty = [], empty
    return page


def period_page(
    view: View,
    data: Sequence[Item],
    results: Sequence[Item],
    name: Callable[[Place], tuple[str, int]] | None = None,
) -> Page:
    if not view.data.times:
        return notice(NO_PERIODS)
    show_plan = view.options.shows_results and bool(results)
    items = list(data) if view.options.shows_data or not show_plan else []
    headed = (
        view.state.has_plan and not view.stale and bool(results) and isinstance(results[0], Heading)
    )
    if show_plan and view.options.shows_data and not headed:
        items.append(plan_heading(view))
    if show_plan and view.state.has_plan:
        items += results
    labels = [Column("", names=True, widest=17), *([Column("", names=True)] if name else [])]
    periods = period_columns(view)
    if not show_plan:
        periods[0] = periods[0]._replace(title="every")

    def label(item: Place | Derived, column: int) -> Cell:
        if isinstance(item, Derived):
            return Cell(item.name if name and not column else item.label, "dim" if column else "")
        if name and not column:
            return Cell(name(item)[0])
        return Cell(field_label(view, item), "dim" if column else "")

    def cell(item: Place | Derived | Placeholder, column: int) -> Cell:
        if isinstance(item, Placeholder):
            return Cell("" if column else item.text, "dim", hint=item.hint)
        if column < len(labels):
            return label(item, column)
        time = periods[column - len(labels)].time
        if isinstance(item, Derived):
            return derived_cell(view, item, time)
        link = record_named(source_table(item), item.key, name(item)[1]) if name else None
        return any_cell(view, item._replace(time=time))._replace(link=link)

    def chart(item: Item, _: int) -> Chart | None:
        if not isinstance(item, Derived) or view.stale:
            return None
        values = [item.value(time) for time in view.data.times]
        return Chart(
            f"{item.name} {item.label}".strip(),
            view.data.times,
            [Series(item.label or item.name, values)],
        )

    return Page(
        [*labels, *periods],
        items,
        cell,
        frozen=len(labels),
        first=len(labels),
        empty=view.unless_solving(NOT_SOLVED),
        has_results=show_plan,
        chart=chart,
    )


def derived_cell(view: View, item: Derived, time: str | None) -> Cell:
    link = item.link and item.link._replace(time=time)
    if time is None and not item.adds_up:
        return Cell(hint=item.hint, link=link, action=item.action)
    if view.stale:
        return number_cell(view, None, view.unless_solving(STALE), link)
    value = item.value(time) if time else sum(item.value(each) or 0.0 for each in view.data.times)
    hint = item.hint
    if value is not None:
        hint = f"In {time or 'all periods'}: {format_number(value, EXACT)}. {hint}"
    return number_cell(view, value, hint, link)._replace(action=item.action)


def field_label(view: View, place: Place) -> str:
    if place.field is None:
        return "listed"
    field = view.data.field(place)
    worth = is_result(place) and not is_quantity(place)
    return f"{field.label} PV" if worth and view.money.worth_is_present_value else field.label


def details_page(view: View, table: str, key: Key) -> Page:
    """The fields that do not depend on the period."""

    def cell(place: Place, column: int) -> Cell:
        return any_cell(view, place) if column else Cell(view.data.field(place).label)

    columns = [Column("", names=True), Column("", names=True, widest=40)]
    return Page(columns, data_rows(view, table, key), cell, first=1)
