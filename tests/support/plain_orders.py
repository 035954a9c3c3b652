"""Orders and stock for the oracle: order sizes, deliveries, shortages, back orders and shelf life.

A term is `(coefficient, variable)`, and d is the period's discount factor.
"""

from math import inf

from tests.support import plain_extensions as extensions
from tests.support.plain_tables import maximum, number, records


def add_buying(lp, tables, j, t, d):
    row, buy = market(tables, j, t), ("buy", j, t)
    if "buy_price" not in row:
        return
    most, tiers = maximum(row, "buy_max"), extensions.tiers_of(tables, "price_tiers", (j, "buy"), t)
    extensions.add_priced(
        lp, buy, number(row, "buy_min", 0), most, -d, float(row["buy_price"]), tiers
    )
    if "order_batch" in row:
        extensions.add_multiple(lp, buy, ("order batches", j, t), float(row["order_batch"]))
    least, cost = number(row, "min_order", 0), number(row, "order_cost", 0)
    if least or cost:
        extensions.add_switch(lp, buy, ("orders", j, t), least, most, -d * cost)


def deliveries(lp, tables, times, j, t):
    """The terms of what arrives in t, whenever it was bought."""
    return [
        (1, ("buy", j, ordered))
        for position, ordered in enumerate(times)
        if position + number(market(tables, j, ordered), "order_lead_time", 0) == times.index(t)
        and ("buy", j, ordered) in lp.bounds
    ]


def add_selling(lp, tables, j, t, d):
    """Gives the terms of the material's balance."""
    row, sell, short = market(tables, j, t), ("sell", j, t), ("short", j, t)
    if "sell_price" not in row:
        return []
    least = number(row, "sell_min", 0)
    limits = 0 if "short_cost" in row else least, maximum(row, "sell_max")
    tiers = extensions.tiers_of(tables, "price_tiers", (j, "sell"), t)
    extensions.add_priced(lp, sell, *limits, d, float(row["sell_price"]), tiers)
    if "short_cost" in row:
        lp.variable(short, 0, inf, profit=-d * float(row["short_cost"]))
        lp.constraint(least, [(1, sell), (1, short)], inf)
    return [(-1, sell)]


def add_backlog(lp, tables, times, j, t, d):
    """Gives the terms of the material's balance, but for what is owed at the very start."""
    row, position = market(tables, j, t), times.index(t)
    owed = lp.existing([(-1, ("backlog", j, times[position - 1]))]) if position else []
    if "late_cost" not in row or t == times[-1]:
        return owed
    backlog = ("backlog", j, t)
    lp.variable(backlog, 0, maximum(row, "backlog_max"), profit=-d * float(row["late_cost"]))
    opening = 0 if position else number(records(tables, "materials")[j,], "initial_backlog", 0)
    lp.constraint(-inf, [(1, backlog), *owed, *lp.existing([(-1, ("sell", j, t))])], opening)
    return [(1, backlog), *owed]


def add_shelf_life(lp, tables, j, t, d, arrived):
    """Gives the terms of the material's balance.

    `arrived` has `(terms, free units)` for each period from 0, the opening stock's, to t.
    """
    material = records(tables, "materials")[j,]
    if "shelf_life" not in material:
        return []
    lp.variable(("wasted", j, t), 0, inf, profit=-d * number(market(tables, j, t), "waste_cost", 0))
    fresh = arrived[::-1][: int(number(material, "shelf_life", 0))]
    came = [(-coefficient, name) for terms, _ in fresh for coefficient, name in terms]
    lp.constraint(-inf, [(1, ("inv", j, t)), *came], sum(free for _, free in fresh))
    return [(-1, ("wasted", j, t))]


def market(tables, j, t):
    return records(tables, "material_times", t).get((j,), {})
