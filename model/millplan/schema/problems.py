"""Where something is in the data, what is wrong there, and the errors that say so."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from millplan.schema.results import RESULT_TABLES
from millplan.schema.tables import TABLES


class Place(NamedTuple):
    """One cell of the data or of the results, by name.

    `key` holds the table's key columns in order. A `time` of None is the every-period row, and a
    `field` of None is the row itself.
    """

    table: str
    key: tuple[str, ...] = ()
    field: str | None = None
    time: str | None = None

    def to_json(self) -> dict[str, Any]:
        results = RESULT_TABLES.get(self.table)
        table = results.source if results else TABLES.get(self.table)
        keys = dict(zip(table.key_columns if table else ("case",), self.key, strict=False))
        return {"table": self.table, "keys": keys, "time": self.time, "field": self.field}


@dataclass(frozen=True)
class UnknownName:
    """A source's column or sheet that may hold the plan's data, under a name that is not ours."""

    name: str
    kind: Literal["column", "sheet"]
    samples: tuple[str, ...]  # a few of its values
    likely: tuple[str, ...]  # what it may stand for, best first
    choices: tuple[str, ...]  # all that it can be mapped to


@dataclass(frozen=True)
class Problem:
    """A fault in the data or a file, with its cure. `row` is as a spreadsheet numbers it."""

    message: str
    table: str | None = None
    row: int | None = None
    field: str | None = None
    severity: Literal["error", "warning"] = "error"
    place: Place | None = None
    unknown: UnknownName | None = None  # where a mapping would cure it
    decimal_doubt: str | None = None  # where naming the decimal mark would: why it is needed

    def __str__(self) -> str:
        parts = [self.table, self.row and f"row {self.row}", self.field]
        where = ", ".join(part for part in parts if part)
        return f"{where}: {self.message}" if where else self.message

    def to_json(self) -> dict[str, Any]:
        return {
            "severity": self.severity,
            "table": self.table,
            "row": self.row,
            "field": self.field,
            "message": self.message,
        }


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


class PlanError(Exception):
    """A request that was refused. Nothing was changed."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in errors_in(self.problems))


class DataError(PlanError):
    """The data, or an edit to it, breaks a rule."""


class FileError(PlanError):
    """A file is missing, in the way, unreadable or not what it should be."""


class ConflictError(PlanError):
    """Someone else changed the same data in the meantime."""


class StoppedError(PlanError):
    """Long work was cancelled, or reached its time limit, before it had an answer."""
