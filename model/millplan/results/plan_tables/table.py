"""The one form of every plan table: records down, with figures by period and overall."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Mask
from millplan.results.explanation import Repair
from millplan.schema.names import fold, no_such
from millplan.schema.problems import DataError, Place

Figure = float | str | None
Locator = Callable[[int, int | None], Place | None]
"""From a line and a period, or None for all periods, to the cell that is behind a figure."""


class PlanColumn(NamedTuple):
    """One kind of figure. A quantity is in its line's units, and a price is money for one unit."""

    name: str
    label: str
    kind: Literal["quantity", "money", "price", "percent", "number", "text"]
    help: str
    overall: str = "total"  # what its figure for all periods is: "total", "average" or none, ""


class Figures(NamedTuple):
    """A column's values: by line, and in a table with periods by line and period. NaN is none."""

    column: PlanColumn
    overall: NDArray[Any]
    by_period: NDArray[Any] | None = None
    locate: Locator | None = None


class Subject(NamedTuple):
    """What a line is about."""

    key: tuple[str, ...]
    units: str = ""
    record: Place | None = None


@dataclass(frozen=True, eq=False)
class PlanLine:
    """One line of a plan table. It is `idle` if it has nothing but zeros to show."""

    key: tuple[str, ...]
    units: str
    record: Place | None
    idle: bool
    _table: "PlanTable" = field(repr=False)
    _number: int = field(repr=False)

    @property
    def sentence(self) -> str:
        """A rule or a project in words. Other lines have none."""
        return self._table._sentence(self._number)

    @property
    def cure(self) -> Repair | None:
        """For what needs a look, the change of the data that deals with it, if one is known."""
        return self._table._cures.get(self._number)

    def value(self, column: str, time: str | None = None) -> Figure:
        """The figure in one period, or with no `time` over all of them."""
        figures = self._table._figures_of(column)
        if time is None or figures.by_period is None:
            return _plain(figures.overall[self._number])
        return _plain(figures.by_period[self._number, self._table._period(time)])

    def values(self, column: str) -> list[Figure]:
        """The figure in each period."""
        by_period = self._table._figures_of(column).by_period
        return [] if by_period is None else list(map(_plain, by_period[self._number].tolist()))

    def place(self, column: str, time: str | None = None) -> Place | None:
        """The cell of the results or the data that is behind a figure, for `Plan.why`."""
        locate = self._table._figures_of(column).locate
        period = None if time is None else self._table._period(time)
        return locate(self._number, period) if locate else None


class PlanTable:
    """One answer about a solved plan, such as what to make. The first column is the main one.

    With no `times` it has a single figure for each line and column. `note` says how to read it.
    """

    def __init__(
        self,
        title: str,
        note: str,
        key_columns: Sequence[str],
        subjects: Sequence[Subject],
        figures: Sequence[Figures],
        *,
        times: Sequence[str] = (),
        order: Sequence[int] | None = None,
        idle: Mask | None = None,
        exists: Mask | None = None,
        sentence: Callable[[int], str] = lambda _: "",
        cures: Mapping[int, Repair] | None = None,
    ) -> None:
        self.title = title
        self.note = note
        self.key_columns = tuple(key_columns)
        self.times = list(times)
        self.columns = [each.column for each in figures]
        self._figures = {each.column.name: each for each in figures}
        self._exists, self._sentence, self._cures = exists, sentence, cures or {}
        order = range(len(subjects)) if order is None else order
        self.lines = [
            PlanLine(*subjects[at], idle is not None and bool(idle[at]), self, at) for at in order
        ]

    def __repr__(self) -> str:
        return f"<PlanTable {self.title}, {len(self.lines):,} lines>"

    @property
    def headings(self) -> list[str]:
        """The names in each of `rows`."""
        first, *others = self.key_columns
        return [first, *(["time"] if self.times else []), *others, *self._figures]

    def rows(
        self, time: str | None = None, lines: Sequence[PlanLine] | None = None
    ) -> list[dict[str, Any]]:
        """A row for each line and period, as in the JSON. By default, for all of them."""
        headings, lines = self.headings, self.lines if lines is None else lines
        cells = (each for line in lines for each in self._cells(line, time))
        return [dict(zip(headings, each, strict=True)) for each in cells]

    def _cells(self, line: PlanLine, time: str | None) -> Iterator[tuple[Figure, ...]]:
        if not self.times:
            own = dict(zip(self.key_columns, line.key, strict=True)).get("time")
            if not (time and own) or fold(time) == fold(own):  # a schedule's lines name theirs
                yield (*line.key, *map(line.value, self._figures))
            return
        by_period = list(zip(*map(line.values, self._figures), strict=True))
        for period in range(len(self.times)) if time is None else [self._period(time)]:
            if self._exists is None or self._exists[line._number, period]:
                yield (line.key[0], self.times[period], *line.key[1:], *by_period[period])

    def _figures_of(self, column: str) -> Figures:
        if column not in self._figures:
            raise DataError(no_such("column", column, self._figures))
        return self._figures[column]

    @cached_property
    def _periods(self) -> dict[str, int]:
        return {fold(time): period for period, time in enumerate(self.times)}

    def _period(self, time: str) -> int:
        if (period := self._periods.get(fold(time))) is None:
            raise DataError(no_such("period", time, self.times))
        return period


def _plain(value: Any) -> Figure:
    if value is None or isinstance(value, str):
        return value
    return float(value) + 0.0 if np.isfinite(value) else None


def summed(column: PlanColumn, by_period: Floats, locate: Locator | None = None) -> Figures:
    """Figures whose overall one is their total."""
    return Figures(column, by_period.sum(axis=1), by_period, locate)


def averaged(column: PlanColumn, by_period: Floats, locate: Locator | None = None) -> Figures:
    """Figures whose overall one is their mean, over the periods that have one."""
    known = np.isfinite(by_period)
    mean = quotient(np.where(known, by_period, 0.0).sum(axis=1), known.sum(axis=1))
    return Figures(column._replace(overall="average"), mean, by_period, locate)


def ratios(
    column: PlanColumn, above: Floats, below: Floats, locate: Locator | None = None
) -> Figures:
    """Figures such as a mean price, whose overall one is the ratio of the two totals."""
    known = np.isfinite(above) & np.isfinite(below)
    overall = quotient(*(np.where(known, each, 0.0).sum(axis=1) for each in (above, below)))
    return Figures(column._replace(overall="average"), overall, quotient(above, below), locate)


def texts(column: PlanColumn, values: Sequence[str | None]) -> Figures:
    return Figures(column, np.array(values, object))


def quotient(above: NDArray[Any], below: NDArray[Any]) -> Floats:
    """NaN where there is nothing to divide by."""
    usable = np.isfinite(below) & (below != 0)
    divided: Floats = np.divide(above, below, np.full(above.shape, np.nan), where=usable)
    return divided
