"""Why a plan sells less than is wanted: it does not pay, or a limit binds.

A material's marginal value is what it costs plus the rents of the limits on its way. Taking the
rents out, route by route, leaves its cost if there were no limits. Where the price is above that,
the cause is the nearest limit, if raising that alone would pay, and else the one with the highest
rent. It takes no solve.
"""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.data.naming import title
from millplan.results.plan_tables.shortfalls.numbering import (
    NONE,
    limit_named,
    limits_of,
    strongest,
)
from millplan.results.plan_tables.shortfalls.route_limits import rule_rents
from millplan.results.plan_tables.shortfalls.routes import Entries, Routes, all_routes
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema import families as f
from millplan.schema.fields import Role
from millplan.schema.problems import Place
from millplan.schema.tables import MATERIALS, STEADY_SHARE

MOST_STAGES = 50
"""Rents are followed through so many stages, and stock through every period. Loops never end."""
_WITHOUT_A_MAXIMUM = {
    f.BALANCE: "no more {0} can be bought or made in time",
    f.RUNS: "another run or batch of {0} does not pay, or does not fit",
    f.ORDERS: "another order of {0} does not pay, or does not fit",
    f.SHELF_LIFE: "{0} does not keep long enough",
    f.MIX_TOTAL: "no mix for {0} pays, or there is no room for one",
}
_MAXIMUMS = {
    f.CAPACITY: "full capacity",
    f.STORAGE_CAPACITY: "full capacity",
    f.BOUGHT: "purchase limit",
    f.SOLD: "sales limit",
    f.INVENTORY: "stock limit",
    f.BACKLOG: "backlog limit",
}


class Cause(NamedTuple):
    """In words, and the cell of the data that would have to change."""

    text: str
    place: Place | None


class _Blame(NamedTuple):
    """For each cell, one limit on its way, and that limit's rent for a unit of the material."""

    rent: Floats
    limit: Indices


def shortfall_causes(plan: SolvedPlan, short: Mask) -> dict[tuple[int, int], Cause]:
    """By the line of each material and the period in which it is `short`."""
    cells = [(line, period) for line, period in np.argwhere(short).tolist()]
    measure = plan.outcome.measure
    if not cells or measure in ("cost", "utilization"):
        cause = Cause(f"the objective is {measure}", Place("settings", (), "objective"))
        return dict.fromkeys(cells, cause)
    worth = plan.worths(f.BALANCE)
    price = plan.next_price(f.SOLD)
    if measure == "profit":  # a sale also spares the penalty for a shortage
        price += np.where(plan.values(f.SHORT) > 0, plan.field(f.SHORT, f.SHORT.price), 0.0)
    price = price * plan.weights if plan.outcome.in_money else np.ones(worth.shape)
    rent, nearest, highest = _rents(plan, all_routes(plan))
    loss = (worth - price + SAME * (abs(price) + abs(worth))).ravel()
    limit = np.where(nearest.rent > loss, nearest.limit, highest.limit)
    _, rule_on_sales = rule_rents(plan, f.SOLD)
    is_ruled = (rule_on_sales != NONE) & ((loss < 0) | (limit == NONE))
    limit = np.where(is_ruled, rule_on_sales, limit).reshape(worth.shape)
    pays = (rent > loss).reshape(worth.shape) & (limit != NONE)
    price_at = plan.data_at(f.SOLD.table, f.SOLD.price)
    causes = {
        at: _binding(plan, int(limit[at]), at[1])
        if pays[at]
        else Cause("it does not pay", price_at(*at))
        for at in cells
    }
    if plan.outcome.gives_up:  # the best plan meets all demand that has a margin
        share, margin = Place("settings", (), STEADY_SHARE.name), plan.worths(f.SOLD)
        causes |= {at: Cause("the plan is kept steady", share) for at in cells if margin[at] > 0}
    return causes


def _binding(plan: SolvedPlan, limit: int, asked: int) -> Cause:
    family, line, period = limit_named(plan, limit)
    key, time = plan.names(family.table, line), plan.times[period]
    name, when = title(family.table, key), "" if period == asked else f" in {time}"
    if family is f.BALANCE:
        opening = Place(MATERIALS.name, key, f.INVENTORY.field(Role.OPENING))
        return Cause(_WITHOUT_A_MAXIMUM[family].format(name), opening)
    if family in _WITHOUT_A_MAXIMUM:
        text = _WITHOUT_A_MAXIMUM[family].format(name) + when
        return Cause(text, plan.result_at(family.part_of or family)(line, period))
    field, words = family.high, _MAXIMUMS.get(family, "maximum")
    if family is f.RULE:
        name = f"the rule {name}"
        if plan.worths(family)[line, period] <= 0:
            field, words = family.low, "minimum"
    return Cause(f"{name} is at its {words}{when}", Place(family.table.name, key, field, time))


def _rents(plan: SolvedPlan, routes: Routes) -> tuple[Floats, _Blame, _Blame]:
    """The part of each marginal value that is rent, the nearest limit, and the one with most."""
    worth, count = plan.worths(f.BALANCE).ravel(), len(routes.surplus)
    supplied, blocked = _supplied(routes, len(worth))
    inputs, outputs = (routes.entries.where(sign * routes.entries.amount > 0) for sign in (-1, 1))
    # What rests on opening stock alone explains nothing where there is another supply.
    outputs = outputs.where(~(supplied[outputs.cell] & blocked[outputs.route]))
    share = _shares(outputs, worth, count)

    rent = worth.clip(min=0) * _exhausted(plan, outputs, supplied)
    limit = np.where(rent > 0, limits_of(plan, f.BALANCE).ravel(), NONE)
    nearest, highest = (_Blame(rent.copy(), limit.copy()) for _ in range(2))
    stretched = np.isin(routes.limit, _stretched_capacities(plan))
    for _ in range(MOST_STAGES + len(plan.times)):
        gain = routes.surplus - sums(inputs.route, inputs.amount * rent[inputs.cell], count)
        offered = gain[outputs.route] * share
        best, entry = strongest(outputs.cell, offered, np.arange(len(offered)), len(rent))
        raised = np.flatnonzero(best - rent > SAME * (abs(worth) + rent) / 10)
        if not len(raised):
            break
        route, part = outputs.route[entry[raised]], share[entry[raised]]
        rent[raised], own = best[raised], routes.surplus[route]
        for blame in (nearest, highest):
            weights = -inputs.amount * blame.rent[inputs.cell]
            upstream, theirs = strongest(inputs.route, weights, blame.limit[inputs.cell], count)
            handicap = np.where(stretched[route], 1 / SAME, SAME) if blame is nearest else 1.0
            is_own = own >= upstream[route] * handicap
            blame.rent[raised] = np.where(is_own, own, upstream[route]) * part
            blame.limit[raised] = np.where(is_own, routes.limit[route], theirs[route])
    return rent, nearest, highest


def _stretched_capacities(plan: SolvedPlan) -> Indices:
    """Where extra capacity is bought and more is on offer, something else ends the sales."""
    extra, most = plan.values(f.VENDORED), plan.field(f.VENDORED, f.VENDORED.high)
    return limits_of(plan, f.CAPACITY)[(extra > 0) & (extra < most * (1 - SAME))]


def _shares(outputs: Entries, worth: Floats, count: int) -> Floats:
    """The part of a route's rent that falls on one unit of an output. Joint ones share by value."""
    value = worth[outputs.cell].clip(min=0)
    value = np.where(sums(outputs.route, value, count)[outputs.route] > 0, value, 1.0)
    shares: Floats = value / sums(outputs.route, value * outputs.amount, count)[outputs.route]
    return shares


def _supplied(routes: Routes, cells: int) -> tuple[Mask, Mask]:
    """The cells that can be filled with no opening stock, and the routes that need another cell."""
    (route, cell, amount), supplied = routes.entries, np.zeros(cells, bool)
    while True:
        blocked = np.zeros(len(routes.surplus), bool)
        blocked[route[(amount < 0) & ~supplied[cell]]] = True
        reached = cell[(amount > 0) & ~blocked[route]]
        if supplied[reached].all():
            return supplied, blocked
        supplied[reached] = True


def _exhausted(plan: SolvedPlan, outputs: Entries, supplied: Mask) -> Mask:
    """The cells that no route fills, and those that live on opening stock or receipts."""
    exhausted: Mask = np.bincount(outputs.cell, minlength=len(supplied)) == 0
    exhausted[:: len(plan.times)] |= plan.opening(f.INVENTORY) > 0
    exhausted |= plan.values(f.RECEIVED).ravel() > 0
    return exhausted & ~supplied
