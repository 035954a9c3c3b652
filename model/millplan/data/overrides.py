"""How a case differs from its parent, row by row and cell by cell."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

from millplan.data.links import (
    activities_with_no_period,
    is_activity_of,
    references,
    refers_to_nothing,
    rows_referring,
)
from millplan.data.rows import EVERY, FACILITY, Change, Row, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Shape, Table
from millplan.schema.tables import ACTIVITIES, ACTIVITY_NAMES, FACILITIES, TIMES


class Override(NamedTuple):
    """A case's version of a row. A changed row has only the cells that differ from the parent's."""

    kind: Literal["added", "changed", "removed"]
    cells: Mapping[str, Any]


Overrides = Mapping[tuple[Table, RowKey], Override]
REMOVED = Override("removed", {})


def overridden(parent: Snapshot, overrides: Overrides) -> tuple[Snapshot, Overrides]:
    """The case's data, and the overrides that took effect.

    One about something that the parent has deleted since lies dormant. Ids are never used twice,
    so it wakes only if that delete is undone.
    """
    live: dict[tuple[Table, RowKey], Override] = {}
    data = parent
    for of_records in (True, False):
        changes = []
        for (table, key), override in overrides.items():
            in_stage = (table.shape is Shape.RECORDS) == of_records
            if in_stage and _applies(data, table, key, override, overrides):
                live[table, key] = override
                row = _row(data, table, key, override, overrides)
                changes.append(Change(table, key, data.rows[table].get(key), row))
        data = data.after(changes) if changes else data
        dangling = _orphans(data, parent) if of_records else _rest_of_removed_links(data, live)
        if gone := list(dangling):
            data = data.after(gone)
    if idle := _idle_activities(data, live):
        rows = [(ACTIVITY_NAMES, (each,)) for each in idle]
        live |= {at: REMOVED for at in rows if at[1] in parent.rows[ACTIVITY_NAMES]}
        rows += [(table, key) for table, key, _ in rows_referring(data, ACTIVITY_NAMES, idle)]
        data = data.after(Change(table, key, data.rows[table][key], None) for table, key in rows)
    live = {
        (table, key): each
        for (table, key), each in live.items()
        if (table is not ACTIVITY_NAMES or each.kind == "removed" or key in data.rows[table])
        and not (idle and table.timed and refers_to_nothing(data, table, key))
    }
    return _without_lost_references(data, parent, live), live


def _without_lost_references(
    data: Snapshot, parent: Snapshot, live: dict[tuple[Table, RowKey], Override]
) -> Snapshot:
    """A cell that names an activity which the case lacks is the parent's, or else blank.

    Its override is taken out of `live`.
    """
    lost = [each for each in references(data) if not is_activity_of(data, each[1][0], each[3])]
    for table, key, name, _ in lost:
        at, row = table.cells[name], data.rows[table][key]
        theirs = parent.rows[table].get(key, table.blank)[at]
        mended = (*row[:at], theirs if is_activity_of(data, key[0], theirs) else None)
        mended += row[at + 1 :]
        data = data.after([Change(table, key, row, None if mended == table.blank else mended)])
        if override := live.pop((table, key), None):
            cells = {each: value for each, value in override.cells.items() if each != name}
            if cells or override.kind == "added":
                live[table, key] = override._replace(cells=cells)
    return data


def link_exists(data: Snapshot, table: Table, key: RowKey) -> bool:
    return key in data.rows[table] or (*key[:-1], EVERY) in data.rows[table]


def _applies(
    data: Snapshot, table: Table, key: RowKey, override: Override, overrides: Overrides
) -> bool:
    if table.timed and refers_to_nothing(data, table, key):
        return False
    if override.kind == "removed":
        # A link stays removed when the parent comes to list it period by period.
        times = data.times if table.shape is Shape.LINKS and key[-1] == EVERY else ()
        return any(each in data.rows[table] for each in (key, *((*key[:-1], t) for t in times)))
    if table.shape is Shape.RECORDS:
        return override.kind == "added" or key in data.rows[table]
    if table.shape is Shape.LINKS and override.kind == "changed":
        every = overrides.get((table, (*key[:-1], EVERY)))
        return link_exists(data, table, key) or (every is not None and every.kind == "added")
    return True


def _row(
    data: Snapshot, table: Table, key: RowKey, override: Override, overrides: Overrides
) -> Row | None:
    if override.kind == "removed":
        return None
    old = data.rows[table].get(key, table.blank)
    cells = zip(table.cells, old, strict=True)
    row = tuple(override.cells.get(name, value) for name, value in cells)
    if row != table.blank or override.kind == "added":
        return row
    if table.shape is not Shape.LINKS:
        return None
    every = (*key[:-1], EVERY)
    kind = overrides[table, every].kind if (table, every) in overrides else "changed"
    covered = kind == "added" or (kind == "changed" and every in data.rows[table])
    return None if covered and key != every else row


def _orphans(data: Snapshot, parent: Snapshot) -> Iterable[Change]:
    """What hangs on a record that the case has removed, whenever the parent added it."""
    facilities, activities = data.rows[FACILITIES], data.rows[ACTIVITY_NAMES]
    homeless = {key: row for key, row in activities.items() if (row[FACILITY],) not in facilities}
    yield from (Change(ACTIVITY_NAMES, key, row, None) for key, row in homeless.items())
    rows = set()
    for name, records in data.records.items():
        if records is not parent.records[name] or homeless:
            gone = set(parent.records[name].ids) - set(records.ids)
            if records.table is ACTIVITY_NAMES:
                gone |= {key[0] for key in homeless}
            if gone:
                rows |= {
                    (table, key) for table, key, _ in rows_referring(data, records.table, gone)
                }
    yield from (Change(table, key, data.rows[table][key], None) for table, key in rows)


def _idle_activities(data: Snapshot, live: Overrides) -> set[int]:
    """Those that the case and its parent, between them, have left with no period to run in."""
    come_or_go = {table for (table, _), each in live.items() if each.kind != "changed"}
    if come_or_go.isdisjoint((TIMES, ACTIVITY_NAMES, ACTIVITIES)):
        return set()
    return activities_with_no_period(data)


def _rest_of_removed_links(data: Snapshot, live: Overrides) -> Iterable[Change]:
    """The single-period rows of links that the case removes, which the parent may add later."""
    for (table, key), override in live.items():
        if table.shape is Shape.LINKS and override.kind == "removed" and key[-1] == EVERY:
            for time in data.times:
                own = (*key[:-1], time)
                if own in data.rows[table] and (table, own) not in live:
                    yield Change(table, own, data.rows[table][own], None)
