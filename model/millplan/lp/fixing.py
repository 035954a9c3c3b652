"""The LP that is left once the whole numbers are chosen.

Limits that then have nothing left to limit are lifted. Otherwise they could take a marginal value
that raising them would not earn, or that belongs to one of the user's own limits.
"""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Mask, sums
from millplan.lp.big_m import big_m_entries, with_big_m
from millplan.lp.builder import Model
from millplan.schema import families as f
from millplan.solver.program import Program


def with_choices(model: Model, choices: Floats) -> Program:
    program = with_big_m(model.program, big_m_entries(model), 0.0)  # on, its row is lifted below
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[model.integers] = upper[model.integers] = choices
    idle = np.zeros(program.height, bool)
    for rows, switches, idle_at in model.indicators:
        idle[rows[lower[switches] == idle_at]] = True

    known, ties = np.full(program.width, np.nan), np.zeros(program.height, bool)
    known[model.integers] = choices
    for lots in f.LOTS.values():
        if batches := model.variables.get(lots.batches):
            own = model.variables[lots.quantity].index[batches.where]
            sizes = model.data.arrays(lots.quantity.table)[lots.batch_field][batches.where]
            known[own] = known[batches.span] * sizes
            ties[model.constraints[lots.whole_batches].span] = True
            free = own[_within(known, lower, upper)[own]]
            lower[free], upper[free] = 0.0, np.inf
    if len(choices):
        totals = sums(program.rows, program.values * known[program.columns], program.height)
        idle |= _within(totals, program.row_lower, program.row_upper) & ~ties

    return replace(
        program,
        lower=lower,
        upper=upper,
        row_lower=np.where(idle, -np.inf, program.row_lower),
        row_upper=np.where(idle, np.inf, program.row_upper),
    )


def _within(values: Floats, low: Floats, high: Floats) -> Mask:
    """False where a value is not known."""
    noise = 1e-9 * np.abs(values)
    within: Mask = (values >= low - noise) & (values <= high + noise)
    return within
