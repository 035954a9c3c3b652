"""The errors that any plan can have between its cells. A single cell is checked on entry."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.common.wording import format_number, quoted
from millplan.data.naming import names_of, time_name, title, title_of
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import on_arrival
from millplan.schema import tables as t
from millplan.schema.families import BOUGHT, SOLD
from millplan.schema.fields import Table
from millplan.schema.names import fold


def something_to_plan(data: Snapshot) -> Iterator[Fault]:
    """Rule 3: every record has a value in every period, so there must be both."""
    for table in (t.TIMES, t.MATERIALS):
        if not data.rows[table]:
            message = f"The plan has no {table.noun}s. Add at least one."
            yield Fault(table, None, table.key_columns[0], message, unfinished=True)


def minimums_below_maximums(data: Snapshot, table: Table) -> Iterator[Fault]:
    """Rule 1: no minimum is above its maximum."""
    own = data.arrays(table)
    for low, high in table.ranges.items():
        if not own.uses(low):
            continue
        wrong = (own[low] > own[high]) & own.exists
        if not wrong.any():
            continue
        low_typed, high_typed = own.typed_in_period(low), own.typed_in_period(high)
        for key, line, period in rows_at_fault(own, wrong, low_typed | high_typed):
            least, most = (format_number(own[each][line, period], 12) for each in (low, high))
            message = (
                f"{title_of(data, table, key)} has {low} {least} above {high} {most} "
                f"in {time_name(data, data.times[period])}. Lower {low}, or raise {high}."
            )
            only_high = high_typed[line, period] and not low_typed[line, period]
            yield Fault(table, key, high if only_high else low, message, (low, high))


def nothing_converts_into_itself(data: Snapshot) -> Iterator[Fault]:
    """Rule 2. With unique keys, this is the one way to enter a row twice."""
    for key in data.rows[t.CONVERSIONS]:
        if key[0] == key[1]:
            name = names_of(data, t.CONVERSIONS, key)[0]
            message = f"{name} cannot be converted into itself. Name another material."
            yield Fault(t.CONVERSIONS, key, "to", message)


def limits_have_prices(data: Snapshot) -> Iterator[Fault]:
    """Blank is not zero: a limit on a trade with no price is a price forgotten."""
    market = data.arrays(t.MATERIAL_TIMES)
    for trade in (BOUGHT, SOLD):
        assert trade.result is not None
        price = trade.price
        for limit in (trade.low, trade.high):
            if not market.uses(limit):
                continue
            wrong = (market[limit] > 0) & np.isfinite(market[limit]) & ~market.has(price)
            for key, _, period in rows_at_fault(market, wrong, market.typed_in_period(limit)):
                message = (
                    f"{names_of(data, t.MATERIAL_TIMES, key)[0]} has a {limit} but no {price} in "
                    f"{time_name(data, data.times[period])}, so it cannot be "
                    f"{trade.result.label}. Give it a price (enter 0 if it is free), or clear "
                    f"{limit}."
                )
                yield Fault(t.MATERIAL_TIMES, key, price, message, (limit,), unfinished=True)


def recipes_use_what_is_listed(data: Snapshot) -> Iterator[Fault]:
    """An activity's materials are among its facility's, and are typed only for its periods."""
    for recipes, listing in t.WAYS:
        own, listed = data.arrays(recipes), data.arrays(listing)
        lines = listed.find(data.facility_ids(recipes), own.keys[:, 1])
        on_list = np.vstack((listed.exists, np.zeros(len(data.times), bool)))[lines]
        applies = data.applies(recipes)
        if recipes is t.ACTIVITY_OUTPUTS:
            on_list = on_arrival(data, on_list, lost=True)
        for key, line, period in rows_at_fault(own, applies & ~on_list, own.has_period_row):
            if recipes is t.ACTIVITY_OUTPUTS:
                maker = data.line_numbers(recipes, "activity")[line]
                period += int(data.arrays(t.ACTIVITIES)["lead_time"][maker, period])
            facility, activity, material = names_of(data, recipes, key)
            message = (
                f"{activity} has {material} as an {listing.noun.split()[1]}, but {facility} does "
                f"not list it in {time_name(data, data.times[period])}. Add it to {listing.name}."
            )
            yield Fault(recipes, key, "material", message, unfinished=True)
        idle = own.has_period_row & ~applies
        for key, _, _ in rows_at_fault(own, idle, idle):
            name = title(t.ACTIVITIES, names_of(data, recipes, key)[:2])
            cure = "Give it a row there in activities, or remove this one."
            message = f"{name} does not exist in {time_name(data, key[-1])}. {cure}"
            yield Fault(recipes, key, "time", message, unfinished=True)


def tags_are_unique(data: Snapshot, table: Table) -> Iterator[Fault]:
    records, owners = data.records[table.name], dict[str, int]()
    for record in records.ordered:
        tag = records.cell(record, "tag")
        if tag and owners.setdefault(fold(tag), record) != record:
            owner = records.name(owners[fold(tag)])
            message = f"The tag {quoted(tag)} is {owner}'s already. Choose another, or none."
            yield Fault(table, (record,), "tag", message)


def discounting_is_possible(data: Snapshot) -> Iterator[Fault]:
    if data.times and not 1e-300 < data.discount_factors()[-1] < 1e12:
        message = "Over so many periods this rate leaves no number to work with. Bring it nearer 0."
        yield Fault(t.SETTINGS, (), "interest_rate", message)
