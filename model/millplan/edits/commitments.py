"""Committing decisions to values, and releasing them."""

from collections.abc import Iterable, Mapping
from functools import cache

from millplan.data.commitments import required_decision
from millplan.data.naming import time_id
from millplan.data.rows import EVERY, RowKey
from millplan.edits.cells import set_cells
from millplan.edits.draft import Draft
from millplan.edits.keys import BadKey, KeyReader
from millplan.schema.families import COMMITTED
from millplan.schema.fields import Role, Table
from millplan.schema.numbers import BadValue
from millplan.schema.problems import DataError, Place, Problem
from millplan.schema.values import read_value


def commit(draft: Draft, values: Mapping[Place, float]) -> None:
    """Each place is a decision's cell in the results, or its commitment's own."""
    for (table, key, field), (place, value) in zip(
        _cells(draft, values), values.items(), strict=True
    ):
        try:
            set_cells(draft, table, key, {field: read_value(table.by_name[field], value)})
        except BadValue as fault:
            raise DataError([Problem(str(fault), table.name, field=field, place=place)]) from None


def release(draft: Draft, places: Iterable[Place]) -> None:
    """A place with no time is released in all periods."""
    times = draft.data.times
    for table, (*line, time), field in _cells(draft, places):
        at = table.cells[field]
        if (every := (draft.get(table, (*line, EVERY)) or table.blank)[at]) is not None:
            for each in times:  # the other periods keep what they inherited
                if (draft.get(table, (*line, each)) or table.blank)[at] is None:
                    draft.update(table, (*line, each), {field: every})
            set_cells(draft, table, (*line, EVERY), {field: None})
        for each in times if time == EVERY else [time]:
            if draft.get(table, (*line, each)) is not None:
                set_cells(draft, table, (*line, each), {field: None})


def _cells(draft: Draft, places: Iterable[Place]) -> list[tuple[Table, RowKey, str]]:
    data, reader = draft.data, KeyReader(draft)

    def key_of(table: Table, names: tuple[str, ...], time: str | None) -> RowKey:
        try:
            given = dict(zip(table.key_columns, names, strict=False))
            return reader.read(table, given | {"time": time})
        except BadKey as error:
            faults = error.faults.items()
            raise DataError([Problem(text, table.name, field=at) for at, text in faults]) from None

    line_of = cache(lambda table, names: key_of(table, names, None)[:-1])
    found = []
    for place in places:
        rows = COMMITTED[required_decision(place)]
        time = time_id(data, place.time) or key_of(rows.table, place.key, place.time)[-1]
        found.append((rows.table, (*line_of(rows.table, place.key), time), rows.field(Role.FIXED)))
    return found
