"""Making the changes that the rows of case_changes list for one case."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

from millplan.common.wording import quoted
from millplan.data.overrides import REMOVED, Override
from millplan.data.rows import EVERY, NAME, RowKey, lookup_key
from millplan.data.snapshot import Snapshot
from millplan.edits import cells
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.edits.draft import Draft
from millplan.edits.edit import Edit
from millplan.edits.keys import BadKey, KeyReader
from millplan.edits.records import delete_records, move_records, record_kind
from millplan.exchange.case_export import ACTIONS, KEY_COLUMNS
from millplan.exchange.case_tables import Line, noting, period_named
from millplan.exchange.decimal_mark import cell_problem
from millplan.schema.fields import Shape, Table
from millplan.schema.lookup import field_named, find_column, find_table, table_named
from millplan.schema.names import fold, no_such
from millplan.schema.numbers import BadValue, Notation
from millplan.schema.problems import DataError, Place, Problem
from millplan.schema.tables import ABOVE_FIELD, OUTLAY, TIMES
from millplan.schema.values import read_text, read_value

Cells = Mapping[str, object]


class CaseChanger:
    """Applies one case's rows of case_changes. Applying the same rows twice is no error."""

    def __init__(
        self, revision: CaseTreeDraft, case: int, notation: Notation, problems: list[Problem]
    ) -> None:
        self._revision, self._case = revision, case
        self._notation, self._problems = notation, problems
        self._draft = revision.draft(case)
        if revision.start.has(case):
            self._draft.reuse_ids(revision.start.data(case))
        self._keys = KeyReader(self._draft)
        self._theirs = revision.case_tree.parent_data(case)
        self._parent = KeyReader(Draft(self._theirs))
        self._start = KeyReader(Draft(self._draft.start))
        self._row = 0
        self._set: dict[tuple[Table, RowKey, str], int] = {}
        self._deleted: dict[Table, set[int]] = {}
        self._dropped: list[tuple[Table, RowKey]] = []
        self._renamed: dict[tuple[Table, RowKey], int] = {}
        self._moves: list[tuple[int, Table, int]] = []

    def change(self, lines: Sequence[Line]) -> None:
        by_action: dict[str, list[Line]] = {action: [] for action in ACTIONS}
        for row, line in lines:
            with noting(self._problems, "case_changes", row):
                action = fold(str(line.get("action", "set")))
                if action not in ACTIONS:
                    raise _fault("action", no_such("action", action, ACTIONS))
                by_action[action].append((row, line))
        by_action["set"].sort(key=_is_reference)  # a later row may add the activity that it names
        acts = {"delete": self._delete, "rename": self._rename, "move": self._move}
        acts["drop"] = self._drop
        for action, own in by_action.items():
            data = self._draft.data
            for self._row, line in own:
                with noting(self._problems, "case_changes", self._row):
                    table = table_named(str(line.get("table", "")))
                    _refuse_stray_cells(action, table, line)
                    acts.get(action, self._put)(table, self._with_keys_read(line, data))
            while self._deleted:  # together, since each look for their rows goes through all rows
                delete_records(self._draft, *self._deleted.popitem())
        self._refuse_shared_names()
        self._make_moves()
        self._revision.keep(self._case, self._draft)
        self._pin()

    def _with_keys_read(self, line: Cells, data: Snapshot) -> Cells:
        keys = dict(line)
        if "time" in line and not isinstance(line["time"], str):
            keys["time"] = period_named(data, line["time"])
        if "above" in line:
            try:
                keys["above"] = read_value(ABOVE_FIELD, line["above"], self._notation)
            except BadValue as fault:
                raise DataError([cell_problem(fault, None, None, "above")]) from None
        return keys

    def _as_in_parent(self, table: Table, line: Cells) -> RowKey:
        with contextlib.suppress(BadKey):
            return self._parent.read(table, line)
        return self._start.read(table, line)

    def _delete(self, table: Table, line: Cells) -> None:
        kind = record_kind(table)
        if kind and (kind is TIMES or "time" not in line):
            (record,) = self._as_in_parent(kind, line)
            self._deleted.setdefault(kind, set()).add(record)
            return
        names = tuple(read_text(line.get(column, "")) for column in table.key_columns)
        time = read_text(line["time"]) if "time" in line else None
        try:
            Edit(self._draft).delete(Place(table.name, names, time=time))
        except DataError:
            # The case may have deleted it before, but then it is in the parent.
            Edit(Draft(self._theirs)).delete(Place(table.name, names, time=time))

    def _rename(self, table: Table, line: Cells) -> None:
        kind = _needed_kind(table, line, "renamed, to the name")
        key = self._as_in_parent(kind, line)
        if self._draft.get(kind, key) is None:
            raise DataError(f"The case deletes this {kind.noun}, so it cannot rename it.")
        self._draft.update(kind, key, {"name": read_text(line["value"])})
        self._renamed[kind, key] = self._row

    def _refuse_shared_names(self) -> None:
        for (kind, key), row in self._renamed.items():
            rows = self._draft.data.rows[kind]
            name = lookup_key(kind, rows[key])
            if sum(lookup_key(kind, each) == name for each in rows.values()) > 1:
                what = f"The {kind.noun} {quoted(rows[key][NAME])}"
                with noting(self._problems, "case_changes", row):
                    raise _fault("value", f"{what} exists already. Choose another name.")

    def _move(self, table: Table, line: Cells) -> None:
        kind = _needed_kind(table, line, "moved, to the place")
        place = float(read_value(OUTLAY, line["value"], self._notation) or 0)
        if place < 1 or not place.is_integer():
            raise _fault("value", "A place is a whole number, from 1 for the first.")
        self._moves.append((int(place) - 1, kind, self._keys.read(kind, line)[0]))

    def _make_moves(self) -> None:
        draft, records = self._draft, self._draft.data.records
        if all(records[kind.name].rank[record] == index for index, kind, record in self._moves):
            return
        # Each goes to the end first, since the places are those after all the moves.
        for _, kind, record in self._moves:
            move_records(draft, kind, [record], len(draft.names(kind)))
        for index, kind, record in sorted(self._moves, key=lambda each: each[0]):
            move_records(draft, kind, [record], index)

    def _drop(self, table: Table, line: Cells) -> None:
        if not table.timed:
            raise _fault("action", f"A row of {table.name} cannot be dropped. Use delete or set.")
        self._draft.put(table, key := self._keys.read(table, line), None)
        self._dropped.append((table, key))

    def _put(self, table: Table, line: Cells) -> None:
        key = self._keys.read(table, line, define=True)
        if "field" not in line:
            if "value" in line:
                raise _fault("field", "Name the field that this value is for.")
            if table.shape is Shape.LINKS:
                self._draft.update(table, key, {})
            return
        field = field_named(table, str(line["field"]))
        try:
            value = read_value(field, line.get("value"), self._notation)
            value = self._keys.stored(field, key, value)
        except BadValue as fault:
            raise DataError([cell_problem(fault, None, None, "value")]) from None
        first = self._set.setdefault((table, key, field.name), self._row)
        if first != self._row:
            raise DataError(f"This cell is set in row {first} already. Remove one of the two.")
        cells.set_cells(self._draft, table, key, {field.name: value})

    def _pin(self) -> None:
        """What is listed is the case's own, even while its parent happens to agree."""
        entries, pins = self._revision.case_tree.entries, dict[tuple[Any, ...], Override]()
        for table, key in self._dropped:
            whole = table.shape is Shape.LINKS and key[-1] == EVERY
            if whole and self._draft.get(table, key) is None:
                pins["row", self._case, table, key] = REMOVED
        for table, key, name in self._set:
            entry = ("row", self._case, table, key)
            override = pins.get(entry) or entries.get(entry) or Override("changed", {})
            value = (self._draft.get(table, key) or table.blank)[table.cells[name]]
            pins[entry] = override._replace(cells={**override.cells, name: value})
        self._revision.amend(dict(pins))


def _is_reference(line: Line) -> bool:
    _, cells = line
    table = find_table(str(cells.get("table", "")))
    if table is None:
        return False
    column = find_column(table, str(cells.get("field", "")))
    return any(field.name == column for field in table.references)


def _fault(column: str, message: str) -> DataError:
    return DataError([Problem(message, field=column)])


def _needed_kind(table: Table, line: Cells, done: str) -> Table:
    kind = record_kind(table)
    if kind is None or "value" not in line:
        raise DataError(
            f"Only a record, such as a period, a material or a rule, can be {done} under value."
        )
    return kind


def _refuse_stray_cells(action: str, table: Table, line: Cells) -> None:
    """Ignoring one would change more than was meant: every period in place of one, say."""
    used = {*table.key_columns}
    used |= {"time"} if table.timed and action not in ("rename", "move") else set()
    used |= {"field"} if action in ("set", "add") else set()
    used |= {"value"} if action not in ("delete", "drop") else set()
    for column in (*KEY_COLUMNS, "time", "field", "value"):
        if column in line and column not in used:
            raise _fault(column, f"To {action} in {table.name}, leave {column} blank.")
