"""What a plan file holds beside its data, as peewee models: history, results, cases, undo."""

from typing import Any

import peewee

from millplan.store.data_models import ModelClass, new_model


class Models:
    """The peewee models of one open plan file, so that none is bound to another's database."""

    def __init__(self, database: peewee.SqliteDatabase) -> None:
        self._database = database
        self.all: list[ModelClass] = []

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
        self.all.append(new_model(self._database, table_name, columns))
        return self.all[-1]
