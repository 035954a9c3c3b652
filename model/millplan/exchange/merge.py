"""Reads a scenario's tables into a draft, and gathers every problem on the way."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace

from millplan.checks.diagnose import as_problems, faults, new_faults
from millplan.checks.fault import Fault
from millplan.checks.size import refuse_oversize
from millplan.common.wording import quoted
from millplan.data.rows import EVERY, FACILITY, RowKey
from millplan.edits.draft import Draft
from millplan.edits.keys import BadKey, KeyReader
from millplan.exchange.decimal_mark import DecimalMark, cell_problem
from millplan.exchange.grid import Grid, ShownNumber, Unreadable
from millplan.exchange.layout.entries import Entry
from millplan.exchange.layout.meanings import with_companion
from millplan.exchange.layout.reading import Reading
from millplan.exchange.layout.sheet import Sheet
from millplan.exchange.period_names import name_periods
from millplan.exchange.period_order import order_periods
from millplan.exchange.periods import PeriodFinder
from millplan.exchange.table_reading import TableReader
from millplan.schema.fields import Field, Shape, Table, Value
from millplan.schema.numbers import BadValue, Notation
from millplan.schema.problems import Problem, errors_in
from millplan.schema.tables import ABOVE_FIELD, ACTIVITY_NAMES, HOME, MATERIALS, TABLES, TIMES, WAYS
from millplan.schema.values import format_value, is_blank, read_value

_Cell = tuple[Table, RowKey, str | None]
"""A stored row's field, or with None the row itself."""


class Merger:
    """Merges tables into a draft. A given cell replaces the draft's, and a blank one leaves it."""

    def __init__(self, draft: Draft, mark: DecimalMark) -> None:
        self.draft, self._mark = draft, mark
        self.problems: list[Problem] = []
        self._keys, self._periods = KeyReader(draft), PeriodFinder(draft.data)
        self._rows: dict[Sheet, dict[_Cell, int]] = {}  # where each sheet has its stored rows
        self._shared: set[Table] = set()  # the tables whose cells could be given twice
        self._given: dict[_Cell, tuple[Value, Sheet, int]] = {}  # their cells so far
        self._unread: set[Table] = set()  # whatever rests on these would only repeat the error
        self._references: list[tuple[Sheet, Entry, RowKey, Field, Value]] = []  # still by name
        self._doubtful: set[tuple[Table, RowKey | None, str | None]] = set()

    def merge(self, reader: TableReader, whole: bool) -> list[Problem]:
        """`whole` says that the source is a complete scenario, not an update."""
        times = reader.read_times(self.draft.data)
        self._enter_times(times, reader.timed_grids)
        readings = reader.read_rest(self.draft.data, self._periods)
        found = {each.sheet.table for each in (*times, *readings) if each.lists_its_table}
        self.problems += reader.problems
        self._unread |= reader.meant - found
        if whole:
            self._require_lists(found)
        elif not times and not readings and not errors_in(self.problems):
            message = f"There is no table in it. Name each after one of: {', '.join(TABLES)}."
            self.problems.append(Problem(message))
        self._enter_all(readings)
        for recipes, listing in WAYS:
            if listing not in found and listing not in self._unread:
                self._derive(recipes, listing)

        data = self.draft.data
        refuse_oversize(data)
        broken = faults(data) if whole else new_faults(self.draft.start, data)
        once = list(dict.fromkeys(self.problems))  # a row with periods across repeats its faults
        return once + self._located(list(self._independent(broken)))

    def _enter_times(self, readings: list[Reading], tables: Iterable[Grid]) -> None:
        keys = [entry.keys for reading in readings for entry in reading.entries]
        named = name_periods(self.draft, [each["time"] for each in keys], tables)
        for each, period in zip(keys, named, strict=True):
            each["time"] = period.name
        self._enter_all(readings)
        refuse_oversize(self.draft.data)
        if readings:
            given = (int(key[0]) for rows in self._rows.values() for _, key, _ in rows)
            self.problems += order_periods(self.draft, list(dict.fromkeys(given)))
        self._periods = PeriodFinder(self.draft.data, named)

    def _require_lists(self, found: set[Table]) -> None:
        for table in (TIMES, MATERIALS):
            if table not in found and table not in self._unread:
                message = (
                    f"This table is missing. Add it, with a column named {table.key_columns[0]}. "
                    "To change only some tables of a plan, import them as an update."
                )
                self.problems.append(Problem(message, table.name))
                self._unread.add(table)

    def _enter_all(self, readings: list[Reading]) -> None:
        batches: dict[Table, list[tuple[Reading, list[Entry]]]] = {t: [] for t in TABLES.values()}
        for reading in readings:
            sheet = reading.sheet
            self.problems += reading.problems
            self._unread.update([] if reading.is_usable else [sheet.table])
            self._mark.observe(sheet.name, _numbers(reading.entries), reading.trust_point)
            self._mark.observe(
                sheet.name, reading.skipped_numbers, reading.trust_point, is_read=False
            )
            for table in with_companion(sheet.table):
                self._doubtful.update((table, None, column) for column in reading.suspected)
                if own := [entry for entry in reading.entries if entry.table is table]:
                    batches[table].append((reading, own))
                    if len(batches[table]) > 1 or table is not sheet.table:
                        self._shared.add(table)
        for batch in batches.values():
            for reading, entries in batch:
                self._enter(reading, entries)
        self._enter_references()

    def _enter_references(self) -> None:
        """Last, since a facility's row comes before the activity that it names."""
        while self._references:
            sheet, entry, key, field, name = self._references.pop(0)
            try:
                record = self._keys.stored(field, key, name)
                self.draft.update(entry.table, key, {field.name: record})
            except BadValue as fault:
                if HOME[ACTIVITY_NAMES.name] not in self._unread:
                    self.problems.append(Problem(str(fault), sheet.name, entry.row, field.name))

    def _enter(self, reading: Reading, entries: Iterable[Entry]) -> None:
        sheet, notation = reading.sheet, self._mark.notation(reading.trust_point)
        rows = self._rows.setdefault(sheet, {})
        for entry in entries:
            table = entry.table
            key = self._key(reading, entry, notation)
            values: dict[str, Value] = {}
            for name, raw in entry.values.items():
                try:
                    if isinstance(raw, Unreadable):
                        raise BadValue(raw.why)
                    values[name] = read_value(table.by_name[name], raw, notation)
                except BadValue as fault:
                    self.problems.append(cell_problem(fault, sheet.name, entry.row, name))
                    self._doubtful.add((table, key and key[:-1], name))
            if key is None:
                continue
            first = rows.setdefault((table, key, entry.part), entry.row)
            rows.setdefault((table, key, None), entry.row)
            if first != entry.row and table is sheet.table:
                self._repeated(sheet, entry, first)
            elif values or table.shape is Shape.LINKS:
                if table in self._shared:
                    self._refuse_disagreement(sheet, entry, key, values)
                for field in (each for each in table.references if values.get(each.name)):
                    self._references.append((sheet, entry, key, field, values.pop(field.name)))
                self.draft.update(table, key, values)

    def _key(self, reading: Reading, entry: Entry, notation: Notation) -> RowKey | None:
        table, keys, time = entry.table, entry.keys, entry.keys.get("time")
        wrong = {name: raw.why for name, raw in keys.items() if isinstance(raw, Unreadable)}
        if table is not TIMES and (name := self._periods.find(time)):
            keys = keys if name == time else keys | {"time": name}
        elif table is not TIMES and self._is_unclear(time):
            wrong["time"] = self._periods.unknown(time)
        if "above" in keys and "above" not in wrong:
            try:
                keys = keys | {"above": read_value(ABOVE_FIELD, keys["above"], notation)}
            except BadValue as fault:
                self.problems.append(cell_problem(fault, reading.sheet.name, entry.row, "above"))
                return None
        if not wrong:
            try:
                return self._keys.read(table, keys, define=reading.defines)
            except BadKey as error:
                wrong = error.faults
            if "time" in wrong and isinstance(time, str) and self._periods.looks_like_date(time):
                wrong["time"] = self._periods.unknown(time)
        homes = {key.column: HOME[key.records] for key in table.keys if key.records}
        homes |= {"time": TIMES, "facility": TABLES["facilities"]}
        for column, message in wrong.items():
            if homes.get(column) not in self._unread:
                self.problems.append(Problem(message, reading.sheet.name, entry.row, column))
        return None

    def _is_unclear(self, time: object) -> bool:
        """Whether a cell that names no one period has more wrong with it than a misspelling."""
        is_formatted = isinstance(time, datetime.date | ShownNumber)
        return is_formatted or (not is_blank(time) and bool(self._periods.matches(time)))

    def _repeated(self, sheet: Sheet, entry: Entry, first: int) -> None:
        """Reports a row whose key an earlier row has."""
        what = _named(entry, entry.part)
        column = entry.table.key_columns[-1] if entry.table.keys else "key"
        message = f"{what} is in row {first} already. Merge the two rows, or remove one."
        self.problems.append(Problem(message, sheet.name, entry.row, column))

    def _refuse_disagreement(
        self, sheet: Sheet, entry: Entry, key: RowKey, values: dict[str, Value]
    ) -> None:
        for name, value in values.items():
            cell, field = (entry.table, key, name), entry.table.by_name[name]
            first, other, row = self._given.setdefault(cell, (value, sheet, entry.row))
            if first != value:
                message = (
                    f"{_named(entry, name)} is {format_value(field, value)} here, but "
                    f"{format_value(field, first)} in row {row} of {other.grid.title}. Keep one, "
                    "or skip a sheet with --ignore."
                )
                self.problems.append(Problem(message, sheet.name, entry.row, name))

    def _derive(self, recipes: Table, listing: Table) -> None:
        data = self.draft.data
        listed = set(self.draft.start.lines(listing))
        for table, key, _ in (cell for rows in self._rows.values() for cell in rows):
            if table is recipes:
                line = (data.rows[ACTIVITY_NAMES][key[:1]][FACILITY], key[1])
                if line not in listed and self.draft.get(listing, (*line, EVERY)) is None:
                    self.draft.put(listing, (*line, EVERY), listing.blank)

    def _located(self, broken: list[Fault]) -> list[Problem]:
        """Each fault at the sheet and row that gave its cell."""
        problems = []
        for fault, problem in zip(broken, as_problems(self.draft.data, broken, {}), strict=True):
            cells = [(fault.table, fault.key or (), name) for name in (fault.field, None)]
            places = [self._given[cell][1:] for cell in cells if cell in self._given]
            places += [(s, rows[c]) for c in cells for s, rows in self._rows.items() if c in rows]
            if places and fault.key:
                problem = replace(problem, table=places[0][0].name, row=places[0][1])
            problems.append(problem)
        return problems

    def _independent(self, broken: Iterable[Fault]) -> Iterable[Fault]:
        """The faults that are not merely the echo of a cell or row that could not be read."""
        for fault in broken:
            line = fault.key and fault.key[:-1]
            fields = filter(None, (fault.field, *fault.involves))
            cells = [(fault.table, where, name) for name in fields for where in (line, None)]
            listings = [listing for recipes, listing in WAYS if recipes is fault.table]
            if self._doubtful.isdisjoint(cells) and self._unread.isdisjoint(
                [fault.table, *listings]
            ):
                yield fault


def _named(entry: Entry, field: str | None) -> str:
    names = [str(raw).strip() for raw in (*entry.keys.values(), field) if not is_blank(raw)]
    return quoted(", ".join(names), 120)


def _numbers(entries: Iterable[Entry]) -> Iterator[tuple[int, object]]:
    """The cells that are to be numbers, with their rows. A name such as 1.5 is not among them."""
    for table, row, keys, values, _ in entries:
        for name, raw in values.items():
            if not table.by_name[name].is_text:
                yield row, raw
        if "above" in keys:
            yield row, keys["above"]
