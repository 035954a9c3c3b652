"""Telling a total by its name and its numbers, from a real record that is named like one."""

import math
from collections.abc import Callable, Iterable, Sequence

from millplan.exchange.grid import Line
from millplan.exchange.layout.contents import cell_at, is_number, text_of, values_of
from millplan.exchange.layout.field_words import only_field_words
from millplan.exchange.layout.words import is_footer, total_of
from millplan.schema.names import fold, squeeze
from millplan.schema.tables import ACTIVITY, TABLES
from millplan.schema.values import is_blank

Sums = list[tuple[object, Sequence[object]]]
"""The cells of a row or column, each with the cells that it may add up."""
_SHORT_RUN, _LAST_ROWS = 200, 10
_KEY_NAMES = {"field", *(key for table in TABLES.values() for key in table.key_columns)}


def is_total(text: str, is_name: Callable[[str], bool] = lambda _: False) -> bool:
    """As in "Grand total", "Q1 total" and "Total demand", but not "Total solids"."""
    rest = total_of(text)
    if rest is None:
        return False
    own = " ".join(each for each in text.split() if total_of(each) is None)
    return only_field_words(rest) or is_name(own.strip(" :-"))


def runs_above(at: int, last_total: int, rows: int) -> list[range]:
    """The rows that a total may add up: all above it, or those since the last total.

    Only a table's last rows are tried against a long run, or a large table would take hours.
    """
    runs = dict.fromkeys((range(last_total + 1, at), range(at)))
    return [run for run in runs if len(run) <= _SHORT_RUN or at >= rows - _LAST_ROWS]


def row_sums(cells: Sequence[object], above: Sequence[Sequence[object]], at: Iterable[int]) -> Sums:
    given = (index for index in at if any(values_of(cell_at(cells, index))))
    return [(cells[index], [cell_at(row, index) for row in above]) for index in given]


def column_sums(rows: Iterable[Sequence[object]], index: int, at: Sequence[int]) -> Sums:
    given = (row for row in rows if any(values_of(cell_at(row, index))))
    return [(row[index], [cell_at(row, each) for each in at]) for row in given]


def surely_add_up(sums: Sums) -> bool:
    """Each is a sum, and one is of several numbers."""
    return all(_is_sum(*each) for each in sums) and any(_is_sum(*each, fewest=2) for each in sums)


def may_add_up(sums: Sums) -> bool:
    """For what is called a total: some of it may be means, or have gone stale."""
    return any(_is_sum(*each, fewest=2) for each in sums) or all(
        _is_sum(*each, or_mean=True) for each in sums
    )


def _is_sum(cell: object, terms: Iterable[object], fewest: int = 1, or_mean: bool = False) -> bool:
    """Under either decimal mark, and give or take rounding."""
    numbers = [values for values in map(values_of, terms) if any(values)]
    return len(numbers) >= fewest and any(
        math.isclose(value, sum(values[mark] for values in numbers) / count, rel_tol=0.005)
        for value in values_of(cell)
        for mark in (0, -1)
        for count in (1, len(numbers) if or_mean else 1)
    )


def _has_activity(header: Sequence[object], cells: Sequence[object], index: int) -> bool:
    """As the facility Total has in "Total, Melt, Ore": no total names an activity of its own."""
    later = (at for at in range(index + 1, len(header)) if header[at] == ACTIVITY.column)
    return (
        any((name := text_of(cell_at(cells, at))) and total_of(name) is None for at in later)
        and cell_at(header, index) in _KEY_NAMES
    )


def uses_name(lines: Sequence[Line], text: str) -> bool:
    """Whether a table has the name in a row, or over a column, that is not itself a total."""
    name, rows, last = fold(text), [cells for _, cells in lines], -1
    for at, cells in enumerate(rows):
        index = next((i for i, cell in enumerate(cells) if fold(text_of(cell)) == name), None)
        if index is None:
            continue
        filled = [cell for cell in cells if not is_blank(cell)]
        right, below = range(index + 1, len(cells)), rows[at + 1 :]
        is_header = not at or any(squeeze(text_of(cell)) in _KEY_NAMES for cell in filled)
        if not is_header and _has_activity(rows[0], cells, index):
            return True
        if not is_header and any(is_number(cells[each]) for each in right):
            runs = (rows[run.start : at] for run in runs_above(at, last, len(rows)))
            is_used = not any(may_add_up(row_sums(cells, run, right)) for run in runs)
        elif is_header or any(is_number(cell_at(each, index)) for each in below):
            is_used = not may_add_up(column_sums(below, index, range(index)))
        else:
            is_used = len(filled) > 1 and not (cells[index] is filled[0] and is_footer(text))
        if is_used:
            return True
        last = at
    return False
