"""Every way to get one more unit of a material, and the limit that stands in each one's way.

A route is one variable in one period: a purchase, a conversion, stock carried over or an activity.
A cell is one material in one period. Both are numbered line by line, and then by period.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Indices, Mask, maxima, sums
from millplan.lp.facilities import blended, for_recipes, on_arrival
from millplan.lp.flows import arrival_periods, in_periods
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Table
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_INPUTS,
    ACTIVITY_OUTPUTS,
    MATERIAL_TIMES,
    STORAGE_MATERIALS,
)

NONE = -1
_FAMILIES = list(f.FAMILIES.values())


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


def limits_of(plan: SolvedPlan, family: Family) -> Indices:
    """A number for each line and period of a family, which `limit_named` takes apart again."""
    return _numbered(plan, family.table) * len(_FAMILIES) + _FAMILIES.index(family)


def limit_named(plan: SolvedPlan, limit: int) -> tuple[Family, int, int]:
    """The family, the line and the period."""
    at, family = divmod(limit, len(_FAMILIES))
    return _FAMILIES[family], *divmod(at, len(plan.times))


def strongest(
    groups: Indices, weights: Floats, labels: Indices, count: int
) -> tuple[Floats, Indices]:
    """For each group, the largest weight above 0 and its label. With none, 0 and NONE."""
    best, chosen = maxima(groups, weights, count).clip(min=0), np.full(count, NONE)
    wins = (weights == best[groups]) & (weights > 0)
    chosen[groups[wins]] = labels[wins]
    return best, chosen


def all_routes(plan: SolvedPlan) -> Routes:
    worth = plan.worths(f.BALANCE).ravel()
    # Under another objective, such as revenue, costs are not in the marginal values.
    weights = plan.weights * (plan.outcome.measure == "profit")
    parts, first = [], 0
    for family in (f.BOUGHT, f.CONVERTED, f.INVENTORY, f.LEVEL):
        cost = plan.next_price(family)
        exists = (plan.data.arrays(family.table).exists & ~np.isnan(cost)).ravel()
        if family is f.INVENTORY:  # a maximum of 0 says that it cannot be kept, and is no shortage
            exists &= plan.field(family, family.high).ravel() > 0
        entries = _netted(_recipes(plan) if family is f.LEVEL else _flows(plan, family), len(worth))
        entries = entries.where(exists[entries.route])
        gain = sums(entries.route, entries.amount * worth[entries.cell], len(exists))
        surplus = gain - np.nan_to_num(cost * weights).ravel()
        limit = _activity_limits(plan, surplus) if family is f.LEVEL else _own_limits(plan, family)
        surplus = np.where(limit == NONE, surplus.clip(max=0), surplus)
        parts.append((entries.route + first, *entries[1:], surplus, limit))
        first += len(exists)
    route, cell, amount, surplus, limit = map(np.concatenate, zip(*parts, strict=True))
    return Routes(Entries(route, cell, amount), surplus, limit)


def _numbered(plan: SolvedPlan, table: Table) -> Indices:
    shape = plan.data.arrays(table).shape
    return np.arange(shape[0] * shape[1]).reshape(shape)


def _cells(plan: SolvedPlan, table: Table, key: str = "material") -> Indices:
    return _numbered(plan, MATERIAL_TIMES)[plan.data.line_numbers(table, key)]


def _flows(plan: SolvedPlan, family: Family) -> list[Entries]:
    routes, found = _numbered(plan, family.table), []
    for flow in family.flows:
        amount = plan.field(family, flow.times) if flow.times else np.ones(routes.shape)
        arrival = arrival_periods(plan.data, family, flow)
        cells = in_periods(_cells(plan, family.table, flow.key), arrival, NONE)
        within = cells != NONE
        found.append(Entries(routes[within], cells[within], flow.sign * amount[within]))
    return found


def _recipes(plan: SolvedPlan) -> list[Entries]:
    data, found = plan.data, []
    for recipes, sign in ((ACTIVITY_INPUTS, -1), (ACTIVITY_OUTPUTS, 1)):
        routes = _numbered(plan, ACTIVITIES)[data.line_numbers(recipes, "activity")]
        cells = _cells(plan, recipes)
        cells = on_arrival(data, cells, NONE) if sign > 0 else cells
        applies = data.applies(recipes) & (cells != NONE)
        amounts = _amounts(plan, recipes)
        found.append(Entries(routes[applies], cells[applies], sign * amounts[applies]))
    return found


def _amounts(plan: SolvedPlan, recipes: Table) -> Floats:
    """A blend mixes as it does in the plan. One that is idle is taken at its cheapest input."""
    amounts, mixes = plan.data.arrays(recipes)["amount"], blended(plan.data, recipes)
    if recipes is not ACTIVITY_INPUTS or not mixes.any():
        return amounts
    routes = _numbered(plan, ACTIVITIES)[plan.data.line_numbers(recipes, "activity")][mixes]
    level, worth = plan.values(f.LEVEL).ravel(), plan.worths(f.BALANCE).ravel()
    price = worth[_cells(plan, recipes)[mixes]]
    cheapest = (-price == maxima(routes, -price, len(level))[routes]).astype(float)
    parts = np.where(level[routes] > 0, plan.values(f.MIXED)[mixes], cheapest)
    totals = sums(routes, parts, len(level))[routes]
    amounts = amounts.copy()
    amounts[mixes] = parts / np.where(totals > 0, totals, 1.0)
    return amounts


def _netted(parts: list[Entries], cells: int) -> Entries:
    """A route that gives back some of what it takes has one entry for that material."""
    route, cell, amount = map(np.concatenate, zip(*parts, strict=True))
    pairs, group = np.unique(route * cells + cell, return_inverse=True)
    netted = Entries(pairs // cells, pairs % cells, sums(group, amount, len(pairs)))
    return netted.where(netted.amount != 0)


def _is_full(plan: SolvedPlan, family: Family, more: Floats | float = 0.0) -> Mask:
    """Where a quantity is at its maximum, or so much `more` would not fit."""
    most, value = plan.field(family, family.high), plan.values(family)
    return (value >= most * (1 - SAME)) | (value + more > most * (1 + SAME))


def _own_limits(plan: SolvedPlan, family: Family) -> Indices:
    limit = np.full(_numbered(plan, family.table).size, NONE)
    if family is f.INVENTORY:
        area = plan.data.line_numbers(STORAGE_MATERIALS, "storage")
        listed = plan.data.arrays(STORAGE_MATERIALS).exists
        rents, areas = plan.worths(f.STORAGE_CAPACITY), limits_of(plan, f.STORAGE_CAPACITY)
        cells = _cells(plan, STORAGE_MATERIALS)[listed]
        _, limit = strongest(cells, rents[area][listed], areas[area][listed], len(limit))
    if family.high:
        limit = np.where(_is_full(plan, family).ravel(), limits_of(plan, family).ravel(), limit)
    return limit


def _activity_limits(plan: SolvedPlan, surplus: Floats) -> Indices:
    """The limit with the highest rent, where shadow prices account for the surplus."""
    data, routes = plan.data, _numbered(plan, ACTIVITIES)
    facility, rate = data.line_numbers(ACTIVITIES, "facility"), plan.field(f.LEVEL, "rate")
    rents: list[tuple[NDArray[Any], ...]] = [
        (routes, plan.worths(f.LEVEL) * _is_full(plan, f.LEVEL), limits_of(plan, f.LEVEL)),
        (routes, plan.worths(f.CAPACITY)[facility] / rate, limits_of(plan, f.CAPACITY)[facility]),
    ]
    for recipes, flow in ((ACTIVITY_INPUTS, f.TAKEN_IN), (ACTIVITY_OUTPUTS, f.PUT_OUT)):
        rent = for_recipes(data, plan.worths(flow), flow.table, recipes, 0)
        limit = for_recipes(data, limits_of(plan, flow), flow.table, recipes, NONE)
        if flow is f.PUT_OUT:
            rent, limit = on_arrival(data, rent, 0), on_arrival(data, limit, NONE)
        rent = rent * _amounts(plan, recipes) * data.applies(recipes)
        rents.append((routes[data.line_numbers(recipes, "activity")], rent, limit))
    route, rent, limit = (
        np.concatenate([a.ravel() for a in each]) for each in zip(*rents, strict=True)
    )
    _, priced = strongest(route, rent, limit, routes.size)
    explained = 2 * sums(route, rent.clip(min=0), routes.size) >= surplus
    unpriced = _unpriced_limits(plan).ravel()
    idle_blend = ((plan.field(f.LEVEL, "blend") > 0) & (plan.values(f.LEVEL) == 0)).ravel()
    return np.where((unpriced == NONE) | (explained & ~idle_blend), priced, unpriced)


def _unpriced_limits(plan: SolvedPlan) -> Indices:
    """What has no shadow price: batches, set-ups, and the specification of an idle blend."""
    activities, idle = plan.data.arrays(ACTIVITIES), plan.values(f.LEVEL) == 0
    facility = plan.data.line_numbers(ACTIVITIES, "facility")
    step = np.fmax(activities["batch"], idle * activities["min_run"])
    needed = step / activities["rate"] + idle * activities["setup_capacity"]
    capacity = plan.field(f.CAPACITY, f.CAPACITY.high)[facility]
    used = plan.values(f.CAPACITY)[facility]
    lumpy = (needed > 0) | (idle & (activities["setup_cost"] > 0))
    no_room = (used >= capacity * (1 - SAME)) | (used + needed > capacity * (1 + SAME))
    choices = {
        f.LEVEL: lumpy & _is_full(plan, f.LEVEL, step),
        f.RUNS: lumpy & ~no_room,
        f.MIX_TOTAL: ~lumpy & idle & (activities["blend"] > 0),
    }
    limits = [limits_of(plan, family) for family in choices]
    full = np.where(lumpy, limits_of(plan, f.CAPACITY)[facility], NONE)
    return np.select(list(choices.values()), limits, full)
