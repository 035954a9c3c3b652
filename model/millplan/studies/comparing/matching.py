"""Which records and lines of two plans have the same names."""

from collections.abc import Iterator
from functools import cached_property
from operator import contains
from typing import Any, NamedTuple

import numpy as np

from millplan.common.arrays import Floats, in_any_period
from millplan.data.naming import display_order, names_of, time_names, title
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.data.view import field_at
from millplan.schema.fields import Measure, Shape, Table
from millplan.schema.names import fold
from millplan.schema.problems import Place
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_NAMES,
    CONSTITUENTS,
    FACILITIES,
    HOME,
    MATERIALS,
    RECORDS,
    TIMED,
    TIMES,
)
from millplan.studies.comparing.periods import SharedPeriods


def labels_differ(old: str | None, new: str | None) -> bool:
    """Whether two currencies or units contradict each other. A blank contradicts none."""
    return bool(old and new and fold(old) != fold(new))


def is_structure(table: Table) -> bool:
    """Whether a row says that something exists. If not, having none is like having a blank one."""
    only_values = table.fields and all(
        field.default is None and field.measure in (Measure.FLOW, Measure.EVENTS)
        for field in table.fields
    )
    return table.shape is Shape.LINKS and not table.pairs and not only_values


class Unmatched(NamedTuple):
    """A record or link that only one plan has. `kind` is such as "material"."""

    place: Place
    kind: str
    label: str

    def to_json(self) -> dict[str, Any]:
        return self.place.to_json() | {"kind": self.kind, "label": self.label}


def _unmatched(data: Snapshot, table: Table, line: RowKey) -> Unmatched:
    names = names_of(data, table, line)
    return Unmatched(
        Place(HOME.get(table.name, table).name, names), table.noun, title(table, names)
    )


class Matching:
    """The old plan's records and lines, as the new plan knows them."""

    def __init__(self, old: Snapshot, new: Snapshot, periods: SharedPeriods) -> None:
        self.old, self.new, self.periods = old, new, periods
        names = time_names(new)
        self.times = [names[number] for number in periods.new]
        self.ids: dict[str, dict[int, int]] = {}
        for kind, records in old.records.items():  # facilities come before their activities
            theirs, owners = new.records[kind].by_name, self.ids.get(FACILITIES.name, {})
            wanted = {
                record: (name, owner and owners.get(owner))
                for (name, owner), record in records.by_name.items()
            }
            self.ids[kind] = {old: theirs[key] for old, key in wanted.items() if key in theirs}

    def new_key(self, table: Table, line: RowKey) -> RowKey | None:
        """The new plan's ids for an old line. None if it lacks one of the records."""
        key = tuple(
            self.ids[column.records].get(part) if column.records else part
            for column, part in zip(table.keys, line, strict=True)
        )
        return None if None in key else key

    def in_new_ids(self, activities: Floats) -> Floats:
        """The old plan's references to activities. One that the new plan lacks equals no id."""
        known = {float(old): float(new) for old, new in self.ids[ACTIVITY_NAMES.name].items()}
        ids = [known.get(each, -each) for each in activities.ravel().tolist()]
        return np.array(ids, float).reshape(activities.shape)

    def shared_lines(self, table: Table) -> tuple[list[int], list[int]]:
        """The numbers of a timed table's lines that both have: in the old plan, and in the new."""
        theirs = self.new.arrays(table).line_of
        found = (theirs.get(self.new_key(table, line) or ()) for line in self.old.lines(table))
        pairs = [(old, new) for old, new in enumerate(found) if new is not None]
        return [old for old, _ in pairs], [new for _, new in pairs]

    def compared_lines(self, table: Table) -> tuple[list[RowKey], list[int], list[int]]:
        """The new keys of the lines whose values compare, and their old and new numbers, or -1."""
        now = self.new.arrays(table).line_of
        then = {self.new_key(table, line): at for at, line in enumerate(self.old.lines(table))}
        if is_structure(table):
            keys = [key for key in now if key in then]
        else:
            known = [{*self.ids[each.records].values()} for each in table.keys]
            keys = [key for key in then | now if key and all(map(contains, known, key))]
        return keys, [then.get(key, -1) for key in keys], [now.get(key, -1) for key in keys]

    def reversed(self) -> "Matching":
        return Matching(self.new, self.old, SharedPeriods(self.periods.new, self.periods.old, []))

    def only_old(self) -> Iterator[Unmatched]:
        """The records that the new plan lacks, and then the links between records that it has."""
        for table in (each for each in RECORDS.values() if each not in (TIMES, CONSTITUENTS)):
            for record in self.old.records[table.name].ordered:
                if record not in self.ids[table.name]:
                    yield _unmatched(self.old, table, (record,))
        for table in TIMED:
            if is_structure(table) and table is not ACTIVITIES and self.old.rows[table]:
                for line in sorted(self._lost_links(table), key=display_order(self.old, table)):
                    yield _unmatched(self.old, table, line)

    def _lost_links(self, table: Table) -> Iterator[RowKey]:
        own, theirs = self.old.arrays(table), self.new.arrays(table).line_of
        counts = in_any_period(own.exists[:, self.periods.old])
        for line in {key[:-1] for key in self.old.rows[table]}:
            key = self.new_key(table, line)
            # A constituent is no record to a planner, so its compositions are listed instead.
            is_named = table.defines == CONSTITUENTS.name and line[0] in self.ids[MATERIALS.name]
            if (key or is_named) and key not in theirs and counts[own.line_of[line]]:
                yield line

    @cached_property
    def other_currency(self) -> bool:
        return labels_differ(self.old.setting("currency"), self.new.setting("currency"))

    @cached_property
    def other_units(self) -> dict[tuple[str, str], tuple[str, str]]:
        """The old and new units of each record that has others now, by its kind and name."""
        found = {}
        for table in (each for each in RECORDS.values() if "units" in each.by_name):
            old, new = self.old.records[table.name], self.new.records[table.name]
            for then, now in self.ids[table.name].items():
                units = old.cell(then, "units"), new.cell(now, "units")
                if labels_differ(*units):
                    found[table.noun, new.name(now)] = units
        return found

    def is_comparable(self, place: Place) -> bool:
        """Whether both plans have the place's figures in the same unit."""
        table, field = field_at(place)
        if self.other_currency and "{money}" in field.unit:
            return False
        given = dict(zip(table.key_columns, place.key, strict=True))
        given.setdefault("material", given.get("from", ""))
        named = (each for each in given.items() if f"{{{each[0]}}}" in field.unit)
        return not any(each in self.other_units for each in named)
