"""A cursor, a selection, a filter and an order over a page."""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import Any

from millplan import Place
from millplan_tui.state.page import Cell, Column, Continued, Heading, Note, Page, Spanning, notice


class Grid:
    """The rows of a page as the user has filtered and sorted them, and the cursor in them."""

    def __init__(self) -> None:
        self.page = notice("")
        self.items: Sequence[Any] = []
        self.row = self.column = 0
        self.top = self.left = 0
        self.height = 10  # rows in view when last painted
        self.anchor: tuple[int, int] | None = None
        self.sticky = False  # whether plain arrows extend the selection
        self.filter = ""
        self.sorted_by: tuple[int, bool] | None = None  # the column, and whether largest first
        self._rank: dict[Any, int] = {}
        self._left_at: tuple[Any, int, Sequence[Column]] = None, 0, []  # on the last real page

    @property
    def item(self) -> Any:
        item = self.items[self.row] if self.row < len(self.items) else None
        return None if isinstance(item, Heading) else item

    @property
    def cell(self) -> Cell:
        return self.cell_at(self.row, self.column)

    @property
    def time(self) -> str | None:
        return self.page.columns[self.column].time if self.page.columns else None

    def cell_at(self, row: int, column: int) -> Cell:
        if row >= len(self.items) or column >= len(self.page.columns):
            return Cell()
        item = self.items[row]
        if isinstance(item, Spanning):
            return item.cell(column, self.page.columns[column].time)
        return Cell() if isinstance(item, Heading | Note) else self.page.cell(item, column)

    def show(self, page: Page) -> None:
        """The cursor stays on its item and column if they are still there, even after a notice."""
        if self.page.columns:
            self._left_at = self.item, self.row, self.page.columns
        item, self.row, columns = self._left_at
        if page.columns != self.page.columns:
            self.anchor = None
        if page.columns and page.columns != columns:
            if self.sorted_by and len(page.columns) != len(columns):
                self.sorted_by, self._rank = None, {}
            if columns and columns[self.column].title and columns[self.column] in page.columns:
                self.column = page.columns.index(columns[self.column])
        self.page = page
        self.items = self._arranged()
        if (
            not page.select
            and item is not None
            and (self.row >= len(self.items) or self.items[self.row] != item)
        ):
            self.anchor = None
            self.seek(lambda each: bool(each == item))
        self.go(self.row, self.column)

    def _arranged(self) -> Sequence[Any]:
        page = self.page
        if page.select:
            return page.select(self.filter, *(self.sorted_by or (None, False)))
        items = page.items
        if self.filter or self.sorted_by:
            items = [each for each in items if not isinstance(each, Heading)]
        if self.filter:
            items = [each for each in items if self._matches(each, self.filter)]
        if self.sorted_by:
            items = sorted(items, key=lambda each: self._rank.get(each, math.inf))
        return items

    def _matches(self, item: Any, text: str) -> bool:
        page = self.page
        if isinstance(item, Heading):
            return False
        if page.words:
            words = page.words(item).casefold()
        elif isinstance(item, Note):
            return text.casefold() in item.text.casefold()
        else:
            named = (number for number, column in enumerate(page.columns) if column.names)
            words = " ".join(page.cell(item, number).text for number in named).casefold()
        return all(word in words for word in text.casefold().split())

    def narrow(self, text: str) -> None:
        self.filter, self.anchor = text.strip(), None
        self.show(self.page)

    def sort(self) -> None:
        """Steps through both orders and none. Rows keep their order when values change later."""
        page, column = self.page, self.column
        first = not page.columns[column].names  # numbers begin with the largest
        steps = {
            None: (column, first),
            (column, first): (column, not first),
            (column, not first): None,
        }
        self.sorted_by = steps.get(self.sorted_by, (column, first))
        if self.sorted_by and not page.select:
            largest_first = self.sorted_by[1]
            rows = {each: page.sorts_as(each, self.item) for each in page.items}
            cells = {
                each: page.cell(row, column)
                for each, row in rows.items()
                if not isinstance(row, Heading | Note)
            }
            blank = -math.inf if largest_first else math.inf

            def value(item: Any) -> tuple[float, str]:
                cell = cells[item]
                return blank if cell.number is None else cell.number, cell.text.casefold()

            self._rank = {
                each: rank
                for rank, each in enumerate(sorted(cells, key=value, reverse=largest_first))
            }
        self.show(page)
        self.go(0, column)

    def find(self, text: str) -> bool:
        """Moves to the next row with the text, from the top again if need be."""
        if self.page.select:
            hits = self.page.select(f"{self.filter} {text}", None, False)
            if not len(hits):
                return False
            later = bisect.bisect_right(hits, self.item) if self.item is not None else 0
            self.sorted_by = None
            self.items = self._arranged()
            self.go(bisect.bisect_left(self.items, hits[later % len(hits)]), self.column)
            return True
        return self.seek(lambda each: self._matches(each, text), self.row + 1)

    def seek(self, wanted: Callable[[Any], bool], start: int = 0) -> bool:
        count = len(self.items)
        for row in (*range(min(start, count), count), *range(min(start, count))):
            if wanted(self.items[row]):
                self.row = row
                return True
        return False

    def go(self, row: int, column: int) -> None:
        """To the nearest cell that the cursor can be in."""
        last = len(self.items) - 1
        row, step = max(0, min(row, last)), -1 if row < self.row else 1
        for direction in (step, -step):
            while 0 <= row <= last and isinstance(self.items[row], Heading):
                row += direction
            row = max(0, min(row, last))
        self.row = row
        if self.page.columns:
            self.column = max(self.page.first, min(column, len(self.page.columns) - 1))

    def scroll(self, height: int) -> range:
        """The rows that a window of `height` lines shows, moved just enough to hold the cursor."""
        items, row, self.height = self.items, self.row, height
        above = row - 1 if row > 0 and type(items[row - 1]) is Heading else row
        below = row
        while below + 1 < min(len(items), row + height) and type(items[below + 1]) is Continued:
            below += 1
        self.top = max(0, min(max(min(self.top, above), below - height + 1), len(items) - height))
        return range(self.top, min(self.top + height, len(items)))

    def go_to_time(self, time: str | None) -> None:
        for number, column in enumerate(self.page.columns):
            if time is not None and column.time == time:
                self.column = number
                return
        if self.time is not None and time is None:
            self.column = self.page.first

    def selected(self) -> tuple[range, range]:
        row, column = self.anchor or (self.row, self.column)
        return (
            range(min(row, self.row), max(row, self.row) + 1),
            range(min(column, self.column), max(column, self.column) + 1),
        )

    def selected_cells(self) -> list[Cell]:
        return [cell for row in self.block(*self.selected()) for cell in row]

    def selected_places(self) -> list[Place]:
        """Those of the selected cells that can be edited."""
        return [cell.place for cell in self.selected_cells() if cell.editable and cell.place]

    def block(self, rows: range, columns: range) -> list[list[Cell]]:
        rows_with_cells = [
            row
            for row in rows
            if row < len(self.items) and not isinstance(self.items[row], Heading)
        ]
        return [[self.cell_at(row, column) for column in columns] for row in rows_with_cells]
