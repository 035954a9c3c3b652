"""One state of a plan's data. It never changes, so a solve can read it while edits go on."""

import hashlib
import weakref
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.pairs import all_pairs
from millplan.data.rows import Change, Records, Row, RowKey
from millplan.data.table_arrays import TableArrays
from millplan.schema.fields import Kind, Shape, Table
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_NAMES,
    RECORDS,
    SETTINGS,
    STORED,
    TIMED,
    TIMES,
)


class Snapshot:
    """The immutable data of one case: rows by table, with arrays built from them on demand."""

    def __init__(self, rows: Mapping[Table, Mapping[RowKey, Row]] | None = None) -> None:
        self.rows = {table: (rows or {}).get(table, {}) for table in STORED.values()}
        self.records = {name: Records(table, self.rows[table]) for name, table in RECORDS.items()}
        self._arrays: dict[Table, TableArrays] = {}
        self._made_from: tuple[weakref.ref[Snapshot], dict[Table, list[Change]]] | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return Snapshot, (self.rows,)

    @property
    def times(self) -> list[int]:
        return self.records[TIMES.name].ordered

    def setting(self, name: str) -> Any:
        value = self.rows[SETTINGS].get((), SETTINGS.blank)[SETTINGS.cells[name]]
        return SETTINGS.by_name[name].default if value is None else value

    def arrays(self, table: Table) -> TableArrays:
        if table not in self._arrays:
            lines = self.lines(table)
            self._arrays[table] = TableArrays(table, self.rows[table], lines, self.times)
        return self._arrays[table]

    def has_arrays(self, table: Table) -> bool:
        """Whether they have been built already."""
        return table in self._arrays

    def lines(self, table: Table) -> list[RowKey]:
        """The keys, without the period, of everything that a timed table has numbers for."""
        if table in self._arrays:
            return self._arrays[table].lines
        if table.shape is Shape.PERIODS or table is ACTIVITIES:
            return [(record,) for record in self.records[table.keys[0].records].ids]
        if table.pairs:
            return all_pairs(self.records[ACTIVITY_NAMES.name], self.rows[table])
        return sorted({key[:-1] for key in self.rows[table]})

    def line_numbers(self, table: Table, column: str) -> Indices:
        """For each line of the table, the line that one of its keys has in its own table."""
        if column == "facility" and table.activity_key:
            records, ids = self.records["facilities"], self.facility_ids(table)
        else:
            part = [key.column for key in table.keys].index(column)
            records, ids = self.records[table.keys[part].records], self.arrays(table).keys[:, part]
        return np.searchsorted(records.ids, ids)

    def facility_ids(self, table: Table) -> Floats:
        """The facility of each line of a table that is keyed by activity."""
        facilities = self.records[ACTIVITY_NAMES.name].column("facility")
        return facilities[self.line_numbers(table, table.activity_key or "")]

    def applies(self, table: Table) -> Mask:
        """Where each line exists, and the activity that it belongs to as well.

        A pair belongs to the activity that it leads to.
        """
        exists, owner = self.arrays(table).exists, table.keys[-1 if table.pairs else 0]
        if table is not ACTIVITIES and owner.names_activity:
            return exists & self.arrays(ACTIVITIES).exists[self.line_numbers(table, owner.column)]
        return exists

    def discount_factors(self) -> Floats:
        """What a unit of each period's money is worth now, as a spreadsheet's NPV has it."""
        rate = float(self.setting("interest_rate"))
        with np.errstate(over="ignore"):
            factors: Floats = np.power(1 + rate, -np.arange(1.0, len(self.times) + 1))
        return factors

    def weights(self) -> Floats:
        """The weight of each period's profit in the objective."""
        return self.discount_factors() if self.setting("discounted") else np.ones(len(self.times))

    @cached_property
    def fingerprint(self) -> str:
        """The same for two states exactly if they give the same results. Names play no part."""
        settings = [
            (field.name, self.setting(field.name))
            for field in SETTINGS.fields
            if field.kind is not Kind.TEXT
            and field.changes_results
            and self.setting(field.name) != field.default
        ]
        # A field that is not used adds nothing, so that older stored results stay current.
        parts = [repr((settings, self.times)).encode()]
        for records in (each for each in self.records.values() if each.rows):
            parts += [records.digest(field) for field in records.table.fields]
        parts += [self.arrays(table).fingerprint() for table in TIMED]
        return hashlib.sha256(b"".join(parts)).hexdigest()

    def after(self, changes: Iterable[Change]) -> "Snapshot":
        """The next state. It keeps or patches this one's arrays, so that an edit costs little."""
        by_table: dict[Table, list[Change]] = defaultdict(list)
        for change in changes:
            by_table[change.table].append(change)
        changed = {table: _applied(self.rows[table], each) for table, each in by_table.items()}
        later = Snapshot(self.rows | changed)
        later._made_from = weakref.ref(self), by_table
        later.records |= {
            name: records for name, records in self.records.items() if records.table not in changed
        }
        if later.times == self.times:
            for table, arrays in list(self._arrays.items()):
                owners = table.keys[0].records
                if later.records[owners].ids != self.records[owners].ids:
                    continue
                kept = arrays.patched(by_table[table]) if table in changed else arrays
                if kept is not None:
                    later._arrays[table] = kept
        return later

    def changes_to(self, other: "Snapshot") -> list[Change]:
        if other._made_from and other._made_from[0]() is self:  # no need to compare every row
            made = other._made_from[1]
            keys = dict.fromkeys((table, each.key) for table in made for each in made[table])
            found = (
                Change(table, key, self.rows[table].get(key), other.rows[table].get(key))
                for table, key in keys
            )
            return [each for each in found if each.before != each.after]
        changes = []
        for table, mine in self.rows.items():
            theirs = other.rows[table]
            if mine is not theirs and mine != theirs:
                keys_gone = [key for key in mine if key not in theirs]
                differing = [key for key, row in theirs.items() if mine.get(key) != row]
                for key in keys_gone + differing:
                    changes.append(Change(table, key, mine.get(key), theirs.get(key)))
        return changes


def _applied(rows: Mapping[RowKey, Row], changes: Sequence[Change]) -> dict[RowKey, Row]:
    result = dict(rows)
    for change in changes:
        if change.after is None:
            result.pop(change.key, None)
        else:
            result[change.key] = change.after
    return result
