"""Changeovers as a planner keeps them: a matrix with a facility's activities down and across.

The sheet's name, a title or the corner says what the numbers are. A sheet may hold several such
matrices, one under another.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from millplan.common.wording import listed, quoted
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.exchange.grid import BadGrid, Grid, Line
from millplan.exchange.layout import words
from millplan.exchange.layout.contents import KnownNames, cell_at, is_number, text_of, values_of
from millplan.exchange.layout.entries import Entry
from millplan.exchange.layout.field_words import is_old_copy
from millplan.exchange.layout.footers import skipped_row
from millplan.exchange.layout.mappings import Mappings
from millplan.exchange.layout.reading import Reading
from millplan.exchange.layout.sheet import Sheet
from millplan.schema.lookup import find_column, find_table
from millplan.schema.names import fold, squeeze
from millplan.schema.problems import Problem
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS, FACILITIES
from millplan.schema.values import is_blank

_SUBJECT = re.compile("change|clean|setup|sequence|transition|switch|wash|rust|reinig")
_FIELD_WORDS = {
    "cost": words.word_set("cost costs usd eur gbp chf Kosten Rüstkosten coût coûts"),
    "capacity": words.word_set(
        "capacity time times duration Zeit Zeiten Rüstzeit Rüstzeiten durée"
    ),
    "allowed": words.word_set("allowed"),
}
_TIME_UNITS = {
    "hours": words.word_set("h hr hrs hour hours Stunden"),
    "minutes": words.word_set("min mins minute minutes Minuten"),
    "days": words.word_set("day days Tage"),
    "shifts": words.word_set("shift shifts"),
}
_FORBIDDEN = {"x", "no", "not allowed", "forbidden"}


class Facility(NamedTuple):
    """What is known of one from the plan and the sheets so far. Its activities are folded."""

    name: str
    units: str
    activities: set[str]


def facilities_in(data: Snapshot, readings: Sequence[Reading]) -> list[Facility]:
    view = Data(data)
    rows: list[Mapping[str, object]] = [*view.rows(FACILITIES.name), *view.rows(ACTIVITIES.name)]
    entries = (each for reading in readings for each in reading.entries)
    rows += [e.keys | e.values for e in entries if e.table in (FACILITIES, ACTIVITIES)]
    found: dict[str, Facility] = {}
    for row in rows:
        name = text_of(row.get("facility"))
        facility = found.setdefault(fold(name), Facility(name, "", set()))
        if "activity" in row:
            facility.activities.add(fold(text_of(row["activity"])))
        elif row.get("units"):
            found[fold(name)] = facility._replace(units=text_of(row["units"]))
    return list(found.values())


class _Matrix(NamedTuple):
    titles: list[str]  # with its corner
    header: Line
    first: int  # the column of the activities that are left
    body: list[Line]


class FromToSheet:
    """One grid, looked at as from-to matrices."""

    def __init__(
        self, grid: Grid, facilities: Sequence[Facility], known: KnownNames, mappings: Mappings
    ) -> None:
        self._grid, self._facilities, self._known, self._mappings = (
            grid,
            facilities,
            known,
            mappings,
        )
        self._activities = {name for each in facilities for name in each.activities}
        self._matrices: list[_Matrix] = []
        self._loose: list[Line] = []  # text that is the title of no matrix
        self._trust_point = True
        with suppress(BadGrid):  # reported if it is read as something else
            cells = grid.read()
            self._trust_point = cells.trust_point
            self._split(cells.lines)

    def _split(self, lines: Sequence[Line]) -> None:
        titles: list[Line] = []
        for line in lines:
            filled, first = _filled(line[1]), self._heads_from(line[1])
            if first is not None:
                above = [text for _, cells in titles for text in _filled(cells)]
                self._matrices.append(
                    _Matrix([*above, *_filled(line[1][: first + 1])], line, first, [])
                )
                titles = []
            elif self._matrices and (len(set(filled)) > 1 or fold(filled[0]) in self._activities):
                self._matrices[-1].body.append(line)
                self._loose, titles = self._loose + titles, []
            elif (titles := [*titles, line]) and any(map(is_number, line[1][1:])):
                return  # numbers above the first header: a table of another kind
        self._loose += titles

    def _heads_from(self, cells: Sequence[object]) -> int | None:
        """If the row lists activities across, the column before them."""
        texts = {at: fold(text_of(cell)) for at, cell in enumerate(cells) if not is_blank(cell)}
        named = [at for at, text in texts.items() if text in self._activities]
        if (
            len(named) < 2
            or not named[0]
            or any(is_number(cells[at]) for at in {*texts} - {*named})
        ):
            return None
        if self._matrices and named[0] <= self._matrices[-1].first:
            return None
        before = [at for at in texts if at < named[0]]
        return named[0] - 1 if not self._matrices or before else self._matrices[-1].first

    @property
    def is_meant(self) -> bool:
        """A matrix of names that materials have too may be something else, unless it says."""
        grid, matrices = self._grid, self._matrices
        left = (cell_at(cells, each.first) for each in matrices[:1] for _, cells in each.body)
        if not any(fold(text_of(cell)) in self._activities for cell in left):
            return False
        if any(find_column(CHANGEOVERS, text) == "facility" for text in matrices[0].titles):
            return False  # it has our own columns
        if target := self._mappings.of_sheet(grid):
            return target.startswith(CHANGEOVERS.name) or target in CHANGEOVERS.by_name
        texts = [grid.name, *matrices[0].titles]
        is_aside = words.is_note(grid.name) or any(map(is_old_copy, texts))
        return not is_aside and any(_SUBJECT.search("".join(words.words_in(e))) for e in texts)

    def read(self) -> Reading:
        grid = self._grid
        sheet = Sheet(grid, CHANGEOVERS, is_main=find_table(grid.name) is CHANGEOVERS)
        reading = Reading(sheet, trust_point=self._trust_point)
        reading.problems += [skipped_row(_filled(c)[0], sheet.name, row) for row, c in self._loose]
        for matrix in self._matrices:
            found = self._subject(matrix, sheet)
            if isinstance(found, Problem):
                reading.problems.append(found)
            else:
                reading.entries += self._entries(matrix, *found)
        return reading

    def _subject(self, matrix: _Matrix, sheet: Sheet) -> tuple[dict[str, object], str] | Problem:
        """The keys and the field that all of the matrix's cells share."""

        def refusal(message: str) -> Problem:
            return Problem(message, sheet.name, matrix.header[0])

        texts = [*matrix.titles, self._grid.name]
        owners = self._owners(matrix, texts)
        if len(owners) != 1:
            names = listed([each.name for each in owners])
            return refusal(
                f"{names} all have these activities. Write the facility above the matrix."
            )
        (owner,) = owners
        texts = [fold(text).replace(fold(owner.name), " ") for text in texts]
        if scaled := next(filter(words.has_scale, texts), None):
            return refusal(
                f"{quoted(scaled)} gives a scale, but numbers are read as written. Remove it."
            )
        mapped = squeeze(self._mappings.of_sheet(self._grid) or "")
        fields = [each for each in _FIELD_WORDS if mapped.endswith(each)]
        fields = fields or next(filter(None, map(_fields_in, texts)), [])
        if len(fields) != 1:
            targets = [f"{CHANGEOVERS.name}.{each}" for each in ("capacity", "cost")]
            cells = [cell for _, row in matrix.body for cell in row[matrix.first + 1 :]]
            cure, unknown = self._mappings.question(self._grid, None, _filled(cells), targets, ())
            message = (
                f'Are these changeovers\' times or costs? Write "time" or "cost" above them. {cure}'
            )
            return Problem(message, sheet.name, matrix.header[0], unknown=unknown)
        given, wanted = _time_units(" ".join(texts)), _time_units(owner.units)
        if fields == ["capacity"] and given and owner.units and given != wanted:
            return refusal(
                f"These times are in {listed(given)}, but the capacity of {owner.name} is in "
                f"{owner.units}. Convert them, and change the title."
            )
        named = (word for text in texts for word in text.replace(",", " ").split())
        time = next((e for e in named if not is_number(e) and self._known.has("time", e)), None)
        return {"facility": owner.name, "time": time}, fields[0]

    def _owners(self, matrix: _Matrix, texts: Sequence[str]) -> list[Facility]:
        """The facility that a title names, or else those with the most of its activities."""
        across = {fold(text) for text in _filled(matrix.header[1][matrix.first + 1 :])}
        shared = {each.name: len(across & each.activities) for each in self._facilities}
        likely = [each for each in self._facilities if shared[each.name]]
        for text in map(_spaced, texts):
            if named := [each for each in likely if _spaced(each.name) in text]:
                return [max(named, key=lambda each: len(each.name))]  # "Line 2", and not "Line"
        return [each for each in likely if shared[each.name] == max(shared.values())]

    def _entries(self, matrix: _Matrix, keys: dict[str, object], field: str) -> Iterator[Entry]:
        """The diagonal may hold a mark or 0. Any other number there is refused later."""
        for row, cells in matrix.body:
            left = cell_at(cells, matrix.first)
            for at, cell in enumerate(cells[matrix.first + 1 :], matrix.first + 1):
                begun, text = cell_at(matrix.header[1], at), fold(text_of(cell))
                is_diagonal = fold(text_of(left)) == fold(text_of(begun))
                if is_blank(cell) or (is_diagonal and not any(values_of(cell))):
                    continue
                values = {"allowed": "no"} if text in _FORBIDDEN else {field: cell}
                yield Entry(CHANGEOVERS, row, keys | {"from": left, "to": begun}, {**values}, field)


def _filled(cells: Sequence[object]) -> list[str]:
    return [text_of(cell) for cell in cells if not is_blank(cell)]


def _spaced(text: str) -> str:
    return f" {' '.join(words.words_in(text))} "


def _time_units(text: str) -> list[str]:
    return [name for name, own in _TIME_UNITS.items() if own.intersection(words.words_in(text))]


def _fields_in(text: str) -> list[str]:
    found = {name for name, own in _FIELD_WORDS.items() if own.intersection(words.words_in(text))}
    found |= {"capacity"} if _time_units(text) else set()
    found |= {"cost"} if set(text) & set("$€£") else set()
    return sorted(found)
