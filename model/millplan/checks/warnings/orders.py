"""Warnings about terms of buying, selling and keeping that cannot work as they were meant to."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import grouped
from millplan.data.snapshot import Snapshot
from millplan.lp.flows import arrival_periods
from millplan.lp.shelf_life import shelf_lives
from millplan.schema import families as f
from millplan.schema.fields import Role
from millplan.schema.tables import MATERIAL_TIMES, MATERIALS

_ORDERS, _ARRIVAL = f.LOTS[f.BOUGHT], f.BOUGHT.flows[0]
_LEAD_TIME = _ARRIVAL.delay or ""


def order_warnings(data: Snapshot) -> Iterator[Fault]:
    yield from _without_effect(data)
    yield from _of_no_use_to_buy(data)


def _without_effect(data: Snapshot) -> Iterator[Fault]:
    """Fields that count only beside another, which the material has in none of those periods."""
    market = data.arrays(MATERIAL_TIMES)
    of_orders = (_LEAD_TIME, _ORDERS.batch_field, *_ORDERS.switch_fields)
    needs = dict.fromkeys(of_orders, f.BOUGHT.price) | {
        f.SHORT.price: f.SOLD.low,
        f.BACKLOG.price: f.SOLD.price,
        f.BACKLOG.high: f.BACKLOG.price,
        f.WASTED.price: f.SHELF_LIFE.fields[0][1].name,
    }
    for name, needed in needs.items():
        if not market.uses(name):
            continue
        given = market.has(name) & (market[name] != MATERIAL_TIMES.by_name[name].default_number)
        if name == f.WASTED.price:
            counts = ~np.isnan(shelf_lives(data))
        else:
            counts = market[needed] > 0 if name == f.SHORT.price else market.has(needed)
        if name == f.BACKLOG.price:
            owed = data.records[MATERIALS.name].column(f.BACKLOG.field(Role.OPENING))
            counts |= owed[:, None] > 0
        idle = given & ~(given & counts).any(axis=1, keepdims=True)
        text = (
            f"The {name} of {{what}} has no effect, as there is no {needed} in {{when}}. Enter "
            f"one, or clear {name}."
        )
        yield from grouped(data, MATERIAL_TIMES, name, idle, text)


def _of_no_use_to_buy(data: Snapshot) -> Iterator[Fault]:
    """Materials of which no order arrives in time, or is allowed at all."""
    market, high = data.arrays(MATERIAL_TIMES), f.BOUGHT.high
    sizes = [each for each in (_ORDERS.batch_field, _ORDERS.least_field) if market.uses(each)]
    if not sizes and not market.uses(_LEAD_TIME):
        return
    on_offer = market.has(f.BOUGHT.price) & (market[high] > 0)
    arrives = on_offer & (arrival_periods(data, f.BOUGHT, _ARRIVAL) < len(data.times))
    late = on_offer & (market[f.BOUGHT.low] < market[high]) & ~arrives.any(axis=1, keepdims=True)
    text = (
        f"The {_LEAD_TIME} of {{what}} puts all that is bought in {{when}} after the last period, "
        "where it is lost. A lead time counts periods: shorten it, or add periods."
    )
    yield from grouped(data, MATERIAL_TIMES, _LEAD_TIME, late, text)
    for name in sizes:
        fits = on_offer & ~(market[name] > market[high])
        text = (
            f"The {name} of {{what}} is more than the {high} in {{when}}, so none can be bought. "
            f"Make it smaller, or raise {high}."
        )
        too_large = on_offer & ~fits.any(axis=1, keepdims=True)
        yield from grouped(data, MATERIAL_TIMES, name, too_large, text)
