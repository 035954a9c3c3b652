"""Orders that cross the ends of a split period, and lots that are too large for its parts."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.rows import EVERY
from millplan.lp.runs import highest_levels
from millplan.schema.families import BOUGHT, LEVEL, LOTS
from millplan.schema.tables import PRICE_TIERS, SIDES
from millplan.studies.closing_state import deliveries
from millplan.studies.splitting.split import Split


def orders_arriving(split: Split, each: Floats | float = 1.0) -> Floats:
    """What was bought in earlier periods and arrives in this one, by material, times `each`."""
    orders = deliveries(split.data, split.result._outcome, BOUGHT)
    amounts = orders.quantity * (orders.arrival == split.period) * each
    return np.asarray(amounts[:, : split.period].sum(axis=1))


def ordered_for_later(split: Split) -> Mask:
    """The materials that can be bought in the period, and arrive after it."""
    market, delay = split.data.arrays(BOUGHT.table), BOUGHT.flows[0].delay or ""
    later: Mask = (market.has(BOUGHT.price) & (market[delay] > 0))[:, split.period]
    return later


def keep_orders_for_later(split: Split) -> None:
    """The new plan cannot see their use, so they are placed as solved, in its first part."""
    market, later = split.data.arrays(BOUGHT.table), ordered_for_later(split)
    bought = split.solved(BOUGHT)[:, split.period].clip(min=0)
    for line in np.flatnonzero(later).tolist():
        key, amount = market.lines[line], float(bought[line])
        split.set(BOUGHT.table, key, {BOUGHT.low: None, BOUGHT.high: 0.0})
        if amount:
            split.set(BOUGHT.table, key, {BOUGHT.low: amount, BOUGHT.high: amount}, split.parts[0])
    if names := split.titles(BOUGHT.table, later & (bought > 0)):
        split.notes.append(
            f"The order of {names} arrives after {split.name}, so it is not divided. It is placed "
            "as solved, in the first new period."
        )

    # An order that stays whole reaches its tiers where it did.
    whole = {market.lines[line][0] for line in np.flatnonzero(later).tolist()}
    rows = split.draft.data.rows[PRICE_TIERS]
    divided = {
        (material, side, above): (material, side, above / split.into, EVERY)
        for material, side, above in split.data.lines(PRICE_TIERS)
        if material in whole and SIDES[int(side)] == "buy"
    }
    for key in divided.values():
        split.draft.put(PRICE_TIERS, key, None)
    for tier, key in divided.items():
        split.draft.put(PRICE_TIERS, (*tier, EVERY), rows.get(key))


def note_lots_that_do_not_fit(split: Split) -> None:
    """Of what the long plan buys or runs in the period."""
    data, period = split.data, split.period
    most = {BOUGHT: data.arrays(BOUGHT.table)[BOUGHT.high], LEVEL: highest_levels(data)}
    for family, lots in LOTS.items():
        own, used = data.arrays(family.table), split.solved(family)[:, period] > 0
        if family is BOUGHT:
            used &= ~ordered_for_later(split)
        for name in (lots.batch_field, lots.least_field):
            too_large = own[name][:, period] * split.into > most[family][:, period] * (1 + 1e-9)
            if names := split.titles(family.table, used & too_large):
                split.notes.append(
                    f"The {name} of {names} cannot be divided, and is more than a new period "
                    "allows. Make it smaller there, raise the limit, or use fewer periods."
                )
