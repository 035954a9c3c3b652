"""The rollback journal beside a plan file, which all who share the plan must be able to use."""

import contextlib
import os
from pathlib import Path

from millplan.files.permissions import Permissions, open_private
from millplan.schema.problems import FileError


def journal_of(plan: Path) -> Path:
    return Path(f"{plan.resolve()}-journal")


def left_unfinished(plan: Path) -> FileError:
    """The refusal for a user who cannot roll back or remove the journal that a crash has left."""
    journal = journal_of(plan)
    try:
        owner = journal.owner()
    except (KeyError, OSError):
        owner = "its owner"
    return FileError(
        f"{plan} has an unfinished write in {journal}, which you lack the permissions to clear. "
        f"Ask {owner} to open the plan and solve it. Do not delete the journal."
    )


class Journal:
    """An open plan file's journal. Its methods are for the holder of the plan's write lock.

    SQLite would give the journal its writer's own group, and after a crash nobody else could roll
    it back. So it is made here, empty, for SQLite to fill and delete.
    """

    def __init__(self, plan: Path) -> None:
        self._plan = plan.resolve()
        self._path = journal_of(plan)
        self._opened = plan.stat()

    def _is_ours(self) -> bool:
        """Once the plan has been replaced, the lock is on another file than the journal's."""
        try:
            return os.path.samestat(self._plan.stat(), self._opened)
        except OSError:
            return False

    def remove_stale(self) -> None:
        """Before the first write. SQLite has by then rolled back any journal that matters."""
        if os.path.lexists(self._path) and self._is_ours():
            try:
                self._path.unlink(missing_ok=True)
            except OSError:  # SQLite would fail to as well, with the plan half written
                raise left_unfinished(self._plan) from None

    def create(self) -> None:
        """With the plan's permissions and group."""
        if not self._is_ours():
            return
        with (
            contextlib.suppress(OSError),  # it is in use already, or SQLite will say what is wrong
            open(self._path, "xb", opener=open_private) as file,
        ):
            if permissions := Permissions.of(self._plan):
                permissions.give_to(file.fileno())

    def remove_unused(self) -> None:
        with contextlib.suppress(OSError):
            if not self._path.stat().st_size and self._is_ours():
                self._path.unlink()
