"""The plan file's format, and the steps from each older format to the next.

A step is a file of plain SQL in steps/, named for the format that it makes. It never changes once
it is released, whatever the declarations come to say.
"""

from pathlib import Path
from typing import Any

from millplan.store.models import Models

APPLICATION_ID = int.from_bytes(b"MILL")
STEPS = sorted(Path(__file__).with_name("steps").glob("*.sql"))
"""STEPS[0] takes format 1 to format 2, and so on."""


def current_format() -> int:
    return len(STEPS) + 1


def create(database: Any, models: Models) -> None:
    database.create_tables(models.all)
    models.plan.create(next_id=1)
    database.pragma("application_id", APPLICATION_ID)
    database.pragma("user_version", current_format())


def migrate(database: Any) -> None:
    """Call it in a transaction, so that a file has either its old format or the current one."""
    for step in STEPS[database.pragma("user_version") - 1 :]:
        # Not executescript, which would commit the transaction first.
        for statement in step.read_text(encoding="utf-8").split(";\n"):
            database.execute_sql(statement)
    database.pragma("user_version", current_format())
