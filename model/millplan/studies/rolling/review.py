"""What a planner should look at after a roll: in the new periods, and on the old last one."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import grouped
from millplan.common.arrays import Indices, Mask, in_any_period, matching
from millplan.common.wording import format_number, listed, spans
from millplan.data.naming import names_of, time_name, time_names, title_of
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.edits.differences import value_in_force
from millplan.results.outcome import values_of
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.fields import Field, Measure, Role, Shape, Table
from millplan.schema.values import format_value
from millplan.studies.rolling.handover import RECEIPT, Handover
from millplan.studies.rolling.horizon import CARRIED, RECURRING, Horizon, limits_a_total


def needs_a_look(handover: Handover, data: Snapshot, horizon: Horizon) -> Iterator[Fault]:
    """`data` is the new plan's, with the actuals."""
    if not horizon.added:
        return
    old, is_new = handover.data, np.isin(data.times, list(horizon.added))
    for table in (each for each in RECURRING if old.rows[each] and data.rows[each]):
        before, now = old.arrays(table), data.arrays(table)
        if not before.has_period_row[:, -1].any():
            continue
        lines = matching(before.keys, now.keys)
        if table.shape is Shape.LINKS:
            missing = _of_lines(before.exists, lines)[:, -1:] & is_new & ~now.exists
            text = f"There is no {table.noun} row for {{what}} in {{when}}, so it ends before then."
            yield from grouped(data, table, None, missing, text)
        for field in (each for each in table.fields if before.uses(each.name)):
            typed = _of_lines(before.typed_in_period(field.name), lines)
            gaps = is_new & now.exists & ~now.typed_in_period(field.name)
            gaps &= _of_lines(before[field.name], lines)[:, -1:] != now[field.name]
            closing = _is_closing_limit(field, typed)
            yield from _left_behind(data, table, field, closing & in_any_period(gaps), horizon)
            if field.name != RECEIPT:
                yield from _lacking(data, table, field, gaps & ~closing[:, None], typed)
    yield from _not_copied(handover, data, horizon) if horizon.like else _namesakes(old, horizon)


def _of_lines(values: NDArray[Any], lines: Indices) -> NDArray[Any]:
    """The old plan's values for the new plan's lines."""
    return np.pad(values, ((0, 1), (0, 0)))[lines]


def _is_closing_limit(field: Field, typed: Mask) -> Mask:
    """Whether a limit was given for the last period as the end of the plan, not as one of many."""
    if field.role not in (Role.LOWER, Role.UPPER) and not field.is_reference:
        return np.zeros(len(typed), bool)
    others = typed[:, :-1] if field.measure is Measure.FLOW else typed[:, -2:-1]
    return typed[:, -1] & ~in_any_period(others)


def _left_behind(
    data: Snapshot, table: Table, field: Field, lines: Mask, horizon: Horizon
) -> Iterator[Fault]:
    text = (
        f"The {field.name} of {{what}} is still on {{when}}, which is no longer the last period. "
        "If it is meant for the end of the plan, move it there."
    )
    wrong = lines[:, None] & (np.array(data.times) == horizon.old[-1])
    yield from grouped(data, table, field.name, wrong, text)


def _lacking(
    data: Snapshot, table: Table, field: Field, gaps: Mask, typed: Mask
) -> Iterator[Fault]:
    """Where the last period had its own value, and no every-period value is meant to follow."""
    gaps, keys = gaps & typed[:, -1:], data.lines(table)
    inherits = np.zeros((len(keys), 1), bool)
    for line in np.flatnonzero(in_any_period(gaps)).tolist():
        every = value_in_force(data, table, (*keys[line], EVERY), field.name)
        inherits[line] = every != field.default
    start = f"No {field.name} is given for {{what}} in {{when}}, so"
    text = f"{start} it is {format_value(field, field.default)} then."
    if field.default is None and field.role is Role.PRICE:
        text = f"{start} that is not possible then."
    elif field.kind.no_limit is not None:
        text = f"{start} there is no limit then."
    yield from grouped(data, table, field.name, gaps & ~inherits, text)
    is_series = typed.all(axis=1, keepdims=True)
    text = f"{start} the every-period value applies, which no other period uses."
    yield from grouped(data, table, field.name, gaps & inherits & is_series, text)


def _namesakes(old: Snapshot, horizon: Horizon) -> Iterator[Fault]:
    """A new Jan is not the old Jan, though it looks it."""
    names, had_rows = time_names(old), np.zeros(len(old.times), bool)
    for table in RECURRING:
        for name in table.by_name.keys() - CARRIED if old.rows[table] else ():
            had_rows |= old.arrays(table).typed_in_period(name).any(axis=0)
    again = [n for n in range(horizon.by) if had_rows[n] and names[n] in horizon.added_names]
    if again:
        back = len(names) + horizon.added_names.index(names[again[0]]) - again[0]
        message = (
            f"The old {spans(names, again)} had values of its own, and the new one has only the "
            f"every-period ones. To copy them, roll with --like {back}."
        )
        yield Fault(t.TIMES, None, None, message, severity="warning")


def _not_copied(handover: Handover, data: Snapshot, horizon: Horizon) -> Iterator[Fault]:
    """What `like` leaves out or may get wrong, as it held only once."""
    old, table = handover.data, f.RULE.table
    totals = values_of(handover.outcome.tables, f.RULE)
    for time, model in horizon.models.items():
        period, then, now = old.times.index(model), time_name(old, model), time_name(data, time)
        for line, key in enumerate(old.lines(table)):
            typed = (old.arrays(table).typed_in_period(each) for each in (f.RULE.low, f.RULE.high))
            if any(each[line, period] for each in typed) and limits_a_total(
                old, table, (*key, model)
            ):
                message = (
                    f"The limit of the rule {names_of(old, table, key)[0]} was not copied to the "
                    f"new {now}, as its total goes on from {format_number(totals[line, period])} "
                    f"at the end of the old {then}. Enter one that includes that."
                )
                yield Fault(table, (*key, time), f.RULE.high, message, severity="warning")
        outputs, market = old.arrays(f.PUT_OUT.table), old.arrays(f.RECEIVED.table)
        received = market.typed_in_period(RECEIPT)[old.line_numbers(f.PUT_OUT.table, "material")]
        limited = outputs.typed_in_period(f.PUT_OUT.low) | outputs.typed_in_period(f.PUT_OUT.high)
        for key in compress(outputs.lines, (received & limited)[:, period]):
            message = (
                f"The limits of {title_of(old, f.PUT_OUT.table, key)} were "
                f"copied to the new {now}, but an earlier roll may have lowered them by work in "
                "progress. Check them."
            )
            yield Fault(f.PUT_OUT.table, (*key, time), None, message, severity="warning")


def not_carried(handover: Handover) -> Iterator[str]:
    """What the new plan cannot know of the stock that it opens with, and of its receipts."""
    data = handover.data
    keys, records = data.lines(t.MATERIAL_TIMES), data.records[t.MATERIALS.name]
    stock, cost = (
        np.array([handover.openings[t.MATERIALS, name].get(key) or 0.0 for key in keys])
        for name in (f.INVENTORY.field(Role.OPENING), t.OPENING_COST.name)
    )

    def named(which: Mask) -> str:
        return listed([records.name(key[0]) for key in compress(keys, which)])

    for family in (each for each in f.FAMILIES.values() if each.not_carried):
        for _, field in family.fields:
            if what := named((records.column(field.name) > 0) & (stock > 0)):
                yield family.not_carried.format(what=what)
    differs = ~np.isclose(handover.paid, handover.on_the_way * cost, rtol=0.01)
    if what := named(differs & (stock > 0)):
        yield (
            f"What is on its way of {what} cost more or less than the stock. Unit costs value "
            "both at the stock's initial_cost. The profit is not affected."
        )
