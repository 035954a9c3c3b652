"""From the names in a row to its key."""

from collections.abc import Mapping

from millplan.common.wording import quoted
from millplan.data.rows import EVERY, NAME, RowKey
from millplan.edits.draft import Draft
from millplan.schema.fields import Field, Table, Value
from millplan.schema.literals import read_literal
from millplan.schema.names import NearNames, fold
from millplan.schema.numbers import BadValue
from millplan.schema.tables import ACTIVITY_NAMES, FACILITIES, HOME, RECORDS, TIMES
from millplan.schema.values import is_blank, read_text

MOST_COMPARISONS = 20_000_000
"""For near matches: a huge file of nothing but typos must still be refused soon."""


class BadKey(ValueError):
    """A row's key cannot be read. `faults` has the message for each key column at fault."""

    def __init__(self, faults: dict[str, str]) -> None:
        self.faults = faults


class KeyReader:
    """Turns the names in a row's key columns into record ids, and explains unknown names."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._comparisons = 0
        self._near: dict[tuple[Table, int | None], NearNames] = {}
        self._messages: dict[tuple[Table, str, int | None], str] = {}

    def read(self, table: Table, cells: Mapping[str, object], define: bool = False) -> RowKey:
        """With `define`, a new name makes a new record if this is the table that defines it."""
        ids: dict[str, int] = {}
        faults: dict[str, str] = {}
        records = {"facility": FACILITIES}
        records |= {key.column: RECORDS[key.records] for key in table.keys if key.records}
        values: dict[str, float] = {}
        for key in [key for key in table.keys if not key.records]:
            try:
                values[key.column] = read_literal(key, cells.get(key.column))
            except BadValue as fault:
                faults[key.column] = str(fault)
        for column in filter(records.__contains__, table.key_columns):
            kind = records[column]
            if kind is ACTIVITY_NAMES and "facility" in faults:
                continue
            facility = ids["facility"] if kind is ACTIVITY_NAMES else None
            creates = define and table.defines == kind.name
            try:
                ids[column] = self._record(kind, cells.get(column), facility, creates)
            except BadValue as fault:
                faults[column] = str(fault)
        if table.timed:
            try:
                time = cells.get("time")
                ids["time"] = EVERY if is_blank(time) else self._record(TIMES, time, None, False)
            except BadValue as fault:
                faults["time"] = str(fault)
        if faults:
            raise BadKey(faults)
        line = tuple((ids if key.records else values)[key.column] for key in table.keys)
        return (*line, ids["time"]) if table.timed else line

    def stored(self, field: Field, key: RowKey, value: Value) -> Value:
        """What a row holds for a value that was read: for a reference, an id. Raises BadValue."""
        if value is None or not field.is_reference:
            return value
        return self._record(ACTIVITY_NAMES, value, key[0], define=False)

    def _record(self, kind: Table, raw: object, facility: int | None, define: bool) -> int:
        if is_blank(raw):
            raise BadValue(f"The {kind.noun} is missing. Enter its name.")
        name = read_text(raw)
        record = self._draft.find(kind, name, facility)
        if record is not None:
            return record
        if define:
            self._near.pop((kind, facility), None)
            return self._draft.create(kind, name, facility)
        if (kind, name, facility) not in self._messages:
            self._messages[kind, name, facility] = self._undefined(kind, name, facility)
        raise BadValue(self._messages[kind, name, facility])

    def _undefined(self, kind: Table, name: str, facility: int | None) -> str:
        match = self._nearest(kind, name, facility)
        where = f" in {self._name(FACILITIES, facility)}" if facility else ""
        guess = f"Did you mean {quoted(match)}? If not, add" if match else "Add"
        home = HOME[kind.name].name
        missing = f"There is no {kind.noun} {quoted(name)}{where}."
        owners = (owner for each, owner in self._draft.names(kind) if each == fold(name))
        if facility and not match and (owner := next(owners, None)):
            other, own = (self._name(FACILITIES, each) for each in (owner, facility))
            return f"{missing} {other} has one. Name one of {own}'s, or add it to {home} first."
        return f"{missing} {guess} it to {home} first."

    def _nearest(self, kind: Table, name: str, facility: int | None) -> str | None:
        index = self._draft.names(kind)
        self._comparisons += len(index)
        if self._comparisons > MOST_COMPARISONS:
            return None
        if (kind, facility) not in self._near:
            records = (record for (_, owner), record in index.items() if owner == facility)
            self._near[kind, facility] = NearNames(self._name(kind, each) for each in records)
        return self._near[kind, facility].nearest(name)

    def _name(self, kind: Table, record: int) -> str:
        row = self._draft.get(kind, (record,))
        return str(row[NAME]) if row else ""
