"""One step upstream from a pool: what entered it, and what each of those is made up of."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.data.naming import names_of, time_name
from millplan.data.snapshot import Snapshot
from millplan.results.costing.pools import Pools
from millplan.results.costing.steps import Steps
from millplan.schema.families import BALANCE
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.schema.tables import MATERIALS, OPENING_COST


class CostPart(NamedTuple):
    """An input, which has a quantity and a pool to walk on to, or a charge such as "overhead"."""

    label: str  # the input's material, or the charge
    cost: float
    quantity: float | None = None
    pool: tuple[int, int] | None = None  # the material's line, and the period


class Arrival(NamedTuple):
    """What one purchase, run, conversion or stock brought to a pool.

    Its parts are already cut to its `share` of a joint cost, so they add up to its `cost`.
    """

    label: str  # "opening stock", "from stock", "bought", "converted", "made" or "by-product"
    place: Place  # the result that it comes from, in the period in which it was set going
    quantity: float
    cost: float
    share: float
    parts: tuple[CostPart, ...]


def arrivals(data: Snapshot, pools: Pools, material: int, period: int) -> Iterator[Arrival]:
    for steps in pools.steps:
        for output in steps.outputs:
            rows = np.flatnonzero(output.material == material)
            found = np.argwhere((output.arrival[rows] == period) & (output.quantity[rows] > 0))
            if not len(found):
                continue
            shares, brought = pools.share(steps, output), pools.brought(steps, output)
            for index, start in found.tolist():
                at, line = (rows[index], start), int(output.line[rows[index]])
                cost, share = float(brought[at]) + 0.0, float(shares[at])
                parts = tuple(_parts(data, pools, steps, line, start, share)) if share else ()
                if output.fixed:
                    parts = (CostPart(output.fixed.label, cost),)
                place = _place(data, steps, line, start)
                yield Arrival(output.label, place, float(output.quantity[at]), cost, share, parts)


def _parts(
    data: Snapshot, pools: Pools, steps: Steps, line: int, period: int, share: float
) -> Iterator[CostPart]:
    for rows in steps.inputs:
        for row in np.flatnonzero((rows.line == line) & (rows.quantity[:, period] > 0)):
            material, quantity = int(rows.material[row]), share * float(rows.quantity[row, period])
            (name,) = names_of(data, MATERIALS, data.lines(BALANCE.table)[material])
            cost = quantity * float(pools.leaves_at[material, period])
            yield CostPart(name, cost, quantity, (material, period))
    for label, _, amount in steps.charges:
        if amount[line, period]:
            yield CostPart(label, share * float(amount[line, period]))


def _place(data: Snapshot, steps: Steps, line: int, period: int) -> Place:
    table = (steps.family or BALANCE).table
    names = names_of(data, table, data.lines(table)[line])
    if steps.family is None:
        return Place(MATERIALS.name, names, OPENING_COST.name)
    results, column = result_column(steps.family)
    return Place(results, names, column, time_name(data, data.times[period]))
