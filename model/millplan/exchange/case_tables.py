"""The rows of the tables of cases, before their names are looked up."""

import contextlib
import datetime
from collections.abc import Iterator

from millplan.data.snapshot import Snapshot
from millplan.edits.keys import BadKey
from millplan.exchange.case_export import CASE_TABLES
from millplan.exchange.grid import BadGrid, Grid, Unreadable
from millplan.exchange.headers import HEADER_WITHIN, NOTES
from millplan.exchange.periods import PeriodFinder
from millplan.schema.fields import Kind
from millplan.schema.names import no_such, squeeze
from millplan.schema.numbers import BadValue, Notation
from millplan.schema.problems import DataError, Problem
from millplan.schema.tables import TABLES
from millplan.schema.values import is_blank, read_text

Line = tuple[int, dict[str, object]]
"""A row's number, and its cells that are not blank."""
_NAMES = {squeeze(name): name for name in CASE_TABLES}
_LABELS = {
    squeeze(f.name) for table in TABLES.values() for f in table.fields if f.kind is Kind.TEXT
}


def case_table_of(grid: Grid) -> str | None:
    return _NAMES.get(squeeze(grid.name))


@contextlib.contextmanager
def noting(problems: list[Problem], table: str, row: int | None) -> Iterator[None]:
    """Turns what is raised into problems of that row."""
    row = row or None
    try:
        yield
    except DataError as error:
        problems += [Problem(each.message, table, row, each.field) for each in error.problems]
    except BadKey as error:
        problems += [Problem(text, table, row, column) for column, text in error.faults.items()]
    except (BadValue, BadGrid) as error:
        problems.append(Problem(str(error), table, row or getattr(error, "row", None)))


def read_lines(name: str, grid: Grid, problems: list[Problem]) -> tuple[list[Line], Notation]:
    content, known = grid.read(), {squeeze(each): each for each in CASE_TABLES[name]}
    if content.warning:
        problems.append(Problem(content.warning, name, severity="warning"))
    if not content.lines:
        return [], Notation()
    heads = [[squeeze(str(cell or "")) for cell in row] for _, row in content.lines[:HEADER_WITHIN]]
    # A title may be the word case too, so the header is the row that names the most columns.
    head = max(range(len(heads)), key=lambda at: len(known.keys() & heads[at]))
    header = heads[head]
    if "case" not in header:
        raise DataError(f"There is no header. It must name: {', '.join(CASE_TABLES[name])}.")
    if "field" in header and "value" not in header:  # or every such cell would be blanked
        raise BadGrid("There is a column field, but no column value.", content.lines[head][0])
    for column in filter(None, header):
        if column not in known and not NOTES.search(column):
            raise BadGrid(no_such("column", column, known.values()), content.lines[head][0])
        if column in known and header.count(column) > 1:
            raise BadGrid(f"There are two columns {column}. Keep one.", content.lines[head][0])

    lines = []
    for row, given in content.lines[head + 1 :]:
        with noting(problems, name, row):
            if line := _cells(given, header, known):
                if "case" not in line:
                    raise DataError([Problem("The case is missing. Enter its name.", field="case")])
                lines.append((row, line))
    numbers = (
        cell
        for _, line in lines
        for column, cell in line.items()
        if isinstance(cell, str) and _holds_number(column, line)
    )
    return lines, Notation.of(numbers, content.trust_point)


def _cells(given: list[object], header: list[str], known: dict[str, str]) -> dict[str, object]:
    line = {}
    for index, cell in enumerate(given):
        column = header[index] if index < len(header) else ""
        if is_blank(cell) or (column and column not in known):
            continue
        if not column:
            raise DataError(
                f"Column {index + 1} has no header. Give it one, or put quotation marks around a "
                "value with a comma in it."
            )
        if isinstance(cell, Unreadable):
            raise DataError([Problem(cell.why, field=known[column])])
        line[known[column]] = cell
    return line


def _holds_number(column: str, line: dict[str, object]) -> bool:
    """A name such as 1.5 says nothing of the file's decimal mark."""
    is_text = "field" not in line or squeeze(str(line["field"])) in _LABELS
    return column in ("amount", "above") or (column == "value" and not is_text)


def period_named(data: Snapshot, cell: object) -> str | None:
    if not isinstance(cell, datetime.date):
        return None if cell is None else read_text(cell)
    periods = PeriodFinder(data)
    if (name := periods.find(cell)) is None:
        raise DataError([Problem(periods.unknown(cell), field="time")])
    return name
