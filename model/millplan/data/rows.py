"""Stored rows, keyed by the ids of the records they belong to, and changes to them."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from millplan.common.arrays import Floats, digest
from millplan.schema.fields import Field, Kind, Table
from millplan.schema.names import fold
from millplan.schema.tables import ACTIVITY_NAMES

RowKey = tuple[Any, ...]
"""A record's (id,), or the ids that a timed row links and then its period's id."""
Row = tuple[Any, ...]
"""The values in the order of `Table.cells`. None is blank."""
EVERY = 0
"""Stands for the period in the key of an every-period row. No record has this id."""
NAME, POSITION, FACILITY = 0, 1, 2
"""The cells with which a record's row begins. Only an activity has a facility."""


class Change(NamedTuple):
    """One row before and after an edit. None is no row."""

    table: Table
    key: RowKey
    before: Row | None
    after: Row | None

    def cells(self) -> list[tuple[str, Any, Any]]:
        """The name, old value and new value of each cell that differs."""
        before, after = self.before or self.table.blank, self.after or self.table.blank
        cells = zip(self.table.cells, before, after, strict=True)
        return [(name, old, new) for name, old, new in cells if old != new]


def lookup_key(table: Table, row: Row) -> tuple[str, int | None]:
    """What no two records of a table share: the name, and for activities the facility with it."""
    return fold(row[NAME]), row[FACILITY] if table is ACTIVITY_NAMES else None


class Records:
    """The records of one kind. Arrays list them by id, people see them by position."""

    def __init__(self, table: Table, rows: Mapping[RowKey, Row]) -> None:
        self.table = table
        self.rows = rows
        self._columns: dict[str, Floats] = {}
        self._digests: dict[str, bytes] = {}

    @cached_property
    def ids(self) -> list[int]:
        return sorted(key[0] for key in self.rows)

    @cached_property
    def ordered(self) -> list[int]:
        return sorted(self.ids, key=lambda record: self.rows[record,][POSITION])

    @cached_property
    def rank(self) -> dict[int, int]:
        return {record: rank for rank, record in enumerate(self.ordered)}

    @cached_property
    def by_name(self) -> dict[tuple[str, int | None], int]:
        return {lookup_key(self.table, row): key[0] for key, row in self.rows.items()}

    def name(self, record: int) -> str:
        return str(self.rows[record,][NAME])

    def cell(self, record: int, name: str) -> Any:
        return self.rows[record,][self.table.cells[name]]

    def column(self, name: str) -> Floats:
        """One numeric cell of every record, by id, with its default for a blank, or else NaN."""
        if name not in self._columns:
            self._columns[name] = np.array(self.values(name), float)
        return self._columns[name]

    def digest(self, field: Field) -> bytes:
        """A field's part of the data's fingerprint. An advanced one that is unused has none."""
        if field.kind is Kind.TEXT or not field.changes_results:
            return b""
        if field.name not in self._digests:
            values = self.values(field.name)
            part = repr(values).encode() if field.is_text else digest(self.column(field.name))
            if field.advanced:
                part = field.name.encode() + part if set(values) != {field.default} else b""
            self._digests[field.name] = part
        return self._digests[field.name]

    def values(self, name: str) -> list[Any]:
        """One cell of every record, by id, with its default for a blank."""
        field = self.table.by_name.get(name)
        cells = (self.cell(each, name) for each in self.ids)
        return [field.default if cell is None and field else cell for cell in cells]
