"""Choosing among the many shadow prices of a plan with commitments.

Where a period is committed whole, its balances say nothing new, and the solver may price them
anyhow and put the difference on the commitments. The prices that are wanted put the least there.
They are those of the LP in which every commitment may move by a little.
"""

from dataclasses import replace

from millplan.lp.builder import Model
from millplan.lp.commitments import commitment_rows
from millplan.lp.fixing import with_choices
from millplan.optimise.lexicographic import Optimum
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.solver import Solver
from millplan.solver.verify import verified

PLAY = (1e-5, 1e-7)
"""The part of a typical amount by which each may move. If that is past a vertex, less is tried."""
LEAST_PATIENCE = 5.0
"""Seconds that this gets, or twice as long as the plan took if that is more."""


def with_least_commitment_prices(
    model: Model, optimum: Optimum, solver: Solver, control: SolveControl
) -> Optimum:
    """The same plan. Its own prices stay if no better ones are soon proven optimal."""
    rows, point, basis = commitment_rows(model), optimum.solution.point, optimum.solution.basis
    if point is None or not point.duals[rows].any():
        return optimum
    program = model.program
    if len(model.integers):
        program = with_choices(model, point.x[model.integers])
    typical = solver.typical_totals(program)[rows]
    seconds = min(max(LEAST_PATIENCE, 2 * control.elapsed), control.remaining)
    control = replace(control, time_limit=control.elapsed + seconds)
    for play in PLAY:
        lower, upper = program.row_lower.copy(), program.row_upper.copy()
        room = play * typical
        lower[rows], upper[rows] = lower[rows] - room, upper[rows] + room
        try:
            loose = solver.solve(replace(program, row_lower=lower, row_upper=upper), control, basis)
        except Stopped:
            break
        if loose.point and (priced := verified(program, point.x, loose.point.duals)):
            point = replace(point, duals=priced.duals, reduced_costs=priced.reduced_costs)
            return replace(optimum, solution=replace(optimum.solution, point=point))
    return optimum
