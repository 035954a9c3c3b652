"""Periods whose names a spreadsheet has turned into dates."""

import datetime
from functools import cached_property

from millplan.common.wording import listed, quoted
from millplan.data.snapshot import Snapshot
from millplan.schema.names import fold, nearest
from millplan.schema.numbers import BadValue
from millplan.schema.values import read_text

# How a period's name may have been typed. With no year, a spreadsheet supplies the current one.
_WITH_YEAR = (
    "%b %y",
    "%B %y",
    "%b %Y",
    "%B %Y",
    "%Y %m",
    "%m %Y",
    "%Y %b",
    "%Y %m %d",
    "%d %b %y",
    "%d %b %Y",
    "%d %m %Y",
    "%m %d %Y",
)
_WITHOUT_YEAR = ("%b %d", "%B %d", "%d %b", "%d %B")
_CURE = "Format the cells as text and retype the periods' names."


def date_name(cell: datetime.date) -> str:
    """What a period is called that is itself given as a date."""
    return str(cell).removesuffix(" 00:00:00")


class PeriodFinder:
    """Finds the period that a cell names, even if a spreadsheet has made a date of it."""

    def __init__(self, data: Snapshot) -> None:
        records = data.records["times"]
        self._names = {fold(name): name for name in map(records.name, records.ordered)}

    def find(self, cell: object) -> str | None:
        """The name of the one period that the cell can mean."""
        if isinstance(cell, datetime.date):
            matches = self._matches(cell)
            return matches[0] if len(matches) == 1 else None
        try:
            return self._names.get(fold(read_text(cell)))
        except BadValue:
            return None

    def unknown(self, cell: object) -> str:
        """Why `find` found none, and the cure."""
        if isinstance(cell, datetime.date):
            matches = self._matches(cell)
            fits = f"could be {listed(matches, last='or')}" if matches else "matches no period"
            return (
                f"A spreadsheet has turned this period into the date {date_name(cell)}, which "
                f"{fits}. {_CURE}"
            )
        name = str(cell).strip()
        if self.looks_like_date(name):
            return (
                f"There is no period {quoted(name)}. If a spreadsheet has turned a name into this "
                f"date: {_CURE}"
            )
        match = nearest(name, self._names.values())
        guess = f" Did you mean {quoted(match)}?" if match else ""
        return f"There is no period {quoted(name)}.{guess}"

    def looks_like_date(self, name: str) -> bool:
        return bool(self._by_date) and bool(_dates(name))

    def _matches(self, cell: datetime.date) -> list[str]:
        if exact := self._names.get(date_name(cell)):
            return [exact]
        days = ((cell.year, cell.month, cell.day), (None, cell.month, cell.day))
        return list(dict.fromkeys(name for day in days for name in self._by_date.get(day, ())))

    @cached_property
    def _by_date(self) -> dict[tuple[int | None, int, int], list[str]]:
        found: dict[tuple[int | None, int, int], list[str]] = {}
        for name in self._names.values():
            for day in _dates(name):
                found.setdefault(day, []).append(name)
        return found


def _dates(name: str) -> set[tuple[int | None, int, int]]:
    text = " ".join(name.translate(str.maketrans("-/.,", "    ")).split())
    found: set[tuple[int | None, int, int]] = set()
    for form in (*_WITH_YEAR, *_WITHOUT_YEAR) if " " in text else ():
        yearless = form in _WITHOUT_YEAR
        dated, pattern = (f"{text} 2000", f"{form} %Y") if yearless else (text, form)
        try:
            day = datetime.datetime.strptime(dated, pattern)
        except ValueError:
            continue
        found.add((None if yearless else day.year, day.month, day.day))
    return found
