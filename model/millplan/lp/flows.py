"""When, and how much, a family's declared flows add to or take from the material balances."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Indices
from millplan.data.snapshot import Snapshot
from millplan.schema.families import Family, Flow


def flows_into(family: Family, key: str, lag: int) -> list[Flow]:
    return [each for each in family.flows if (each.key, each.lag) == (key, lag)]


def outflow(data: Snapshot, family: Family, key: str, lag: int) -> Floats | float:
    """What one unit takes, net, from the balance of its `key` material `lag` periods later."""
    own = data.arrays(family.table)
    flows = flows_into(family, key, lag)
    return sum((-each.sign * (own[each.times] if each.times else 1.0) for each in flows), 0.0)


def arrival_periods(data: Snapshot, family: Family, flow: Flow) -> Indices:
    """For each line and period, the period in which the flow counts. It may be after the last."""
    own = data.arrays(family.table)
    delay = own[flow.delay] if flow.delay and own.uses(flow.delay) else 0
    return np.broadcast_to(periods_later(data, flow.lag + delay), own.shape)


def periods_later(data: Snapshot, delay: Floats | int) -> Indices:
    """The number of the period that comes `delay` after each. The number of periods is none."""
    count = len(data.times)
    return np.asarray(np.minimum(np.arange(count) + delay, count), np.intp)


def in_periods(grid: NDArray[Any], periods: Indices, beyond: int) -> NDArray[Any]:
    """What each line of `grid` has in the given periods, or `beyond` after the last."""
    padded = np.hstack((grid, np.full((len(grid), 1), beyond, grid.dtype)))
    if not periods.strides[0] and len(periods):  # the same for all lines, which is far quicker
        return padded[:, periods[0]]
    return np.take_along_axis(padded, periods, axis=1)


def flow_amounts(data: Snapshot, family: Family, flow: Flow, values: Floats) -> Floats:
    """What a plan's values move, by line and the period in which that counts."""
    moved = values * data.arrays(family.table)[flow.times] if flow.times else values
    if not (flow.lag or flow.delay):
        return moved
    amounts = np.zeros((len(moved), len(data.times) + 1))
    np.add.at(amounts, (np.arange(len(moved))[:, None], arrival_periods(data, family, flow)), moved)
    return amounts[:, :-1]
