"""Which rows refer to which records."""

from collections.abc import Collection, Iterator
from functools import cache
from operator import itemgetter

from millplan.data.rows import EVERY, FACILITY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.families import FAMILIES
from millplan.schema.fields import Table
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_NAMES,
    FACILITIES,
    REFERRING,
    RULE_TERMS,
    TIMED,
    TIMES,
)

TERMS_OF = {FAMILIES[each.fields[0].weighs].table: each for each in RULE_TERMS}
"""For each table whose quantities a rule can weigh, the table that holds those weights."""


@cache
def _referred(table: Table) -> list[str]:
    """The kind of record in each part of a timed row's key."""
    return [*(key.records for key in table.keys), TIMES.name]


def rows_referring(
    data: Snapshot, kind: Table, ids: Collection[int]
) -> Iterator[tuple[Table, RowKey, int]]:
    """Each timed row that names one of the records, and the part of its key that does."""
    for table in TIMED:
        for part, records in enumerate(_referred(table)):
            if records == kind.name:
                yield from ((table, key, part) for key in data.rows[table] if key[part] in ids)


def terms_on(data: Snapshot, table: Table, line: RowKey) -> list[tuple[Table, RowKey]]:
    """The rows of the rules' terms that weigh one line of the table, such as a conversion."""
    terms = TERMS_OF.get(table)
    return [(terms, key) for key in data.rows[terms] if key[1:-1] == line] if terms else []


def references(data: Snapshot) -> Iterator[tuple[Table, RowKey, str, int]]:
    """The row and field of each cell that names an activity, and that activity."""
    for table in REFERRING:
        for field in table.references:
            at, rows = table.cells[field.name], data.rows[table].items()
            yield from ((table, key, field.name, row[at]) for key, row in rows if row[at])


def is_activity_of(data: Snapshot, facility: int, activity: int | None) -> bool:
    row = data.rows[ACTIVITY_NAMES].get((activity,))
    return row is not None and row[FACILITY] == facility


def activities_of(data: Snapshot, facility: int) -> list[int]:
    activities = data.records[ACTIVITY_NAMES.name]
    return [each for each in activities.ordered if activities.rows[each,][FACILITY] == facility]


def activities_with_no_period(data: Snapshot) -> set[int]:
    return set(data.records[ACTIVITY_NAMES.name].ids) - {key[0] for key in data.rows[ACTIVITIES]}


def broken_link(data: Snapshot) -> str | None:
    """A table with a row that refers to a record that does not exist."""
    ids = {name: set(records.ids) for name, records in data.records.items()}
    ids[TIMES.name].add(EVERY)
    if any(row[FACILITY] not in ids[FACILITIES.name] for row in data.rows[ACTIVITY_NAMES].values()):
        return ACTIVITY_NAMES.name
    for table in TIMED:
        for part, records in enumerate(_referred(table)):
            if records and not ids[records].issuperset(map(itemgetter(part), data.rows[table])):
                return table.name
        if sum(key.names_activity for key in table.keys) == 2:
            owners, pairs = data.rows[ACTIVITY_NAMES], data.rows[table]
            if any(not is_activity_of(data, owners[key[:1]][FACILITY], key[1]) for key in pairs):
                return table.name
    for table, key, _, activity in references(data):
        if not is_activity_of(data, key[0], activity):
            return table.name
    return None


def refers_to_nothing(data: Snapshot, table: Table, key: RowKey) -> bool:
    """Whether a timed row's key names a record or a period that is not there."""
    parts = zip(_referred(table), key, strict=True)
    return any(
        records and part != EVERY and (part,) not in data.records[records].rows
        for records, part in parts
    )
