"""One CSV file or one sheet, before anything is known of what it means."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from millplan.common.wording import exact_number
from millplan.schema.fields import Table
from millplan.schema.values import is_blank

Line = tuple[int, list[object]]
"""A row's number as a spreadsheet shows it, and its cells."""


class Unreadable(NamedTuple):
    """A cell that shows a value which the file does not hold, such as #N/A."""

    why: str


class ShownDate(datetime.datetime):
    """A date with the text that its format makes of it, such as Jan-27."""

    shown: str

    @classmethod
    def of(cls, date: datetime.datetime, shown: str) -> Self:
        cell = cls.combine(date.date(), date.time())
        cell.shown = shown
        return cell


class ShownNumber(float):
    """A whole number with the text that its format makes of it, such as W01."""

    __slots__ = ("shown",)
    shown: str

    @classmethod
    def of(cls, number: float, shown: str) -> Self:
        cell = cls(number)
        cell.shown = shown
        return cell


class BadGrid(Exception):
    """A file or sheet cannot be read as a table. `row` says where, if that is known."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True)
class Cells:
    """The non-blank rows of a file or sheet, with hints on how to read them."""

    lines: list[Line]
    trust_point: bool  # see Notation
    overflow_is_error: bool = False  # a cell beyond the header means that a row has slipped
    warning: str = ""


@dataclass(frozen=True)
class Grid:
    """A CSV file or a sheet that has been found, and is read on demand."""

    name: str  # of the table that it claims to be
    title: str  # for messages: the file's or sheet's name
    read: Callable[[], Cells]  # raises BadGrid


class Listing(NamedTuple):
    """A table to be written."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    table: Table | None = None  # where it is data, not results


def filled(lines: Iterable[Line]) -> Iterator[Line]:
    return (line for line in lines if not all(map(is_blank, line[1])))


def held_text(cell: object) -> str:
    """What a cell holds, whatever its format: 2027-01-31, or 1."""
    if isinstance(cell, datetime.date):
        return str(cell).removesuffix(" 00:00:00")
    return exact_number(cell) if isinstance(cell, float) else str(cell).strip()


def shown_text(cell: object) -> str:
    """What a cell shows: Jan-27, or W01."""
    return cell.shown if isinstance(cell, ShownDate | ShownNumber) else held_text(cell)
