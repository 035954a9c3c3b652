"""The latest edits, kept in the plan file so that a later process can undo or redo them."""

import json
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from millplan.data.case_tree import Amendment, EntryKey
from millplan.data.overrides import Override
from millplan.data.rows import Change, Row
from millplan.schema.fields import Table
from millplan.schema.tables import STORED
from millplan.store.planfile import PlanFile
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


def listed(file: PlanFile) -> list[Saved]:
    """Newest first."""
    steps, history = file.models.undo_step, file.models.history
    query = steps.select(steps.id, history.who, steps.undone).join(history)
    return [Saved(*row) for row in query.order_by(steps.entry.desc()).tuples()]


def save(file: PlanFile, step: Step, entry: int, undone: bool) -> None:
    """`entry` is the history's entry for this turn. The oldest steps make way."""
    run = file.database.execute_sql  # plain SQL: building these queries would slow every edit
    run("REPLACE INTO undo_steps VALUES (?, ?, ?, ?)", (step.id, entry, undone, _packed(step)))
    _, *earlier = run("SELECT entry_id, length(content) FROM undo_steps ORDER BY entry_id DESC")
    total = 0
    for kept, (older, size) in enumerate(earlier, 1):
        total += size
        if kept >= MOST_STEPS or total > MOST_BYTES:
            run("DELETE FROM undo_steps WHERE entry_id <= ?", (older,))
            break


def forget_undone(file: PlanFile, who: str) -> None:
    """A user's new edit ends what they could redo."""
    file.database.execute_sql(
        "DELETE FROM undo_steps "
        "WHERE undone AND (SELECT who FROM history WHERE history.id = entry_id) = ?",
        (who,),
    )


def load(file: PlanFile, step: int) -> Step:
    try:
        return _unpacked(step, file.models.undo_step.get_by_id(step).content)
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
