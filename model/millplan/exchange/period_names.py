"""What the periods are called whose cells in `times` hold a date or a number, and show a name.

A period is named for what its cell holds, such as 2027-01-31 or 1, so that a change of format
renames nothing. It is named as shown, such as Jan-27 or W01, where the user spells it that way.
"""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from millplan.data.naming import time_names
from millplan.edits.draft import Draft
from millplan.exchange.date_names import days_named, is_full_date
from millplan.exchange.grid import BadGrid, Grid, ShownNumber, Unreadable, held_text, shown_text
from millplan.exchange.layout.contents import column_cells
from millplan.exchange.layout.header_rows import HEADER_WITHIN
from millplan.exchange.periods import NamedPeriod, PeriodFinder
from millplan.schema.lookup import find_column
from millplan.schema.names import fold, squeeze
from millplan.schema.tables import TIMES


def name_periods(
    draft: Draft, cells: Sequence[object], tables: Iterable[Grid]
) -> list[NamedPeriod]:
    """A cell that means one of the plan's periods takes its name. `tables` use the periods."""
    finder = PeriodFinder(draft.data)
    as_shown = _are_named_as_shown(draft, finder, list(filter(_is_formatted, cells)), tables)

    def name(cell: object) -> object:
        if not _is_formatted(cell):
            return cell
        known = finder.matches(cell, may_be_new=True)
        if len(known) > 1:
            return Unreadable(finder.unknown(cell))
        return known[0] if known else _label(cell) if as_shown else held_text(cell)

    return [NamedPeriod(cell, name(cell)) for cell in cells]


def _is_formatted(cell: object) -> bool:
    return isinstance(cell, datetime.date | ShownNumber)


def _are_named_as_shown(
    draft: Draft, finder: PeriodFinder, cells: Sequence[object], tables: Iterable[Grid]
) -> bool:
    forms = {(fold(held_text(cell)), fold(_label(cell))) for cell in cells}
    helds, labels = {held for held, _ in forms}, {label for _, label in forms}
    if labels <= helds or len(labels) < len(forms):  # as two Januaries show the same
        return False
    if len(helds) < len(forms):  # as W1 and M1 hold the same
        return True
    # A replacement keeps the plan's names too, as its cases rest on them.
    own = {*map(fold, time_names(draft.data)), *(n for n, _ in draft.known_ids.get(TIMES, {}))}
    if own & helds:
        return False
    matches = [(cell, name) for cell in cells for name in finder.matches(cell, may_be_new=True)]
    if matches and all(_reads_as(name, cell) for cell, name in matches):
        own = set()
    elif matches:
        return not any(is_full_date(name) for _, name in matches)
    return bool(own & labels) or not (labels - helds).isdisjoint(_typed_periods(tables))


def _label(cell: object) -> str:
    """A full date is written in the one way that cannot be misread."""
    shown = shown_text(cell)
    is_full = isinstance(cell, datetime.date) and is_full_date(shown)
    return held_text(cell) if is_full or not shown else shown


def _reads_as(name: str, cell: object) -> bool:
    """Whether a spreadsheet makes this very date of the name, whatever format it then has."""
    return isinstance(cell, datetime.date) and not days_named(name).isdisjoint(
        (year, cell.month, cell.day) for year in (cell.year, None)
    )


def _typed_periods(tables: Iterable[Grid]) -> Iterator[str]:
    """The text in columns of periods, and in headers that have periods across."""
    for grid in tables:
        with suppress(BadGrid):  # reported when that table is read
            lines = grid.read().lines
            for at, (_, header) in enumerate(lines[:HEADER_WITHIN]):
                names = {index: cell for index, cell in enumerate(header) if isinstance(cell, str)}
                down = [index for index, name in names.items() if find_column(TIMES, name)]
                cells = set(column_cells(lines[at + 1 :], down[0])) if down else set()
                cells.update(header if "field" in map(squeeze, names.values()) else ())
                yield from (fold(cell) for cell in cells if isinstance(cell, str))
