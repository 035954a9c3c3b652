"""The errors of blends: inputs, shares or compositions that are missing or do not fit."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.data.naming import names_of, time_name, title_of
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.lp.blends import specifications
from millplan.lp.facilities import blended
from millplan.schema import tables as t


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
            message = f"{title_of(data, table, key)} {fault} {cure}"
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
