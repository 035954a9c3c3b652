"""What a grid shows. Cells are made only when they come into view."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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
    has_results: bool = False
    steps: bool = False  # shows one period, the one in the view's options
    chart: Callable[[Any, int], Chart | None] | None = None  # of a row and column
    overview: Callable[[], Chart] | None = None  # the chart while the cursor is in the list
    details: Callable[[Any], list[str]] | None = None  # in place of a chart
    words: Callable[[Any], str] | None = None  # what find and filter look in
    select: Callable[[str, int | None, bool], Sequence[Any]] | None = None
    """Filters and sorts by a column, for a page with too many rows to do that cell by cell."""


def notice(text: str) -> Page:
    return Page([], [], lambda _, __: Cell(), empty=text)
