"""Deleting, copying and ordering records, with everything that hangs on them."""

from millplan.data.links import (
    activities_of,
    activities_with_no_period,
    references,
    rows_referring,
    terms_on,
)
from millplan.data.snapshot import Snapshot
from millplan.edits.draft import Draft
from millplan.schema.fields import Table
from millplan.schema.tables import (
    ACTIVITY_NAMES,
    CONVERSIONS,
    FACILITIES,
    RECORDS,
    RULE_TERMS,
    STORAGE_MATERIALS,
    TIMES,
)


def record_kind(table: Table) -> Table | None:
    """The kind of record that a place in this table stands for, if it stands for a record."""
    return RECORDS[table.defines] if table.defines and len(table.keys) == 1 else None


def delete_record(draft: Draft, kind: Table, record: int) -> None:
    before = draft.data
    delete_records(draft, kind, {record})
    if kind is TIMES:
        # An activity or a conversion that existed in that period alone now exists in none.
        delete_records(draft, ACTIVITY_NAMES, activities_with_no_period(draft.data))
        for line in {*before.lines(CONVERSIONS)} - {*draft.data.lines(CONVERSIONS)}:
            for terms, key in terms_on(before, CONVERSIONS, line):
                draft.put(terms, key, None)


def delete_records(draft: Draft, kind: Table, ids: set[int]) -> None:
    data = draft.data
    if kind is FACILITIES:
        activities = {each for facility in ids for each in activities_of(data, facility)}
        delete_records(draft, ACTIVITY_NAMES, activities)
    for table, key, name, activity in references(data) if kind is ACTIVITY_NAMES else ():
        if activity in ids and draft.update(table, key, {name: None}) == table.blank:
            draft.put(table, key, None)
    for table, key, _ in rows_referring(data, kind, ids):
        draft.put(table, key, None)
    for record in ids:
        draft.put(kind, (record,), None)


def copy_record(draft: Draft, kind: Table, record: int, name: str, facility: int | None) -> int:
    """A copy with the record's own numbers, which counts in the same rules.

    Other records' recipes do not start using it, and projects do not change a copy's capacity.
    Nothing is committed for a copy.
    """
    data = draft.data
    copy = draft.create(kind, name, facility)
    records = data.records[kind.name]
    fields = {each: records.cell(record, each) for each in kind.by_name if each != "tag"}
    draft.update(kind, (copy,), fields)
    for table, key, part in rows_referring(data, kind, {record}):
        is_weighed = table in RULE_TERMS and part == 1
        wanted = part == 0 or is_weighed or kind is TIMES or table is STORAGE_MATERIALS
        if table.pairs and kind is ACTIVITY_NAMES:
            wanted = facility == records.cell(record, "facility")
        if wanted and not table.holds_commitments:
            draft.put(table, (*key[:part], copy, *key[part + 1 :]), data.rows[table][key])
    if kind is FACILITIES:
        _copy_activities(draft, data, record, copy)
    return copy


def _copy_activities(draft: Draft, data: Snapshot, facility: int, copy: int) -> None:
    """Whatever names one of the facility's activities names, in the copy, the copy's."""
    names = data.records[ACTIVITY_NAMES.name]
    copies = {
        each: copy_record(draft, ACTIVITY_NAMES, each, names.name(each), copy)
        for each in activities_of(data, facility)
    }
    for table, key, part in rows_referring(data, ACTIVITY_NAMES, copies):
        if table.pairs and part == 0:
            draft.put(table, (copies[key[0]], copies[key[1]], key[2]), data.rows[table][key])
    for table, key, name, activity in references(data):
        if activity in copies:
            draft.update(table, (copy, *key[1:]), {name: copies[activity]})


def move_records(draft: Draft, kind: Table, moved: list[int], index: int) -> None:
    """Puts the records, in their order, so that the first of them is number `index`."""
    records = draft.data.records[kind.name]
    leaving = set(moved)
    others = [each for each in records.ordered if each not in leaving]
    index = max(0, min(index, len(others)))
    positions = [records.cell(each, "position") for each in others]
    low = positions[index - 1] if index else min(positions, default=0.0) - len(moved) - 1
    high = positions[index] if index < len(others) else low + len(moved) + 1
    step = (high - low) / (len(moved) + 1)
    if step < 1e-6:  # no room left between the neighbours
        moved, low, step = [*others[:index], *moved, *others[index:]], 0.0, 1.0
    for number, record in enumerate(moved, 1):
        draft.update(kind, (record,), {"position": low + number * step})
