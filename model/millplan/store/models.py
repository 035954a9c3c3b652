"""The plan file's tables as peewee models, made from the schema.

Records are rows with an id, so a rename touches one cell. Everything else refers to them by id. A
blank is NULL, and so is the period of an every-period row.
"""

from typing import Any

import peewee

from millplan.schema.fields import Field, Key, Kind, Shape, Table
from millplan.schema.tables import ACTIVITY_NAMES, FACILITIES, SIDE, STORED, TIMES

ModelClass = type[peewee.Model]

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


def column_for(field: Field) -> Any:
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


class Models:
    """The peewee models of one open plan file, so that none is bound to another's database."""

    def __init__(self, database: peewee.SqliteDatabase) -> None:
        self._database = database
        self.all: list[ModelClass] = []
        self.data: dict[Table, ModelClass] = {}
        for table in STORED.values():
            self.data[table] = self._data_model(table)

        self.plan: Any = self._model("plan", next_id=peewee.IntegerField())
        self.history: Any = self._model(
            "history",
            who=peewee.TextField(),
            at=peewee.TextField(),
            description=peewee.TextField(),
            details=peewee.TextField(),
        )
        self.bundle: Any = self._model(
            "bundles",
            name=peewee.TextField(unique=True),
            stamp=peewee.TextField(),
            facts=peewee.TextField(),
        )
        self.array: Any = self._model(
            "bundle_arrays",
            bundle=peewee.ForeignKeyField(self.bundle, on_delete="CASCADE", index=False),
            name=peewee.TextField(),
            content=peewee.BlobField(),
        )
        arrays: Any = self.array
        arrays.add_index(arrays.bundle, arrays.name, unique=True)

        self._case_models()

        self.undo_step: Any = self._model(
            "undo_steps",
            entry=peewee.ForeignKeyField(self.history, backref="+", index=False),
            undone=peewee.BooleanField(),
            content=peewee.BlobField(),
        )
        self.mapping: Any = self._model(
            "mappings", name=peewee.TextField(), target=peewee.TextField(null=True)
        )

    def _case_models(self) -> None:
        """A case's rows hold ids without foreign keys: some are of records that only it has."""
        deferred = {"backref": "+", "deferrable": "INITIALLY DEFERRED"}
        link: Any = peewee.ForeignKeyField
        self.case: Any = self._model(
            "cases", name=peewee.TextField(), parent=link("self", null=True, **deferred)
        )
        self.case_row: Any = self._model(
            "case_rows",
            case=link(self.case, index=False, **deferred),
            table_name=peewee.TextField(),
            key=peewee.TextField(),
            kind=peewee.TextField(),
            cells=peewee.TextField(),
        )
        self.outlay: Any = self._model(
            "outlays",
            case=link(self.case, **deferred),
            period=peewee.IntegerField(),
            amount=peewee.DoubleField(),
        )
        rows: Any = self.case_row
        rows.add_index(rows.case, rows.table_name, rows.key, unique=True)

    def _model(self, table_name: str, /, **columns: Any) -> ModelClass:
        meta = type("Meta", (), {"database": self._database, "table_name": table_name})
        self.all.append(type(table_name, (peewee.Model,), {**columns, "Meta": meta}))
        return self.all[-1]

    def _reference(self, records: Table, **options: Any) -> Any:
        # Deferred, because an edit rewrites a row by deleting and inserting it.
        return peewee.ForeignKeyField(
            self.data[records], backref="+", deferrable="INITIALLY DEFERRED", **options
        )

    def _data_model(self, table: Table) -> ModelClass:
        columns: dict[str, Any] = {}
        if table.shape is Shape.RECORDS:
            columns = {"name": peewee.TextField(), "position": peewee.DoubleField()}
            if table is ACTIVITY_NAMES:
                columns["facility"] = self._reference(FACILITIES)
        elif table.timed:
            for number, key in enumerate(table.keys):
                if key.records:
                    columns[key.column] = self._reference(STORED[key.records], index=number > 0)
                else:
                    columns[key.column] = _literal(key)
            columns["time"] = self._reference(TIMES, null=True)
        columns |= {field.name: column_for(field) for field in table.fields}
        model: Any = self._model(table.name, **columns)

        if table.shape is Shape.RECORDS:
            owner = [model.facility] if table is ACTIVITY_NAMES else []
            model.add_index(model.name, *owner, unique=True)
        elif table.timed:
            keys = [columns[key.column] for key in table.keys]
            period = peewee.SQL('ifnull("time_id", 0)')
            model.add_index(*keys, period, unique=True, name=f"{table.name}_key")
        return self.all[-1]
