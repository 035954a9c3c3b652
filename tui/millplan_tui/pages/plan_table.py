"""Any plan table as a page: records down, and periods or the table's own columns across."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, NamedTuple

from millplan import PlanColumn, PlanLine, PlanTable
from millplan_tui.charts import Chart, Series
from millplan_tui.pages.figures import figure_cell, name_of, unit_of
from millplan_tui.pages.sparks import HEAT_LEGEND, heated
from millplan_tui.state.page import (
    Cell,
    Column,
    Continued,
    Heading,
    Idle,
    Page,
    Piece,
    Spanning,
    notice,
)
from millplan_tui.state.record_list import list_width
from millplan_tui.state.view import View
from millplan_tui.styles import FAINT, WARNING
from millplan_tui.text import plural, wrap
from millplan_tui.vocabulary import in_screen_words

MOST_REMARKS = 3
NARROW, WIDE = 100, 120


@dataclass(frozen=True)
class FigureRow:
    """One column of one line. Rows of different solves are equal, so that the cursor can stay."""

    identity: object
    table: PlanTable = field(compare=False)
    line: PlanLine = field(compare=False)
    column: PlanColumn = field(compare=False)
    name: str = field(compare=False)
    label: str = field(default="", compare=False)


Finish = Callable[[Cell, FigureRow, str | None], Cell]
"""Changes a figure's cell. It is given the row and the period."""


class Layout(NamedTuple):
    """What a tab knows of its table. A column that it does not name is simply shown."""

    empty: str = "Nothing to show."
    folded: Sequence[str] = ()  # columns that are shown only when asked for
    grouped_by: str = ""  # the key that is shown as headings
    idle: str = "all zero"  # what its idle lines are
    zero_counts: Sequence[str] = ()  # columns whose row is shown even if it is all 0
    titles: Mapping[str, str] = {}  # other ones, for a table with no periods
    finish: Finish = lambda cell, *_: cell


def table_page(
    view: View, table: PlanTable | str, layout: Layout, beside_list: bool = False
) -> Page:
    """`table` may be the reason why there is none."""
    if isinstance(table, str):
        return notice(in_screen_words(table))
    options = view.options
    lines = [line for line in table.lines if options.idle_rows or not line.idle]
    columns = [
        each for each in table.columns if options.all_figures or each.name not in layout.folded
    ]
    page = (_by_period if table.times else _by_column)(view, table, lines, columns, layout)
    legend = f" {HEAT_LEGEND}" if table.times and columns[0].kind == "percent" else ""
    note = table.note + legend + (_what_overall_is(page.items) if len(table.times) > 1 else "")
    page.items = [*page.items, *footnote(view, note, beside_list)] if lines else []
    page.empty = layout.empty
    page.idle = Idle(sum(line.idle for line in table.lines), layout.idle)
    if folded := [each.label for each in table.columns if each.name in layout.folded]:
        page.folds = True
        page.note = f"space {'hides' if options.all_figures else 'shows'} {', '.join(folded)}"
    return page


def _what_overall_is(items: Sequence[object]) -> str:
    """For a page whose first column holds both totals and averages."""
    columns = dict.fromkeys(each.column for each in items if isinstance(each, FigureRow))
    if {each.overall for each in columns} != {"total", "average"}:
        return ""
    averaged = " and ".join(each.label for each in columns if each.overall == "average")
    return f" Overall is the total, but for {averaged} the average."


def footnote(view: View, text: str, beside_list: bool) -> list[Heading]:
    """Sentences under a table, after a blank line."""
    width = view.options.width
    lines = wrap(in_screen_words(text), width - beside_list * list_width(width) - 4)
    return [Continued(f" {line}", FAINT) for line in ("", *lines)] if text else []


def _identified(lines: Sequence[PlanLine]) -> Iterator[tuple[object, PlanLine]]:
    """Lines may share their key."""
    seen = Counter[tuple[str, ...]]()
    for line in lines:
        seen[line.key] += 1
        yield (line.key, seen[line.key]), line


def _group_of(line: PlanLine, table: PlanTable, layout: Layout) -> tuple[str, list[str]]:
    """A line's heading, and the rest of its key."""
    key = dict(zip(table.key_columns, line.key, strict=True))
    return key.pop(layout.grouped_by, ""), list(key.values())


def _by_column(
    view: View, table: PlanTable, lines: list[PlanLine], columns: list[PlanColumn], layout: Layout
) -> Page:
    """Words come last, where a narrow screen may cut them."""
    main, columns = columns[0], sorted(columns, key=lambda each: each.kind == "text")
    shows_units = all(each.name != "units" for each in columns)

    @cache
    def cell(row: FigureRow, number: int) -> Cell:
        row = replace(row, column=columns[number - 1] if number else main)
        made = layout.finish(figure_cell(view, table, row.line, row.column), row, None)
        return made if number else made._replace(text=row.name, style="", number=None)

    items: list[FigureRow | Heading] = []
    groups: dict[str, list[FigureRow]] = {}
    for identity, line in _identified(lines):
        group, key = _group_of(line, table, layout)
        name = ", ".join(key) + (f" ({line.units})" if line.units and shows_units else "")
        groups.setdefault(group, []).append(FigureRow(identity, table, line, main, name))
    for group, rows in groups.items():
        items += [*[Heading(group)] * bool(group), *rows]
    titles = [Column(layout.titles.get(e.name, e.label), names=e.kind == "text") for e in columns]
    return Page(
        [Column("", names=True), *titles],
        items,
        cell,
        has_results=True,
        words=lambda row: row.name,
    )


def _by_period(
    view: View, table: PlanTable, lines: list[PlanLine], columns: list[PlanColumn], layout: Layout
) -> Page:
    """A row for each of a line's columns that has something to show."""
    items: list[FigureRow | Spanning | Heading] = []
    leaders: dict[object, FigureRow] = {}  # for each row, the first one of its line
    heading = ""
    for identity, line in _identified(lines):
        group, (name, *rest) = _group_of(line, table, layout)
        if group != heading:
            items.append(Heading(heading := group))
        rows = list[FigureRow | Spanning]()
        for column in columns:
            if column.kind == "text":
                rows += _remarks(view, table, line, column, len(items) + len(rows))
            elif not rows or view.options.idle_rows or _has_figures(line, column, layout):
                what = rest if rest and not rows else [column.label] * (len(columns) > 1)
                words = (*what, unit_of(view, line, column))
                label, shown = ", ".join(filter(None, words)), "" if rows else name
                rows.append(FigureRow((identity, column.name), table, line, column, shown, label))
        assert isinstance(rows[0], FigureRow)
        leaders |= dict.fromkeys(rows, rows[0])
        items += rows

    def sorts_as(item: Any, cursor: Any) -> Any:
        """A line's rows stay together, and go by the figure that the cursor is on."""
        if item not in leaders:
            return item
        column = cursor.column if isinstance(cursor, FigureRow) else columns[0]
        return replace(leaders[item], identity=(leaders[item], column), column=column)

    page = figure_rows_page(view, table.times, items, layout.finish)
    page.words = lambda item: " ".join(leaders[item].line.key)
    page.sorts_as = sorts_as
    page.folds = any(isinstance(each, Spanning) for each in items)
    return page


def _has_figures(line: PlanLine, column: PlanColumn, layout: Layout) -> bool:
    if column.name in layout.zero_counts:
        return any(each is not None for each in line.values(column.name))
    return bool(line.value(column.name)) or any(line.values(column.name))


def _remarks(
    view: View, table: PlanTable, line: PlanLine, column: PlanColumn, number: int
) -> list[Spanning]:
    """Words are too long for a period's cell. Each text gets a row, the main one first."""
    main = line.value(column.name)
    if not main:
        return []
    periods: dict[str, list[str]] = {str(main): []}
    for time, text in zip(table.times, line.values(column.name), strict=True):
        if text:
            periods.setdefault(str(text), []).append(time)
    shown = list(periods.items())[: None if view.options.all_figures else MOST_REMARKS]

    def cell_in(times: list[str], time: str) -> Cell | None:
        is_its = time in times
        return figure_cell(view, table, line, column, time)._replace(text="") if is_its else None

    rows: list[Spanning] = []
    for text, times in shown:
        when = ", ".join(times) if len(times) <= 4 else plural(len(times), "period")
        pieces = [Piece(f" ({when})", FAINT)] if len(periods) > 1 else []
        if len(shown) < len(periods) and text == shown[-1][0]:
            pieces.append(Piece(f" and {len(periods) - len(shown)} more: space", FAINT))
        lead = Piece(f"   {column.label if not rows else '':<{len(column.label)}}", FAINT)
        said = Piece(f" {text}", "italic", cell_in(times, times[0]))
        row = Spanning.of([lead, said, *pieces], number + len(rows))
        rows.append(replace(row, in_period=partial(cell_in, times)))
    return rows


def figure_rows_page(
    view: View, times: Sequence[str], items: Sequence[object], finish: Finish
) -> Page:
    """Rows of figures by period, after their total or average."""
    rows = [each for each in items if isinstance(each, FigureRow)]
    labels = [Column("", names=True, widest=17)]
    labels += [Column("", names=True, widest=14)] * any(row.label for row in rows)
    overall = {row.column.overall for row in rows} - {""}
    periods = [Column(time, time=time, widest=14) for time in times]
    if len(times) > 1 and overall:
        periods.insert(0, Column(overall.pop() if len(overall) == 1 else "overall", widest=14))

    @cache
    def cell(row: FigureRow, number: int) -> Cell:
        if number < len(labels):
            return Cell(row.label, FAINT) if number else Cell(row.name)
        time = periods[number - len(labels)].time
        made = figure_cell(view, row.table, row.line, row.column, time)
        if time and row.column.kind == "percent":
            made = heated(made, 3 if view.options.width >= WIDE else 1)
        elif not time and made.number:
            made = made._replace(style="bold")
        return finish(made, row, time)

    return Page(
        [*labels, *periods],
        items,
        cell,
        frozen=len(labels),
        first=len(labels),
        has_results=True,
        chart=lambda row, _: _chart(view, row) if isinstance(row, FigureRow) else None,
        words=lambda row: row.name,
    )


def _chart(view: View, row: FigureRow) -> Chart:
    column, line = row.column, row.line
    values = [each if isinstance(each, float) else None for each in line.values(column.name)]
    unit = "%" if column.kind == "percent" else unit_of(view, line, column)
    title = f"{name_of(row.table, line)}: {column.label}" + (f", {unit}" if unit else "")
    return Chart(title, row.table.times, [Series(column.label, values)], column.kind != "price")


def stress(*names: str) -> Finish:
    """Makes the figures of these columns stand out, unless they are 0."""
    return lambda cell, row, _: (
        cell._replace(style=WARNING) if cell.number and row.column.name in names else cell
    )
