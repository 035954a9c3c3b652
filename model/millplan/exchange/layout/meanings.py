"""What one cell of a header stands for."""

from enum import Enum, auto
from typing import NamedTuple

from millplan.exchange.layout.contents import KnownNames
from millplan.exchange.layout.data_marks import heads_marks
from millplan.exchange.layout.mappings import IGNORED, Mappings
from millplan.exchange.layout.sheet import Sheet
from millplan.schema.fields import Table
from millplan.schema.lookup import find_column, find_table
from millplan.schema.names import squeeze
from millplan.schema.tables import SETTINGS, TABLES
from millplan.schema.values import is_blank

SETTINGS_COLUMNS = {"key": "key", "setting": "key", "value": "value"}
_EVERY = {"every", "everyperiod", "all", "allperiods", "default"}


class Sort(Enum):
    LABEL = auto()  # a column that says what its row is about: a key, time or field
    FIELD = auto()
    PERIOD = auto()
    IGNORED = auto()


class Meaning(NamedTuple):
    """A header cell, understood."""

    sort: Sort
    name: str | None = None  # of the column, field or period. None is every period.
    table: Table | None = None  # of a field


def required_columns(table: Table) -> tuple[str, ...]:
    return ("key", "value") if table is SETTINGS else table.key_columns


def with_companion(table: Table) -> list[Table]:
    """The table, and any other about the same record: materials and material_times."""
    same = [each for each in TABLES.values() if each.keys == table.keys and each is not table]
    same = [each for each in same if not each.holds_commitments]
    return [table, *same] if len(table.keys) == 1 and not table.holds_commitments else [table]


class Meanings:
    """Understands the names in one sheet: ours, those that the user has mapped, and periods."""

    def __init__(self, sheet: Sheet, known: KnownNames, mappings: Mappings) -> None:
        self.sheet, self.known, self.mappings = sheet, known, mappings
        self.table = sheet.table

    def of(self, cell: object, periods_first: bool = False) -> Meaning | None:
        """`periods_first` is for a period that is named like a column, such as "max"."""
        if is_blank(cell):
            return None
        target = self.mappings.of_column(self.sheet.grid, cell)
        if target == IGNORED or heads_marks(cell):
            return Meaning(Sort.IGNORED)
        if target and (mapped := self._mapped(target)):
            return mapped
        own = _column(self.table, cell) if isinstance(cell, str) else None
        is_key = own is not None and own.name in (*self.table.key_columns, "field")
        if not self.table.timed or is_key or (own and not periods_first):
            return own
        if period := self.known.periods.find(cell):
            return Meaning(Sort.PERIOD, period)
        every = isinstance(cell, str) and squeeze(cell) in _EVERY
        return Meaning(Sort.PERIOD) if every else own

    def field_in_row(self, cell: object) -> Meaning | None:
        """For a cell of the column `field`, or a setting's name."""
        target = self.mappings.of_column(self.sheet.grid, cell)
        if target == IGNORED:
            return Meaning(Sort.IGNORED)
        for name in filter(None, (target and target.rpartition(".")[2], str(cell))):
            if (field := find_column(self.table, name)) in self.table.by_name:
                return Meaning(Sort.FIELD, field, self.table)
        return None

    def _mapped(self, target: str) -> Meaning | None:
        home, _, name = target.rpartition(".")
        for table in with_companion(self.table):
            found = _column(table, name) if not home or find_table(home) is table else None
            if found and (table is self.table or found.sort is Sort.FIELD):
                return found
        return None


def _column(table: Table, name: str) -> Meaning | None:
    if table is SETTINGS:
        column = SETTINGS_COLUMNS.get(squeeze(name))
    elif table.timed and table.fields and squeeze(name) == "field":
        column = "field"
    elif (column := find_column(table, name)) in table.by_name:
        return Meaning(Sort.FIELD, column, table)
    return Meaning(Sort.LABEL, column) if column else None
