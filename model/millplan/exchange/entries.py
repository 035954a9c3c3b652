"""The rows under a header as entries of one form, whichever way the table is laid out."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from millplan.common.wording import quoted
from millplan.exchange.grid import Cells, Unreadable
from millplan.exchange.headers import Header
from millplan.schema.fields import Table
from millplan.schema.lookup import find_column
from millplan.schema.names import fold, no_such
from millplan.schema.problems import Problem
from millplan.schema.tables import SETTINGS
from millplan.schema.values import is_blank

Name = TypeVar("Name")
_FOOTER = re.compile(r"((grand |sub-?)?totals?|sum):?$|(sources?|notes?):|\W+$")


class Entry(NamedTuple):
    """The keys and values that a file gives for one stored row, not yet parsed."""

    row: int
    keys: dict[str, object]
    values: dict[str, object]  # no blanks
    part: str | None = None  # the one field that it gives, where a stored row spans several rows


def entries(table: Table, cells: Cells, header: Header, problems: list[Problem]) -> Iterator[Entry]:
    key_names = (*table.key_columns, "time")
    keys = [(name, header.columns[name]) for name in key_names if name in header.columns]
    fields = [(name, index) for name, index in header.columns.items() if name in table.by_name]
    read = [*header.columns.values(), *header.periods]
    empty: dict[tuple[str, ...], Entry | None] = {}
    strays = _Strays(table, cells, header, problems)
    for row, given in cells.lines[header.line + 1 :]:
        strays.look_at(row, given)
        given = given + [None] * (header.width - len(given))
        if all(is_blank(given[index]) for index in read):
            continue
        names = {name: given[index] for name, index in keys}
        if table.defines and _is_stray_text(table, name := names[table.key_columns[-1]]):
            message = (
                f"{quoted(str(name).strip())} was read as a name. If it is a footer or a second "
                "header, remove the row."
            )
            problems.append(Problem(message, table.name, row, table.key_columns[-1], "warning"))
        if table is not SETTINGS and "field" not in header.columns:
            yield Entry(row, names, _filled(given, fields))
            continue

        column = "key" if table is SETTINGS else "field"
        named = given[header.columns[column]]
        field = find_column(table, str(named))
        if isinstance(named, Unreadable):
            problems.append(Problem(named.why, table.name, row, column))
        elif field is None or field not in table.by_name:
            noun = "setting" if table is SETTINGS else "field"
            message = no_such(noun, "" if named is None else str(named), table.by_name)
            problems.append(Problem(message, table.name, row, column))
        elif table is SETTINGS:
            value = given[header.columns["value"]]
            yield Entry(row, {}, {} if is_blank(value) else {field: value}, field)
        else:
            numbers = _filled(given, ((time, index) for index, time in header.periods.items()))
            for time, number in numbers.items():
                yield Entry(row, names | {"time": time}, {field: number}, field)
            line = tuple(fold(str(name)) for name in names.values())
            if numbers or line not in empty:
                empty[line] = None if numbers else Entry(row, names, {}, field)
    # With periods across, a link with no number at all exists in every period.
    yield from filter(None, empty.values())


def _filled(cells: list[object], columns: Iterable[tuple[Name, int]]) -> dict[Name, object]:
    return {name: cells[index] for name, index in columns if not is_blank(cells[index])}


def _is_stray_text(table: Table, name: object) -> bool:
    text = fold(name) if isinstance(name, str) else ""
    return bool(_FOOTER.match(text)) or text == table.key_columns[-1]


class _Strays:
    """Cells under no header. A number there is a value that would be lost without a word."""

    def __init__(self, table: Table, cells: Cells, header: Header, problems: list[Problem]) -> None:
        self._table, self._cells, self._header, self._problems = table, cells, header, problems
        self._warned = False

    def look_at(self, row: int, given: list[object]) -> None:
        width = self._header.width
        for index in (*self._header.unnamed, *range(width, len(given))):
            if index >= len(given) or is_blank(given[index]):
                continue
            text = "#" if isinstance(given[index], Unreadable) else str(given[index]).strip()
            where = f"{quoted(text)} stands in column {index + 1}, which has no header"
            slipped = index >= width and self._cells.overflow_is_error
            if slipped or not any(map(str.isalpha, text)):
                message = (
                    f"{where}. Give the column a name, or put quotation marks around a value with "
                    "a comma in it."
                )
                self._problems.append(Problem(message, self._table.name, row))
            elif not self._warned:
                self._warned, message = True, f"{where}, and was skipped."
                self._problems.append(Problem(message, self._table.name, row, severity="warning"))
            return
