"""The errors of set-ups, orders and tiers: a missing price, or no bound for a yes-or-no choice."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.common.wording import with_article
from millplan.data.naming import time_name, title_of
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import sequenced, soft_capacities
from millplan.lp.lots import has_switches, switched
from millplan.lp.projects import most_added_capacity
from millplan.lp.runs import RUNS, highest_levels
from millplan.lp.tiers import all_tiers
from millplan.schema import tables as t
from millplan.schema.families import LotFamilies


def _how_to_bound(data: Snapshot, activity: int, period: int) -> str:
    facility = data.line_numbers(t.ACTIVITIES, "facility")[activity]
    limits = data.arrays(t.FACILITY_TIMES)
    capped = np.isfinite(limits["cap_max"][facility, period])
    missing = "vendor_max" if capped and soft_capacities(data)[facility, period] else "cap_max"
    name = title_of(data, t.FACILITY_TIMES, limits.lines[facility])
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
            f"{title_of(data, table, key)} {reason}, but nothing limits {what} in "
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
                message = f"The tier for {title_of(data, table, key)} {fault}"
                yield Fault(table, key, column, message, (field,), unfinished=True)
