"""The rows of the tables of cases, before their names are looked up."""

import contextlib
import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from millplan.common.wording import quoted
from millplan.data.snapshot import Snapshot
from millplan.edits.keys import BadKey
from millplan.exchange.case_export import CASE_TABLES
from millplan.exchange.decimal_mark import cell_problem
from millplan.exchange.grid import BadGrid, Grid, Unreadable
from millplan.exchange.layout.contents import column_cells, is_quantity, text_of
from millplan.exchange.layout.header_rows import HEADER_WITHIN
from millplan.exchange.layout.mappings import IGNORED, Mappings
from millplan.exchange.layout.words import is_code, is_note
from millplan.exchange.periods import PeriodFinder
from millplan.schema.fields import Kind
from millplan.schema.names import nearest, no_such, squeeze
from millplan.schema.numbers import BadValue
from millplan.schema.problems import DataError, Problem, UnknownName, errors_in
from millplan.schema.tables import TABLES
from millplan.schema.values import is_blank, read_text

Line = tuple[int, dict[str, object]]
"""A row's number, and its cells that are not blank."""
_NAMES = {squeeze(name): name for name in CASE_TABLES}
_SKIPPED = "-"
_LABELS = {
    squeeze(f.name)
    for table in TABLES.values()
    for f in table.fields
    if f.kind is Kind.TEXT or f.is_reference
}


def case_table_of(grid: Grid, mappings: Mappings) -> str | None:
    return _NAMES.get(squeeze(mappings.of_sheet(grid) or grid.name))


@contextlib.contextmanager
def noting(problems: list[Problem], table: str, row: int | None) -> Iterator[None]:
    """Turns what is raised into problems of that row."""
    row = row or None
    try:
        yield
    except DataError as error:
        problems += [replace(each, table=table, row=row, place=None) for each in error.problems]
    except BadKey as error:
        problems += [Problem(text, table, row, column) for column, text in error.faults.items()]
    except BadValue as error:
        problems.append(cell_problem(error, table, row))
    except BadGrid as error:
        problems.append(Problem(str(error), table, row or error.row))


def read_lines(name: str, grid: Grid, mappings: Mappings, problems: list[Problem]) -> list[Line]:
    content = grid.read()
    if content.warning:
        problems.append(Problem(content.warning, name, severity="warning"))
    if not content.lines:
        return []
    known = {squeeze(each): each for each in CASE_TABLES[name]}

    def column_of(cell: object) -> str:
        target = mappings.of_column(grid, cell)
        if target == IGNORED:
            return _SKIPPED
        mapped = squeeze((target or "").rpartition(".")[2])
        return mapped if mapped in known else squeeze(text_of(cell))

    heads = [list(map(column_of, row)) for _, row in content.lines[:HEADER_WITHIN]]
    # A title may be the word case too, so the header is the row that names the most columns.
    head = max(range(len(heads)), key=lambda at: len(known.keys() & heads[at]))
    header, (row, captions), body = heads[head], content.lines[head], content.lines[head + 1 :]
    if "case" not in header:
        what = "column case" if known.keys() & header else "header, with a column case"
        raise DataError(f"There is no {what}. The columns are: {', '.join(CASE_TABLES[name])}.")
    if "field" in header and "value" not in header:  # or every such cell would be blanked
        raise BadGrid("There is a column field, but no column value.", row)
    others = []
    for index, column in enumerate(header):
        if column in known and header.count(column) > 1:
            raise BadGrid(f"There are two columns {column}. Keep one.", row)
        if column and column not in (*known, _SKIPPED) and not is_note(text_of(captions[index])):
            free = [each for spelt, each in known.items() if spelt not in header]
            cells = column_cells(body, index)
            message, unknown = _other_column(grid, text_of(captions[index]), cells, free, mappings)
            severity: Literal["error", "warning"] = "error" if unknown else "warning"
            others.append(Problem(message, name, row, severity=severity, unknown=unknown))
    problems += others
    lines = []
    for row, given in [] if errors_in(others) else body:
        with noting(problems, name, row):
            if line := _cells(given, header, known):
                if "case" not in line:
                    raise DataError([Problem("The case is missing. Enter its name.", field="case")])
                lines.append((row, line))
    return lines


def _other_column(
    grid: Grid, name: str, cells: list[object], free: list[str], mappings: Mappings
) -> tuple[str, UnknownName | None]:
    """Text may be for reference, but only if it cannot be a column that narrows a change."""
    match = nearest(name, free)
    is_label = not any(map(is_quantity, cells)) and {"time", "parent"}.isdisjoint(free)
    if not match and (is_label or is_code(name)) and "material" not in free:
        return f"The column {quoted(name)} is none of this table's, and was skipped.", None
    cure, unknown = mappings.question(grid, name, cells, [match] if match else [], free)
    return f"{no_such('column', name, free)} {cure}", unknown


def numbers_in(lines: Iterable[Line]) -> Iterator[tuple[int, object]]:
    """The cells that are to be numbers, with their rows."""
    for row, line in lines:
        yield from ((row, cell) for column, cell in line.items() if _holds_number(column, line))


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
    if cell is None:
        return None
    periods = PeriodFinder(data)
    if (name := periods.find(cell)) is None and isinstance(cell, datetime.date):
        raise DataError([Problem(periods.unknown(cell), field="time")])
    return name or read_text(cell)
