"""The values in force that differ between two plans, in the periods that they share."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Mask, in_any_period
from millplan.common.wording import NOISE
from millplan.data.naming import named_value, names_of, title
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.data.table_arrays import TableArrays
from millplan.data.view import unit_at
from millplan.edits.differences import value_in_force
from millplan.schema.families import FAMILIES, INVENTORY, RECEIVED
from millplan.schema.fields import Field, Kind, Role, Table, Value
from millplan.schema.names import fold
from millplan.schema.problems import Place
from millplan.schema.tables import MATERIALS, OPENING_COST, SETTINGS, TABLES
from millplan.studies.comparing.matching import Matching, is_structure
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
    return [
        each for each in changes if not each.place.field or pair.matching.is_comparable(each.place)
    ]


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
            if _is_same(was, value) or (field is OPENING_COST and not _opens_with_any(new, now)):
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


def _opens_with_any(data: Snapshot, material: RowKey) -> bool:
    """Whether there is any stock or receipt for an opening cost to value."""
    market = data.arrays(RECEIVED.table)
    receipts = market[RECEIVED.field(Role.GIVEN)][market.line_of[material]]
    stock = value_in_force(data, MATERIALS, material, INVENTORY.field(Role.OPENING))
    return bool(stock or receipts.any())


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
    keys, old_lines, lines = matching.compared_lines(table)
    if not keys or not matching.times:
        return
    old_cells, cells = np.ix_(old_lines, matching.periods.old), np.ix_(lines, matching.periods.new)
    in_both = np.ones((len(keys), len(matching.times)), bool)
    if is_structure(table):
        existed, exists = was.exists[old_cells], now.exists[cells]
        in_both = existed & exists
        for gone, words in ((existed & ~exists, ("yes", "no")), (exists & ~existed, ("no", "yes"))):
            for row in np.flatnonzero(in_any_period(gone)).tolist():
                yield _of_existence(matching, table, keys[row], gone[row], words)
    for field in (each for each in fields if was.uses(each.name) or now.uses(each.name)):
        before, after = _padded(was, field)[old_cells], _padded(now, field)[cells]
        comparable = matching.in_new_ids(before) if field.is_reference else before
        differs = in_both & ~np.isclose(comparable, after, ROUNDING, 0.0, equal_nan=True)
        if field.commits:
            differs &= ~(np.isnan(before) & _is_as_planned(pair, field, keys, after))
        rows = np.flatnonzero(in_any_period(differs))
        own = [keys[row] for row in rows.tolist()]
        before, after, differs = before[rows], after[rows], differs[rows]
        money = np.where(differs, stakes(pair, field, own, before, after), 0.0).sum(axis=1)
        sizes = 1.0 if field.is_reference else relative_change(before, after).round(12)
        parts = np.where(differs, sizes, -1.0)
        for row, key in enumerate(own):
            place = Place(table.name, names_of(new, table, key), field.name)
            values = _values(old, field, before[row]), _values(new, field, after[row])
            change = _of_values(matching, place, values, differs[row], int(parts[row].argmax()))
            yield _Ranked(float(money[row]), float(parts[row].max()), change)


def _is_as_planned(pair: PlanPair, field: Field, keys: list[RowKey], committed: Floats) -> Mask:
    """Where commitments only hold the new plan to what the old one did, as frozen periods do."""
    if pair.old is None:
        return np.zeros(committed.shape, bool)
    family = FAMILIES[field.commits]
    line_of = pair.matching.new.arrays(family.table).line_of
    planned = np.pad(pair.quantities(family).old, ((0, 1), (0, 0)))
    planned = planned[[line_of.get(key, -1) for key in keys]]
    return np.isclose(committed, planned, ROUNDING, NOISE)


def _padded(arrays: TableArrays, field: Field) -> Floats:
    """Line -1 has the default."""
    return np.pad(arrays[field.name], ((0, 1), (0, 0)), constant_values=field.default_number)


def _values(data: Snapshot, field: Field, numbers: Floats) -> list[Value]:
    return [None if math.isnan(x) else named_value(data, field, x) for x in numbers.tolist()]


def _of_existence(
    matching: Matching, table: Table, key: RowKey, differs: Mask, words: tuple[str, str]
) -> _Ranked:
    numbers, names = np.flatnonzero(differs).tolist(), names_of(matching.new, table, key)
    periods = tuple((matching.times[at], *words) for at in numbers)
    place, label = Place(table.name, names, None, periods[0][0]), f"{title(table, names)} exists"
    when = in_brief(matching.times, numbers)
    return _Ranked(math.inf, 0.0, ValueChange(place, label, "", *words, periods, when))


def _of_values(
    matching: Matching,
    place: Place,
    values: tuple[list[Value], list[Value]],
    differs: Mask,
    most: int,
) -> ValueChange:
    """`most` is the number of the period that is shown."""
    (old, new), times, numbers = values, matching.times, np.flatnonzero(differs).tolist()
    periods = tuple((times[at], old[at], new[at]) for at in numbers)
    is_even = all(each[1:] == periods[0][1:] for each in periods)
    when = in_brief(times, numbers) if is_even else f"{times[most]} and {len(numbers) - 1} more"
    words = label_of(place), unit_at(matching.new, place)
    return ValueChange(
        place._replace(time=times[most]), *words, old[most], new[most], periods, when
    )
