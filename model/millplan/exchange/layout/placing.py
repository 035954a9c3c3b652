"""Which table a file or sheet belongs to: by its name, its title or its header."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from millplan.exchange.grid import BadGrid, Grid, Line
from millplan.exchange.layout.contents import KnownNames, column_cells, is_number, text_of
from millplan.exchange.layout.field_words import (
    NUMBER_FIELDS,
    TableField,
    agrees_with,
    is_old_copy,
    sure_fields,
)
from millplan.exchange.layout.headers import Header, read_header
from millplan.exchange.layout.mappings import Mappings
from millplan.exchange.layout.meanings import Meanings
from millplan.exchange.layout.sheet import Sheet
from millplan.exchange.layout.words import has_scale, is_note, is_span, words_in
from millplan.schema.fields import Table
from millplan.schema.lookup import find_table
from millplan.schema.names import squeeze
from millplan.schema.tables import SETTINGS, TABLES
from millplan.schema.values import is_blank

_SAMPLE_ROWS = 230


def named_table(grid: Grid, mappings: Mappings) -> Table | None:
    """The table that the grid is named after, or is mapped to."""
    target = mappings.of_sheet(grid)
    if target and (table := find_table(target)):
        return table
    return None if target and _mapped_fields(target) else find_table(grid.name)


def _mapped_fields(target: str | None) -> list[TableField]:
    spelt = squeeze(target or "")
    return [
        each
        for each in NUMBER_FIELDS
        if spelt in (squeeze(each.field.name), squeeze(each.table.name + each.field.name))
    ]


class Placer:
    """Looks at the top of one grid, to find where its numbers go."""

    def __init__(self, grid: Grid, known: KnownNames, mappings: Mappings) -> None:
        self.grid, self.known, self.mappings = grid, known, mappings
        self.lines: Sequence[Line] = ()
        with suppress(BadGrid):  # reported if it is read
            self.lines = grid.read().lines[:_SAMPLE_ROWS]
        self.titles = self._titles()

    def _titles(self) -> list[str]:
        """The text that stands alone in the first rows, and in the corner under them."""
        titles: list[str] = []
        for _, cells in self.lines[:5]:
            first, *rest = dict.fromkeys(cell for cell in cells if not is_blank(cell))
            if self.known.is_name(first):
                break
            if len(rest) > 1 or any(self.known.has("time", c) or is_number(c) for c in rest):
                return [*titles, text_of(first)] if first is cells[0] else titles
            titles += [text_of(first)] if not rest or first is cells[0] else []
        return titles

    def header_as(self, table: Table, field: str | None = None) -> Header:
        meanings = Meanings(Sheet(self.grid, table, field), self.known, self.mappings)
        return read_header(self.lines, meanings)

    def may_be(self, table: Table) -> bool:
        """In a plan with no rules or projects, a sheet about them must have just our columns.

        A sheet of commitments must be named so, since its columns are also those of results.
        """
        if table.holds_commitments:
            return squeeze(self.grid.name).startswith("commit")
        if not self.known.lacks(table):
            return True
        header = self.header_as(table) if self.lines else None
        if header is None or header.missing:
            return False
        if self.fields_named(table, header):
            return all(is_note(text_of(each)) for each in header.others.values())
        return self.lines[0][1] == list(table.key_columns)

    def in_table(self, table: Table, is_main: bool) -> Sheet:
        """A table's own sheet may be a matrix too, whose title names the field."""
        named = self.named_fields() if self.lines and self.titles else []
        fields = [each.field.name for each in named if each.table is table]
        is_matrix = len(fields) == 1 and self.header_as(table).fieldless
        return Sheet(self.grid, table, fields[0] if is_matrix else None, is_main)

    def as_mapped(self) -> Sheet | None:
        fields = _mapped_fields(self.mappings.of_sheet(self.grid))
        return self._matrix(fields if len(fields) == 1 else self.fitting(fields))

    def as_matrix(self) -> Sheet | None:
        fields = self.named_fields()
        field, name = fields[0].field if len(fields) == 1 else None, self.grid.name
        is_ours = field and "_" in field.name and squeeze(name) == squeeze(field.name)
        may_be_notes = field and field.advanced and "_" not in name  # as "Shelf life" may
        if is_ours and not may_be_notes and not self.tables_by_header():
            return self._matrix(fields)  # if it does not fit, reading it will say why
        return self._matrix(self.fitting(fields))

    def _matrix(self, fields: Sequence[TableField]) -> Sheet | None:
        if len(fields) != 1:
            return None
        return Sheet(self.grid, fields[0].table, fields[0].field.name, is_main=False)

    def named_fields(self) -> list[TableField]:
        """Those that the name or a title surely names, if nothing else there casts doubt."""
        texts = [self.grid.name, *self.titles]
        if any(has_scale(text) or is_old_copy(text) for text in texts):
            return []
        undated = (
            " ".join(word for word in title.split() if not all(map(is_span, words_in(word))))
            for title in self.titles
        )
        among = self.known.fields()
        named = [found for t in (self.grid.name, *undated) if (found := sure_fields(t, among))]
        agreed = [each for each in (named or [[]])[0] if all(each in found for found in named)]
        return [
            each
            for each in agreed
            if squeeze(each.field.name) in map(squeeze, texts)
            or all(agrees_with(text, each) for text in texts)
        ]

    def fitting(self, fields: Iterable[TableField]) -> list[TableField]:
        """Those whose table's keys the grid has, with no column of other records left over."""
        fits: dict[Table, bool] = {}
        for table, field in (fields := list(fields)):
            if self.lines and table not in fits:
                header = self.header_as(table, field.name)
                fits[table] = self._has_keys(header) and not self._has_other_records(header)
        return [each for each in fields if fits.get(each.table)]

    def _has_keys(self, header: Header) -> bool:
        return not header.missing and bool(header.values or header.others)

    def _has_other_records(self, header: Header) -> bool:
        body = self.lines[header.rows.stop :]
        columns = (column_cells(body, index) for index in (*header.others, *header.unnamed))
        return any(
            cells and all(self.known.is_record(each) and not is_number(each) for each in cells)
            for cells in columns
        )

    def tables_by_header(self) -> list[Table]:
        """The tables that the grid's columns fit best: it has their keys, and names a field."""
        scores = {}
        for table in filter(self.may_be, TABLES.values()) if self.lines else ():
            header = self.header_as(table)
            if header.missing or any(self.known.has("time", c) for c in header.others.values()):
                continue
            if fields := self.fields_named(table, header):
                is_named = squeeze(table.name) in squeeze(self.grid.name)
                fitting = len(header.labels.keys() - {"field"}) + len(fields)
                scores[table] = fitting, is_named, len(fields & table.by_name.keys())
        return [table for table, score in scores.items() if score == max(scores.values())]

    def fields_named(self, table: Table, header: Header) -> set[str]:
        column = header.labels.get("key" if table is SETTINGS else "field")
        if column is None:
            return header.named_fields
        meanings = Meanings(Sheet(self.grid, table), self.known, self.mappings)
        cells = set(column_cells(self.lines[header.rows.stop :], column))
        return {each.name for each in map(meanings.field_in_row, cells) if each and each.name}
