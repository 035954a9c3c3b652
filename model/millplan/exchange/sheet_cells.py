"""What the workbook formats share: gathering a sheet's cells within the limits."""

from collections.abc import Callable, Iterable
from itertools import groupby

from millplan.common.wording import listed
from millplan.exchange.grid import BadGrid, Cells, Unreadable
from millplan.schema import limits
from millplan.schema.values import is_blank

Sheets = list[tuple[str, Callable[[], Cells]]]
UNSAVED = Unreadable(
    "This formula has no saved value. Recalculate and save the workbook in a spreadsheet, or "
    "type the value."
)


def error_cell(shown: str) -> Unreadable:
    return Unreadable(f"This cell holds the error {shown}. Mend the formula, or type the value.")


class SheetCells:
    """Gathers one sheet's cells, counted from 1. Blanks take no room, however many are listed."""

    def __init__(self, hidden: bool = False) -> None:
        self.hidden = hidden
        self._hidden_rows: list[range] = []
        self._hidden_columns: list[range] = []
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

    def hide_rows(self, first: int, last: int) -> None:
        self._hidden_rows.append(range(first, last + 1))

    def hide_columns(self, first: int, last: int) -> None:
        self._hidden_columns.append(range(first, last + 1))

    def finish(self) -> Cells:
        """A merged cell's value stands in all that it covers, in the rows that hold anything."""
        last = max(self._rows, default=0)
        for top, left, bottom, right in self._merges:
            first = self._rows.get(top, [])
            if left > len(first) or (top == bottom and self._is_title(top, left, right)):
                continue
            rows = range(top, min(bottom, last) + 1)
            self._spend(len(rows) * (right - left + 1))
            for row in filter(self._rows.__contains__, rows):
                for column in range(left, right + 1):
                    self.put(row, column, first[left - 1])
        return Cells(sorted(self._rows.items()), trust_point=False, warning=self._warning())

    def _is_title(self, row: int, left: int, right: int) -> bool:
        """A merged cell alone in its row, unless it heads some later columns of the next row."""
        below = self._rows.get(row + 1, [])
        heads_columns = _count(below[: left - 1]) > 0 and _count(below[left - 1 : right]) > 1
        return _count(self._rows[row]) == 1 and not heads_columns

    def _warning(self) -> str:
        """Names what holds data that the sheet's user does not see."""
        if not self._rows:
            return ""
        rows = sorted(_covered(self._hidden_rows, max(self._rows)) & self._rows.keys())
        columns = [
            column
            for column in sorted(_covered(self._hidden_columns, max(map(len, self._rows.values()))))
            if any(_count(cells[column - 1 : column]) for cells in self._rows.values())
        ]
        parts = ["this whole sheet"] if self.hidden else []
        parts += [_runs("row", rows, str)] if rows else []
        parts += [_runs("column", columns, _column_letters)] if columns else []
        if not parts:
            return ""
        return (
            f"What is hidden or filtered out counts like the rest: {'; '.join(parts)}. "
            "Delete whatever is not meant for the plan."
        )

    def _spend(self, cells: int) -> None:
        self._spent += cells
        if self._spent > limits.SHEET_CELLS:
            raise BadGrid(
                f"It has more than the limit of {limits.SHEET_CELLS:,} cells. Remove unused ones."
            )


def _count(cells: list[object]) -> int:
    return sum(cell is not None for cell in cells)


def _covered(spans: Iterable[range], last: int) -> set[int]:
    """The numbers from 1 to `last` that are in any of the spans."""
    covered: set[int] = set()
    reached = 1
    for span in sorted(spans, key=lambda span: span.start):
        covered.update(range(max(span.start, reached), min(span.stop, last + 1)))
        reached = max(reached, span.stop)
    return covered


def _runs(noun: str, numbers: list[int], name: Callable[[int], str]) -> str:
    """Such as "rows 3 and 7-9"."""
    runs = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        runs.append(f"{name(first)}-{name(rest[-1])}" if rest else name(first))
    return f"{noun}{'s' * (len(numbers) > 1)} {listed(runs)}"


def _column_letters(column: int) -> str:
    before, letter = divmod(column - 1, 26)
    return (_column_letters(before) if before else "") + chr(ord("A") + letter)
