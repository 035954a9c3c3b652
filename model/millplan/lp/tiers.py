"""Price and cost tiers.

All units are charged at the ordinary price. Each tier adds a variable for the units beyond its
start, charged the step from the price before it. Where the step is for the worse, the plan keeps
that variable as low as it may by itself. Only a step for the better needs a whole-number switch.
"""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Builder
from millplan.lp.runs import highest_levels
from millplan.schema import families as f
from millplan.schema.families import Family, TierFamilies
from millplan.schema.fields import Table
from millplan.schema.tables import ACTIVITIES, COST_TIERS, MATERIAL_TIMES, PRICE_TIERS, SIDES


class Tiers(NamedTuple):
    """The tiers of one kind, by line of their table and period."""

    quantity: Family
    owner: Indices  # the line of the material or activity
    mine: Mask  # for each line, whether it is of this kind
    applies: Mask
    start: Floats
    step: Floats
    most: Floats  # the quantity's upper bound

    @property
    def families(self) -> TierFamilies:
        return f.TIERS[self.quantity]

    @property
    def gains(self) -> Mask:
        return self.step > 0 if self.quantity.term is f.REVENUE else self.step < 0

    @property
    def better(self) -> Mask:
        return self.applies & self.gains & (self.most > self.start)


def has_tiers(data: Snapshot) -> bool:
    return bool(data.rows[PRICE_TIERS] or data.rows[COST_TIERS])


def all_tiers(data: Snapshot) -> list[Tiers]:
    found = []
    if data.rows[PRICE_TIERS]:
        market, owner = data.arrays(MATERIAL_TIMES), data.line_numbers(PRICE_TIERS, "material")
        for side, quantity in enumerate(f.FAMILIES[each] for each in SIDES):
            mine = data.arrays(PRICE_TIERS).keys[:, 1] == side
            steps = _steps(data, PRICE_TIERS, "price", owner, mine, market[quantity.price][owner])
            found.append(Tiers(quantity, owner, mine, *steps, market[quantity.high][owner]))
    if data.rows[COST_TIERS]:
        activities, owner = data.arrays(ACTIVITIES), data.line_numbers(COST_TIERS, "activity")
        mine = np.ones(len(owner), bool)
        ordinary = np.where(activities.exists, activities["cost"], np.nan)[owner]
        steps = _steps(data, COST_TIERS, "cost", owner, mine, ordinary)
        found.append(Tiers(f.LEVEL, owner, mine, *steps, highest_levels(data)[owner]))
    return found


def _steps(
    data: Snapshot, table: Table, field: str, owner: Indices, mine: Mask, ordinary: Floats
) -> tuple[Mask, Floats, Floats]:
    """Lines are sorted by owner and then by start, so each tier follows the one before it."""
    arrays = data.arrays(table)
    applies = arrays.exists & mine[:, None] & ~np.isnan(ordinary) & arrays.has(field)
    step = np.zeros(arrays.shape)
    price_so_far: dict[int, Floats] = {}
    for line in np.flatnonzero(mine).tolist():
        before = price_so_far.get(owner[line], ordinary[line])
        price_so_far[owner[line]] = np.where(applies[line], arrays[field][line], before)
        step[line] = np.where(applies[line], arrays[field][line] - before, 0.0)
    return applies, np.broadcast_to(arrays.keys[:, -1:], arrays.shape), step


def step_to_last_tier(data: Snapshot, quantity: Family, line: int, period: int) -> float:
    """What all of a quantity's tiers together add to its ordinary price."""
    return sum(
        float(tiers.step[tiers.owner == line, period].sum())
        for tiers in all_tiers(data)
        if tiers.quantity is quantity
    )


def add_tiers(lp: Builder, data: Snapshot) -> None:
    for tiers in all_tiers(data):
        beyond, floor, reached, ceiling, only_if = tiers.families
        quantity, better = lp[tiers.quantity][tiers.owner], tiers.better

        # beyond ≥ quantity − start. A better tier that is out of reach is left out.
        counts = tiers.applies & (better | ~tiers.gains)
        units = lp.variables(beyond, counts, price=tiers.step)
        rows = lp.constraints(floor, counts, -np.inf, tiers.start)
        lp.enter(rows, quantity, +1)
        lp.enter(rows, units, -1)

        # beyond ≤ quantity − start·reached, and beyond ≤ (most − start)·reached
        switch = lp.variables(reached, better, high=1.0)
        rows = lp.constraints(ceiling, better, -np.inf, 0.0)
        lp.enter(rows, units, +1)
        lp.enter(rows, quantity, -1)
        lp.enter(rows, switch, tiers.start)
        lp.indicator(rows, switch, idle_at=0)
        rows = lp.constraints(only_if, better, -np.inf, 0.0)
        lp.enter(rows, units, +1)
        lp.enter(rows, switch, tiers.start - tiers.most)
        lp.indicator(rows, switch, idle_at=1)
