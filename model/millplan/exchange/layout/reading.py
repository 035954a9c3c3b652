"""Reading one sheet whose table is known, from its cells to its entries."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from millplan.common.wording import listed
from millplan.exchange.grid import BadGrid, Grid, Line
from millplan.exchange.layout.contents import cell_at, column_cells
from millplan.exchange.layout.entries import Entry, EntryReader
from millplan.exchange.layout.field_words import number_fields
from millplan.exchange.layout.footers import Footers
from millplan.exchange.layout.header_rows import HEADER_WITHIN
from millplan.exchange.layout.headers import Header, read_header
from millplan.exchange.layout.meanings import Meanings, required_columns
from millplan.exchange.layout.other_columns import OtherColumns
from millplan.exchange.layout.sheet import Sheet
from millplan.schema import limits
from millplan.schema.problems import Problem, errors_in
from millplan.schema.values import is_blank


@dataclass
class Reading:
    """What a sheet gives, and what is wrong with its layout."""

    sheet: Sheet
    problems: list[Problem] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    is_usable: bool = True
    defines: bool = False  # whether a new name in it makes a new record
    trust_point: bool = True  # see Notation
    suspected: set[str] = field(default_factory=set)  # fields that a refused column may be
    skipped_numbers: list[tuple[int, object]] = field(default_factory=list)  # each with its row

    @property
    def lists_its_table(self) -> bool:
        """A matrix beside the tables adds to some of a table's rows, and does not list them all."""
        return self.sheet.is_main or not self.sheet.field


def read_sheet(meanings: Meanings, tables: Sequence[Grid]) -> Reading:
    """`tables` are all of the source's grids that are known to hold data."""
    sheet = meanings.sheet
    try:
        cells = sheet.grid.read()
        if any(_count(row) > limits.TABLE_COLUMNS for _, row in cells.lines[:HEADER_WITHIN]):
            raise BadGrid(f"It has more than the limit of {limits.TABLE_COLUMNS:,} columns.")
    except BadGrid as error:
        return Reading(sheet, [Problem(str(error), sheet.name, error.row)], is_usable=False)
    reading, lines = Reading(sheet, trust_point=cells.trust_point), cells.lines
    if cells.warning:
        reading.problems.append(Problem(cells.warning, sheet.name, severity="warning"))
    if not lines:
        return reading

    header = read_header(lines, meanings)
    others = OtherColumns(header, lines, meanings)
    problems = others.problems() + _header_faults(header, lines, meanings)
    reading.suspected = others.suspected
    if header.missing or header.fieldless or header.faults or "time" in others.suspected:
        reading.problems += errors_in(problems)
        reading.is_usable = False
        return reading

    footers = Footers(header, lines, meanings, [each for each in tables if each is not sheet.grid])
    reader = EntryReader(header, meanings, cells.overflow_is_error)
    data = footers.data_lines()
    reading.entries = list(reader.entries(data))
    reading.problems += (
        problems + _titles(header, lines, sheet) + footers.problems + reader.problems
    )
    reading.skipped_numbers = [
        (row, cell_at(given, index)) for index in others.skipped_numbers for row, given in data
    ]
    return reading


def _count(cells: Sequence[object]) -> int:
    return sum(not is_blank(cell) for cell in cells)


def _header_faults(header: Header, lines: Sequence[Line], meanings: Meanings) -> list[Problem]:
    sheet, row = meanings.sheet, lines[header.rows[-1]][0]
    problems = [Problem(message, sheet.name, row, name) for name, message in header.faults]
    if header.missing:
        message = (
            f"There is no column {listed(header.missing)}. The header must name at least: "
            f"{', '.join(required_columns(sheet.table))}."
        )
        problems.append(Problem(message, sheet.name, row, header.missing[0]))
    elif header.fieldless:
        samples = column_cells(lines[header.rows.stop :], header.fieldless[0])
        fields = [each.target for each in number_fields(sheet.table)]
        cure, unknown = meanings.mappings.question(sheet.grid, None, samples, (), fields)
        message = (
            "Periods or names go across, but nothing says what the numbers are. Add a column "
            f"named field that names them. {cure}"
        )
        problems.append(Problem(message, sheet.name, row, "field", unknown=unknown))
    return problems


def _titles(header: Header, lines: Sequence[Line], sheet: Sheet) -> list[Problem]:
    message = "This row stands above the header, and was skipped as a title."
    return [
        Problem(message, sheet.name, row, severity="warning")
        for row, cells in lines[: header.rows.start]
        if len({cell for cell in cells if not is_blank(cell)}) > 1
    ]
