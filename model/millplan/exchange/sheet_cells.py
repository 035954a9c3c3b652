"""What the three workbook formats share: gathering a sheet's cells within the limits."""

import re
from collections.abc import Callable

from millplan.common.wording import exact_number
from millplan.exchange.grid import BadGrid, Cells, Unreadable
from millplan.schema import limits
from millplan.schema.numbers import Percentage
from millplan.schema.values import is_blank

Sheets = list[tuple[str, Callable[[], Cells]]]
UNSAVED = Unreadable(
    "This formula has no saved value. Recalculate and save the workbook in a spreadsheet, or "
    "type the value."
)


_LITERAL = re.compile(r'"[^"]*"|\\.')
_NOT_SHOWN = re.compile(r"[_*].|\[[^]]*\]")  # padding, colours and conditions


def error_cell(shown: str) -> Unreadable:
    return Unreadable(f"This cell holds the error {shown}. Mend the formula, or type the value.")


def false_percentage(number: float) -> float | Unreadable:
    """A format can print a % sign after a number without scaling it."""
    held = exact_number(number)
    return number and Unreadable(
        f"This cell shows {held}% but holds {held}. Format it as a number or as a percentage, and "
        "check its value."
    )


def as_shown(number: float, number_format: str) -> float | str | Unreadable:
    """The name 0001 is often the number 1 in the format 0000."""
    if "%" in number_format and "%" in (signs := _NOT_SHOWN.sub("", number_format)):
        return Percentage(number) if "%" in _LITERAL.sub("", signs) else false_percentage(number)
    if re.fullmatch("00+", number_format) and number >= 0 and number.is_integer():
        return f"{number:0{len(number_format)}.0f}"
    return number


class SheetCells:
    """Gathers one sheet's cells, counted from 1. Blanks take no room, however many are listed."""

    def __init__(self) -> None:
        self._rows: dict[int, list[object]] = {}
        self._merges: list[tuple[int, int, int, int]] = []
        self._spent = 0

    def put(self, row: int, column: int, value: object) -> None:
        if is_blank(value):
            return
        if not (0 < row <= limits.TABLE_ROWS and 0 < column <= limits.TABLE_COLUMNS):
            raise BadGrid(
                f"A cell in column {column:,} is beyond the limit of {limits.TABLE_ROWS:,} rows "
                f"and {limits.TABLE_COLUMNS:,} columns. Delete it.",
                row,
            )
        cells = self._rows.setdefault(row, [])
        if column > len(cells):
            self._spend(column - len(cells))
            cells.extend([None] * (column - len(cells)))
        cells[column - 1] = value

    def repeat(self, row: int, times: int) -> None:
        """Makes `row` the first of so many equal rows."""
        if times > 1 and (cells := self._rows.get(row)):
            if row + times - 1 > limits.TABLE_ROWS:
                raise BadGrid(f"It is over the limit of {limits.TABLE_ROWS:,} rows. Shorten it.")
            self._spend((times - 1) * len(cells))
            self._rows.update((each, list(cells)) for each in range(row + 1, row + times))

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        self._merges.append((top, left, bottom, right))

    def finish(self) -> Cells:
        """A merged cell's value stands in all that it covers, in the rows that hold anything."""
        last = max(self._rows, default=0)
        for top, left, bottom, right in self._merges:
            first = self._rows.get(top, [])
            is_title = top == bottom and sum(cell is not None for cell in first) == 1
            if left > len(first) or is_title:
                continue
            rows = range(top, min(bottom, last) + 1)
            self._spend(len(rows) * (right - left + 1))
            for row in filter(self._rows.__contains__, rows):
                for column in range(left, right + 1):
                    self.put(row, column, first[left - 1])
        return Cells(sorted(self._rows.items()), trust_point=False)

    def _spend(self, cells: int) -> None:
        self._spent += cells
        if self._spent > limits.SHEET_CELLS:
            raise BadGrid(
                f"It has more than the limit of {limits.SHEET_CELLS:,} cells. Remove unused ones."
            )
