"""Changed rows, told by name."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from millplan.data.naming import during, named_value, place_of, title
from millplan.data.rows import EVERY, NAME, Change, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Shape, Table, Value
from millplan.schema.problems import Place
from millplan.schema.tables import CONSTITUENTS, SETTINGS, TIMES
from millplan.schema.values import format_value


@dataclass(frozen=True)
class Difference:
    """One change between two states. `before` and `after` are a changed cell's values in force."""

    kind: Literal["changed", "added", "removed", "renamed", "moved"]
    place: Place
    text: str
    before: Value = None
    after: Value = None

    def __str__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        before, after = (
            None if each in (math.inf, -math.inf) else each for each in (self.before, self.after)
        )
        place = self.place.to_json()
        return {"kind": self.kind, **place, "before": before, "after": after, "text": self.text}


def value_in_force(data: Snapshot, table: Table, key: RowKey, field: str) -> Value:
    for each in (key, (*key[:-1], EVERY)) if table.timed else (key,):
        value: Value = data.rows[table].get(each, table.blank)[table.cells[field]]
        if value is not None:
            return named_value(data, table.by_name[field], value)
    return table.by_name[field].default


def differences(
    changes: Iterable[Change], before: Snapshot, after: Snapshot
) -> Iterator[Difference]:
    for change in changes:
        if change.table is not CONSTITUENTS or (change.before and change.after):
            yield from _of_row(change, before, after)


def _of_row(change: Change, before: Snapshot, after: Snapshot) -> Iterator[Difference]:
    table, key = change.table, change.key
    place = place_of(before if change.after is None else after, table, key)
    what = title(table, place.key) + (f" {during(place.time)}" if table.timed else "")
    comes_or_goes = table.shape is Shape.RECORDS
    if table.shape is Shape.LINKS:
        covered = all((*key[:-1], EVERY) in each.rows[table] for each in (before, after))
        comes_or_goes = key[-1] == EVERY or not covered
    if table.pairs:  # a pair is there, and free, without a row
        comes_or_goes = any(key[:-1] not in each.arrays(table).line_of for each in (before, after))
    if comes_or_goes and change.after is None:
        yield Difference("removed", place, f"Removed {table.noun} {what}")
        return
    if comes_or_goes and change.before is None:
        yield Difference("added", place, f"Added {table.noun} {what}")
    for name, old, new in change.cells():
        if name in table.by_name:
            field = table.by_name[name]
            old, new = (value_in_force(each, table, key, name) for each in (before, after))
            subject = name if table is SETTINGS else f"{name} of {what}"
            text = f"{subject}: {format_value(field, old)} to {format_value(field, new)}"
            if old == new:
                typed = (change.after or table.blank)[table.cells[name]]
                how = "inherited" if typed is None else "typed"
                text = f"{subject}: still {format_value(field, new)}, now {how}"
            yield Difference("changed", place._replace(field=name), text, old, new)
        elif change.before and name == "name":
            text = f"Renamed {table.noun} {change.before[NAME]} to {new}"
            yield Difference("renamed", place, text, old, new)
        elif change.before and table is TIMES:
            old, new = (each.records[TIMES.name].rank[key[0]] + 1 for each in (before, after))
            if old != new:
                yield Difference("moved", place, f"Moved period {what} to place {new}", old, new)
