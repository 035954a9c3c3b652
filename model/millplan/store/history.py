"""Who changed what, and when."""

import datetime
import getpass
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass

from millplan.store.failures import damaged
from millplan.store.planfile import PlanFile

MOST_DETAILS = 200


@dataclass(frozen=True)
class HistoryEntry:
    """One saved edit in a plan's history: who made it, when, and what it changed."""

    who: str
    when: datetime.datetime
    description: str
    details: tuple[str, ...]


def user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return f"user {os.getuid()}"


def record(file: PlanFile, description: str, details: Sequence[str]) -> int:
    """Returns the new entry's id."""
    entry: int = file.models.history.insert(
        who=user(),
        at=datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        description=description.encode(errors="replace").decode(),  # it may name a file
        details=json.dumps(details),
    ).execute()
    return entry


def entries(file: PlanFile, most: int | None) -> list[HistoryEntry]:
    history = file.models.history
    with file.reading():
        rows = list(history.select().order_by(history.id.desc()).limit(most))
    found = []
    try:
        for row in rows:
            when = datetime.datetime.fromisoformat(row.at).astimezone()
            details = tuple(json.loads(row.details))
            found.append(HistoryEntry(row.who, when, row.description, details))
    except (ValueError, TypeError) as error:
        raise damaged(file.name, "its history cannot be read") from error
    return found
