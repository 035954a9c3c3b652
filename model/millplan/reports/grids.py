"""Any plan table as rows and columns of cells, by the kinds of its columns."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from millplan.common.wording import listed, printable, spans
from millplan.reports.cells import Cell, cells_of, name_cell
from millplan.results.plan_tables.table import Figure, PlanColumn, PlanLine, PlanTable

Column = tuple[str, str, Sequence[Figure]]
"""A heading, a kind of figure, and the values."""


@dataclass
class Grid:
    """A table as a report draws it. Its first `labels` columns say what each row is about."""

    title: str
    headings: list[str]
    rows: list[list[Cell]]
    labels: int = 1
    notes: list[str] = field(default_factory=list)
    heat: bool = False  # its percentages are shaded
    totalled: bool = False  # its last row follows from the others

    def is_text(self, column: int) -> bool:
        return all(row[column].kind == "text" for row in self.rows)

    def blocks(self, widths: Sequence[float], room: float) -> Iterator["Grid"]:
        """The fewest equal runs of columns that each fit in `room`, beside the labels."""
        figures = range(self.labels, len(self.headings))
        spare = room - sum(widths[: self.labels])
        runs = [figures]
        while len(runs) < len(figures) and any(
            len(run) > 1 and sum(widths[each] for each in run) > spare for run in runs
        ):
            count = len(runs) + 1
            ends = [math.ceil(len(figures) * each / count) for each in range(count + 1)]
            runs = [figures[ends[each] : ends[each + 1]] for each in range(count)]
        for run in runs:
            kept = [*range(self.labels), *run]
            rows = [[row[each] for each in kept] for row in self.rows]
            yield replace(self, headings=[self.headings[each] for each in kept], rows=rows)


class Selection(NamedTuple):
    """The lines of a table that a report shows, and a sentence on any that do not fit."""

    table: PlanTable
    lines: list[PlanLine]
    notes: list[str]


def active_lines(table: PlanTable) -> list[PlanLine]:
    return [line for line in table.lines if not line.idle]


def number(line: PlanLine, column: str) -> float:
    """The figure over all periods, or 0 if there is none."""
    value = line.value(column)
    return value if isinstance(value, float) else 0.0


def select(table: PlanTable, most: int, largest: PlanColumn | None = None) -> Selection:
    """Of the lines that are not idle, the first or the `largest`, in the table's own order."""
    lines = active_lines(table)
    if len(lines) <= most:
        return Selection(table, lines, [])
    ranked, which = lines, f"the first {most:,} of {len(lines):,} lines"
    if largest:
        ranked = sorted(lines, key=lambda line: -abs(number(line, largest.name)))
        which = f'the {most:,} of {len(lines):,} lines with the most under "{largest.label}"'
    kept = set(ranked[:most])
    return Selection(table, [line for line in lines if line in kept], [f"These are {which}."])


def overall_grid(chosen: Selection, columns: Sequence[PlanColumn], title: str = "") -> Grid:
    """A row for each line, with each column's figure over all periods."""
    headings, rows = _labels(chosen, columns)
    labels, times = len(headings), chosen.table.times
    only = times[0] if len(times) == 1 else None  # some figures exist by period alone
    for column in columns:
        cells = cells_of([line.value(column.name, only) for line in chosen.lines], column.kind)
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)
    headings += [_overall_label(chosen.table, column) for column in columns]
    return Grid(title, headings, rows, labels, [*chosen.notes])


def add_money_totals(grid: Grid, table: PlanTable) -> None:
    """To an overall grid of all the table's columns. Lines that are not shown count too."""
    lines = active_lines(table)
    row = [Cell("Total" if len(lines) == len(grid.rows) else f"Total of all {len(lines):,}")]
    row += [Cell(None)] * (grid.labels - 1)
    for column, above in zip(table.columns, grid.rows[0][grid.labels :], strict=True):
        total = math.fsum(number(line, column.name) for line in lines)
        row.append(above._replace(value=total if column.kind == "money" else None))
    grid.rows.append(row)
    grid.totalled = True


def period_grid(
    chosen: Selection, columns: Sequence[PlanColumn], most_periods: int, title: str = ""
) -> Grid:
    """Lines down and periods across. Several columns are stacked, one below the other."""
    table, stacked = chosen.table, len(columns) > 1
    times, notes = table.times[:most_periods], [*chosen.notes]
    has_overall = any(column.overall for column in columns)
    headings, rows = _labels(chosen, columns)[0], []
    for column in columns:
        figure = [Cell(column.label)] if stacked else []
        figures = _by_period(chosen.lines, column, len(times))
        for labels, cells in zip(_labels(chosen, [column])[1], figures, strict=True):
            own = [*labels, Cell(None)][: len(headings)]  # a column of money has no unit
            rows.append([*own, *figure, *(cells if has_overall else cells[1:])])
    headings += ["figure"] if stacked else []
    overall = "all periods" if stacked else columns[0].overall
    if averaged := [column.label for column in columns if stacked and column.overall == "average"]:
        notes.append(f'Under "{overall}" stands the average of {listed(averaged)}.')
    if len(times) < len(table.times):
        notes.append(f"These are the first {len(times):,} of {len(table.times):,} periods.")
        overall += f" of {len(table.times):,}"
    across = [*([overall] if has_overall else []), *map(printable, times)]
    return Grid(title, [*headings, *across], rows, len(headings), notes)


def _by_period(lines: Sequence[PlanLine], column: PlanColumn, periods: int) -> list[list[Cell]]:
    """Each line's overall figure, and then its first periods. All money shares its decimals."""
    rows = [
        [line.value(column.name), *(line.values(column.name) or [None] * periods)[:periods]]
        for line in lines
    ]
    if column.kind != "money":
        return [cells_of(row, column.kind) for row in rows]
    cells = iter(cells_of([value for row in rows for value in row], column.kind))
    return [[next(cells) for _ in row] for row in rows]


def text_grid(chosen: Selection, column: PlanColumn, title: str, in_spans: bool) -> Grid:
    """For a column of text by period: a row for each line and period, or for each span of them."""
    headings, labels = _labels(chosen, [column])
    rows = []
    for line, own in zip(chosen.lines, labels, strict=True):
        periods = defaultdict(list)
        for period, text in enumerate(line.values(column.name)):
            if text:
                periods[str(text), 0 if in_spans else period].append(period)
        for (text, _), numbers in periods.items():
            rows.append([*own, name_cell(spans(chosen.table.times, numbers)), name_cell(text)])
    return Grid(title, [*headings, "periods", column.label], rows, len(headings), [*chosen.notes])


def grid_of(title: str, columns: Sequence[Column]) -> Grid:
    """A column with no value is left out."""
    columns = [each for each in columns if any(value not in (None, "") for value in each[2])]
    cells = [cells_of(values, kind) for _, kind, values in columns]
    headings = [printable(heading) for heading, _, _ in columns]
    return Grid(title, headings, [list(row) for row in zip(*cells, strict=True)])


def _overall_label(table: PlanTable, column: PlanColumn) -> str:
    averaged = len(table.times) > 1 and column.overall == "average"
    return f"average {column.label}" if averaged else column.label


def _labels(chosen: Selection, columns: Sequence[PlanColumn]) -> tuple[list[str], list[list[Cell]]]:
    """The headings and cells of the keys, and of the units where a figure is in them."""
    measured = any(column.kind in ("quantity", "price") for column in columns)
    stated = any(column.name == "units" for column in columns)
    has_units = measured and not stated and any(line.units for line in chosen.lines)
    headings = [*chosen.table.key_columns, *(["unit"] if has_units else [])]
    rows = [[*line.key, line.units][: len(headings)] for line in chosen.lines]
    return headings, [list(map(name_cell, row)) for row in rows]
