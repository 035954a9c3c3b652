"""Reads and writes the data's rows in bulk.

peewee writes the SQL and sqlite3 runs it over many rows: model instances would be ten times slower.
"""

import threading
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import peewee

from millplan.data.links import broken_link
from millplan.data.rows import EVERY, Change, Row, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.fields import Shape, Table
from millplan.schema.tables import STORED
from millplan.store.data_models import data_model

_SLOT = peewee.SQL("?")


class Damage(Exception):
    """SQLite reads the file, but it holds what no edit could have written."""


def _key_fields(model: Any, table: Table) -> list[Any]:
    if table.timed:
        return [model._meta.fields[name] for name in (*(key.column for key in table.keys), "time")]
    return [model.id] if table.shape is Shape.RECORDS else []


def _cell_fields(model: Any, table: Table) -> list[Any]:
    return [model._meta.fields[name] for name in table.cells]


def _key_terms(model: Any, table: Table) -> list[Any]:
    """The key as the unique index has it, with EVERY for no period."""
    fields = _key_fields(model, table)
    return [*fields[:-1], peewee.SQL(f'ifnull("time_id", {EVERY})')] if table.timed else fields


class _Reading(NamedTuple):
    """A table's SQL. A row's first `width` columns are its key."""

    width: int
    select: str
    select_by_callback: str


@cache
def _reading(table: Table) -> _Reading:
    model: Any = data_model(table)
    key = _key_terms(model, table)
    terms = [*key, *_cell_fields(model, table)]
    calling = model.select(peewee.fn.count(peewee.fn.keep_row(*terms)))
    return _Reading(len(key), model.select(*terms).sql()[0], calling.sql()[0])


@cache
def _writing(table: Table) -> tuple[str, str]:
    """The SQL that deletes a row by its key, and the SQL that inserts one."""
    model: Any = data_model(table)
    delete = model.delete()
    for term in _key_terms(model, table):
        delete = delete.where(peewee.Expression(term, "=", _SLOT))
    fields = [*_key_fields(model, table), *_cell_fields(model, table)]
    return delete.sql()[0], model.insert_many([[_SLOT] * len(fields)], fields).sql()[0]


def read_data(database: Any) -> Snapshot:
    rows: dict[Table, dict[RowKey, Row]] = {}
    for table in STORED.values():
        width, select, by_callback = _reading(table)
        if table.timed and threading.current_thread() is not threading.main_thread():
            rows[table] = _read_by_callback(database, by_callback, width)
        else:
            rows[table] = {row[:width]: row[width:] for row in database.execute_sql(select)}
        if not table.timed:
            _check_types(table, rows[table].values())
    data = Snapshot(rows)
    if table_name := broken_link(data):
        raise Damage(f"a row of {table_name} refers to nothing")
    last_id = max(max(each.ids, default=0) for each in data.records.values())
    next_id = read_next_id(database)
    if not isinstance(next_id, int) or next_id <= last_id:
        raise Damage("its count of records is wrong")
    return data


def _read_by_callback(database: Any, select: str, width: int) -> dict[RowKey, Row]:
    """Rows of numbers, in half the time of a cursor, which gives up the GIL for every cell.

    Not for the main thread: Ctrl+C would be raised in the callback, and be taken for damage.
    """
    rows: dict[RowKey, Row] = {}

    def keep(*row: Any) -> None:
        rows[row[:width]] = row[width:]

    database.connection().create_function("keep_row", -1, keep)
    database.execute_sql(select).fetchall()
    return rows


def read_next_id(database: Any) -> Any:
    return database.execute_sql("SELECT max(next_id) FROM plan").fetchone()[0]


def _check_types(table: Table, rows: Iterable[Row]) -> None:
    """SQLite lets any column hold any type, and only the numbers have checks in the file."""
    types: dict[str, set[type]] = {"name": {str}, "position": {float}}
    texts = (field for field in table.fields if field.is_text and not field.is_reference)
    types |= {field.name: {str, type(None)} for field in texts}
    for name, cells in zip(table.cells, zip(*rows, strict=True), strict=False):
        if name in types and not types[name].issuperset(map(type, cells)):
            raise Damage(f"a {name} in {table.name} cannot be read")


def write_changes(database: Any, changes: Iterable[Change]) -> None:
    by_table: dict[Table, list[Change]] = defaultdict(list)
    for change in changes:
        by_table[change.table].append(change)
    cursor = database.cursor()
    for table in filter(by_table.__contains__, STORED.values()):
        delete, insert = _writing(table)
        gone = [change.key for change in by_table[table] if change.before is not None]
        cursor.executemany(delete, gone)
        new = [
            (*_stored(table, key), *row) for _, key, _, row in by_table[table] if row is not None
        ]
        cursor.executemany(insert, new)


def _stored(table: Table, key: RowKey) -> RowKey:
    return (*key[:-1], None) if table.timed and key[-1] == EVERY else key
