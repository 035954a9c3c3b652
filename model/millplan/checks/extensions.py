"""The rules for tiers, set-ups and blends. A plant without them pays nothing for these."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.common.wording import with_article
from millplan.data.naming import names_of, time_name, title
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.lp.blends import specifications
from millplan.lp.facilities import blended, sequenced, soft_capacities
from millplan.lp.lots import has_switches, switched
from millplan.lp.projects import most_added_capacity
from millplan.lp.runs import RUNS, highest_levels
from millplan.lp.tiers import all_tiers
from millplan.schema import tables as t
from millplan.schema.families import LotFamilies
from millplan.schema.fields import Table


def _named(data: Snapshot, table: Table, key: RowKey) -> str:
    return title(table, names_of(data, table, key))


def _how_to_bound(data: Snapshot, activity: int, period: int) -> str:
    facility = data.line_numbers(t.ACTIVITIES, "facility")[activity]
    limits = data.arrays(t.FACILITY_TIMES)
    capped = np.isfinite(limits["cap_max"][facility, period])
    missing = "vendor_max" if capped and soft_capacities(data)[facility, period] else "cap_max"
    name = _named(data, t.FACILITY_TIMES, limits.lines[facility])
    if np.isinf(most_added_capacity(data)[facility, period]):
        return f"Fill in the activity's max, or limit the starts of the projects at {name}."
    return f"Fill in the activity's max, or the {missing} of {name}."


def switches_have_bounds(data: Snapshot, lots: LotFamilies) -> Iterator[Fault]:
    """Choosing whether to run or to buy needs to know how much can be. That is never guessed."""
    if not has_switches(data, lots):
        return
    table, high, names = lots.quantity.table, lots.quantity.high, lots.switch_fields
    own = data.arrays(table)
    typed = np.logical_or.reduce([own.typed_in_period(name) for name in names])
    unbounded = switched(data, lots) & np.isinf(highest_levels(data) if lots is RUNS else own[high])
    for key, line, period in rows_at_fault(own, unbounded, typed):
        field = next((name for name in names if own[name][line, period]), None)
        reason = f"has {with_article(field)}" if field else "counts in a rule whenever it runs"
        if lots is RUNS and not field and sequenced(data)[line, period]:
            reason = "can run only when its facility is set up for it"
        what, cure = "what is bought", f"Fill in its {high}."
        if lots is RUNS:
            what, cure = "its level", _how_to_bound(data, line, period)
        message = (
            f"{_named(data, table, key)} {reason}, but nothing limits {what} in "
            f"{time_name(data, data.times[period])}. {cure}"
        )
        yield Fault(table, key, field or high, message, (high,), unfinished=True)


def tiers_are_complete(data: Snapshot) -> Iterator[Fault]:
    for tiers in all_tiers(data):
        table = tiers.families.beyond.table
        own, field = data.arrays(table), table.fields[0].name
        mine, own_row = own.exists & tiers.mine[:, None], own.has_period_row
        # An every-period tier applies wherever there is a trade, so it needs one somewhere.
        nowhere = ~tiers.applies.any(axis=1, keepdims=True)
        idle = mine & own.has(field) & ~tiers.applies & (own_row | nowhere)
        for wrong, column in (
            (mine & ~own.has(field), field),
            (idle, table.key_columns[1]),
            (tiers.better & np.isinf(tiers.most), "above"),
        ):
            for key, line, period in rows_at_fault(own, wrong, own_row):
                when = time_name(data, data.times[period])
                if column == field:
                    fault = f"has no {field} in {when}. Enter one, or remove the tier."
                elif column == "above":
                    cure = f"Fill in its {tiers.quantity.high}."
                    if table is t.COST_TIERS:
                        cure = _how_to_bound(data, tiers.owner[line], period)
                    fault = (
                        "is better than what comes before it, but nothing limits the quantity in "
                        f"{when}. {cure}"
                    )
                elif table is t.COST_TIERS:
                    fault = f"is for {when}, when the activity does not exist. Remove the tier."
                else:
                    cure = "Enter that price, or remove the tier."
                    fault = f"is for a trade with no {tiers.quantity.price} in {when}. {cure}"
                message = f"The tier for {_named(data, table, key)} {fault}"
                yield Fault(table, key, column, message, (field,), unfinished=True)


def blends_are_complete(data: Snapshot) -> Iterator[Fault]:
    table, shares = t.ACTIVITY_INPUTS, ("min_share", "max_share")
    inputs = data.arrays(table)
    if not any(map(inputs.uses, shares)) and not data.arrays(t.ACTIVITIES).uses("blend"):
        return
    mixes, applies = blended(data, table), data.applies(table)
    for field in ("amount", *shares):
        if field in shares:
            counts = mixes
            fault = f"has a {field}, but the activity is no blend."
            cure = f"Set its blend to yes, or clear {field}."
        else:
            counts = applies & ~mixes
            fault = "is mixed into a blend, so it has no amount."
            cure = "Clear it; min_share and max_share limit its part."
        typed = inputs.typed_in_period(field)
        ignored = applies & ~counts & (typed | ~counts.any(axis=1, keepdims=True))
        given = inputs[field] != table.by_name[field].default_number
        for key, _, _ in rows_at_fault(inputs, ignored & given, typed):
            message = f"{_named(data, table, key)} {fault} {cure}"
            yield Fault(table, key, field, message, unfinished=True)
    yield from _analyses_are_known(data)


def _analyses_are_known(data: Snapshot) -> Iterator[Fault]:
    specs, inputs = specifications(data), data.arrays(t.ACTIVITY_INPUTS)
    capped = np.isfinite(specs.high)[specs.part_spec]
    limited = specs.part_applies & (capped | (specs.low > 0)[specs.part_spec])
    wrong = limited & (~specs.part_known | (capped & np.isinf(specs.part_high)))
    for part in np.flatnonzero(wrong.any(axis=1)).tolist():
        period, line = int(wrong[part].argmax()), inputs.lines[specs.part_input[part]]
        spec = tuple(specs.keys[specs.part_spec[part]].tolist())
        _, activity, output, constituent = names_of(data, t.BLEND_SPECS, spec)
        material, time = names_of(data, t.ACTIVITY_INPUTS, line)[2], data.times[period]
        start = (
            f"{material} goes into the blend {activity}, and {output} limits {constituent}, but "
            f"in {time_name(data, time)} {material} has no"
        )
        own_row = False
        if specs.part_known[part, period]:
            table, line, field = t.COMPOSITIONS, (line[1], int(spec[2])), "max"
            analyses = data.arrays(table)
            own_row = analyses.typed_in_period("max")[analyses.line_of[line], period]
            lack = "max for it. Enter the most that it contains."
        else:
            table, field = t.ACTIVITY_INPUTS, "material"
            lack = "composition for it. Add one (enter 0 as min and max if it has none)."
        key = (*line, time if own_row or (*line, EVERY) not in data.rows[table] else EVERY)
        yield Fault(table, key, field, f"{start} {lack}", (constituent,), unfinished=True)
