"""What a grid shows. Cells are made only when they come into view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from millplan import Place
from millplan_tui.charts import Chart
from millplan_tui.state.intents import Intent

CASE = Place("cases")
"""Stands for a case where commands expect a record."""


class Cell(NamedTuple):
    text: str = ""
    style: str = ""
    number: float | None = None  # what sorting and copying go by
    mark: str = ""  # one character: at a limit, or overridden by the case
    place: Place | None = None
    editable: bool = False
    link: Place | None = None  # where a jump leads
    hint: str = ""
    action: Intent | None = None  # what Enter does
    change: float = 0.0  # made by the last solve


class Column(NamedTuple):
    title: str
    names: bool = False  # holds text, which is left-aligned
    time: str | None = None
    widest: int = 22


@dataclass(frozen=True)
class Heading:
    """A row that divides a page. The cursor passes over it."""

    text: str
    style: str = "dim"


@dataclass(frozen=True)
class Continued(Heading):
    """The rest of the row above, which was too long for one line."""


@dataclass(frozen=True)
class Note:
    """A line of text across all the columns."""

    text: str
    number: int  # tells equal lines apart
    style: str = ""


class Piece(NamedTuple):
    """Some text of a row that lays itself out. The cursor stops on it if it has a cell."""

    text: str  # with a cell, it begins with a space for the cursor's pointer
    style: str = ""
    cell: Cell | None = None


@dataclass(frozen=True)
class Caption(Heading):
    """A row that lays itself out, and that the cursor passes over."""

    pieces: Sequence[Piece] = field(default=(), compare=False)


@dataclass(frozen=True)
class Spanning(Note):
    """A row that lays itself out across all the columns, with one or more stops for the cursor."""

    pieces: Sequence[Piece] = field(default=(), compare=False)
    in_period: Callable[[str], Cell | None] | None = field(default=None, compare=False)
    """The cell for the cursor's period, if that is not the stop's own."""

    @classmethod
    def of(cls, pieces: Sequence[Piece], number: int) -> Self:
        return cls("".join(each.text for each in pieces if each.cell), number, pieces=pieces)

    def stop(self, column: int) -> Piece:
        stops = [each for each in self.pieces if each.cell]
        return stops[min(column, len(stops) - 1)]

    def cell(self, column: int, time: str | None = None) -> Cell:
        own = self.in_period(time) if self.in_period and time else None
        return own or self.stop(column).cell or Cell()


class Idle(NamedTuple):
    """The rows of a page that are shown only when asked for: how many, and what they are."""

    rows: int = 0
    what: str = "all zero"


@dataclass
class Page:
    columns: Sequence[Column]
    items: Sequence[Any]  # one for each row; hashable
    cell: Callable[[Any, int], Cell]
    frozen: int = 1  # columns that stay in view
    first: int = 0  # the first column that the cursor can be in
    record: Callable[[Any], Place | None] = lambda _: None  # what a row's rename or delete means
    adds: Place | None = None  # the table, and first keys, of what is added here
    adds_at: Callable[[Any], Sequence[Place]] | None = None  # where that depends on the row
    empty: str = "Nothing to show."
    note: str = ""
    preface: str = ""  # sentences above the grid
    has_results: bool = False
    idle: Idle = field(default_factory=Idle)
    folds: bool = False  # whether it has figures that are shown only when asked for
    steps: bool = False  # shows one period, the one in the view's options
    chart: Callable[[Any, int], Chart | None] | None = None  # of a row and column
    overview: Callable[[], Chart] | None = None  # the chart while the cursor is in the list
    details: Callable[[Any], list[str]] | None = None  # in place of a chart
    words: Callable[[Any], str] | None = None  # what find and filter look in
    sorts_as: Callable[[Any, Any], Any] = lambda row, _: row  # is given the cursor's row too
    pasted: Callable[[list[list[str]], Any, int], dict[Place, object]] | None = None
    """What a block of texts means at a row and column, where that is not cell for cell."""
    meant: Callable[[dict[Place, object]], dict[Place, object]] = dict
    """The values to save for those that were entered, where a mark stands for another cell's."""
    locate: Callable[[Place], tuple[int, int] | None] | None = None
    """A cell's row and column, where the columns are not periods."""
    select: Callable[[str, int | None, bool], Sequence[Any]] | None = None
    """Filters and sorts by a column, for a page with too many rows to do that cell by cell."""


def notice(text: str) -> Page:
    return Page([], [], lambda _, __: Cell(), empty=text)
