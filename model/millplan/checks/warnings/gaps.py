"""Warnings about series: values or rows that are given period by period, with some left out.

Nothing that has an every-period value or row has a gap, so typing one says that it is meant.
"""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import grouped
from millplan.common.arrays import Indices, Mask
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import blended, on_arrival, why_capacities_are_hard
from millplan.lp.rule_terms import with_span
from millplan.lp.rules import PAID_MISSES, constants, limited_periods
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.fields import Field, Kind, Measure, Role, Shape, Table
from millplan.schema.values import format_value

_MEMBERS = {t.FACILITY_TIMES: t.ACTIVITIES, t.STORAGE_AREAS: t.STORAGE_MATERIALS}
"""The limits of a facility or a storage area hold back only what these tables put in it."""


def gap_warnings(data: Snapshot) -> Iterator[Fault]:
    for table in t.TIMED:
        if table.holds_commitments or not data.arrays(table).has_period_row.any():
            continue
        if table.shape is Shape.LINKS:
            yield from _missing_rows(data, table)
        for field in table.fields:
            if not _is_occasional(table, field) and data.arrays(table).uses(field.name):
                yield from _missing_values(data, table, field)


def _is_occasional(table: Table, field: Field) -> bool:
    """Whether it is ordinary to give it for some of the periods: a contract, an open order, the
    time in which a project can start or is under way, an activity to end on.
    """
    is_timing = table is t.PROJECT_TIMES and field.measure is not Measure.RENT
    return is_timing or field.is_reference or field.role in (Role.LOWER, Role.GIVEN)


def _missing_values(data: Snapshot, table: Table, field: Field) -> Iterator[Fault]:
    own, name = data.arrays(table), field.name
    typed = own.typed_in_period(name)
    given = typed & (own[name] != field.default_number)
    gaps = ~typed & _anywhere(given)
    for line in np.flatnonzero(gaps.any(axis=1)).tolist():
        every_period = data.rows[table].get((*own.lines[line], EVERY), table.blank)
        if every_period[table.cells[name]] is not None:
            gaps[line] = False
    if not gaps.any():
        return
    gaps &= _in_play(data, table, field)
    if field.kind is Kind.MAXIMUM:
        gaps &= ~_is_one_off_limit(field, typed, given & (own[name] > 0), gaps)
        outcome = "there is no limit then. Enter one, or type inf if no limit is meant."
    elif field.kind is Kind.CEILING:
        gaps &= _is_series(typed, gaps)
        outcome = "there is no limit then. Enter one, or type inf if no limit is meant."
    elif field.default is None and f.FAMILIES[field.of[0]].term is f.PENALTIES:
        gaps &= _stops_with_the_rest(typed)
        outcome = "what it pays for is not allowed then. Enter one, unless that is meant."
    elif field.default is None and field.role is Role.PRICE:
        gaps &= _stops_with_the_rest(typed)
        outcome = "that trade is closed then. Enter one" + _how_to_close(field)
    else:
        suspect = _is_series(typed, gaps)
        if field.default == 1:  # a rate of 20 is no passing change to a rate of 1
            suspect |= _anywhere(given & (own[name] > 0) & ((own[name] >= 2) | (own[name] <= 0.5)))
        gaps &= suspect
        if field.default is None:
            outcome = "there is none then. Enter one, unless that is meant."
        else:
            default = format_value(field, field.default)
            outcome = f"it is {default} then. Enter one, or type {default} if that is meant."
    text = f"No {name} is given for {{what}} in {{when}}, so {outcome}"
    yield from grouped(data, table, name, gaps, text)


def _missing_rows(data: Snapshot, table: Table) -> Iterator[Fault]:
    own = data.arrays(table)
    if own.exists.all() or any(table is listing for _, listing in t.WAYS):
        return  # what a facility fails to list is an error, if it matters
    high = next((each.name for each in table.fields if each.role is Role.UPPER), None)
    if table is t.COMPOSITIONS:
        gaps = ~own.exists & _in_a_blend(data, t.ACTIVITY_OUTPUTS)
        outcome = "the blend is not held to it then. Add what is missing."
    elif table is not t.ACTIVITIES and table.keys[0].column == "activity":
        gaps = _lost_from_recipes(data, table)
        zero = ", with amount 0 if none is meant" if "amount" in table.by_name else ""
        outcome = f"the activity runs without it then. Add what is missing{zero}."
    elif table in t.RULE_TERMS:
        # A total over some of the periods has its terms in those alone.
        limited = limited_periods(data) & ~with_span(data, "cumulative")
        gaps = ~own.exists & _stops_with_the_rest(own.has_period_row)
        gaps &= limited[data.line_numbers(table, "rule")]
        outcome = "it does not count then. Add what is missing, with weight 0 if that is meant."
    else:
        gaps = ~own.exists & _stops_with_the_rest(own.has_period_row)
        zero = f", with {high} 0 if that is meant" if high else ""
        outcome = f"it does not exist then. Add what is missing{zero}."
    text = f"There is no {table.noun} row for {{what}} in {{when}}, so {outcome}"
    yield from grouped(data, table, high or next(iter(table.by_name), None), gaps, text)


def _lost_from_recipes(data: Snapshot, table: Table) -> Mask:
    """Where an activity can run without one of its lines, and nothing has taken its place."""
    exists, activity = data.applies(table), data.line_numbers(table, "activity")
    can_run = _can_run(data)
    gaps: Mask = ~exists & can_run[activity]
    if table is t.ACTIVITY_INPUTS:  # a blend makes up for it with its other inputs
        gaps &= data.arrays(t.ACTIVITIES)["blend"][activity] == 0
    elif table is t.ACTIVITY_OUTPUTS:
        gaps &= on_arrival(data, np.ones_like(gaps), lost=False)
    sizes = np.zeros(can_run.shape, np.intp)
    np.add.at(sizes, activity, exists)
    size = sizes[activity]
    replaced = size >= np.where(exists, size, len(exists)).min(axis=1, keepdims=True)
    one_off = (_count(exists) == 1) & (_count(gaps) > 1) & ~_leads(exists, gaps) & (size > 0)
    gaps &= ~replaced & ~one_off
    return gaps


def _in_play(data: Snapshot, table: Table, field: Field) -> Mask:
    """Where the field's value can make a difference to the plan."""
    own, mask = data.arrays(table), data.applies(table).copy()
    for family in (f.FAMILIES[name] for name in field.of):
        if family.table is not table:
            continue
        if family.price not in ("", field.name):
            mask &= own.has(family.price)
        if family.high not in ("", field.name):
            mask &= own[family.high] > 0
        if family is f.VENDORED:
            mask &= not why_capacities_are_hard(data)
        elif family.part_of is f.BOUGHT and table is f.BOUGHT.table:
            mask &= own.has(f.BOUGHT.price)
        elif family is f.SHORT:
            mask &= own[f.SOLD.low] > 0
        elif family is f.BACKLOG and field.name == family.price:
            mask[:, -1] = False  # nothing is owed after the last period
        elif family in PAID_MISSES:
            mask &= np.isfinite(own[PAID_MISSES[family]])
        elif family is f.RULE:  # a later limit on a running total covers the periods before it
            later = np.logical_or.accumulate(np.isfinite(own[field.name])[:, ::-1], axis=1)
            mask &= ~np.isnan(constants(data)) & ~(with_span(data, "cumulative") & later[:, ::-1])
    if members := _MEMBERS.get(table):
        owners = data.line_numbers(members, table.keys[0].column)
        mask &= _any_of(owners, data.arrays(members).exists, len(mask))
    elif table is t.COMPOSITIONS:
        mask &= _in_a_blend(data, t.ACTIVITY_INPUTS) | _in_a_blend(data, t.ACTIVITY_OUTPUTS)
    elif table.keys[0].column == "activity" and field.name != f.LEVEL.high:
        mask &= _can_run(data)[data.line_numbers(table, "activity")]
    return mask


def _can_run(data: Snapshot) -> Mask:
    activities = data.arrays(t.ACTIVITIES)
    return activities.exists & (activities[f.LEVEL.high] > 0)


def _in_a_blend(data: Snapshot, recipes: Table) -> Mask:
    """For each line of compositions, where its material is on that side of a blend."""
    count = len(data.lines(t.MATERIAL_TIMES))
    mixed = _any_of(data.line_numbers(recipes, "material"), blended(data, recipes), count)
    return mixed[data.line_numbers(t.COMPOSITIONS, "material")]


def _any_of(owners: Indices, mask: Mask, count: int) -> Mask:
    """For each of `count` owners, the periods in which the mask holds for any of its lines."""
    found = np.zeros((count, mask.shape[1]), bool)
    lines, periods = np.nonzero(mask)
    found[owners[lines], periods] = True
    return found


def _how_to_close(price: Field) -> str:
    high = f.FAMILIES[price.of[0]].high
    return f", with a {high} of 0 if that is meant." if high else "."


# These judge each line as a whole, and give a column that spreads over its periods.


def _anywhere(mask: Mask) -> Mask:
    return _count(mask) > 0


def _count(mask: Mask) -> Indices:
    counts: Indices = mask.sum(axis=1, keepdims=True)
    return counts


def _leads(given: Mask, gaps: Mask) -> Mask:
    """Whether all that is given comes before the first gap."""
    return ~_anywhere(given & np.logical_or.accumulate(gaps, axis=1))


def _is_series(given: Mask, gaps: Mask) -> Mask:
    """Whether it reads as a value for each period, rather than as exceptions to the default."""
    return (_count(given) > 1) & ((_count(given) >= _count(gaps)) | _leads(given, gaps))


def _is_one_off_limit(field: Field, typed: Mask, above_zero: Mask, gaps: Mask) -> Mask:
    """Whether a maximum is only a shutdown in a few periods, or a limit on the closing stock."""
    shutdown = ~_anywhere(above_zero) & (_count(typed) <= _count(gaps))
    closing = ~_anywhere(typed[:, :-1]) & (field.measure is Measure.STOCK)
    return shutdown | closing


def _stops_with_the_rest(given: Mask) -> Mask:
    """Whether it is given from the first period up to the last in which any line is.

    A blank price or a missing link is the usual way to write a season. But where the whole column
    ends together, the horizon has outgrown it.
    """
    end = int(np.nonzero(given)[1].max(initial=-1)) + 1
    stops: Mask = (_count(given) == end) & (end > 1)
    return stops
