"""The rows under a header as entries of one form, whichever way the table is laid out."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from millplan.common.wording import quoted
from millplan.exchange.grid import Line, Unreadable
from millplan.exchange.layout.contents import text_of
from millplan.exchange.layout.field_words import NUMBER_FIELDS, likely_fields
from millplan.exchange.layout.headers import Header
from millplan.exchange.layout.meanings import Meaning, Meanings
from millplan.schema.fields import Table
from millplan.schema.names import fold, nearest, no_such
from millplan.schema.problems import Problem
from millplan.schema.tables import SETTINGS
from millplan.schema.values import is_blank

_Keys = tuple[tuple[str, str | None], ...]


class Entry(NamedTuple):
    """The keys and values that a file gives for one stored row, not yet parsed."""

    table: Table
    row: int
    keys: dict[str, object]
    values: dict[str, object]  # no blanks
    part: str | None = None  # the one field that it gives, where a stored row spans several rows


class EntryReader:
    """Turns a sheet's rows of data into entries."""

    def __init__(self, header: Header, meanings: Meanings, overflow_is_error: bool) -> None:
        self._header, self._meanings, self._table = header, meanings, meanings.table
        self._overflow_is_error, self._has_warned = overflow_is_error, False
        self._field_column = "key" if self._table is SETTINGS else "field"
        self._fields: dict[object, Meaning | None] = {}
        # The columns that make one entry of a row: in our own layout, all of them.
        self._groups: dict[tuple[Table, _Keys], list[tuple[str | None, int]]] = {}
        if self._table is SETTINGS:
            self._groups[SETTINGS, ()] = [(None, header.labels["value"])]
        elif not header.across and "field" not in header.labels:
            self._groups[self._table, ()] = []
        for index, (table, field, keys) in header.values.items():
            self._groups.setdefault((table, keys), []).append((field, index))
        self.problems: list[Problem] = []

    def entries(self, lines: Iterable[Line]) -> Iterator[Entry]:
        header, own, is_matrix = self._header, self._table, self._meanings.sheet.field
        labels = [(k, at) for k, at in header.labels.items() if k in (*own.key_columns, "time")]
        read = [*header.labels.values(), *header.values]
        field_at = header.labels.get(self._field_column)
        is_plain = own is SETTINGS or not (header.across or is_matrix or field_at is not None)
        bare: dict[tuple[str, ...], Entry | None] = {}
        for row, given in lines:
            if header.unnamed or len(given) > header.width:
                self._look_for_strays(row, given)
            given = given + [None] * (header.width - len(given))
            if all(is_blank(given[index]) for index in read):
                continue
            names, part = {key: given[index] for key, index in labels}, None
            if field_at is not None and not (part := self._field_of(row, given, field_at)):
                continue
            has_values = False
            for (table, keys), columns in self._groups.items():
                values = {f or part or "": given[i] for f, i in columns if not is_blank(given[i])}
                if values or (is_plain and table is own):
                    has_values |= table is own
                    yield Entry(table, row, names | dict(keys) if keys else names, values, part)
            if not is_plain and not is_matrix and header.across <= {"time"}:
                line = tuple(fold(str(name)) for name in names.values())
                if has_values or line not in bare:
                    bare[line] = None if has_values else Entry(own, row, names, {}, part)
        # With periods across, a link with no number at all exists in every period.
        yield from filter(None, bare.values())

    def _field_of(self, row: int, given: list[object], index: int) -> str | None:
        """The field that a row names. None if the row is to be skipped, or is at fault."""
        cell = given[index]
        is_new = cell not in self._fields
        if is_new:
            self._fields[cell] = self._meanings.field_in_row(cell)
        if meaning := self._fields[cell]:
            return meaning.name
        if is_new or is_blank(cell) or isinstance(cell, Unreadable):
            self.problems.append(self._no_such_field(row, cell, given[index + 1 :]))
        return None

    def _no_such_field(self, row: int, cell: object, samples: list[object]) -> Problem:
        sheet, table, name = self._meanings.sheet, self._table, text_of(cell)
        where = sheet.name, row, self._field_column
        if isinstance(cell, Unreadable):
            return Problem(cell.why, *where)
        message = no_such("setting" if table is SETTINGS else "field", name, table.by_name)
        if not name:
            return Problem(message, *where)
        fields = (each for each in NUMBER_FIELDS if each.table is table)
        likely = [each.field.name for each in likely_fields(name, fields)]
        if match := nearest(name, table.by_name, 0.72):
            likely = [match]
        shown = (each for each in samples if not is_blank(each))
        cure, unknown = self._meanings.mappings.question(
            sheet.grid, name, shown, likely, list(table.by_name)
        )
        return Problem(f"{message} {cure}", *where, unknown=unknown)

    def _look_for_strays(self, row: int, given: list[object]) -> None:
        """Cells under no header. A number there is a value that would be lost without a word."""
        width, name = self._header.width, self._meanings.sheet.name
        for index in (*self._header.unnamed, *range(width, len(given))):
            if index >= len(given) or is_blank(given[index]):
                continue
            text = text_of(given[index])
            where = f"{quoted(text)} stands in column {index + 1}, which has no header"
            slipped = index >= width and self._overflow_is_error
            if slipped or not any(map(str.isalpha, text)):
                message = (
                    f"{where}. Give the column a name, or put quotation marks around a value with "
                    "a comma in it."
                )
                self.problems.append(Problem(message, name, row))
            elif not self._has_warned:
                self._has_warned, message = True, f"{where}, and was skipped."
                self.problems.append(Problem(message, name, row, severity="warning"))
            return
