"""The public, read-only view of one state of the data, by name."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from typing import Any, Literal, NamedTuple

from millplan.data.case_tree import BASE_NAME
from millplan.data.commitments import commitment_cell, decision_at
from millplan.data.naming import in_order, line_of, named_value, names_of, time_id, time_name, title
from millplan.data.overrides import Overrides
from millplan.data.places import place_named
from millplan.data.rows import EVERY, Records, RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema.families import FAMILIES, Family
from millplan.schema.fields import Field, Kind, Measure, Shape, Table, Value
from millplan.schema.lookup import field_named, table_named
from millplan.schema.names import fold, no_such
from millplan.schema.problems import DataError, Place
from millplan.schema.results import RESULT_TABLES
from millplan.schema.tables import (
    ABOVE,
    ACTIVITIES,
    FACILITIES,
    MATERIALS,
    RULES,
    SETTINGS,
    STORAGE_AREAS,
    TIMED,
)


class Cell(NamedTuple):
    """A value in force and where it comes from. "absent" is a link that does not exist then."""

    value: Value
    origin: Literal["typed", "inherited", "default", "absent"]


ABSENT = Cell(None, "absent")


class Data:
    """A read-only view of one case's data, by name. `Plan.data` gives it."""

    def __init__(self, snapshot: Snapshot, cases: Sequence[tuple[str, Overrides]] = ()) -> None:
        self._data = snapshot
        self._cases = cases  # the one shown, its parent and so on, without base
        self.case = cases[0][0] if cases else BASE_NAME

    def source(self, place: Place) -> str:
        """The case that the value in force at a cell was typed in."""
        table = table_named(place.table)
        line, time = line_of(self._data, table, place.key), time_id(self._data, place.time)
        if line is None or not self._cases:
            return BASE_NAME
        keys = [(*line, time) if table.timed else line]
        if table.timed and self.cell(place).origin != "typed":
            keys.append((*line, EVERY))
        for key in keys:
            for name, overrides in self._cases:
                if override := overrides.get((table, key)):
                    whole_row = override.kind != "changed" and not place.field
                    if whole_row or place.field in override.cells:
                        return name
        return BASE_NAME

    @cached_property
    def times(self) -> list[str]:
        return [key[0] for key in self.keys("times")]

    @cached_property
    def settings(self) -> dict[str, Any]:
        values = {field: self._data.setting(field.name) for field in SETTINGS.fields}
        return {
            f.name: bool(value) if f.kind is Kind.FLAG else value for f, value in values.items()
        }

    def keys(self, table: str, /, **where: str) -> Sequence[tuple[str, ...]]:
        """The keys of a table's records or links, in order. `where` picks by key column."""
        spec, data = table_named(table), self._data
        for column in where:
            if column not in spec.key_columns:
                raise DataError(no_such("key column", column, spec.key_columns))
        if spec is SETTINGS:
            return [()]
        if len(spec.keys) == 1:
            owners = data.records[FACILITIES.name] if spec is ACTIVITIES else None
            keys = _record_keys(data.records[spec.keys[0].records], owners)
        else:
            lines = in_order(data, spec, self._lines(spec, where))
            keys = [names_of(data, spec, line) for line in lines]
        tests = [(spec.key_columns.index(column), fold(name)) for column, name in where.items()]
        for part, name in tests:
            keys = [key for key in keys if fold(key[part]) == name]
        return keys

    def _lines(self, table: Table, where: dict[str, str]) -> list[RowKey]:
        """Narrowed by id first, since putting names on thousands of lines is slow."""
        lines = self._data.lines(table)
        for part, key in enumerate(table.keys):
            if key.column in where and key.records in self._data.records:
                known = self._data.records[key.records].by_name
                name = fold(where[key.column])
                if key.names_activity:
                    ids = {record for (each, _), record in known.items() if each == name}
                else:
                    ids = {known.get((name, None), EVERY)}
                lines = [line for line in lines if line[part] in ids]
        return lines

    def cell(self, place: Place) -> Cell:
        """With no field: 1 and where the row comes from, if the row exists in that period."""
        table = table_named(place.table)
        field = field_named(table, place.field) if place.field else None
        line = line_of(self._data, table, place.key)
        time = time_id(self._data, place.time) if table.timed else EVERY
        if line is None or time is None:
            return ABSENT
        rows = self._data.rows[table]
        own = rows.get((*line, time) if table.timed else line)
        every = rows.get((*line, EVERY)) if table.timed else None
        if table.shape is Shape.LINKS and own is None and every is None:
            is_free_pair = table.pairs and line in self._data.arrays(table).line_of
            return Cell(field.default if field else 1.0, "default") if is_free_pair else ABSENT
        if field is None:
            return Cell(1.0, "inherited" if own is None else "typed")
        index = table.cells[field.name]
        if own and own[index] is not None:
            return Cell(named_value(self._data, field, own[index]), "typed")
        if every and every[index] is not None:
            return Cell(named_value(self._data, field, every[index]), "inherited")
        return Cell(field.default, "default")

    def rows(self, table: str) -> list[dict[str, Value]]:
        """The rows as they were typed, and as an export writes them. None is blank."""
        spec = table_named(table)
        columns = ("key", "value") if spec is SETTINGS else spec.columns
        return [dict(zip(columns, row, strict=True)) for row in typed_rows(self._data, spec)]

    def uses(self, table: str, field: str | None = None) -> bool:
        """Whether the table has any row, or the field is filled in anywhere.

        A column of the results is used if the data has the feature that it belongs to.
        """
        results = RESULT_TABLES.get(table)
        if results and (column := results.by_name.get(field or "")):
            return all(has_family(self._data, FAMILIES[each]) for each in column.of)
        return uses(self._data, table_named(table), field)

    def commitment(self, place: Place) -> float | None:
        """What a cell of the results is committed to. None if it is free, or is no decision."""
        if decision_at(place) is None:
            return None
        value = self.cell(commitment_cell(place)).value
        return value if isinstance(value, float) else None

    def place(self, table: str, field: str | None, /, **keys: object) -> Place:
        """A cell of the data or results, or with no field a row, with its names as defined."""
        return place_named(self._data, table, field, keys)

    def field(self, place: Place) -> Field:
        """The declaration of the place's column, be it data or a result."""
        return field_at(place)[1]

    def title(self, place: Place) -> str:
        """What the place is about, such as "Slab into Hot mill"."""
        return title(field_at(place)[0] if place.field else table_named(place.table), place.key)

    def unit(self, place: Place) -> str:
        """The place's unit in the plan's own labels, such as "$/t"."""
        return unit_at(self._data, place)


def uses(data: Snapshot, table: Table, field: str | None = None) -> bool:
    if field is None:
        return bool(data.rows[table])
    name = field_named(table, field).name
    if table.timed and data.has_arrays(table):  # building them takes far longer than a scan
        return data.arrays(table).uses(name)
    index = table.cells[name]
    return any(row[index] is not None for row in data.rows[table].values())


def has_family(data: Snapshot, family: Family) -> bool:
    """Whether the plan uses the feature that a family models."""
    if family.needs:
        return bool(data.rows[family.needs])
    if family.optional:
        return any(uses(data, table, field.name) for table, field in family.fields)
    return not family.table.advanced or bool(data.lines(family.table))


def delays_in(data: Snapshot) -> list[tuple[Table, Field]]:
    """The counts of periods that the plan uses, such as lead times."""
    pairs = ((table, field) for table in TIMED for field in table.fields)
    return [
        (table, field)
        for table, field in pairs
        if field.measure is Measure.PERIODS and data.arrays(table)[field.name].any()
    ]


def field_at(place: Place) -> tuple[Table, Field]:
    """The data table whose keys the place has, and its field."""
    results = RESULT_TABLES.get(place.table)
    if results and place.field in results.by_name:
        return results.source, results.by_name[place.field]
    table = table_named(place.table)
    return table, field_named(table, place.field or "")


def refuse_if_for_costing(field: Field) -> None:
    if field.for_costing:
        raise DataError(
            f"{field.name} changes unit costs alone, not the plan or its profit. Edit it and look "
            "at the costs, or choose a price, a cost, a limit or a rate."
        )


def unit_at(data: Snapshot, place: Place) -> str:
    table, field = field_at(place)
    given = dict(zip(table.key_columns, place.key, strict=False))
    labels = {"money": data.setting("currency") or ""}
    material = given.get("material") or given.get("from")
    given["material"] = material or ""
    for kind in (MATERIALS, FACILITIES, RULES):
        name = given.get(kind.noun)
        line = line_of(data, kind, [name]) if name else None
        units = data.records[kind.name].cell(line[0], "units") if line else None
        labels[kind.noun] = units or ("unit" if "/" in field.unit else "")
    unit = field.unit.format(**labels)
    return f"per {unit[1:]}" if unit.startswith("/") else unit


@lru_cache(maxsize=16)
def _record_keys(records: Records, facilities: Records | None) -> list[tuple[str, ...]]:
    if facilities is None:
        return [(records.name(each),) for each in records.ordered]
    return [
        (facilities.name(records.cell(each, "facility")), records.name(each))
        for each in records.ordered
    ]


def typed_rows(data: Snapshot, table: Table) -> Iterator[tuple[Value, ...]]:
    """Each row's cells in the order of `table.columns`; for settings, a key and a value."""
    rows = data.rows[table]
    if table is SETTINGS:
        pairs = zip(table.cells, rows.get((), table.blank), strict=True)
        yield from (pair for pair in pairs if pair[1] is not None)
        return
    if table is STORAGE_AREAS:  # a row of its own is all that names an area
        unnamed = {*data.lines(table)} - {key[:1] for key in rows}
        rows = {**rows, **{(*line, EVERY): table.blank for line in unnamed}}
    first = len(table.cells) - len(table.fields)
    for key in in_order(data, table, rows):
        time = (time_name(data, key[-1]),) if table.timed else ()
        names: tuple[Value, ...] = names_of(data, table, key)
        if table.keys[-1] is ABOVE:
            names = (*names[:-1], key[-2])
        values = rows[key][first:]
        if table.references:
            values = tuple(map(partial(named_value, data), table.fields, values))
        yield (*names, *time, *values)
