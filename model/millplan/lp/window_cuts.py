"""The (l,S) inequalities of lot sizing, on echelon stock and for sales that may vary.

Take an echelon, a window of periods and some of its sales. Until a gate first opens, those sales
are met from the stock and the other inflows. From then on they are at most their maximums. So

    Σ sales ≤ opening stock + other inflows + Σ (the maximums from its period on) × switch

holds for every plan in whole numbers, though not for one that pays a part of a set-up.
After Barany, Van Roy and Wolsey (1984), and Loparic, Pochet and Wolsey (2001).
"""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask, sums
from millplan.lp.builder import Model
from millplan.lp.echelons import Balances, echelon_balances
from millplan.lp.gates import Gates
from millplan.schema import families as f
from millplan.solver.program import Program, Rows
from millplan.solver.verify import ROUNDING

LONGEST = 8
"""Periods in a window."""
MOST_ENTRIES = 100_000
"""In all the echelons' balances. Each takes room for every window that it is in."""
WORTHWHILE = 1e-3
"""The least part of its sales by which a cut must be broken."""
CONSTANT = -1


class _Demands(NamedTuple):
    """What leaves in a window, up to a limit. A CONSTANT one is always at that limit."""

    window: Indices
    offset: Indices  # its period, from the window's first
    column: Indices
    outflow: Floats
    most: Floats


class _Supplies(NamedTuple):
    """The variables that bring something into a window."""

    window: Indices
    offset: Indices  # the first period by which it has
    column: Indices
    inflow: Floats  # by offset: the most that a unit has brought, net, by any period up to then


class _Choice(NamedTuple):
    """One inequality for each window."""

    violation: Floats  # as a part of its sales, which takes half the rounds that the amount does
    free: Floats  # what arrives at no variable's bidding
    counted: Mask  # by demand
    inflow: Floats  # by supply, as are the next two
    switched: Mask  # whether its gate's switches stand in for it
    opens: Floats  # the sales that each of those switches allows


def window_cuts(model: Model, program: Program) -> "WindowCuts | None":
    """For the model's program, perhaps with lower big-Ms. None if the plant can have none."""
    gates = Gates(program, model.integers)
    if not gates.gated.any() or not np.isfinite(program.lower).all():
        return None
    balances = echelon_balances(model, gates.gated, MOST_ENTRIES)
    return balances and WindowCuts(model, gates, balances)


class WindowCuts:
    """Finds the inequalities that a point breaks. Each variable counts from its minimum."""

    def __init__(self, model: Model, gates: Gates, balances: Balances) -> None:
        program, (line, period, column, outflow, free, material) = model.program, balances
        self._gates, self._lower = gates, program.lower
        self._periods, self._count = free.shape[1], free.size
        self._length = min(LONGEST, self._periods)
        first_rows = model.constraints[f.BALANCE].index[material, 0]
        self._groups = np.repeat(program.row_groups[first_rows], self._periods)

        cell, forced = line * self._periods + period, outflow * program.lower[column]
        net = free.ravel() - sums(cell, forced, free.size)
        net *= np.abs(net) > ROUNDING * sums(cell, np.abs(forced), free.size)
        given = np.flatnonzero(net > 0)
        at, window, offset = self._in_windows(given)
        self._free = self._by_offset(window, offset, net[given[at]]).cumsum(axis=1)

        room, sold = (program.upper - program.lower)[column], model.variables[f.SOLD].span
        is_sale = (sold.start <= column) & (column < sold.stop) & (outflow > 0) & np.isfinite(room)
        sales, owed = np.flatnonzero(is_sale & (room > 0)), np.flatnonzero(net < 0)
        at, window, offset = self._in_windows(np.append(cell[sales], owed))
        self._demands = _Demands(
            window,
            offset,
            np.append(column[sales], np.full(len(owed), CONSTANT))[at],
            np.append(outflow[sales], np.zeros(len(owed)))[at],
            np.append(outflow[sales] * room[sales], -net[owed])[at],
        )
        others = ~is_sale & (room > 0)
        self._supplies = self._supplies_of(cell[others], column[others], -outflow[others])

    def broken_by(self, x: Floats) -> Rows:
        """For each window, the inequality that x breaks most, as far as a quick choice finds it."""
        demands, supplies = self._demands, self._supplies
        above = (x - self._lower).clip(min=0)
        taken = np.where(
            demands.column == CONSTANT, demands.most, demands.outflow * above[demands.column]
        )
        gates, openings, sizes = self._gates.tightest(x, supplies.column)
        amounts = above[supplies.column]

        def worth_counting(switched: Mask) -> Mask:
            opened = self._by_offset(supplies.window, supplies.offset, openings * switched)
            allowed = demands.most * opened.cumsum(axis=1)[demands.window, demands.offset]
            worthwhile: Mask = taken > allowed
            return worthwhile

        def choice(last: int, counted: Mask) -> _Choice:
            counted = counted & (demands.offset <= last)
            most = self._by_offset(demands.window, demands.offset, demands.most * counted)
            from_then = most[:, ::-1].cumsum(axis=1)[:, ::-1]
            total, free, inflow = from_then[:, 0], self._free[:, last], supplies.inflow[:, last]
            lacking = np.maximum(total - free, WORTHWHILE * total)
            opens = np.minimum(
                from_then[supplies.window, supplies.offset], lacking[supplies.window]
            )
            switched = (opens < inflow * sizes) & (opens * openings <= inflow * amounts)
            brought = np.where(switched, opens * openings, inflow * amounts)
            excess = sums(demands.window, taken * counted, self._count) - free
            excess -= sums(supplies.window, brought, self._count)
            share = excess / np.where(total > 0, total, np.inf)
            violation = share * (share > WORTHWHILE)
            return _Choice(violation, free, counted, inflow, switched, opens)

        every, if_all_switched = np.ones(len(taken), bool), worth_counting(sizes > 0)
        best = choice(0, every)
        for last in range(self._length):
            for counted in (if_all_switched, worth_counting(choice(last, every).switched)):
                best = self._better(best, choice(last, counted))
        return self._rows(best, gates)

    def _better(self, old: _Choice, new: _Choice) -> _Choice:
        wins = new.violation > (1 + WORTHWHILE) * old.violation  # in a tie, the shorter
        by_part = (wins, wins, wins[self._demands.window], *[wins[self._supplies.window]] * 3)
        return _Choice._make(map(np.where, by_part, new, old))

    def _rows(self, choice: _Choice, gates: Indices) -> Rows:
        demands, supplies, broken = self._demands, self._supplies, choice.violation > 0
        counted = choice.counted & broken[demands.window]
        sales = counted & (demands.column != CONSTANT)
        plain = broken[supplies.window] & ~choice.switched
        switched = np.flatnonzero(broken[supplies.window] & choice.switched)
        place, switches = self._gates.switches(gates[switched])
        windows = np.append(demands.window[sales], supplies.window[plain])
        columns = np.append(demands.column[sales], supplies.column[plain])
        values = np.append(demands.outflow[sales], -choice.inflow[plain])
        upper = choice.free + sums(windows, values * self._lower[columns], self._count)
        upper -= sums(demands.window, demands.most * (counted & ~sales), self._count)

        windows = np.append(windows, supplies.window[switched[place]])
        values = np.append(values, -choice.opens[switched[place]])
        places = (np.cumsum(broken) - 1)[windows] * len(self._lower) + np.append(columns, switches)
        places, own = np.unique(places[values != 0], return_inverse=True)
        rows, columns = np.divmod(places, len(self._lower))
        values = sums(own, values[values != 0], len(places))
        return Rows(upper[broken], self._groups[broken], rows, columns, values)

    def _supplies_of(self, cell: Indices, column: Indices, inflow: Floats) -> _Supplies:
        at, window, offset = self._in_windows(cell)
        pairs, own = np.unique(window * len(self._lower) + column[at], return_inverse=True)
        flows = np.zeros((len(pairs), self._length))
        flows[own, offset] = inflow[at]
        so_far = flows.cumsum(axis=1)
        so_far *= so_far > ROUNDING * np.abs(flows).cumsum(axis=1)
        most = np.maximum.accumulate(so_far, axis=1)
        brings = most[:, -1] > 0
        window, column = np.divmod(pairs[brings], len(self._lower))
        return _Supplies(window, (most[brings] > 0).argmax(axis=1), column, most[brings])

    def _in_windows(self, cells: Indices) -> tuple[Indices, Indices, Indices]:
        """Each window that each cell is in: the cell's place in `cells`, the window, the offset.

        A cell is an echelon's period, and a window has the number of its first cell.
        """
        at, offset = np.nonzero(np.arange(self._length) <= (cells % self._periods)[:, None])
        return at, cells[at] - offset, offset

    def _by_offset(self, window: Indices, offset: Indices, amounts: Floats) -> Floats:
        totals = sums(window * self._length + offset, amounts, self._count * self._length)
        return totals.reshape(self._count, self._length)
