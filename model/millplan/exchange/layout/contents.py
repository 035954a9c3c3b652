"""What cells hold, as far as that can be told before a table is read: numbers and names."""

import re
from collections.abc import Iterable, Sequence

from millplan.data.snapshot import Snapshot
from millplan.exchange.grid import Line, Unreadable, shown_text
from millplan.exchange.layout.field_words import NUMBER_FIELDS, TableField, optional_records
from millplan.exchange.periods import PeriodFinder
from millplan.schema.fields import Table
from millplan.schema.names import fold, trimmed
from millplan.schema.numbers import BadValue, possible_values
from millplan.schema.tables import RECORDS, SIDES, TABLES
from millplan.schema.values import NO_LIMIT, is_blank, read_text

_WITH_UNIT = re.compile(r"[0-9][0-9.,' ]* ?[^\W\d]{1,7}(/\w+)?")
_KINDS = {
    key.column: key.records
    for table in TABLES.values()
    for key in table.keys
    if key.records and not (table.pairs or table.holds_commitments)
}


def cell_at(cells: Sequence[object], index: int) -> object:
    return cells[index] if index < len(cells) else None


def column_cells(lines: Iterable[Line], index: int) -> list[object]:
    """Those that are not blank."""
    return [cell for _, cells in lines if not is_blank(cell := cell_at(cells, index))]


def text_of(cell: object) -> str:
    """Any cell as text, for comparing and for messages."""
    if cell is None or isinstance(cell, Unreadable):
        return "" if cell is None else "#"
    try:
        return read_text(cell)
    except BadValue:
        return shown_text(cell)


def values_of(cell: object) -> list[float]:
    """What a cell may come to, whichever the decimal mark. Nothing if it is not a number."""
    if isinstance(cell, str):
        return possible_values(cell)
    return [cell] if isinstance(cell, int | float) and not isinstance(cell, bool) else []


def is_number(cell: object) -> bool:
    """Also of what stands for one: "unlimited", or a formula that has no value."""
    if isinstance(cell, str) and trimmed(cell).lower() in NO_LIMIT:
        return True
    return isinstance(cell, Unreadable) or bool(values_of(cell))


def is_quantity(cell: object) -> bool:
    """A number, even with its unit typed after it."""
    return is_number(cell) or (isinstance(cell, str) and bool(_WITH_UNIT.fullmatch(trimmed(cell))))


class KnownNames:
    """The periods and records that the plan has, or that the tables read so far define."""

    def __init__(self, data: Snapshot, periods: PeriodFinder) -> None:
        self.periods = periods
        self._names = {kind: {name for name, _ in data.records[kind].by_name} for kind in RECORDS}

    def add(self, kind: str, cells: Iterable[object]) -> None:
        self._names[kind].update(fold(text_of(cell)) for cell in set(cells) if not is_blank(cell))

    def has_any(self, kind: str) -> bool:
        return bool(self._names.get(kind))

    def has(self, column: str, cell: object, table: Table | None = None) -> bool:
        """Whether the cell names something that this key column can hold, or can in the table."""
        if is_blank(cell) or isinstance(cell, Unreadable):
            return False
        if column == "time":
            return self.periods.find(cell) is not None
        if column not in _KINDS:
            return fold(text_of(cell)) in SIDES if column == "side" else is_number(cell)
        own = (key.records for key in (table.keys if table else ()) if key.column == column)
        return fold(text_of(cell)) in self._names[next(own, _KINDS[column])]

    def is_record(self, cell: object) -> bool:
        name = fold(text_of(cell))
        return any(name in names for kind, names in self._names.items() if kind != "times")

    def is_name(self, cell: object) -> bool:
        return self.is_record(cell) or self.has("time", cell)

    def lacks(self, table: Table) -> bool:
        """Whether the table is about rules or projects, and there are none."""
        kind = optional_records(table)
        return kind is not None and not self.has_any(kind)

    def fields(self) -> list[TableField]:
        """The fields of numbers that a planner's words may stand for in this plan."""
        return [each for each in NUMBER_FIELDS if not self.lacks(each.table)]

    def fills(self, column: str, cells: Sequence[object]) -> bool:
        """Whether at least half of the cells are this key's. The rest may be totals or typos."""
        return 0 < len(cells) <= 2 * sum(self.has(column, cell) for cell in cells)
