"""Finding a table's header, and what each of its columns means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from millplan.common.wording import listed, quoted
from millplan.exchange.grid import Line, Unreadable
from millplan.exchange.periods import PeriodFinder
from millplan.schema import limits
from millplan.schema.fields import Table
from millplan.schema.lookup import find_column, no_such_column, spellings
from millplan.schema.names import nearest, squeeze
from millplan.schema.problems import Problem, errors_in
from millplan.schema.tables import RECORDS, SETTINGS, TABLES
from millplan.schema.values import is_blank

HEADER_WITHIN = 30
"""Rows with something in them, among which the header must be."""
_SETTINGS = {"key": "key", "setting": "key", "value": "value"}
_ALL_COLUMNS = {"field", "case", "parent", "action", *_SETTINGS}.union(
    *map(spellings, TABLES.values())
)
_ALL_FIELDS = {
    squeeze(name) for table in TABLES.values() if table is not SETTINGS for name in table.by_name
}
_LABELS = {field.name for table in RECORDS.values() for field in table.fields if field.is_text}
_EVERY = {"every", "everyperiod", "all", "allperiods", "default"}
_PERIOD_WORDS = {"day", "week", "month", "quarter", "year", "date"}
_NUMBER_WORDS = {"capacity", "quantity", "qty", "demand", "supply", "stock", "limit", "hours"}
_IF_NOTE = 'If it is only a note, put "note" in its name.'
NOTES = re.compile("note|comment|remark|descri|source|memo|readme")


@dataclass
class Header:
    """A table's header row: the index of each column that it names, and its problems."""

    line: int  # its place among the grid's lines
    width: int
    columns: dict[str, int] = field(default_factory=dict)
    periods: dict[int, str | None] = field(default_factory=dict)  # with periods across the columns
    unnamed: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    misspelt: set[str] = field(default_factory=set)  # the columns that were probably meant
    usable: bool = True


def known_columns(cells: Sequence[object]) -> int:
    names = {squeeze(cell) for cell in cells[:50] if isinstance(cell, str) and len(cell) < 40}
    return len(names & _ALL_COLUMNS)


def column_of(table: Table, cell: object) -> str | None:
    if not isinstance(cell, str):
        return None
    if table is SETTINGS:
        return _SETTINGS.get(squeeze(cell))
    if table.timed and table.fields and squeeze(cell) == "field":
        return "field"
    return find_column(table, cell)


def required_columns(table: Table) -> tuple[str, ...]:
    return ("key", "value") if table is SETTINGS else table.key_columns


def header_line(table: Table, lines: Sequence[Line]) -> int:
    """Title rows may stand above the header, so it is the row that names the most columns."""

    def score(line: int) -> tuple[int, int]:
        found = {column_of(table, cell) for cell in lines[line][1][:200]} - {None}
        return len(found.intersection(required_columns(table))), len(found)

    return max(range(min(len(lines), HEADER_WITHIN)), key=score)


def read_header(table: Table, lines: Sequence[Line], periods: PeriodFinder) -> Header:
    line = header_line(table, lines)
    row, cells = lines[line]
    header = Header(line, len(cells))

    def report(name: str | None, message: str, fatal: bool = False) -> None:
        header.problems.append(Problem(message, table.name, row, name))
        header.usable &= not fatal

    if sum(not is_blank(cell) for cell in cells) > limits.TABLE_COLUMNS:
        report(None, f"It has more than the limit of {limits.TABLE_COLUMNS:,} columns.", fatal=True)
        return header
    across = any(column_of(table, cell) == "field" for cell in cells)
    not_periods = {*table.key_columns, "field"}
    timeless = table.timed and all(column_of(table, cell) != "time" for cell in cells)
    for index, cell in enumerate(cells):
        name, column = str(cell).strip(), column_of(table, cell)
        if is_blank(cell):
            header.unnamed.append(index)
        elif isinstance(cell, Unreadable):
            report(f"column {index + 1}", cell.why)
        elif across and column not in not_periods and (period := periods.find(cell)):
            if period in header.periods.values():
                report(name, f"There are two columns for {period}. Remove one.")
            header.periods[index] = period
        elif across and squeeze(name) in _EVERY and None not in header.periods.values():
            header.periods[index] = None
        elif column in header.columns:
            report(name, f"There are two columns for {column}. Remove one.")
        elif column:
            header.columns[column] = index
        elif across and not NOTES.search(squeeze(name)):
            report(name, f"{periods.unknown(cell)} With a field column, other columns are periods.")
        elif fault := _near_miss(table, name, periods, header.misspelt):
            report(name, fault)
        elif timeless and _holds_periods(name, index, lines[line + 1 :], periods):
            header.misspelt.add("time")
            message = f"The column {quoted(name)} seems to hold periods. Name it time. {_IF_NOTE}"
            report(name, message)
        else:
            message = f"The column {quoted(name)} is none of this table's, and was skipped."
            header.problems.append(Problem(message, table.name, row, name, "warning"))

    if across and (others := sorted(set(header.columns) - not_periods)):
        message = (
            f"With a field column, periods go across: there can be no column {listed(others)}."
        )
        report("field", message, fatal=True)
    if missing := [each for each in required_columns(table) if each not in header.columns]:
        header.usable = False
        if not header.misspelt.issuperset(missing):
            errors = errors_in(header.problems)
            header.problems = errors if header.columns else []
            cure = f"The header must name at least: {', '.join(required_columns(table))}."
            report(missing[0], f"There is no column {listed(missing)}. {cure}")
    for above, title in lines[:line]:
        if header.usable and sum(not is_blank(cell) for cell in title) > 1:
            message = "This row stands above the header, and was skipped as a title."
            header.problems.append(Problem(message, table.name, above, severity="warning"))
    return header


def _holds_periods(name: str, index: int, lines: Sequence[Line], periods: PeriodFinder) -> bool:
    """Without such a column, each row's numbers would count in every period."""
    given = [row[index] for _, row in lines if index < len(row) and not is_blank(row[index])]
    if not given or NOTES.search(squeeze(name)):
        return False
    return squeeze(name) in _PERIOD_WORDS or all(map(periods.find, given))


def _near_miss(table: Table, name: str, periods: PeriodFinder, misspelt: set[str]) -> str | None:
    """Why an unknown column must not be skipped: it looks like one that counts."""
    spelt, known = squeeze(name), _SETTINGS if table is SETTINGS else spellings(table)
    if NOTES.search(spelt):
        return None
    if table.timed and periods.find(name):
        return (
            f"{name} is a period. To put periods across, add a column named field that names the "
            "number."
        )
    if spelt in _ALL_FIELDS and sum(name in each.by_name for each in TABLES.values()) == 1:
        return no_such_column(table, name)
    own = [squeeze(column) for column in (_SETTINGS if table is SETTINGS else table.columns)]
    words = {squeeze(word) for word in re.split(r"[\W_]+", name)} - {""}
    labels = {squeeze(each.label): squeeze(each.name) for each in table.fields}
    match = labels.get(spelt) if table is not SETTINGS else None
    match = match or nearest(spelt, own, 0.72) or nearest(spelt, known, 0.85)
    overlapping = (squeeze(each) for each in table.by_name if _overlap(each, spelt, words))
    match = match or next(overlapping, None)
    if match:
        misspelt.add(known[match])
        return f"There is no column {quoted(name)}. Did you mean {quoted(known[match])}? {_IF_NOTE}"
    numbers = [each.name for each in table.fields if not each.is_text]
    if numbers and table is not SETTINGS and not _NUMBER_WORDS.isdisjoint(words):
        return f"There is no column {quoted(name)}. Use {listed(numbers, 20, 'or')}. {_IF_NOTE}"
    if spelt in {"time", "period"} or spelt in _ALL_FIELDS - _LABELS:
        columns = listed(table.columns, 20, "or")
        return f"{table.name} has no column {name}. Remove it, or use {columns}."
    return None


def _overlap(field_name: str, spelt: str, words: set[str]) -> bool:
    """As in "buy_price ($/t)", "max buy" or "price"."""
    parts = set(field_name.split("_"))
    if field_name in _LABELS:
        return False
    return parts <= words or (len(parts) > 1 and squeeze(field_name) in spelt) or spelt in parts
