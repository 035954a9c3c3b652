"""The elastic program: a variable for the violation of each of the user's own limits."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.explain.infeasibility.limits import Limits
from millplan.explain.reoptimiser import Reoptimiser
from millplan.solver.program import Point, Program
from millplan.solver.verify import ROUNDING, rounded_reduced_costs


class Violations(NamedTuple):
    """How far each limit must give way, and the limits that prove that it must."""

    give: Floats
    proof: Mask
    point: Point | None  # None if there is no plan however far they give way

    @property
    def infeasible(self) -> bool:
        return self.point is None or bool(self.give.any())


class ElasticProgram:
    """A program with a variable for each limit's violation, and their sum to be minimised."""

    def __init__(self, base: Program, limits: Limits, reoptimiser: Reoptimiser) -> None:
        self.limits = limits
        self._first = first = base.width
        on_rows, numbers = limits.on_rows, limits.numbers
        lines = np.zeros(limits.count, np.intp)
        lines[on_rows] = base.row_groups[numbers[on_rows]]
        lines[~on_rows] = base.column_groups[numbers[~on_rows]]
        fields = limits.group_of.max(initial=0) + 1
        groups = np.unique(fields * lines + limits.group_of, return_inverse=True)[1]
        program = base.without_objective()
        program = program.with_variables(np.zeros(limits.count), limits.most_give, groups)
        for minimum, sign in ((True, -1.0), (False, 1.0)):
            # A variable goes beyond its bound through a copy of its column.
            own = np.flatnonzero(~on_rows & (limits.is_minimum == minimum))
            copy_of = np.full(first, -1)
            copy_of[numbers[own]] = first + own
            entries = np.flatnonzero(copy_of[base.columns] >= 0)
            program = program.with_entries(
                base.rows[entries], copy_of[base.columns[entries]], sign * base.values[entries]
            )
            own = np.flatnonzero(on_rows & (limits.is_minimum == minimum))
            program = program.with_entries(numbers[own], first + own, -sign)
        self._program = program
        self._reoptimiser = reoptimiser.widened(base, program)

    def violations(self, held: Mask) -> Violations:
        """With only these limits in force, and their demands giving way as little as they can.

        That leaves a plan wherever doing nothing is one. Elsewhere all of them give way.
        """
        limits = self.limits
        for yielding in (held & limits.is_demand, held):
            found = self._solve(np.where(held & ~yielding, 0.0, limits.most_give), yielding)
            if found:
                return found._replace(give=found.give * held, proof=found.proof & held)
        return Violations(np.zeros(limits.count), limits.only(), None)

    def least_give(self, yielding: Mask) -> Floats | None:
        """How far these limits must give way for all the others to hold. None if that cannot be."""
        violations = self._solve(np.where(yielding, self.limits.most_give, 0.0), yielding)
        return violations and violations.give

    def _solve(self, room: Floats, charged: Mask) -> Violations | None:
        first = self._first
        objective = np.concatenate((np.zeros(first), -charged.astype(float)))
        upper = np.concatenate((self._program.upper[:first], room))
        program = replace(self._program, objective=objective, upper=upper)
        point = self._reoptimiser.solve_without_prices(program).point
        if point is None:
            return None
        give = np.where(point.x[first:] > ROUNDING * abs(self.limits.bounds), point.x[first:], 0.0)
        worth = rounded_reduced_costs(program.without_objective(), point.duals)
        return Violations(give, worth[first:] > 0, point)
