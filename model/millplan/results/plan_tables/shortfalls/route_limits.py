"""The limit that stands in the way of each route to one more unit of a material."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Indices, Mask, maxima, sums
from millplan.lp.facilities import blended, for_recipes, on_arrival
from millplan.lp.lots import switched
from millplan.lp.rule_terms import rule_terms
from millplan.lp.rules import rule_prices
from millplan.lp.runs import next_run
from millplan.lp.shelf_life import shelf_lives
from millplan.results.plan_tables.shortfalls.numbering import (
    NONE,
    cells_of,
    limits_of,
    numbered,
    strongest,
)
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Table
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_INPUTS,
    ACTIVITY_OUTPUTS,
    STORAGE_MATERIALS,
)


def amounts_in(plan: SolvedPlan, recipes: Table) -> Floats:
    """A blend mixes as it does in the plan. One that is idle is taken at its cheapest input."""
    amounts, mixes = plan.data.arrays(recipes)["amount"], blended(plan.data, recipes)
    if recipes is not ACTIVITY_INPUTS or not mixes.any():
        return amounts
    routes = numbered(plan, ACTIVITIES)[plan.data.line_numbers(recipes, "activity")][mixes]
    level, worth = plan.values(f.LEVEL).ravel(), plan.worths(f.BALANCE).ravel()
    price = worth[cells_of(plan, recipes)[mixes]]
    cheapest = (-price == maxima(routes, -price, len(level))[routes]).astype(float)
    parts = np.where(level[routes] > 0, plan.values(f.MIXED)[mixes], cheapest)
    totals = sums(routes, parts, len(level))[routes]
    amounts = amounts.copy()
    amounts[mixes] = parts / np.where(totals > 0, totals, 1.0)
    return amounts


def _is_full(plan: SolvedPlan, family: Family, more: Floats | float = 0.0) -> Mask:
    """Where a quantity is at its maximum, or so much `more` would not fit."""
    most, value = plan.maximum(family), plan.values(family)
    return (value >= most * (1 - SAME)) | (value + more > most * (1 + SAME))


def own_limits(plan: SolvedPlan, family: Family) -> Indices:
    """A maximum that is reached, a full storage area, a rule, a shelf life, or orders in lots."""
    _, limit = rule_rents(plan, family)
    if family is f.BOUGHT:
        lots, market = f.LOTS[family], plan.data.arrays(family.table)
        lumpy = market.has(lots.batch_field) | (
            switched(plan.data, lots) & (plan.values(family) == 0)
        )
        limit = _or_else(limit, np.where(lumpy, limits_of(plan, lots.switch), NONE))
    if family is f.INVENTORY:
        area = plan.data.line_numbers(STORAGE_MATERIALS, "storage")
        listed = plan.data.arrays(STORAGE_MATERIALS).exists
        rents, areas = plan.worths(f.STORAGE_CAPACITY), limits_of(plan, f.STORAGE_CAPACITY)
        cells = cells_of(plan, STORAGE_MATERIALS)[listed]
        _, full = strongest(cells, rents[area][listed], areas[area][listed], len(limit))
        spoils = np.where(shelf_lives(plan.data) >= 0, limits_of(plan, f.SHELF_LIFE), NONE)
        limit = _or_else(full, _or_else(limit, spoils))
    if family.high:
        limit = np.where(_is_full(plan, family).ravel(), limits_of(plan, family).ravel(), limit)
    return limit


def _or_else(limits: Indices, others: Indices) -> Indices:
    return np.where(limits != NONE, limits, others.ravel())


def rule_rents(plan: SolvedPlan, family: Family) -> tuple[Floats, Indices]:
    """For each of a family's routes, the highest rent that a rule takes, and that rule."""
    routes, rules = numbered(plan, family.table), limits_of(plan, f.RULE)
    prices, periods = rule_prices(plan.data, plan.worths(f.RULE))
    rules = np.take_along_axis(rules, periods.clip(max=len(plan.times) - 1), axis=1)
    found = [(np.zeros(0, np.intp), np.zeros(0), np.zeros(0, np.intp))]
    for terms in rule_terms(plan.data, family):
        known = terms.line >= 0
        rule, rent = terms.rule[known], terms.weights[known] * prices[terms.rule[known]]
        found.append((routes[terms.line[known]].ravel(), rent.ravel(), rules[rule].ravel()))
    route, rent, limit = map(np.concatenate, zip(*found, strict=True))
    return strongest(route, rent, limit, routes.size)


def activity_limits(plan: SolvedPlan, surplus: Floats) -> Indices:
    """The limit with the highest rent, where shadow prices account for the surplus."""
    data, routes = plan.data, numbered(plan, ACTIVITIES)
    facility, rate = data.line_numbers(ACTIVITIES, "facility"), plan.field(f.LEVEL, "rate")
    rents: list[tuple[NDArray[Any], ...]] = [
        (routes, plan.worths(f.LEVEL) * _is_full(plan, f.LEVEL), limits_of(plan, f.LEVEL)),
        (routes, plan.worths(f.CAPACITY)[facility] / rate, limits_of(plan, f.CAPACITY)[facility]),
    ]
    of_use, rule = (each.reshape(-1, len(plan.times)) for each in rule_rents(plan, f.USE))
    rents += [
        (routes, *rule_rents(plan, f.LEVEL)),
        (routes, of_use[facility] / rate, rule[facility]),
    ]
    for recipes, flow in ((ACTIVITY_INPUTS, f.TAKEN_IN), (ACTIVITY_OUTPUTS, f.PUT_OUT)):
        rent = for_recipes(data, plan.worths(flow), flow.table, recipes, 0)
        limit = for_recipes(data, limits_of(plan, flow), flow.table, recipes, NONE)
        if flow is f.PUT_OUT:
            rent, limit = on_arrival(data, rent, 0), on_arrival(data, limit, NONE)
        rent = rent * amounts_in(plan, recipes) * data.applies(recipes)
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
    step, needed = next_run(plan.data, plan.values(f.LEVEL))
    capacity, used = plan.maximum(f.CAPACITY)[facility], plan.values(f.CAPACITY)[facility]
    lumpy = (needed > 0) | (idle & switched(plan.data, f.LOTS[f.LEVEL]))
    no_room = (used >= capacity * (1 - SAME)) | (used + needed > capacity * (1 + SAME))
    choices = {
        f.LEVEL: lumpy & _is_full(plan, f.LEVEL, step),
        f.RUNS: lumpy & ~no_room,
        f.MIX_TOTAL: ~lumpy & idle & (activities["blend"] > 0),
    }
    limits = [limits_of(plan, family) for family in choices]
    full = np.where(lumpy, limits_of(plan, f.CAPACITY)[facility], NONE)
    return np.select(list(choices.values()), limits, full)
