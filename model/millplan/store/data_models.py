"""The data's tables as peewee models, made from the schema once for all plan files.

Records are rows with an id, so a rename touches one cell. Everything else refers to them by id. A
blank is NULL, and so is the period of an every-period row. The models only write SQL.
"""

from functools import cache
from typing import Any

import peewee

from millplan.schema.fields import Field, Key, Kind, Shape, Table
from millplan.schema.tables import ACTIVITY_NAMES, FACILITIES, SIDE, STORED, TIMES

ModelClass = type[peewee.Model]

_DIALECT = peewee.SqliteDatabase(None)  # never connected
_RANGES = {
    Kind.MONEY: "abs({0}) < 1e20",
    Kind.QUANTITY: "{0} >= 0 AND {0} < 1e20",
    Kind.MAXIMUM: "{0} BETWEEN 0 AND 9e999",
    Kind.POSITIVE: "{0} > 0 AND {0} < 1e20",
    Kind.INTEREST: "{0} > -1 AND {0} < 1e20",
    Kind.WHOLE: "{0} >= 0 AND {0} < 1e20 AND {0} = round({0})",
    Kind.SHARE: "{0} BETWEEN 0 AND 1",
    Kind.FLAG: "{0} IN (0, 1)",
    Kind.SIGNED: "abs({0}) < 1e20",
    Kind.FLOOR: "{0} < 1e20",
    Kind.CEILING: "{0} > -1e20",
    Kind.WHOLE_MAXIMUM: "{0} >= 0 AND {0} = round({0})",
}


def _column(field: Field) -> Any:
    """The checks keep out what another program might write with plain SQL."""
    name = f'"{field.name}"'
    if field.is_reference:  # no foreign key, since a facility and its activity name each other
        check = f"{name} IS NULL OR (typeof({name}) = 'integer' AND {name} > 0)"
        return peewee.IntegerField(null=True, constraints=[peewee.Check(check)])
    if field.is_text:
        return peewee.TextField(null=True)
    check = f"{name} IS NULL OR (typeof({name}) = 'real' AND {_RANGES[field.kind].format(name)})"
    return peewee.DoubleField(null=True, constraints=[peewee.Check(check)])


def _literal(key: Key) -> Any:
    """A side is 0 for buy and 1 for sell."""
    check = _RANGES[Kind.FLAG if key is SIDE else Kind.QUANTITY].format(f'"{key.column}"')
    return peewee.DoubleField(constraints=[peewee.Check(check)])


def new_model(database: peewee.Database, table_name: str, columns: dict[str, Any]) -> ModelClass:
    meta = type("Meta", (), {"database": database, "table_name": table_name})
    return type(table_name, (peewee.Model,), {**columns, "Meta": meta})


def _reference(records: Table, **options: Any) -> Any:
    # Deferred, because an edit rewrites a row by deleting and inserting it.
    return peewee.ForeignKeyField(
        data_model(records), backref="+", deferrable="INITIALLY DEFERRED", **options
    )


@cache
def data_model(table: Table) -> ModelClass:
    columns: dict[str, Any] = {}
    if table.shape is Shape.RECORDS:
        columns = {"name": peewee.TextField(), "position": peewee.DoubleField()}
        if table is ACTIVITY_NAMES:
            columns["facility"] = _reference(FACILITIES)
    elif table.timed:
        for number, key in enumerate(table.keys):
            if key.records:
                columns[key.column] = _reference(STORED[key.records], index=number > 0)
            else:
                columns[key.column] = _literal(key)
        columns["time"] = _reference(TIMES, null=True)
    columns |= {field.name: _column(field) for field in table.fields}
    model: Any = new_model(_DIALECT, table.name, columns)

    if table.shape is Shape.RECORDS:
        owner = [model.facility] if table is ACTIVITY_NAMES else []
        model.add_index(model.name, *owner, unique=True)
    elif table.timed:
        keys = [columns[key.column] for key in table.keys]
        period = peewee.SQL('ifnull("time_id", 0)')
        model.add_index(*keys, period, unique=True, name=f"{table.name}_key")
    made: ModelClass = model
    return made
