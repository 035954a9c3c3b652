"""The values in force that differ between two plans, in the periods that they share."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, in_any_period
from millplan.data.naming import names_of, title
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.data.view import unit_at
from millplan.edits.differences import value_in_force
from millplan.schema.fields import Field, Kind, Role, Table, Value
from millplan.schema.names import fold
from millplan.schema.problems import Place
from millplan.schema.tables import SETTINGS, TABLES
from millplan.studies.comparing.plan_changes import PlanPair
from millplan.studies.comparing.stakes import relative_change, stakes
from millplan.studies.comparing.value_change import ValueChange, in_brief, label_of

ROUNDING = 1e-9
"""A value that moves by less than this part of itself has only been written another way."""


class _Ranked(NamedTuple):
    money: float
    part: float  # of its own size, for changes that touch no money
    change: ValueChange


def data_changes(
    pair: PlanPair, old: Snapshot, new: Snapshot, skipped: Collection[str]
) -> list[ValueChange]:
    """Settings, links that come or go, and then the rest by the money that they touch.

    `old` and `new` have the lines of the pair's data, with the values to compare. Fields whose
    names are `skipped` are left out.
    """
    found: list[_Ranked] = []
    for table in TABLES.values():
        fields = [field for field in table.fields if field.name not in skipped]
        compare = _by_period if table.timed else _by_record
        if old.rows[table] or new.rows[table]:
            found += compare(pair, old, new, table, fields)
    found.sort(key=lambda each: (-each.money, -each.part))
    changes = (each.change for each in found)
    return [each for each in changes if not each.place.field or pair.matching.is_comparable(each.place)]


def _by_record(
    pair: PlanPair, old: Snapshot, new: Snapshot, table: Table, fields: list[Field]
) -> Iterator[_Ranked]:
    keys: list[tuple[RowKey, RowKey]] = [((), ())]
    if table is not SETTINGS:
        keys = [((then,), (now,)) for then, now in pair.matching.ids[table.name].items()]
    for field in fields:
        for then, now in keys:
            was = value_in_force(old, table, then, field.name)
            value = value_in_force(new, table, now, field.name)
            if _is_same(was, value):
                continue
            place = Place(table.name, names_of(new, table, now), field.name)
            money, part = 0.0, 0.0
            if table is SETTINGS:
                money = 0.0 if field.kind is Kind.TEXT else math.inf
            elif not field.is_text:
                before, after = (np.array([[each]], float) for each in (was, value))
                money = float(stakes(pair, field, [now], before, after).sum())
                part = float(relative_change(before, after).sum())
            when = pair.matching.times[0] if field.role is Role.OPENING else ""
            change = ValueChange(place, label_of(place), unit_at(new, place), was, value, (), when)
            yield _Ranked(money, part, change)


def _is_same(old: Value, new: Value) -> bool:
    if isinstance(old, str) or isinstance(new, str):
        return fold(str(old or "")) == fold(str(new or ""))
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=ROUNDING)


def _by_period(
    pair: PlanPair, old: Snapshot, new: Snapshot, table: Table, fields: list[Field]
) -> Iterator[_Ranked]:
    matching, was, now = pair.matching, old.arrays(table), new.arrays(table)
    old_lines, lines = matching.shared_lines(table)
    if not lines or not matching.times:
        return
    old_cells, cells = np.ix_(old_lines, matching.periods.old), np.ix_(lines, matching.periods.new)
    existed, exists = was.exists[old_cells], now.exists[cells]
    for row in np.flatnonzero(in_any_period(existed != exists)).tolist():
        place = Place(table.name, names_of(new, table, now.lines[lines[row]]))
        for had, words in ((True, ("yes", "no")), (False, ("no", "yes"))):
            numbers = np.flatnonzero((existed[row] == had) & (exists[row] != had)).tolist()
            if periods := tuple((matching.times[at], *words) for at in numbers):
                label = f"{title(table, place.key)} exists"
                at, when = place._replace(time=periods[0][0]), in_brief(matching.times, numbers)
                yield _Ranked(math.inf, 0.0, ValueChange(at, label, "", *words, periods, when))
    for field in (each for each in fields if was.uses(each.name) or now.uses(each.name)):
        before, after = was[field.name][old_cells], now[field.name][cells]
        differs = existed & exists & ~np.isclose(before, after, ROUNDING, 0.0, equal_nan=True)
        rows = np.flatnonzero(in_any_period(differs))
        keys = [now.lines[lines[row]] for row in rows.tolist()]
        before, after, differs = before[rows], after[rows], differs[rows]
        money = np.where(differs, stakes(pair, field, keys, before, after), 0.0).sum(axis=1)
        parts = np.where(differs, relative_change(before, after), 0.0)
        for row, key in enumerate(keys):
            numbers = np.flatnonzero(differs[row]).tolist()
            values = _values(before[row]), _values(after[row])
            by_number = {at: (matching.times[at], values[0][at], values[1][at]) for at in numbers}
            time, *most = by_number[max(numbers, key=parts[row].round(12).item)]
            place = Place(table.name, names_of(new, table, key), field.name, time)
            is_even = len({each[1:] for each in by_number.values()}) == 1
            when = in_brief(matching.times, numbers) if is_even else f"{time} and {len(numbers) - 1} more"
            words, periods = (label_of(place), unit_at(new, place)), tuple(by_number.values())
            change = ValueChange(place, *words, most[0], most[1], periods, when)
            yield _Ranked(float(money[row]), float(parts[row].max()), change)


def _values(numbers: Floats) -> list[Value]:
    return [None if math.isnan(each) else each for each in numbers.tolist()]
