"""One connection to a plan file.

The file keeps SQLite's rollback journal, not a write-ahead log: a committed edit is then in the
file itself, which can be copied, shared between users and opened from a read-only folder.
"""

import contextlib
import datetime
import os
import sqlite3
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import peewee

from millplan.data.case_tree import Amendment, CaseTree
from millplan.data.rows import Change
from millplan.files.writing import refuse_unreachable, replacing
from millplan.schema.problems import FileError
from millplan.store import migrations
from millplan.store.cases import read_entries, write_amendments
from millplan.store.failures import WRITE_FAILURES, damaged, in_plain_words
from millplan.store.journal import Journal, journal_of
from millplan.store.models import Models
from millplan.store.tables import read_data, read_next_id, write_changes

PATIENCE = 20
"""Seconds to wait for another writer."""
_NOT_A_PLAN = "Give a plan file, a folder of CSV files or a workbook."


class PlanFile:
    """A connection to a plan's SQLite database, with its transactions, migration and copies."""

    def __init__(self, path: Path | None, mode: str = "rw") -> None:
        """Connects and nothing more: use `open` or `in_memory`."""
        self.path = path
        self.original = path  # the file whose permissions and group a copy takes
        self.name = str(path or "The plan")
        self.read_only = mode == "ro"
        self.lock = threading.RLock()
        self.database: Any = peewee.SqliteDatabase(
            f"{path.resolve().as_uri()}?mode={mode}" if path else ":memory:",
            uri=True,
            timeout=PATIENCE,
            thread_safe=False,  # one connection for all threads, behind `lock`
            check_same_thread=False,
            autoconnect=False,
            pragmas={"foreign_keys": 1, "trusted_schema": 0},
        )
        self.models = Models(self.database)
        with in_plain_words(self.name):
            self.database.connect()
        self._journal = Journal(path) if path and not self.read_only else None

    @classmethod
    def in_memory(cls, original: Path | None = None) -> "PlanFile":
        """An empty plan. `original` is the plan file that its data will come from, if any."""
        file = cls(None)
        file.original = original
        with file.writing():
            migrations.create(file.database)
        return file

    @classmethod
    def open(cls, path: Path, read_only: bool = False) -> "PlanFile":
        _refuse_strangers(path)
        file = cls(path, "rw" if not read_only and _is_writable(path) else "ro")
        try:
            file._bring_up_to_date()
        except BaseException:
            file.close()
            raise
        return file

    def _bring_up_to_date(self) -> None:
        with self.reading():
            version = self.database.pragma("user_version")
            if version > migrations.current_format():
                raise FileError(
                    f"{self.name} has format {version}, from a newer millplan than this one "
                    f"(format {migrations.current_format()}). Upgrade millplan to open it."
                )
            verdict = self.database.pragma("quick_check(1)") if version > 0 else "it has no format"
            if verdict != "ok":
                raise damaged(self.name, verdict.splitlines()[-1])
            # SQLite reads the missing end of a last page as zeros.
            if self.path and self.path.stat().st_size % self.database.pragma("page_size"):
                raise damaged(self.name, "its end is missing")
        if version == migrations.current_format():
            return
        if self.read_only:
            self._move_into_memory()
        else:
            self.keep_backup(f"format-{version}")
        with self._transaction("IMMEDIATE"), in_plain_words(self.name):
            if self._journal:
                self._journal.create()
            migrations.migrate(self.database)

    def _move_into_memory(self) -> None:
        copy = PlanFile(None)
        with in_plain_words(self.name):
            self.database.connection().backup(copy.database.connection())
        self.close()
        self.database, self.models = copy.database, copy.models

    def close(self) -> None:
        with self.lock:
            self.database.close()

    def _connection(self) -> Any:
        if self.database.is_closed():  # peewee would quietly connect again
            raise FileError(f"{self.name} has been closed. Open it again.")
        return self.database.connection()

    def _execute(self, sql: str) -> None:
        with in_plain_words(self.name):
            self._connection().execute(sql)

    @contextlib.contextmanager
    def _transaction(self, mode: str) -> Iterator[None]:
        with self.lock:
            connection = self._connection()
            if connection.in_transaction:
                yield
                return
            self._execute(f"BEGIN {mode}")
            try:
                with self._tidying_journal() if mode == "IMMEDIATE" else contextlib.nullcontext():
                    yield
                self._execute("COMMIT")
            finally:
                # After a full disk, SQLite has rolled back itself.
                if not self.database.is_closed() and connection.in_transaction:
                    self._execute("ROLLBACK")

    @contextlib.contextmanager
    def _tidying_journal(self) -> Iterator[None]:
        if self._journal:
            self._journal.remove_stale()
        try:
            yield
        finally:
            # The journal is ours only for as long as the lock is.
            locked = not self.database.is_closed() and self._connection().in_transaction
            if self._journal and locked:
                self._journal.remove_unused()

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        with self._transaction("DEFERRED"), in_plain_words(self.name):
            yield

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        with self.reserved(), in_plain_words(self.name):
            if self._journal:
                self._journal.create()
            yield

    def reserved(self) -> contextlib.AbstractContextManager[None]:
        """As `writing`, around a user's code, whose own errors say nothing about this file."""
        if self.read_only:
            raise FileError(
                f"{self.name} is read-only. To change it, make a copy with `millplan backup`."
            )
        return self._transaction("IMMEDIATE")

    def others_version(self) -> int:
        """Changes whenever another connection commits."""
        with self.reading():
            return int(self.database.pragma("data_version"))

    def read(self) -> CaseTree:
        with self.reading():
            return CaseTree(read_data(self.database), read_entries(self.models))

    def next_id(self) -> int:
        """No id is used twice, so results and undo cannot take one record for another."""
        with self.reading():
            return int(read_next_id(self.database))

    def write(
        self, changes: Iterable[Change], amendments: Iterable[Amendment], next_id: int
    ) -> None:
        with self.writing():
            write_changes(self.database, changes)
            write_amendments(self.models, amendments)
            plan = self.models.plan
            plan.update(next_id=next_id).where(plan.next_id < next_id).execute()

    def copy_to(self, path: Path) -> None:
        """A consistent copy, whoever else is writing."""
        with (
            replacing(path, self.original) as scratch,
            self.lock,
            in_plain_words(path),
            contextlib.ExitStack() as stack,
        ):
            source = self
            if self._connection().in_transaction and self.path:
                # SQLite cannot copy from a connection that has begun to write.
                source = stack.enter_context(contextlib.closing(PlanFile(self.path, "ro")))
            copy = stack.enter_context(contextlib.closing(sqlite3.connect(scratch)))
            copy.execute("PRAGMA journal_mode = OFF")
            with source.reading():
                source.database.pragma("schema_version")  # waits for a writer, but not for ever
                try:
                    source.database.connection().backup(copy)
                except sqlite3.Error as error:
                    at_fault = path if error.sqlite_errorcode in WRITE_FAILURES else self.name
                    with in_plain_words(at_fault):
                        raise
            # A journal left by a crash would be played into the new file.
            journal_of(path).unlink(missing_ok=True)

    def keep_backup(self, label: str) -> Path:
        assert self.path is not None
        stem = f"{self.path.name}.{label}.{datetime.datetime.now():%Y%m%d-%H%M%S}"
        backup, attempt = self.path.with_name(f"{stem}.bak"), 1
        while backup.exists():
            backup = self.path.with_name(f"{stem}-{(attempt := attempt + 1)}.bak")
        self.copy_to(backup)
        return backup


def _is_writable(path: Path) -> bool:
    """The journal needs the folder too. A file marked read-only is so even for root."""
    real = path.resolve()
    return all(
        os.access(each, os.W_OK) and each.stat().st_mode & 0o222 for each in (real, real.parent)
    )


def identify(path: Path) -> int | None:
    """The file's SQLite application id, or None if it is no database. It touches nothing."""
    probe = f"{path.resolve().as_uri()}?immutable=1"
    with in_plain_words(path), contextlib.closing(sqlite3.connect(probe, uri=True)) as connection:
        try:
            # Writable, the schema is not checked: a commit under way would look like damage.
            connection.execute("PRAGMA writable_schema = ON")
            if not path.stat().st_size:
                return None
            return int(connection.execute("PRAGMA application_id").fetchone()[0])
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
                return None
            raise


def _refuse_strangers(path: Path) -> None:
    refuse_unreachable(path)
    if not path.exists():
        raise FileError(
            f"There is no file or folder {path}. Check the name, or make a plan with `millplan "
            "new`."
        )
    application = identify(path) if path.is_file() else None
    if application is None:
        cure = "Make one from it with `millplan import`." if path.is_dir() else _NOT_A_PLAN
        raise FileError(f"{path} is not a plan file. {cure}")
    if application != migrations.APPLICATION_ID:
        raise FileError(f"{path} is another program's database, not a plan file. {_NOT_A_PLAN}")
