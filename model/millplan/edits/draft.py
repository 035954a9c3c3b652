"""Uncommitted changes on top of a snapshot."""

from collections.abc import Iterable, Iterator

from millplan.data.rows import POSITION, Change, Row, RowKey, lookup_key
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Shape, Table, Value
from millplan.schema.names import fold

NameIndex = dict[tuple[str, int | None], int]


class Draft:
    """An edit in progress to one case's data: rows written on top of the snapshot `start`."""

    def __init__(self, start: Snapshot, next_id: int = 1) -> None:
        self.start = start
        self.next_id = next_id
        self.known_ids: dict[Table, NameIndex] = {}  # for new records to take, by their names
        self._settled = start
        self._pending: dict[tuple[Table, RowKey], Row | None] = {}
        self._touched: dict[tuple[Table, RowKey], None] = {}
        self._assigned: dict[tuple[Table, RowKey], set[str]] | None = None
        self._names: dict[Table, NameIndex] = {}
        self._last_position: dict[Table, float] = {}

    @property
    def data(self) -> Snapshot:
        """The state so far. It copies the tables that changed, so keep it out of loops."""
        if self._pending:
            self._settled = self._settled.after(self._since(self._settled, list(self._pending)))
            self._pending = {}
        return self._settled

    def changes(self) -> list[Change]:
        return self._since(self.start, list(self._touched))

    def track_assignments(self) -> None:
        """From now on, notes which cells are set, for `written`. An import does without that."""
        self._assigned = self._assigned or {}

    def written(self) -> Iterator[tuple[Table, RowKey, list[str]]]:
        """Each row's cells that were changed, or were set to the value that they had."""
        assert self._assigned is not None
        changed = {(each.table, each.key): each.cells() for each in self.changes()}
        for table, key in changed | self._assigned:
            names = {name for name, _, _ in changed.get((table, key), ())}
            names |= self._assigned.get((table, key), set())
            yield table, key, [name for name in table.cells if name in names]

    def _since(self, then: Snapshot, rows: list[tuple[Table, RowKey]]) -> list[Change]:
        changes = (
            Change(table, key, then.rows[table].get(key), self.get(table, key))
            for table, key in rows
        )
        return [change for change in changes if change.before != change.after]

    def get(self, table: Table, key: RowKey) -> Row | None:
        return self._pending.get((table, key), self._settled.rows[table].get(key))

    def put(self, table: Table, key: RowKey, row: Row | None) -> None:
        if table.shape is Shape.RECORDS:
            names, old = self.names(table), self.get(table, key)
            if old and names.get(lookup_key(table, old)) == key[0]:
                del names[lookup_key(table, old)]
            if row:
                names[lookup_key(table, row)] = key[0]
                self._last_position[table] = max(self._last_position[table], row[POSITION])
        self._pending[table, key] = row
        self._touched[table, key] = None

    def update(self, table: Table, key: RowKey, values: dict[str, Value]) -> Row:
        """Sets some cells of a row, which is added if need be."""
        cells = list(self.get(table, key) or table.blank)
        for name, value in values.items():
            cells[table.cells[name]] = value
        self.mark_assigned(table, key, values)
        self.put(table, key, row := tuple(cells))
        return row

    def mark_assigned(self, table: Table, key: RowKey, names: Iterable[str]) -> None:
        """Counts these cells as written, whether or not their values change."""
        if self._assigned is not None:
            self._assigned.setdefault((table, key), set()).update(names)

    def names(self, table: Table) -> NameIndex:
        if table not in self._names:
            records = self._settled.records[table.name]
            self._names[table] = dict(records.by_name)
            positions = (row[POSITION] for row in records.rows.values())
            self._last_position[table] = max(positions, default=0)
        return self._names[table]

    def find(self, table: Table, name: str, facility: int | None = None) -> int | None:
        return self.names(table).get((fold(name), facility))

    def create(self, table: Table, name: str, facility: int | None = None) -> int:
        self.names(table)
        record = self.known_ids.get(table, {}).get((fold(name), facility))
        if record is None or (record,) in self.start.rows[table]:
            record, self.next_id = self.next_id, self.next_id + 1
        cells: dict[str, Value] = {"name": name, "position": self._last_position[table] + 1.0}
        self.update(table, (record,), cells | ({"facility": facility} if facility else {}))
        return record

    def reuse_ids(self, data: Snapshot) -> None:
        """A new record is to take the id that its name has there, so that results stay current."""
        for records in data.records.values():
            self.known_ids[records.table] = self.known_ids.get(records.table, {}) | records.by_name

    def become(self, other: "Draft") -> None:
        """Makes whatever changes give the other draft's data."""
        for change in self.data.changes_to(other.data):
            self.put(change.table, change.key, change.after)
        self.next_id = max(self.next_id, other.next_id)
