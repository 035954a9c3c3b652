"""A checked proof that a MIP has no integer-feasible point.

It is a branch-and-bound tree with a Farkas certificate at every leaf. Where a certificate does not
use the last branching, it covers the other branch too.
"""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Indices, Statuses
from millplan.solver.control import SolveControl
from millplan.solver.program import Program
from millplan.solver.solver import Solver

MOST_NODES = 400
Bound = tuple[int, int]
"""A variable, and 1 for its upper bound or -1 for its lower."""


def proves_no_whole_point(
    solver: Solver, program: Program, integers: Indices, control: SolveControl
) -> bool:
    """False if there is such a point, and if the proof would take too many solves."""
    program, nodes = program.without_objective(), 0

    def bounds_used(lower: Floats, upper: Floats, basis: Statuses | None) -> set[Bound] | None:
        """The whole numbers' bounds that the proof for this node rests on. None with no proof."""
        nonlocal nodes
        if (nodes := nodes + 1) > MOST_NODES:
            return None
        solution = solver.solve(replace(program, lower=lower, upper=upper), control, basis)
        if solution.point is None:
            weights = solution.bound_weights
            assert weights is not None
            used = integers[weights[integers] != 0].tolist()
            return {(each, 1 if weights[each] > 0 else -1) for each in used}
        values = solution.point.x[integers]
        off = np.abs(values - values.round())
        if not off.any():
            return None
        column, value = int(integers[off.argmax()]), values[off.argmax()]
        found: set[Bound] = set()
        for way in (1, -1):
            bounds = lower.copy(), upper.copy()
            bounds[way > 0][column] = np.floor(value) if way > 0 else np.ceil(value)
            below = bounds_used(*bounds, solution.basis)
            if below is None or (column, way) not in below:
                return below
            found |= below - {(column, way)}
        return found

    return bounds_used(program.lower, program.upper, None) is not None
