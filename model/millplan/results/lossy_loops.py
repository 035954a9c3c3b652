"""Finds the loops of conversions and activities with which a plan only destroys material.

A step is a conversion or an activity. In a lossy loop, all that the steps make goes back into
them, and less comes out than went in. Recycling and rework are not, since a product leaves them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import blended, on_arrival, output_delays
from millplan.results.outcome import ResultArrays, values_of
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.fields import Table
from millplan.schema.results import result_column
from millplan.solver.in_process import solve_in_process
from millplan.solver.program import Program

NOISE = 1e-6


@dataclass
class LossyLoop:
    """Its steps, the numbers of the periods in which it runs, and the loss by material id."""

    steps: list[tuple[Table, RowKey]]
    periods: set[int] = field(default_factory=set)
    lost: dict[int, float] = field(default_factory=dict)


class _Moves(NamedTuple):
    """An entry for each material that a step uses (below 0) or makes, in each period that it runs.

    Steps are the lines of conversions and then those of activities. Materials are lines too.
    """

    step: Indices
    material: Indices
    period: Indices
    quantity: Floats

    def where(self, kept: Mask | Indices) -> "_Moves":
        return _Moves(self.step[kept], self.material[kept], self.period[kept], self.quantity[kept])


def lossy_loops(data: Snapshot, tables: dict[str, ResultArrays]) -> list[LossyLoop]:
    steps = [(table, key) for table in (t.CONVERSIONS, t.ACTIVITIES) for key in data.lines(table)]
    materials, count = data.records["materials"].ids, len(data.times)
    moves = _moves(data, tables)
    converted = np.zeros(data.arrays(t.CONVERSIONS).shape)
    delay = np.vstack((converted, output_delays(data)))[moves.step, moves.period]

    # Within one period, a lossy loop has no honest purpose.
    at_once = moves.where(delay == 0)
    found = list(_loops(at_once, at_once.period, count))

    # Over time it may be storage, or shipping for a season, unless what it makes is worthless.
    table, column = result_column(f.BALANCE, worth=True)
    arrival = (moves.period + delay).clip(max=count - 1).astype(np.intp)
    worthless = tables[table].columns[column][moves.material, arrival] <= NOISE
    honest = np.zeros((len(steps), count), bool)
    wanted = moves.where((moves.quantity > 0) & ~worthless)
    for each in (wanted, *found):  # nor is a loop found twice
        honest[each.step, each.period] = True
    over_time = moves.where(~honest[moves.step, moves.period])
    found += _loops(over_time, np.zeros_like(over_time.period), 1)

    loops: dict[tuple[int, ...], LossyLoop] = {}
    for each in found:
        lines = tuple(sorted(set(each.step.tolist())))
        loop = loops.setdefault(lines, LossyLoop([steps[line] for line in lines]))
        loop.periods.update(each.period.tolist())
        for line, amount in _losses(each).items():
            loop.lost[materials[line]] = loop.lost.get(materials[line], 0.0) + amount
    return [loop for loop in loops.values() if loop.lost]


def _moves(data: Snapshot, tables: dict[str, ResultArrays]) -> _Moves:
    converted, levels = values_of(tables, f.CONVERTED), values_of(tables, f.LEVEL)
    each = np.arange(len(converted))
    parts = [
        (each, data.line_numbers(t.CONVERSIONS, "from"), -converted),
        (
            each,
            data.line_numbers(t.CONVERSIONS, "to"),
            converted * data.arrays(t.CONVERSIONS)["yield"],
        ),
    ]
    for recipes in (t.ACTIVITY_INPUTS, t.ACTIVITY_OUTPUTS):
        activity = data.line_numbers(recipes, "activity")
        moved = levels[activity] * data.arrays(recipes)["amount"] * data.applies(recipes)
        if recipes is t.ACTIVITY_OUTPUTS:
            moved *= on_arrival(data, np.ones(moved.shape, bool), lost=False)
        elif (mixes := blended(data, recipes)).any():
            moved = -np.where(mixes, values_of(tables, f.MIXED), moved)
        else:
            moved = -moved
        parts.append((len(converted) + activity, data.line_numbers(recipes, "material"), moved))
    step, material, quantity = (np.concatenate(column) for column in zip(*parts, strict=True))
    lines, period = np.nonzero(np.abs(quantity) > NOISE)
    return _Moves(step[lines], material[lines], period, quantity[lines, period])


def _loops(moves: _Moves, slot: Indices, slots: int) -> Iterator[_Moves]:
    """The moves of each closed loop, cut down to what goes round. Each time slot stands alone."""
    if not len(slot):
        return
    steps = moves.step * slots + slot
    materials = moves.material * slots + slot + steps.max() + 1
    kept, component = _closed_cycles(steps, materials, moves.quantity > 0)
    if not len(kept):
        return
    moves, steps, materials = moves.where(kept), steps[kept], materials[kept]
    # A loop that only draws on another's material must not count as a use of it in that one.
    materials = materials * (component.max() + 1) + component
    steps, materials = (np.unique(each, return_inverse=True)[1] for each in (steps, materials))
    quantity = moves.quantity * _wasteful_shares(steps, materials, moves.quantity)[steps]
    lossy = np.flatnonzero(np.abs(quantity) > NOISE)
    lossy = lossy[np.argsort(component[lossy], kind="stable")]
    moves = moves._replace(quantity=quantity)
    for own in np.split(lossy, np.flatnonzero(np.diff(component[lossy])) + 1):
        yield moves.where(own)


def _closed_cycles(steps: Indices, materials: Indices, makes: Mask) -> tuple[Indices, Indices]:
    """The moves of steps whose outputs all lead back to them, and each one's strong component.

    Steps and materials are the nodes of a graph. Nodes of one component agree on the highest node
    that reaches them and the highest that they reach, so no cycle has an edge whose ends differ.
    """
    tails, heads = np.where(makes, steps, materials), np.where(makes, materials, steps)
    count = int(materials.max()) + 1
    edges, is_open = np.arange(len(steps)), np.zeros(count, bool)
    while True:
        tail, head = tails[edges], heads[edges]
        before, after = _highest_reaching(tail, head, count), _highest_reaching(head, tail, count)
        crossing = (before[tail] != before[head]) | (after[tail] != after[head])
        if not crossing.any():
            break
        is_open[tail[crossing & makes[edges]]] = True
        edges = edges[~crossing & ~is_open[steps[edges]]]
    kept = np.flatnonzero(np.isin(steps, steps[edges]))
    return kept, before[steps[kept]]


def _highest_reaching(tails: Indices, heads: Indices, count: int) -> Indices:
    """For each node, the highest-numbered one from which there is a path to it."""
    highest = np.arange(count)
    while (rising := highest[tails] > highest[heads]).any():
        np.maximum.at(highest, heads[rising], highest[tails[rising]])
    return highest


def _wasteful_shares(steps: Indices, materials: Indices, quantity: Floats) -> Floats:
    """The share of each step that loses the most, while no more of anything is made than used."""
    width, height = int(steps.max()) + 1, int(materials.max()) + 1
    made = quantity / sums(materials, np.abs(quantity), height)[materials]
    # A step that both uses and makes a material has one entry for it.
    cells, cell = np.unique(materials * width + steps, return_inverse=True)
    program = Program(
        objective=-sums(steps, made, width),
        lower=np.zeros(width),
        upper=np.ones(width),
        row_lower=np.full(height, -np.inf),
        row_upper=np.zeros(height),
        rows=cells // width,
        columns=cells % width,
        values=sums(cell, made, len(cells)),
        column_groups=np.arange(width),
        row_groups=np.arange(height),
    )
    shares = solve_in_process(program)
    return np.zeros(width) if shares is None else shares


def _losses(moves: _Moves) -> dict[int, float]:
    """What is used and not made again, by material, but for rounding."""
    net: dict[int, float] = {}
    turnover: dict[int, float] = {}
    for material, quantity in zip(moves.material.tolist(), moves.quantity.tolist(), strict=True):
        net[material] = net.get(material, 0.0) - quantity
        turnover[material] = turnover.get(material, 0.0) + abs(quantity)
    return {each: lost for each, lost in net.items() if lost > NOISE * (1 + turnover[each])}
