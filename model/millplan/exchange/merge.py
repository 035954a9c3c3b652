"""Reads a scenario's tables into a draft, and gathers every problem on the way."""

import datetime
from collections.abc import Iterable, Sequence

from millplan.checks.diagnose import as_problems, faults, new_faults
from millplan.checks.fault import Fault
from millplan.checks.size import refuse_oversize
from millplan.common.wording import quoted
from millplan.data.rows import EVERY, FACILITY, RowKey
from millplan.edits.draft import Draft
from millplan.edits.keys import BadKey, KeyReader
from millplan.exchange.entries import Entry, entries
from millplan.exchange.grid import BadGrid, Grid, Unreadable
from millplan.exchange.headers import read_header
from millplan.exchange.matching import match_tables
from millplan.exchange.period_order import order_periods
from millplan.exchange.periods import PeriodFinder, date_name
from millplan.schema.fields import Shape, Table, Value
from millplan.schema.numbers import BadValue, Notation
from millplan.schema.problems import Problem
from millplan.schema.tables import ABOVE_FIELD, ACTIVITY_NAMES, HOME, MATERIALS, TABLES, TIMES, WAYS
from millplan.schema.values import is_blank, read_value


class Merger:
    """Merges tables into a draft. A given cell replaces the draft's, and a blank one leaves it."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.problems: list[Problem] = []
        self.row_numbers: dict[tuple[Table, RowKey, str | None], int] = {}
        self._keys = KeyReader(draft)
        self._unread: set[Table] = set()  # whatever rests on these would only repeat the error
        self._doubtful: set[tuple[Table, RowKey | None, str | None]] = set()

    def merge(self, grids: Sequence[Grid], whole: bool, one_file: bool = False) -> list[Problem]:
        """`whole` says that the grids are a complete scenario, not an update."""
        found, misnamed = match_tables(grids, self.problems)
        self._unread |= misnamed - set(found)
        for table in (TIMES, MATERIALS) if whole else ():
            if table not in found and table not in self._unread:
                message = (
                    f"This table is missing. Add it, with a column named {table.key_columns[0]}. "
                    "To change only some tables of a plan, import them as an update."
                )
                self.problems.append(Problem(message, table.name))
                self._unread.add(table)
        if not found and not whole:
            message = f"There is no table in it. Name each after one of: {', '.join(TABLES)}."
            self.problems.append(Problem(message))

        read: list[tuple[Table, list[Entry], Notation]] = []
        for table in TABLES.values():
            if table in found:
                read.append(self._entries(table, found[table]))
                if table is TIMES:  # the periods must be known before the next header is read
                    self._enter(*read.pop())
                    refuse_oversize(self.draft.data)
                    given = (int(key[0]) for each, key, _ in self.row_numbers if each is TIMES)
                    self.problems += order_periods(self.draft, list(dict.fromkeys(given)))
        marks = frozenset().union(*(notation.marks for _, _, notation in read))
        for table, rows, own in read:
            self._enter(table, rows, Notation(own.marks or marks, False) if one_file else own)
        for recipes, listing in WAYS:
            if listing not in found and listing not in self._unread:
                self._derive(recipes, listing)

        data = self.draft.data
        refuse_oversize(data)
        broken = faults(data) if whole else new_faults(self.draft.start, data)
        once = list(dict.fromkeys(self.problems))  # a row with periods across repeats its faults
        return once + as_problems(data, self._independent(broken), self.row_numbers)

    def _entries(self, table: Table, grid: Grid) -> tuple[Table, list[Entry], Notation]:
        try:
            cells = grid.read()
        except BadGrid as error:
            self.problems.append(Problem(str(error), table.name, error.row))
            self._unread.add(table)
            return table, [], Notation()
        if cells.warning:
            self.problems.append(Problem(cells.warning, table.name, severity="warning"))
        if not cells.lines:
            return table, [], Notation()
        header = read_header(table, cells.lines, PeriodFinder(self.draft.data))
        self.problems += header.problems
        self._doubtful.update((table, None, column) for column in header.misspelt)
        if not header.usable or "time" in header.misspelt:
            self._unread.add(table)
            return table, [], Notation()
        rows = list(entries(table, cells, header, self.problems))
        numbers = (
            raw
            for entry in rows
            for name, raw in entry.values.items()
            if isinstance(raw, str) and not table.by_name[name].is_text
        )
        starts = (start for entry in rows if isinstance(start := entry.keys.get("above"), str))
        return table, rows, Notation.of([*numbers, *starts], cells.trust_point)

    def _enter(self, table: Table, rows: Iterable[Entry], notation: Notation) -> None:
        periods = PeriodFinder(self.draft.data)
        for entry in rows:
            key = self._key(table, entry, periods, notation)
            values: dict[str, Value] = {}
            for name, raw in entry.values.items():
                try:
                    if isinstance(raw, Unreadable):
                        raise BadValue(raw.why)
                    values[name] = read_value(table.by_name[name], raw, notation)
                except BadValue as fault:
                    self.problems.append(Problem(str(fault), table.name, entry.row, name))
                    self._doubtful.add((table, key and key[:-1], name))
            if key is None:
                continue
            first = self.row_numbers.setdefault((table, key, entry.part), entry.row)
            self.row_numbers.setdefault((table, key, None), entry.row)
            if first != entry.row:
                self._repeated(table, entry, first)
            elif values or table.shape is Shape.LINKS:
                self.draft.update(table, key, values)

    def _key(
        self, table: Table, entry: Entry, periods: PeriodFinder, notation: Notation
    ) -> RowKey | None:
        keys, time = entry.keys, entry.keys.get("time")
        wrong = {name: raw.why for name, raw in keys.items() if isinstance(raw, Unreadable)}
        if isinstance(time, datetime.date):
            name = periods.find(time) or (date_name(time) if table is TIMES else None)
            keys = keys | {"time": name}
            wrong |= {} if name else {"time": periods.unknown(time)}
        if "above" in keys and "above" not in wrong:
            try:
                keys = keys | {"above": read_value(ABOVE_FIELD, keys["above"], notation)}
            except BadValue as fault:
                wrong["above"] = str(fault)
        if not wrong:
            try:
                return self._keys.read(table, keys, define=True)
            except BadKey as error:
                wrong = error.faults
            if "time" in wrong and isinstance(time, str) and periods.looks_like_date(time):
                wrong["time"] = periods.unknown(time)
        homes = {key.column: HOME[key.records] for key in table.keys if key.records}
        homes |= {"time": TIMES, "facility": TABLES["facilities"]}
        for column, message in wrong.items():
            if homes.get(column) not in self._unread:
                self.problems.append(Problem(message, table.name, entry.row, column))
        return None

    def _repeated(self, table: Table, entry: Entry, first: int) -> None:
        """Reports a row whose key an earlier row has."""
        names = [str(raw).strip() for raw in entry.keys.values() if not is_blank(raw)]
        what = quoted(", ".join([*names, entry.part] if entry.part else names), 120)
        column = table.key_columns[-1] if table.keys else "key"
        message = f"{what} is in row {first} already. Merge the two rows, or remove one."
        self.problems.append(Problem(message, table.name, entry.row, column))

    def _derive(self, recipes: Table, listing: Table) -> None:
        data = self.draft.data
        listed = set(data.lines(listing))
        for table, key, _ in list(self.row_numbers):
            if table is recipes:
                line = (data.rows[ACTIVITY_NAMES][key[:1]][FACILITY], key[1])
                if line not in listed:
                    self.draft.put(listing, (*line, EVERY), listing.blank)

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
