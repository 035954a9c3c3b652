"""The plan file's format, and the steps from each older format to the next.

A step is a file of plain SQL in steps/, named for the format that it makes. It never changes once
it is released, whatever the declarations come to say.
"""

from functools import cache
from pathlib import Path
from typing import Any

import peewee

from millplan.schema.tables import STORED
from millplan.store.data_models import data_model
from millplan.store.models import Models

APPLICATION_ID = int.from_bytes(b"MILL")
STEPS = sorted(Path(__file__).with_name("steps").glob("*.sql"))
"""STEPS[0] takes format 1 to format 2, and so on."""


def current_format() -> int:
    return len(STEPS) + 1


@cache
def _new_file() -> list[str]:
    """The SQL that makes an empty plan. peewee takes longer to write it than SQLite to run it."""
    database: Any = peewee.SqliteDatabase(":memory:")
    data = [data_model(table) for table in STORED.values()]
    with database.connection_context():
        for model in (*data, *Models(database).all):
            peewee.SchemaManager(model, database).create_all(safe=False)
        made = database.execute_sql("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
        return [*(sql for (sql,) in made), "INSERT INTO plan (next_id) VALUES (1)"]


def create(database: Any) -> None:
    for statement in _new_file():
        database.execute_sql(statement)
    database.pragma("application_id", APPLICATION_ID)
    database.pragma("user_version", current_format())


def migrate(database: Any) -> None:
    """Call it in a transaction, so that a file has either its old format or the current one."""
    for step in STEPS[database.pragma("user_version") - 1 :]:
        # Not executescript, which would commit the transaction first.
        for statement in step.read_text(encoding="utf-8").split(";\n"):
            database.execute_sql(statement)
    database.pragma("user_version", current_format())
