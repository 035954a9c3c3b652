"""Finding the one to three rows that make a header, and the cells that stand over each column."""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from millplan.exchange.grid import Line
from millplan.exchange.layout.contents import cell_at, is_number, text_of
from millplan.exchange.layout.data_marks import marked_rows
from millplan.exchange.layout.field_words import has_field_word
from millplan.exchange.layout.meanings import Meanings, Sort, required_columns
from millplan.exchange.layout.words import PERIOD_WORDS, is_span, is_unit
from millplan.schema.names import squeeze
from millplan.schema.values import is_blank

HEADER_WITHIN = 30
"""Rows with something in them, among which the header must be."""
_MOST_ROWS = 3
_CORNER_WORDS = PERIOD_WORDS | {"field"}


class Caption(NamedTuple):
    """A cell that stands over a column."""

    cell: object
    level: int  # which of the header's rows it is in, from 0 at the top
    carried: bool = False  # from further left, over cells that were left blank in place of merging


def header_rows(lines: Sequence[Line], meanings: Meanings) -> range:
    """Title rows may stand above the header, so it grows from the row that names the most."""
    within = range(min(len(lines), HEADER_WITHIN))
    top = bottom = main = max(within, key=lambda at: _score(lines[at][1], meanings))
    finder = _Neighbours(lines[main][1], meanings)
    while bottom - top + 1 < _MOST_ROWS:
        rows = [cells for _, cells in lines[top : bottom + 1]]
        if bottom + 1 < len(lines) and finder.continues(lines[bottom + 1][1], rows):
            bottom += 1
        elif top and lines[top - 1][0] + 1 == lines[top][0] and finder.heads(lines[top - 1][1]):
            top -= 1
        else:
            break
    return range(top, bottom + 1)


def _score(cells: Sequence[object], meanings: Meanings) -> tuple[int, int, int]:
    filled = [cell for cell in cells[:200] if not is_blank(cell)]
    found = [meanings.of(cell) for cell in filled]
    labels = {each.name for each in found if each and each.sort is Sort.LABEL}
    records = {cell for cell in filled if meanings.table.timed and meanings.known.is_record(cell)}
    unknown = (cell for cell, meaning in zip(filled, found, strict=True) if not meaning)
    is_data = is_number(cells[0]) or any(is_number(c) and c not in records for c in unknown)
    named = len(set(found) - {None}) + len(records) * (len(records) > 1 or not labels)
    required = len(labels.intersection(required_columns(meanings.table)))
    return required, 0 if is_data and not labels else named, min(len(filled), 2)


class _Neighbours:
    """Tells whether a row next to a header's main row belongs to the header."""

    def __init__(self, main: Sequence[object], meanings: Meanings) -> None:
        self._main, self._meanings = main, meanings
        sorts = [self._sort(cell) for cell in main]
        self._has_periods = Sort.PERIOD in sorts
        self._labels = [at for at, sort in enumerate(sorts) if sort is Sort.LABEL]
        if not self._labels:  # as in a matrix with nothing in its corner
            first = next((at for at, sort in enumerate(sorts) if sort), 0)
            self._labels = list(range(first))

    def _sort(self, cell: object) -> Sort | None:
        meaning = self._meanings.of(cell)
        return meaning.sort if meaning else None

    def _split(self, cells: Sequence[object]) -> tuple[list[tuple[object, object]], list[object]]:
        """Its cells in the label columns, each with the main row's, and its other cells."""
        pairs = [(cell_at(cells, at), self._main[at]) for at in self._labels]
        rest = [c for at, c in enumerate(cells) if at not in self._labels and not is_blank(c)]
        return [pair for pair in pairs if not is_blank(pair[0])], rest

    def continues(self, cells: Sequence[object], above: Sequence[Sequence[object]]) -> bool:
        """A row of data names a record, and a header's second row does not."""
        (labels, rest), known = self._split(cells), self._meanings.known
        if not self._labels or not rest or list(cells) == list(above[-1]):
            return False
        if marked_rows(self._main, [(0, list(cells))]):
            return False
        for cell, main in labels:
            if cell != main and (known.is_name(cell) or not is_blank(main)):
                return False
        has_periods = any(self._sort(cell) is Sort.PERIOD for row in above for cell in row)
        if numbers := list(filter(is_number, rest)):
            return not has_periods and all(self._sort(each) is Sort.PERIOD for each in numbers)
        return (
            bool(labels)
            or has_periods
            or any(self._sort(cell) or known.is_record(cell) for cell in rest)
            or all(is_unit(text) or has_field_word(text) for text in map(text_of, rest))
        )

    def heads(self, cells: Sequence[object]) -> bool:
        """A title starts over the keys, and a header's upper row over the numbers."""
        labels, rest = self._split(cells)
        if not rest or not self._meanings.table.timed:
            return False
        if any(is_number(c) and not self._sort(c) and not is_span(text_of(c)) for c in rest):
            return False
        if len(rest) == 1 and isinstance(rest[0], datetime.date) and not self._has_periods:
            return False  # the date of the report
        return self._has_periods or all(
            cell == main
            or self._sort(cell) is Sort.LABEL
            or squeeze(text_of(cell)) in _CORNER_WORDS
            for cell, main in labels
        )


def captions(rows: Sequence[Sequence[object]]) -> list[list[Caption]]:
    """What stands over each column, from the bottom up."""
    width = max(map(len, rows))
    stacks: list[list[Caption]] = [[] for _ in range(width)]
    for level, cells in reversed(list(enumerate(rows))):
        is_merged = any(left == right and not is_blank(left) for left, right in pairwise(cells))
        last = None
        for index, stack in enumerate(stacks):
            cell = cell_at(cells, index)
            if is_blank(cell):
                if stack and last is not None:
                    stack.append(Caption(last, level, carried=True))
                last = last if stack else None
            elif stack and stack[-1].cell == cell:  # merged downwards
                last = None
            else:
                last = cell if stack and not is_merged else None
                stack.append(Caption(cell, level))
    return stacks
