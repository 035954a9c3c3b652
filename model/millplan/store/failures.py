"""SQLite's errors, in words that say what to do."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path

import peewee

from millplan.schema.problems import FileError
from millplan.store.journal import journal_of, left_unfinished
from millplan.store.tables import Damage

_DAMAGED = "is damaged ({error}) and was left as it is. Go back to a backup or an export."
_WORDS = {
    sqlite3.SQLITE_BUSY: "is being written by someone else, who has not finished. Try again.",
    sqlite3.SQLITE_FULL: "could not be written: the disk is full. Free some space and try again.",
    sqlite3.SQLITE_IOERR: "could not be read or written ({error}). Check the disk's free space.",
    sqlite3.SQLITE_READONLY: "cannot be written: it is read-only, or was moved or replaced.",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check its permissions and its folder's.",
}
_JOURNAL_FAILURES = {
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_IOERR_DELETE,
    sqlite3.SQLITE_READONLY_ROLLBACK,
}
WRITE_FAILURES = {
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR_WRITE,
    sqlite3.SQLITE_IOERR_FSYNC,
    sqlite3.SQLITE_IOERR_TRUNCATE,
}


def damaged(name: object, error: object) -> FileError:
    return FileError(f"{name} {_DAMAGED.format(error=error)}")


@contextlib.contextmanager
def in_plain_words(name: object) -> Iterator[None]:
    try:
        yield
    except Damage as error:
        raise damaged(name, error) from error
    except UnicodeDecodeError as error:  # SQLite's own message quotes the garbage
        raise damaged(name, "its tables cannot be read") from error
    except (sqlite3.Error, peewee.PeeweeException) as error:
        cause: BaseException = getattr(error, "orig", error)
        while getattr(cause, "orig", None):
            cause = cause.orig  # type: ignore[attr-defined]
        code, plan = getattr(cause, "sqlite_errorcode", 0), Path(str(name))
        journal_failed = code in _JOURNAL_FAILURES and os.access(plan, os.R_OK)
        if journal_failed and os.path.exists(journal_of(plan)):
            raise left_unfinished(plan) from error
        words = _WORDS.get(code & 0xFF, _DAMAGED)
        raise FileError(f"{name} {words.format(error=cause)}") from error
