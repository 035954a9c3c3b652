"""The public ways of changing data."""

from collections.abc import Iterable, Mapping

from millplan.checks.diagnose import as_problems, new_faults
from millplan.common.wording import listed, quoted
from millplan.data.naming import title
from millplan.data.rows import EVERY, FACILITY, RowKey
from millplan.edits import cells, commitments, records
from millplan.edits.differences import Difference, differences
from millplan.edits.draft import Draft
from millplan.edits.keys import BadKey, KeyReader
from millplan.schema.fields import Shape, Table, Value
from millplan.schema.lookup import field_named, find_column, no_such_column, table_named
from millplan.schema.numbers import BadValue
from millplan.schema.problems import DataError, Place, Problem
from millplan.schema.tables import ACTIVITY_NAMES, SETTINGS, TIMES
from millplan.schema.values import is_blank, read_text, read_value


class Edit:
    """Changes that are saved, and undone, as one. `Plan.edit` makes it."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        draft.track_assignments()
        self._headline: str | None = None
        self._discarded = False

    def set(self, table: str, /, **columns: object) -> None:
        """Changes or adds the row with the given keys. None or "" blanks a cell."""
        spec = table_named(table)
        if spec is SETTINGS and set(columns) == {"key", "value"}:
            columns = {str(columns["key"]): columns["value"]}
        given, problems = {}, []
        for name, raw in columns.items():
            if column := find_column(spec, name):
                given[column] = raw
            else:
                problems.append(Problem(no_such_column(spec, name), spec.name, field=name))
        values: dict[str, Value] = {}
        for name, field in spec.by_name.items():
            try:
                if name in given:
                    values[name] = read_value(field, given[name])
            except BadValue as fault:
                problems.append(Problem(str(fault), spec.name, field=name))
        try:
            key = self._key(spec, given, define=not problems)
        except DataError as error:
            problems = error.problems + problems
        if problems:
            raise DataError(problems)
        for field in (each for each in spec.references if each.name in values):
            try:
                values[field.name] = KeyReader(self._draft).stored(field, key, values[field.name])
            except BadValue as fault:
                raise DataError([Problem(str(fault), spec.name, field=field.name)]) from None
        cells.set_cells(self._draft, spec, key, values)

    def put(self, place: Place, value: object) -> None:
        """Changes one cell of a record that exists. Blanking a commitment releases it."""
        table, key = self._locate(place)
        field = field_named(table, place.field or "")
        if field.commits and is_blank(value):
            commitments.release(self._draft, [place._replace(table=table.name, field=field.name)])
            return
        try:
            number = KeyReader(self._draft).stored(field, key, read_value(field, value))
        except BadValue as fault:
            problem = Problem(str(fault), table.name, field=field.name, place=place)
            raise DataError([problem]) from None
        if number is not None or self._draft.get(table, key) is not None:
            cells.set_cells(self._draft, table, key, {field.name: number})
            if table.pairs and self._draft.get(table, key) == table.blank:
                self._draft.put(table, key, None)  # a pair is free without a row
        else:  # blanking a cell must not make its row
            self._draft.mark_assigned(table, key, [field.name])

    def commit(self, values: Mapping[Place, float]) -> None:
        """Holds decisions at these values, such as those that `Result.decisions` gives."""
        commitments.commit(self._draft, values)

    def delete(self, place: Place) -> None:
        """Deletes a record or link and what hangs on it; with a time, in that period alone."""
        table, key = self._locate(place, must_exist=True)
        if table.timed and key[-1] != EVERY:
            cells.delete_in_period(self._draft, table, key)
        elif kind := records.record_kind(table):
            records.delete_record(self._draft, kind, key[0])
        else:
            cells.delete_line(self._draft, table, key[:-1])
        when = f" in {place.time}" if place.time else ""
        self._headline = self._headline or f"Deleted {table.noun} {title(table, place.key)}{when}"

    def rename(self, place: Place, name: str) -> None:
        """Renames a record. For a link, such as an input, `name` replaces its last key."""
        table, key = self._locate(place, must_exist=True)
        if kind := records.record_kind(table):
            name = self._free_name(kind, name, key[0], rename=True)
            self._draft.update(kind, key[:1], {"name": name})
        else:
            cells.copy_line(self._draft, table, key[:-1], self._free_line(table, place, name))
            cells.delete_line(self._draft, table, key[:-1])

    def duplicate(self, place: Place, name: str) -> None:
        """Copies a record, or a link, under another name."""
        table, key = self._locate(place, must_exist=True)
        if kind := records.record_kind(table):
            name = self._free_name(kind, name, key[0])
            after = self._draft.data.records[kind.name].rank[key[0]] + 1
            facility = self._facility(kind, key[0])
            copy = records.copy_record(self._draft, kind, key[0], name, facility)
            records.move_records(self._draft, kind, [copy], after)
        else:
            cells.copy_line(self._draft, table, key[:-1], self._free_line(table, place, name))
        self._headline = self._headline or f"Copied {title(table, place.key)} as {name}"

    def add_times(self, names: Iterable[str], before: str | None = None) -> None:
        """Adds periods at the end, or before the one that is named."""
        added = [self._draft.create(TIMES, self._free_name(TIMES, name)) for name in names]
        if before is not None:
            (time,) = self._key(TIMES, {"time": before})
            records.move_records(self._draft, TIMES, added, self._draft.data.times.index(time))

    def move_time(self, name: str, index: int) -> None:
        """Makes a period number `index`, counted from 0."""
        records.move_records(self._draft, TIMES, list(self._key(TIMES, {"time": name})), index)

    def discard(self) -> None:
        """Saves nothing. `differences` and `problems` still say what would have happened."""
        self._discarded = True

    @property
    def differences(self) -> list[Difference]:
        return list(differences(self._draft.changes(), self._draft.start, self._draft.data))

    @property
    def problems(self) -> list[Problem]:
        """The rules that the changes so far have broken."""
        return as_problems(self._draft.data, new_faults(self._draft.start, self._draft.data))

    def _key(self, table: Table, given: Mapping[str, object], define: bool = False) -> RowKey:
        try:
            return KeyReader(self._draft).read(table, given, define)
        except BadKey as error:
            problems = [
                Problem(text, table.name, field=name) for name, text in error.faults.items()
            ]
            raise DataError(problems) from None

    def _locate(self, place: Place, must_exist: bool = False) -> tuple[Table, RowKey]:
        table = table_named(place.table)
        if len(place.key) != len(table.key_columns) or (must_exist and table is SETTINGS):
            keys = listed(table.key_columns) or "field alone"
            raise DataError(f"A place in {table.name} goes by its {keys}.")
        given = {"time": place.time} | dict(zip(table.key_columns, place.key, strict=True))
        key = self._key(table, given)
        if must_exist and table.shape is Shape.LINKS and not self._has_rows(table, key[:-1]):
            raise DataError(f"There is no {table.noun} {title(table, place.key)}.")
        return table, key

    def _has_rows(self, table: Table, line: RowKey) -> bool:
        times = (EVERY, *self._draft.data.times)
        return any(self._draft.get(table, (*line, time)) is not None for time in times)

    def _facility(self, kind: Table, record: int | None) -> int | None:
        row = self._draft.get(kind, (record,)) if kind is ACTIVITY_NAMES else None
        return row[FACILITY] if row else None

    def _free_name(
        self, kind: Table, raw: str, like: int | None = None, rename: bool = False
    ) -> str:
        try:
            if is_blank(raw):
                raise BadValue(f"The {kind.noun} needs a name.")
            name = read_text(raw)
        except BadValue as fault:
            raise DataError(str(fault)) from None
        if self._draft.find(kind, name, self._facility(kind, like)) not in (None, rename and like):
            raise DataError(f"The {kind.noun} {quoted(name)} exists already. Choose another name.")
        return name

    def _free_line(self, table: Table, place: Place, last: str) -> RowKey:
        names = (*place.key[:-1], last)
        line = self._key(table, dict(zip(table.key_columns, names, strict=True)), define=True)[:-1]
        if self._has_rows(table, line):
            raise DataError(f"The {table.noun} {title(table, names)} exists already.")
        return line
