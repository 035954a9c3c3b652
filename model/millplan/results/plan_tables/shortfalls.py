"""Why a plan sells less than is wanted: it does not pay, or a limit binds.

A material's marginal value is what it costs plus the rents of the limits on its way. Taking the
rents out, route by route, leaves its cost if there were no limits. Where the price is above that,
the cause is the limit with the highest rent. It takes no solve.
"""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.data.naming import title
from millplan.results.plan_tables.routes import (
    NONE,
    Entries,
    Routes,
    all_routes,
    limit_named,
    limits_of,
    strongest,
)
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema import families as f
from millplan.schema.fields import Role
from millplan.schema.problems import Place
from millplan.schema.tables import MATERIALS

MOST_STAGES = 50
"""Rents are followed through so many stages, and stock through every period. Loops never end."""
_WITHOUT_A_MAXIMUM = {
    f.BALANCE: "no more {0} can be bought or made in time",
    f.RUNS: "another run or batch of {0} does not pay, or does not fit",
    f.MIX_TOTAL: "no mix for {0} pays, or there is no room for one",
}


class Cause(NamedTuple):
    """In words, and the cell of the data that would have to change."""

    text: str
    place: Place | None


def shortfall_causes(plan: SolvedPlan, short: Mask) -> dict[tuple[int, int], Cause]:
    """By the line of each material and the period in which it is `short`."""
    cells = [(line, period) for line, period in np.argwhere(short).tolist()]
    measure = plan.outcome.measure
    if not cells or measure in ("cost", "utilization"):
        cause = Cause(f"the objective is {measure}", Place("settings", (), "objective"))
        return dict.fromkeys(cells, cause)
    worth = plan.worths(f.BALANCE)
    price = (
        plan.next_price(f.SOLD) * plan.weights if plan.outcome.in_money else np.ones(worth.shape)
    )
    rent, limit = (each.reshape(worth.shape) for each in _rents(plan, all_routes(plan)))
    pays = (price - worth + rent > SAME * (abs(price) + abs(worth))) & (limit != NONE)
    price_at = plan.data_at(f.SOLD.table, f.SOLD.price)
    return {
        at: _binding(plan, int(limit[at]), at[1])
        if pays[at]
        else Cause("it does not pay", price_at(*at))
        for at in cells
    }


def _binding(plan: SolvedPlan, limit: int, asked: int) -> Cause:
    family, line, period = limit_named(plan, limit)
    key, time = plan.names(family.table, line), plan.times[period]
    name, when = title(family.table, key), "" if period == asked else f" in {time}"
    if family is f.BALANCE:
        opening = Place(MATERIALS.name, key, f.INVENTORY.field(Role.OPENING))
        return Cause(_WITHOUT_A_MAXIMUM[family].format(name), opening)
    if family in _WITHOUT_A_MAXIMUM:
        text = _WITHOUT_A_MAXIMUM[family].format(name) + when
        return Cause(text, plan.result_at(f.LEVEL)(line, period))
    place = Place(family.table.name, key, family.high, time)
    return Cause(f"{name} is at its {family.table.by_name[family.high].label}{when}", place)


def _rents(plan: SolvedPlan, routes: Routes) -> tuple[Floats, Indices]:
    """For each cell, the part of its marginal value that is rent, and the limit with most of it."""
    worth, count = plan.worths(f.BALANCE).ravel(), len(routes.surplus)
    supplied, blocked = _supplied(routes, len(worth))
    inputs, outputs = (routes.entries.where(sign * routes.entries.amount > 0) for sign in (-1, 1))
    # What rests on opening stock alone explains nothing where there is another supply.
    outputs = outputs.where(~(supplied[outputs.cell] & blocked[outputs.route]))
    share = _shares(outputs, worth, count)

    rent = worth.clip(min=0) * _exhausted(plan, outputs, supplied)
    largest, limit = rent.copy(), np.where(rent > 0, limits_of(plan, f.BALANCE).ravel(), NONE)
    for _ in range(MOST_STAGES + len(plan.times)):
        gain = routes.surplus - sums(inputs.route, inputs.amount * rent[inputs.cell], count)
        offered = gain[outputs.route] * share
        best, entry = strongest(outputs.cell, offered, np.arange(len(offered)), len(rent))
        raised = np.flatnonzero(best - rent > SAME * (abs(worth) + rent) / 10)
        if not len(raised):
            break
        weights = -inputs.amount * largest[inputs.cell]
        upstream, their_limit = strongest(inputs.route, weights, limit[inputs.cell], count)
        route, part = outputs.route[entry[raised]], share[entry[raised]]
        own = routes.surplus[route] >= upstream[route]
        rent[raised] = best[raised]
        largest[raised] = np.maximum(routes.surplus[route], upstream[route]) * part
        limit[raised] = np.where(own, routes.limit[route], their_limit[route])
    return rent, limit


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
    """The cells that no route fills, and the opening stock that a closed loop lives on."""
    exhausted: Mask = np.bincount(outputs.cell, minlength=len(supplied)) == 0
    opening = plan.data.records[MATERIALS.name].column(f.INVENTORY.field(Role.OPENING))
    exhausted[:: len(plan.times)] |= opening > 0
    return exhausted & ~supplied
