"""Sheets that are not named after a table: read if their meaning is sure, and refused if they may
hold the plan's data. What is plainly something else is skipped."""

from collections.abc import Collection, Sequence
from itertools import zip_longest

from millplan.common.wording import quoted
from millplan.exchange.case_export import CASE_TABLES
from millplan.exchange.grid import Grid
from millplan.exchange.layout import words
from millplan.exchange.layout.contents import (
    KnownNames,
    column_cells,
    is_number,
    is_quantity,
    text_of,
)
from millplan.exchange.layout.field_words import (
    NUMBER_FIELDS,
    has_field_word,
    is_old_copy,
    likely_fields,
    likely_table,
    names_a_stock_count,
    only_field_words,
    sure_fields,
)
from millplan.exchange.layout.mappings import Mappings
from millplan.exchange.layout.meanings import with_companion
from millplan.exchange.layout.placing import Placer
from millplan.exchange.layout.sheet import Sheet
from millplan.schema.families import INVENTORY
from millplan.schema.fields import Role, Table
from millplan.schema.lookup import find_column
from millplan.schema.names import nearest, squeeze
from millplan.schema.problems import Problem
from millplan.schema.tables import MATERIALS, SETTINGS, TABLES
from millplan.schema.values import is_blank

_NAMES = {squeeze(name): name for name in (*TABLES, *CASE_TABLES)}
(_OPENING_STOCK,) = INVENTORY.carried_to


class OtherSheet:
    """One grid whose name is no table's."""

    def __init__(
        self, grid: Grid, known: KnownNames, mappings: Mappings, present: Collection[Table]
    ) -> None:
        """`present` are the tables that have a sheet of their own."""
        self._grid, self._known, self._mappings, self._present = grid, known, mappings, present
        self._placer = Placer(grid, known, mappings)
        self._by_header = self._placer.tables_by_header()
        self._rows = [cells for _, cells in self._placer.lines]

    def place(self, is_alone: bool) -> Sheet | None:
        """Where it surely goes. A file that is imported alone is meant to be read."""
        grid, placer = self._grid, self._placer
        table = self._by_header[0] if len(self._by_header) == 1 else None
        if self._mappings.of_sheet(grid) and (sheet := placer.as_mapped()):
            return sheet
        if not is_alone and (self._is_set_aside() or is_old_copy(grid.name)):
            return None
        if (sheet := placer.as_matrix()) and table in (None, sheet.table):
            return None if self._lists_undated_arrivals(sheet) else sheet
        if table is None and is_alone:
            table = self._list_of_records()
        if table is None or is_alone:
            return Sheet(grid, table) if table else None
        is_doubtful = words.is_outdated(grid.name) or self._misspelt_table()
        return (
            None if is_doubtful or not self._adds_to(table) else Sheet(grid, table, is_main=False)
        )

    def _list_of_records(self) -> Table | None:
        """The table of a list such as "material, counted", whose column is then asked about."""
        if not self._rows or self._mappings.of_sheet(self._grid):
            return None
        for table in (each for each in TABLES.values() if each.defines and not each.timed):
            header = self._placer.header_as(table)
            if header.missing or any(self._known.has("time", c) for c in header.others.values()):
                continue
            fields = [each for each in NUMBER_FIELDS if each.table in with_companion(table)]
            likely = [likely_fields(text_of(each), fields) for each in header.others.values()]
            if {each[0].table for each in likely if each} == {table}:
                return table
        return None

    def _lists_undated_arrivals(self, sheet: Sheet) -> bool:
        """A list of receipts that names no periods would arrive again in every one."""
        if sheet.table.by_name[sheet.field or ""].role is not Role.GIVEN:
            return False
        header = self._placer.header_as(sheet.table, sheet.field)
        return "time" not in {*header.labels, *header.across}

    def _adds_to(self, table: Table) -> bool:
        """A header of common words proves little: changeovers have a from, a to and a cost too."""
        placer, header = self._placer, self._placer.header_as(table)
        named = placer.fields_named(table, header) & table.by_name.keys()
        if self._known.lacks(table):
            return False
        if table in self._present and all(table.by_name[each].is_text for each in named):
            return False
        if any("_" in each for each in named) or not table.keys:
            return True
        key, body = table.key_columns[0], placer.lines[header.rows.stop :]
        names = column_cells(body, header.labels[key]) if key in header.labels else []
        is_ours = table.key_columns == (key,) or any(self._known.has(key, each) for each in names)
        fields = (each for each in NUMBER_FIELDS if each.table is table)
        name = self._grid.name
        return is_ours and (not has_field_word(name) or bool(likely_fields(name, fields)))

    def _is_set_aside(self) -> bool:
        return words.is_note(self._grid.name) or any(map(is_old_copy, self._placer.titles[:1]))

    def _misspelt_table(self) -> str | None:
        spelt = squeeze(self._grid.name)
        names = (k for k, n in _NAMES.items() if n not in TABLES or self._placer.may_be(TABLES[n]))
        match = nearest(spelt, list(names), 0.8)
        is_more = match and (match in spelt or TABLES.get(_NAMES[match]) in self._present)
        if not match or (is_more and self._by_header):
            return None
        return _NAMES[match] if _NAMES[match] in TABLES or nearest(spelt, [match], 0.85) else None

    def meant_tables(self) -> list[str]:
        """The tables that its name or header suggests."""
        spelt, missing = squeeze(self._grid.name), set(TABLES.values()) - set(self._present)
        if self._is_set_aside():
            return []
        if not is_old_copy(self._grid.name) and (name := self._misspelt_table()):
            return [name]
        within = [table for table in TABLES.values() if squeeze(table.name) in spelt]
        within = sorted(filter(self._placer.may_be, within), key=lambda table: -len(table.name))
        listing = likely_table(self._grid.name)
        lists = [listing] if listing and not self._known.has_any(listing.name) else []
        return [each.name for each in self._by_header or within[:1] or lists if each in missing]

    def problem(self) -> Problem:
        """For a sheet that has no sure place: its refusal, or the warning that it was skipped."""
        grid, tables = self._grid, self.meant_tables()
        if tables:
            why = f"There is no table {quoted(grid.title)}. Did you mean {quoted(tables[0])}?"
        elif self._mappings.of_sheet(grid) or self._may_be_data():
            why = f"{quoted(grid.title)} may hold the plan's data, but does not say of what field."
            if scaled := next(filter(words.has_scale, (grid.name, *self._placer.titles)), None):
                why = f"{quoted(scaled)} gives a scale, but numbers are read as they are written."
        else:
            message = f"{quoted(grid.title)} is none of the tables, and was skipped."
            return Problem(message, grid.name, severity="warning")
        among = self._known.fields()
        fitting = sorted(self._placer.fitting(among), key=lambda e: not e.table.timed)
        fields = likely_fields(" ".join((grid.name, *self._placer.titles)), fitting or among)
        if (
            fitting
            and fields
            and self._placer.header_as(fields[0].table, fields[0].field.name).faults
        ):
            tables = tables or [fields[0].table.name]  # it has several fields, so it is no matrix
        likely = tables or [each.name for each in self._by_header] or [e.target for e in fields]
        likely = likely or list(dict.fromkeys(e.table.name for e in fitting if self._is_list()))
        if self._is_stock_count():
            likely = list(dict.fromkeys((_OPENING_STOCK, *likely)))
        choices = [*(each.target for each in fitting or among), *TABLES]
        body = [row for row in self._rows[1:] if any(map(is_quantity, row))] or self._rows[1:]
        cells = [cell for row in body for cell in row if not is_blank(cell)]
        cure, unknown = self._mappings.question(grid, None, cells, likely, choices)
        return Problem(f"{why} {cure}", grid.name, unknown=unknown)

    def _is_stock_count(self) -> bool:
        """Whether it has one number for each material, under no words but those for stock."""
        if not self._rows or any(map(self._lists_periods, self._rows[:5])):
            return False
        header = self._placer.header_as(MATERIALS, _OPENING_STOCK)
        texts = (text_of(cell) for row in self._rows[: header.rows.stop] for cell in row)
        is_one_column = not header.missing and len(header.values) + len(header.others) == 1
        return is_one_column and names_a_stock_count(" ".join((self._grid.name, *texts)))

    def _is_list(self) -> bool:
        """Whether its header names what its numbers are, as a table's does."""
        return any(map(self._names_a_field, (cell for row in self._rows[:5] for cell in row[1:])))

    def _names_a_field(self, cell: object) -> bool:
        if not isinstance(cell, str) or self._known.is_record(cell):
            return False
        is_aside = words.is_code(cell) or words.is_note(cell) or is_old_copy(cell)
        is_mapped = bool(self._mappings.of_column(self._grid, cell))
        return is_mapped or (has_field_word(cell) and not is_aside)

    def _may_be_data(self) -> bool:
        """Whether it has numbers that are named like a field, or line up with the plan's names."""
        name, known, rows = self._grid.name, self._known, self._rows
        if self._is_set_aside() or is_old_copy(name):
            return False
        if not any(is_quantity(cell) for row in rows for cell in row):
            return False
        texts = [name, *self._placer.titles]
        naming = [name, *(title for title in self._placer.titles if not words.is_unit(title))]
        if any(map(_names_usual_data, naming)) or any(map(_gives_a_setting, rows)):
            return True
        columns = list(zip_longest(*(row[:50] for row in rows)))
        down = any(self._lists_records(each) for each in columns)
        across = any(self._lists_records(each) for each in rows[:30])
        has_periods = any(self._lists_periods(each) for each in (*rows[:30], *columns))
        is_named = any(has_field_word(each) or sure_fields(each, known.fields()) for each in texts)
        is_named = is_named or self._is_numbers_named(columns)
        is_grid = any(sum(map(known.is_record, row[1:])) > 1 for row in rows[:5]) and down
        return ((down or across) and (has_periods or is_named)) or is_grid

    def _is_numbers_named(self, columns: Sequence[Sequence[object]]) -> bool:
        return any(
            any(map(self._names_a_field, column[:5])) and any(map(is_quantity, column))
            for column in columns
        ) or any(
            any(map(self._names_a_field, row[:5])) and any(map(is_number, row))
            for row in self._rows
        )

    def _lists_records(self, cells: Sequence[object]) -> bool:
        return any(self._known.is_record(cell) for cell in cells if not is_blank(cell))

    def _lists_periods(self, cells: Sequence[object]) -> bool:
        """Ours, or months by another spelling. One stray 1 or 2027 does not make a list."""
        filled = [cell for cell in cells if not is_blank(cell)]
        found = [
            cell
            for cell in filled
            if self._known.has("time", cell)
            or not words.MONTHS.isdisjoint(words.words_in(text_of(cell))[:1])
        ]
        numbers = [cell for cell in filled if is_number(cell)]
        return not all(map(is_number, found)) or 1 < len(found) == len(numbers)


def _names_usual_data(name: str) -> bool:
    """As "Demand" does. "Receipts" or "Backlog" must also list records of the plan."""
    usual = [each for each in NUMBER_FIELDS if not (each.field.advanced or each.table.advanced)]
    is_plain = only_field_words(words.words_in(name)) and likely_fields(name, usual)
    return bool(is_plain or sure_fields(name, usual))


def _gives_a_setting(cells: Sequence[object]) -> bool:
    """As a row "Interest rate, 2%" does. A word as common as "gap" does not count."""
    name, *rest = (cell for cell in cells if not is_blank(cell))
    return "_" in (find_column(SETTINGS, text_of(name)) or "") and any(map(is_number, rest))
