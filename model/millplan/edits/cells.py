"""Changing the cells and rows of timed tables."""

from millplan.data.links import terms_on
from millplan.data.rows import EVERY, RowKey
from millplan.edits.draft import Draft
from millplan.edits.records import delete_record
from millplan.schema.fields import Shape, Table, Value
from millplan.schema.tables import ACTIVITIES, ACTIVITY_NAMES, TIMED


def set_cells(draft: Draft, table: Table, key: RowKey, values: dict[str, Value]) -> None:
    """A row that is left with nothing to say is dropped."""
    row = draft.update(table, key, values)
    if row != table.blank or table.shape is Shape.RECORDS:
        return
    covered = table.timed and key[-1] != EVERY and draft.get(table, (*key[:-1], EVERY)) is not None
    if table.shape is not Shape.LINKS or covered or table.holds_commitments:
        draft.put(table, key, None)


def delete_line(draft: Draft, table: Table, line: RowKey) -> None:
    """In every period, and from the rules that weigh it if it then no longer exists."""
    for time in (EVERY, *draft.data.times):
        if draft.get(table, (*line, time)) is not None:
            draft.put(table, (*line, time), None)
    if table.shape is Shape.LINKS:
        for terms, key in terms_on(draft.data, table, line):
            draft.put(terms, key, None)


def delete_in_period(draft: Draft, table: Table, key: RowKey) -> None:
    """A link then no longer exists in that period, so an every-period row becomes one a period."""
    line = key[:-1]
    times = draft.data.times
    every = draft.get(table, (*line, EVERY))
    if table.shape is Shape.LINKS and every is not None:
        for other in times:
            own = draft.get(table, (*line, other)) or table.blank
            merged = tuple(b if a is None else a for a, b in zip(own, every, strict=True))
            draft.put(table, (*line, other), merged)
        draft.put(table, (*line, EVERY), None)
    draft.put(table, key, None)
    if table.shape is not Shape.LINKS:
        return
    is_gone = all(draft.get(table, (*line, other)) is None for other in times)
    for terms, term in terms_on(draft.data, table, line):
        if is_gone or term[-1] == key[-1]:
            draft.put(terms, term, None)
    if table is not ACTIVITIES:
        return
    if is_gone:
        delete_record(draft, ACTIVITY_NAMES, line[0])
    for part in TIMED:
        if part.keys[0] == table.keys[0]:
            for each in [each for each in draft.data.rows[part] if (each[0], each[-1]) == key]:
                draft.put(part, each, None)


def copy_line(draft: Draft, table: Table, line: RowKey, to: RowKey) -> None:
    """A link's copy counts in the same rules."""
    if table.shape is Shape.LINKS:
        for terms, key in terms_on(draft.data, table, line):
            draft.put(terms, (key[0], *to, key[-1]), draft.get(terms, key))
    for time in (EVERY, *draft.data.times):
        if (row := draft.get(table, (*line, time))) is not None:
            draft.put(table, (*to, time), row)
