"""Big-M constraints: the bounds up to which switches let quantities go.

A switch that is off but for the solver's tolerance still lets that part of its M through. So a huge
M is replaced by a lower one, which is then shown to rule out no better plan.
"""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Indices, sum_up_rounded
from millplan.lp.builder import Model
from millplan.schema.families import LOTS
from millplan.solver.program import Program
from millplan.solver.scaling import TYPICAL, Scaling

HUGE = 1e3
"""An M is huge if it is so many times a typical quantity."""


def big_m_entries(model: Model) -> Indices:
    program = model.program
    switch_of = np.full(program.height, -1)
    for rows, switches, idle_at in model.indicators:
        if idle_at:
            switch_of[rows] = switches
    return np.flatnonzero(switch_of[program.rows] == program.columns)


def with_big_m(program: Program, entries: Indices, sizes: Floats | float) -> Program:
    values = program.values.copy()
    values[entries] = -sizes
    return replace(program, values=values)


def without_big_m(program: Program, entries: Indices) -> Program:
    """A relaxation: these entries' quantities are free of their switches."""
    row_upper = program.row_upper.copy()
    row_upper[program.rows[entries]] = np.inf
    return replace(with_big_m(program, entries, 0.0), row_upper=row_upper)


def rounded_up(model: Model, relaxed: Floats) -> Floats:
    """Whole numbers for a plan of `without_big_m`: a switch is on if its quantity is used.

    Quantities below their minimum lot are gathered into one, in the first of their periods.
    """
    program, entries, x = model.program, big_m_entries(model), relaxed.copy()
    totals, _ = program.totals(relaxed)
    x[program.columns[entries[totals[program.rows[entries]] > 0]]] = 1.0
    for lots in LOTS.values():
        if switch := model.variables.get(lots.switch):
            least = model.data.arrays(lots.quantity.table)[lots.least_field][switch.where]
            amounts = model.variables[lots.quantity].spread(relaxed)[switch.where]
            np.divide(amounts, least, out=x[switch.span], where=(amounts > 0) & (amounts < least))
    return sum_up_rounded(program.column_groups[model.integers], x[model.integers])


class HugeBigMs:
    """A model's huge Ms. Sizes here are multiples of a typical quantity of the `relaxed` plan."""

    def __init__(self, model: Model, relaxed: Floats) -> None:
        self._program = program = model.program
        entries = big_m_entries(model)
        free = without_big_m(program, entries)
        scaling = Scaling.of(free, integers=model.integers, like=relaxed)
        units = TYPICAL * scaling.rows[program.rows[entries]]
        sizes = -program.values[entries] / units
        huge = sizes > HUGE
        self._entries, self._sizes, self._row_units = entries[huge], sizes[huge], units[huge]
        self.highest = float(self._sizes.max(initial=0.0))

        whole = np.isin(program.columns, model.integers)
        self._quantities = np.flatnonzero(
            np.isin(program.rows, program.rows[self._entries]) & ~whole
        )
        lots = np.abs(scaling.applied_to(free).values[whole]).max(initial=0.0) / TYPICAL
        planned = np.delete(relaxed / (TYPICAL * scaling.columns), model.integers).max(initial=1.0)
        self.likely = 100 * float(max(planned, lots))  # well above every batch, run and tier too

    def at_most(self, size: float) -> Program:
        lowered = self._sizes > size
        return with_big_m(self._program, self._entries[lowered], size * self._row_units[lowered])

    def lifted(self) -> Program:
        return without_big_m(self._program, self._entries)

    def total(self) -> Floats:
        """The sum of their quantities, as an objective. None of them can exceed it."""
        program, objective = self._program, np.zeros(self._program.width)
        row_units = np.ones(program.height)
        row_units[program.rows[self._entries]] = self._row_units
        objective[program.columns[self._quantities]] = 1 / row_units[program.rows[self._quantities]]
        return objective
