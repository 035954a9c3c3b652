"""Which period a cell means, where a spreadsheet holds a date or a number and shows a name."""

import calendar
import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from millplan.common.wording import listed, quoted
from millplan.data.naming import time_names
from millplan.data.snapshot import Snapshot
from millplan.exchange.date_names import (
    Day,
    Month,
    days_named,
    iso_date,
    month_named,
    month_shown,
)
from millplan.exchange.grid import ShownDate, ShownNumber, held_text, shown_text
from millplan.schema.names import fold, nearest

_CURE = "Format the cells as text and retype the periods' names."


class NamedPeriod(NamedTuple):
    """A cell of a source's `times`, and its period's name: the cell itself, if it is plain."""

    cell: object
    name: object


def _unit(label: str) -> str:
    """The letters of a label such as W01, unless they say no more than "period"."""
    letters = "".join(filter(str.isalpha, fold(label)))
    return "" if letters in ("p", "per", "period", "t") else letters


def _begin_alike(*names: str) -> bool:
    """Whether two months are in one language: a column "Out" is October only in Portuguese."""
    short, long = sorted(("".join(filter(str.isalpha, fold(name))) for name in names), key=len)
    return long.startswith(short)


class PeriodFinder:
    """Finds the period that a cell names. `sources` are the cells of `times` in the same file."""

    def __init__(self, data: Snapshot, sources: Iterable[NamedPeriod] = ()) -> None:
        self._names = {fold(name): name for name in time_names(data)}
        self._dates = {name: date for name in self._names.values() if (date := iso_date(name))}
        self._by_shown: dict[str, list[str]] = defaultdict(list)
        self._by_held: dict[str, list[str]] = defaultdict(list)
        self._shown: dict[str, str] = {}
        self._found: dict[tuple[type, str, str], list[str]] = {}
        for cell, given in sources:
            if isinstance(cell, datetime.date | ShownNumber) and (name := self._named(str(given))):
                self._shown[name[0]] = shown_text(cell)
                self._by_shown[fold(shown_text(cell))] += name
                self._by_held[held_text(cell)] += name
                if isinstance(cell, datetime.datetime):
                    self._dates[name[0]] = cell

    def find(self, cell: object) -> str | None:
        """The name of the one period that the cell can mean."""
        if isinstance(cell, str) and (name := self._names.get(fold(cell))):
            return name
        if not isinstance(cell, str | int | float | datetime.date):
            return None
        key = (type(cell), held_text(cell), shown_text(cell))
        if key not in self._found:
            self._found[key] = self.matches(cell)
        return self._found[key][0] if len(self._found[key]) == 1 else None

    def matches(self, cell: object, may_be_new: bool = False) -> list[str]:
        """The periods that fit the cell best. A cell that may be a new period must fit closely."""
        return list(dict.fromkeys(next(filter(None, self._candidates(cell, may_be_new)), [])))

    def unknown(self, cell: object) -> str:
        """Why `find` found none, and the cure."""
        name, matches = shown_text(cell), self.matches(cell)
        fits = f"could be {listed(matches, last='or')}" if matches else "matches no period"
        if isinstance(cell, datetime.date):
            held = held_text(cell)
            date = held if name == held else f"{held} (shown as {name})"
            return (
                f"A spreadsheet has turned this period into the date {date}, which {fits}. {_CURE}"
            )
        if matches:
            return f"{quoted(name)} {fits}. Write the one that is meant."
        if self.looks_like_date(name):
            return (
                f"There is no period {quoted(name)}. If a spreadsheet has turned a name into this "
                f"date: {_CURE}"
            )
        match = nearest(name, self._names.values())
        guess = f" Did you mean {quoted(match)}?" if match else ""
        return f"There is no period {quoted(name)}.{guess}"

    def looks_like_date(self, name: str) -> bool:
        return bool(self._by_day) and bool(days_named(name))

    def _named(self, text: str) -> list[str]:
        return [self._names[fold(text)]] if fold(text) in self._names else []

    def _candidates(self, cell: object, may_be_new: bool) -> Iterator[list[str]]:
        """The periods that fit by each kind of likeness, from the closest to the loosest."""
        shown, held = shown_text(cell), held_text(cell)
        shown_alike, held_alike = self._by_shown.get(fold(shown), []), self._by_held.get(held, [])
        yield [name for name in held_alike if name in shown_alike]
        exact = self._same_year(self._named(shown), cell) + self._named(held)
        yield [name for name in exact if self._same_unit(name, cell)]
        yield [name for name in held_alike if self._same_unit(name, cell)]
        if isinstance(cell, datetime.date):
            yield from self._by_calendar(cell, may_be_new)
        yield self._same_year(shown_alike, cell)
        if isinstance(cell, str) and (date := iso_date(held)):
            yield self._bounded_by(date)
        elif isinstance(cell, str) and (month := month_named(cell)):
            yield self._dated_in(month)
            yield self._spelt_otherwise(cell, month)

    def _spelt_otherwise(self, text: str, month: Month) -> list[str]:
        """As January is for Jan or Jan-27. A year that the plan's names lack may be another."""
        return [
            name
            for named, names in self._by_month.items()
            if named and named.number == month.number and month.year in (None, named.year)
            for name in names
            if _begin_alike(name, text)
        ]

    def _same_year(self, names: list[str], cell: object) -> list[str]:
        """Two cells that show Jan are different periods if they hold different years."""
        if not isinstance(cell, datetime.date):
            return names
        return [name for name in names if self._dates.get(name, cell).year == cell.year]

    def _same_unit(self, name: str, cell: object) -> bool:
        """The number 1 is one period as W01 and as Week 1, but another as Q1."""
        if not isinstance(cell, ShownNumber):
            return True
        short, long = sorted((_unit(cell.shown), _unit(self._shown.get(name, ""))), key=len)
        rest = iter(long)
        return all(letter in rest for letter in short)

    def _by_calendar(self, date: datetime.date, may_be_new: bool) -> Iterator[list[str]]:
        """Names that read as the date's day; or as its month, if the cell shows no day."""
        on_day = self._by_day.get((date.year, date.month, date.day), [])
        in_any_year = self._same_year(self._by_day.get((None, date.month, date.day), []), date)
        month = Month(date.year, date.month)
        shown = month_shown(date, date.shown) if isinstance(date, ShownDate) else None
        if shown is None:
            yield on_day + in_any_year
            yield [] if may_be_new else self._bounded_by(date)
            return
        if shown == month:  # beside a cell like Jan-28, the name Jan-27 is a month, not a day
            in_any_year = [name for name in in_any_year if not month_named(name)]
        yield on_day + in_any_year + self._by_month.get(month, [])
        if not (may_be_new and shown == month):
            yield self._same_year(self._by_month.get(Month(None, date.month), []), date)
        yield self._dated_in(month)

    def _bounded_by(self, date: datetime.date) -> list[str]:
        """The period named or shown as the month whose first or last day this is."""
        if date.day not in (1, calendar.monthrange(date.year, date.month)[1]):
            return []
        month = Month(date.year, date.month)
        dated = [name for name in self._dated_in(month) if month_named(self._shown.get(name, name))]
        return self._by_month.get(month, []) + dated

    def _dated_in(self, month: Month) -> list[str]:
        """The periods given as a date in the month. Weeks and days do not stand for a month."""
        if len({(date.year, date.month) for date in self._dates.values()}) < len(self._dates):
            return []
        return [
            name
            for name, date in self._dates.items()
            if date.month == month.number and month.year in (None, date.year)
        ]

    @cached_property
    def _by_day(self) -> dict[Day, list[str]]:
        found = defaultdict(list)
        for name in self._names.values():
            for day in days_named(name):
                found[day].append(name)
        return found

    @cached_property
    def _by_month(self) -> dict[Month | None, list[str]]:
        found = defaultdict(list)
        for name in self._names.values():
            found[month_named(name)].append(name)
        return found
