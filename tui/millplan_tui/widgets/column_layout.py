"""Which columns of a grid are in view, how wide they are, and how their numbers are written."""

from typing import NamedTuple

from rich.cells import cell_len

from millplan_tui.state.grid import Grid
from millplan_tui.state.page import Cell
from millplan_tui.text import compact, squeezed

NARROWEST = 5
SHORTEST_NAME = 8
WIDE_GRID = 90  # from here on a change may show its size
FEWEST_PERIODS, ENOUGH_PERIODS = 5, 12
LABELS_ROOM, PERIOD_ROOM = 21, 7  # what the labels and total, and a compact period, usually take


class Density(NamedTuple):
    """How tightly the columns of periods are written."""

    gap: int  # cells before each column
    amounts: bool  # whether a change shows its size, or only its direction
    digits: int | None  # the most characters of a number


DENSITIES = (
    Density(2, True, None),
    Density(2, False, None),
    Density(1, False, None),
    Density(1, False, 5),
    Density(1, False, 4),
)


class ColumnView(NamedTuple):
    """The part of a column that is in view. Each cell's text and mark are as they are shown."""

    number: int
    title: str
    cells: list[Cell]
    width: int  # of the text
    marks: int  # the width of what follows it
    gap: int  # the cursor's brackets go in the gaps

    @property
    def room(self) -> int:
        return self.gap + self.width + self.marks


def change_mark(change: float, amount: bool) -> str:
    """By how much, or only which way. The hint always says by how much."""
    if not change:
        return ""
    if not amount:
        return "↑" if change > 0 else "↓"
    size = float(f"{abs(change):.3g}")
    return f" {'+' if change > 0 else '-'}{squeezed(size, 5)}"


class ColumnLayout:
    """Lays out some rows of a grid in `width` cells. `typed` is the text in the cursor's cell."""

    def __init__(self, grid: Grid, rows: range, width: int, typed: str | None) -> None:
        self._grid, self._page, self._rows, self._typed = grid, grid.page, rows, typed
        self._width = width - 1  # the last cell is for a closing bracket
        self._cells: dict[int, list[Cell]] = {}
        self._measured: dict[tuple[int, Density], ColumnView] = {}

    def columns(self) -> list[ColumnView]:
        """At the loosest density that shows enough periods. It scrolls the grid to its cursor."""
        page, grid = self._page, self._grid
        periods = sum(each.time is not None and not each.names for each in page.columns)
        possible = (self._width - LABELS_ROOM) // PERIOD_ROOM
        wanted = min(periods, ENOUGH_PERIODS, max(FEWEST_PERIODS, possible))
        frozen_count = min(page.frozen, len(page.columns))
        grid.left = max(frozen_count, min(grid.left, grid.column))
        for density in DENSITIES:
            if density is DENSITIES[-2]:  # less than three digits only for the fewest periods
                wanted = min(wanted, FEWEST_PERIODS)
            # The columns that must fit: from the left edge, or the last ones near the end.
            first = max(frozen_count, min(grid.left, len(page.columns) - wanted))
            last = max(first, len(page.columns) - periods) + wanted
            frozen = [self._measure(number, density) for number in range(frozen_count)]
            needed = sum(self._measure(n, density).room for n in range(first, last) if wanted)
            if not wanted or _room(frozen) + needed <= self._width:
                break
        else:
            self._shorten(frozen, needed, SHORTEST_NAME)
        if frozen_count < len(page.columns):  # the cursor's column is always whole
            cursor = self._measure(max(grid.column, frozen_count), density)
            self._shorten(frozen, cursor.room, NARROWEST)
        shown = frozen + self._scrolled(self._width - _room(frozen), frozen_count, density)
        return shown or [self._measure(0, density)]

    def _shorten(self, frozen: list[ColumnView], needed: int, shortest: int) -> None:
        """Long names give way until `needed` cells are free."""
        while _room(frozen) + needed > self._width:
            names = [each for each in frozen if self._page.columns[each.number].names]
            widest = max(names, key=lambda each: each.width, default=None)
            if widest is None or widest.width <= shortest:
                return
            frozen[widest.number] = widest._replace(width=widest.width - 1)

    def _scrolled(self, room: int, frozen_count: int, density: Density) -> list[ColumnView]:
        grid, page = self._grid, self._page
        if grid.column >= frozen_count:
            first, used = grid.column, self._measure(grid.column, density).room
            while first > grid.left:
                used += self._measure(first - 1, density).room
                if used > room:
                    break
                first -= 1
            grid.left = first
        shown = []
        for number in range(grid.left, len(page.columns)):
            column = self._measure(number, density)
            if column.room > room:
                may_be_cut = page.columns[number].names and not page.columns[number].time
                if may_be_cut and room > NARROWEST + column.gap:  # a number never is
                    shown.append(column._replace(width=room - column.gap - column.marks))
                break
            shown.append(column)
            room -= column.room
        return shown

    def _measure(self, number: int, density: Density) -> ColumnView:
        if self._width < WIDE_GRID and number >= self._page.frozen:
            density = density._replace(amounts=False)
        if (number, density) in self._measured:
            return self._measured[number, density]
        grid, column = self._grid, self._page.columns[number]
        if number not in self._cells:
            self._cells[number] = [grid.cell_at(row, number) for row in self._rows]
        is_frozen = number < self._page.frozen
        digits = None if is_frozen or column.names else density.digits
        amounts = is_frozen or density.amounts
        cells = [_written(cell, digits, amounts) for cell in self._cells[number]]
        title = column.title
        if grid.sorted_by and grid.sorted_by[0] == number:
            title += "↓" if grid.sorted_by[1] else "↑"
        gap = density.gap if number else 1
        marks = max(len(cell.mark) for cell in cells)
        width = max(NARROWEST - marks, cell_len(title), *(cell_len(cell.text) for cell in cells))
        width = min(width, column.widest * max(60, self._width) // 60, self._width - gap)
        if len(self._page.columns) == 1:
            width = self._width - gap
        if self._typed is not None and number == grid.column:
            width = max(width, min(cell_len(self._typed) + 1, self._width // 2) - marks)
        self._measured[number, density] = ColumnView(number, title, cells, width, marks, gap)
        return self._measured[number, density]


def _room(columns: list[ColumnView]) -> int:
    return sum(each.room for each in columns)


def _written(cell: Cell, digits: int | None, amounts: bool) -> Cell:
    text = cell.text
    is_long = digits and (len(text) > digits or text.endswith(".00"))  # no 0.00 beside 840
    if digits and is_long and cell.number is not None and not text.endswith("%"):
        text = compact(cell.number, digits)
        if cell.editable and text != cell.text and text[-1].isdigit():  # it would pass for exact
            text = min(cell.text, f"~{text}", key=len)
    if text == cell.text and not cell.change:
        return cell
    return cell._replace(text=text, mark=cell.mark + change_mark(cell.change, amounts))
