"""Every way to get one more unit of a material, and the limit that stands in each one's way.

A route is one variable in one period: a purchase, a conversion, stock, backlog or an activity.
"""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.lp.facilities import on_arrival
from millplan.lp.flows import arrival_periods, in_periods
from millplan.lp.shelf_life import shelf_lives
from millplan.results.plan_tables.shortfalls.numbering import NONE, cells_of, numbered
from millplan.results.plan_tables.shortfalls.route_limits import (
    activity_limits,
    amounts_in,
    own_limits,
)
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_INPUTS,
    ACTIVITY_OUTPUTS,
)


class Entries(NamedTuple):
    """What one unit of a route adds to a cell, or below 0 takes from it."""

    route: Indices
    cell: Indices
    amount: Floats

    def where(self, wanted: Mask) -> "Entries":
        return Entries(self.route[wanted], self.cell[wanted], self.amount[wanted])


class Routes(NamedTuple):
    """`surplus` is what a route gains at marginal values, before the rent of its `limit`."""

    entries: Entries
    surplus: Floats
    limit: Indices


def all_routes(plan: SolvedPlan) -> Routes:
    worth = plan.worths(f.BALANCE).ravel()
    # Under another objective, such as revenue, costs are not in the marginal values.
    weights = plan.weights * (plan.outcome.measure == "profit")
    parts, first = [], 0
    for family in filter(plan.has, (f.BOUGHT, f.CONVERTED, f.INVENTORY, f.BACKLOG, f.LEVEL)):
        cost = plan.next_price(family)
        exists = (_is_open(plan, family) & ~np.isnan(cost)).ravel()
        entries = _netted(_recipes(plan) if family is f.LEVEL else _flows(plan, family), len(worth))
        entries = entries.where(exists[entries.route])
        gain = sums(entries.route, entries.amount * worth[entries.cell], len(exists))
        surplus = gain - np.nan_to_num(cost * weights).ravel()
        limit = activity_limits(plan, surplus) if family is f.LEVEL else own_limits(plan, family)
        surplus = np.where(limit == NONE, surplus.clip(max=0), surplus)
        parts.append((entries.route + first, *entries[1:], surplus, limit))
        first += len(exists)
    route, cell, amount, surplus, limit = map(np.concatenate, zip(*parts, strict=True))
    return Routes(Entries(route, cell, amount), surplus, limit)


def _is_open(plan: SolvedPlan, family: Family) -> Mask:
    """A material that cannot be kept at all is short of no room."""
    is_open = plan.data.arrays(family.table).exists
    if family is f.INVENTORY:
        is_open &= (plan.maximum(family) > 0) & (shelf_lives(plan.data) != 0)
    if family is f.BACKLOG:
        is_open[:, -1] = False
    return is_open


def _flows(plan: SolvedPlan, family: Family) -> list[Entries]:
    routes, found = numbered(plan, family.table), []
    for flow in family.flows:
        amount = plan.field(family, flow.times) if flow.times else np.ones(routes.shape)
        arrival = arrival_periods(plan.data, family, flow)
        cells = in_periods(cells_of(plan, family.table, flow.key), arrival, NONE)
        within = cells != NONE
        found.append(Entries(routes[within], cells[within], flow.sign * amount[within]))
    return found


def _recipes(plan: SolvedPlan) -> list[Entries]:
    data, found = plan.data, []
    for recipes, sign in ((ACTIVITY_INPUTS, -1), (ACTIVITY_OUTPUTS, 1)):
        routes = numbered(plan, ACTIVITIES)[data.line_numbers(recipes, "activity")]
        cells = cells_of(plan, recipes)
        cells = on_arrival(data, cells, NONE) if sign > 0 else cells
        applies = data.applies(recipes) & (cells != NONE)
        amounts = amounts_in(plan, recipes)
        found.append(Entries(routes[applies], cells[applies], sign * amounts[applies]))
    return found


def _netted(parts: list[Entries], cells: int) -> Entries:
    """A route that gives back some of what it takes has one entry for that material."""
    route, cell, amount = map(np.concatenate, zip(*parts, strict=True))
    pairs, group = np.unique(route * cells + cell, return_inverse=True)
    netted = Entries(pairs // cells, pairs % cells, sums(group, amount, len(pairs)))
    return netted.where(netted.amount != 0)
