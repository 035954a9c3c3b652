"""The latest edits, kept in the plan file so that a later process can undo or redo them."""

import json
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import peewee

from millplan.data.case_tree import Amendment, EntryKey
from millplan.data.overrides import Override
from millplan.data.rows import Change, Row
from millplan.schema.fields import Table
from millplan.schema.tables import STORED
from millplan.store.models import Models
from millplan.store.tables import Damage

MOST_STEPS = 200
MOST_BYTES = 4_000_000
"""Of all steps but the newest, which is kept whatever its size."""


class Step(NamedTuple):
    """One committed edit, or the undoing of one, with all that it takes to reverse it."""

    id: int  # of the history's entry for the edit itself
    description: str
    case: int  # the one whose changes the history tells
    changes: list[Change]  # to base
    amendments: list[Amendment]  # to the other cases


class Saved(NamedTuple):
    """A step as the file lists it. `who` made the edit, or last undid or redid it."""

    id: int
    who: str
    undone: bool


def listed(models: Models) -> list[Saved]:
    """Newest first."""
    steps, history = models.undo_step, models.history
    query = steps.select(steps.id, history.who, steps.undone).join(history)
    return [Saved(*row) for row in query.order_by(steps.entry.desc()).tuples()]


def save(models: Models, step: Step, entry: int, undone: bool) -> None:
    """`entry` is the history's entry for this turn. The oldest steps make way."""
    steps = models.undo_step
    steps.replace(id=step.id, entry=entry, undone=undone, content=_packed(step)).execute()
    earlier = steps.select(steps.entry, peewee.fn.length(steps.content)).where(steps.entry < entry)
    database: Any = models.database  # peewee's own reading of the rows would slow every edit
    sizes = database.execute(earlier.order_by(steps.entry.desc())).fetchall()
    total = 0
    for kept, (older, size) in enumerate(sizes, 1):
        total += size
        if kept >= MOST_STEPS or total > MOST_BYTES:
            steps.delete().where(steps.entry <= older).execute()
            break


def forget_undone(models: Models, who: str) -> None:
    """A user's new edit ends what they could redo."""
    steps, history = models.undo_step, models.history
    theirs = history.select().where(history.id == steps.entry, history.who == who)
    steps.delete().where(steps.undone, peewee.fn.exists(theirs)).execute()


def load(models: Models, step: int) -> Step:
    try:
        return _unpacked(step, models.undo_step.get_by_id(step).content)
    except (zlib.error, ValueError, LookupError, TypeError):
        raise Damage("an edit that it keeps for undo cannot be read") from None


def _packed(step: Step) -> bytes:
    """With the names of each table's cells, since a later format may have more of them."""
    tables: dict[str, dict[str, list[Any]]] = {}
    for table, *row in step.changes:
        if table.name not in tables:
            tables[table.name] = {"cells": list(table.cells), "rows": []}
        tables[table.name]["rows"].append(row)
    content = [step.description, step.case, tables, step.amendments]
    return zlib.compress(json.dumps(content, default=lambda table: table.name).encode(), 1)


def _unpacked(step: int, content: bytes) -> Step:
    description, case, tables, amendments = json.loads(zlib.decompress(content))
    changes = []
    for name, kept in tables.items():
        table, cells = STORED[name], kept["cells"]
        for key, *rows in kept["rows"]:
            changes.append(Change(table, tuple(key), *(_row(table, cells, row) for row in rows)))
    return Step(step, description, case, changes, [_amendment(*each) for each in amendments])


def _row(table: Table, cells: Sequence[str], values: Sequence[Any] | None) -> Row | None:
    if values is None:
        return None
    return tuple(map(dict(zip(cells, values, strict=True)).get, table.cells))


def _amendment(parts: list[Any], *values: Any) -> Amendment:
    key: EntryKey = tuple(parts)
    if key[0] == "row":
        key = (*key[:2], STORED[key[2]], tuple(key[3]))
        values = tuple(each and Override(*each) for each in values)
    elif key[0] == "case":
        values = tuple(each and tuple(each) for each in values)
    return Amendment(key, *values)
