"""Echelon balances: a material's balance, plus those of the materials that it goes into.

Each is a weighted sum of the program's own rows. So it holds whatever flows a feature declares, and
whatever the weights are: they only decide how useful it is.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, maxima, members, sums
from millplan.lp.builder import Model
from millplan.schema import families as f
from millplan.solver.verify import ROUNDING

TOTALS = ((f.TAKEN_IN, f.INPUT_TOTAL), (f.PUT_OUT, f.OUTPUT_TOTAL))


class Balances(NamedTuple):
    """For each line and period, Σ outflow·variable = free. An inflow is a negative outflow."""

    line: Indices  # the entries are sorted by it
    period: Indices
    column: Indices
    outflow: Floats
    free: Floats  # by line and period
    material: Indices  # for each line, the material in whose unit it is


def echelon_balances(model: Model, wanted: Mask, most_entries: int) -> Balances | None:
    """For each material that a `wanted` variable brings in: its own balance, and its echelon's.

    The largest are left out to keep within `most_entries`. None if there are none.
    """
    net = _net_balances(model)
    if net is None:
        return None
    uses, lengths = _uses(net), np.bincount(net.line, minlength=len(net.free))
    brought = np.unique(net.line[wanted[net.column] & (net.outflow < 0)]).tolist()
    echelons = sorted(_echelons(brought, uses), key=lambda each: lengths[list(each)].sum())
    totals = np.cumsum([lengths[list(each)].sum() for each in echelons])
    echelons = echelons[: np.searchsorted(totals, most_entries, side="right")]
    if not echelons:
        return None
    owner = np.repeat(np.arange(len(echelons)), [len(each) for each in echelons])
    material = np.array([line for each in echelons for line in each])
    weight = np.array([weight for each in echelons for weight in each.values()])
    free = np.zeros((len(echelons), net.free.shape[1]))
    np.add.at(free, owner, weight[:, None] * net.free[material])
    part, at = members(net.line, material)
    own = np.array([next(iter(each)) for each in echelons])
    return _merged(
        Balances(
            owner[part], net.period[at], net.column[at], weight[part] * net.outflow[at], free, own
        )
    )


def _net_balances(model: Model) -> Balances | None:
    """The materials' balances, with each facility's totals replaced by what they add up."""
    program, block = model.program, model.constraints[f.BALANCE]
    cell, factor = np.full(program.height, -1), np.ones(program.height)
    cell[block.span] = np.flatnonzero(block.where)
    entry_of = np.full(program.width, -1)
    in_balance = np.flatnonzero(cell[program.rows] >= 0)
    entry_of[program.columns[in_balance]] = in_balance
    for flow, total in TOTALS:
        entries, rows = entry_of[model.variables[flow].span], model.constraints[total].span
        cell[rows] = np.where(entries >= 0, cell[program.rows[entries]], -1)
        factor[rows] = program.values[entries]
    summed = cell >= 0
    if (program.row_lower != program.row_upper)[summed].any():
        return None
    free = sums(cell[summed], factor[summed] * program.row_upper[summed], block.where.size)
    at = np.flatnonzero(summed[program.rows])
    line, period = np.divmod(cell[program.rows[at]], block.where.shape[1])
    outflow = factor[program.rows[at]] * program.values[at]
    materials = np.arange(len(block.where))
    return _merged(
        Balances(
            line, period, program.columns[at], outflow, free.reshape(block.where.shape), materials
        )
    )


def _merged(each: Balances) -> Balances:
    """One entry for each line, period and variable, and none where its flows cancel."""
    shape = *each.free.shape, int(each.column.max(initial=0)) + 1
    places = np.ravel_multi_index((each.line, each.period, each.column), shape)
    places, own = np.unique(places, return_inverse=True)
    outflow = sums(own, each.outflow, len(places))
    kept = np.abs(outflow) > ROUNDING * sums(own, np.abs(each.outflow), len(places))
    line, period, column = np.unravel_index(places[kept], shape)
    return each._replace(line=line, period=period, column=column, outflow=outflow[kept])


def _uses(net: Balances) -> dict[int, dict[int, float]]:
    """For each material, those that it goes into, and the least of it that a unit of each takes.

    By-products are not followed.
    """
    width = int(net.column.max(initial=0)) + 1
    made = maxima(net.column, -net.outflow, width)
    main = (net.outflow < 0) & (-net.outflow == made[net.column])
    product = np.full(width, -1)
    product[net.column[main]] = net.line[main]
    into = product[net.column]
    used = (net.outflow > 0) & (into >= 0) & (into != net.line)
    pairs, own = np.unique(net.line[used] * len(net.free) + into[used], return_inverse=True)
    least = -maxima(own, -net.outflow[used] / made[net.column[used]], len(pairs))
    uses: dict[int, dict[int, float]] = {}
    for pair, amount in zip(pairs.tolist(), least.tolist(), strict=True):
        material, goes_into = divmod(pair, len(net.free))
        uses.setdefault(material, {})[goes_into] = amount
    return uses


def _echelons(
    materials: list[int], uses: dict[int, dict[int, float]]
) -> Iterator[dict[int, float]]:
    """Weights by material, its own first. Each is weighed once, which cuts any cycle."""
    for material in materials:
        yield {material: 1.0}
        weights, reached = {material: 1.0}, [material]
        for each in reached:
            for product, amount in uses.get(each, {}).items():
                if product not in weights:
                    weights[product] = weights[each] * amount
                    reached.append(product)
        if len(weights) > 1:
            yield weights
