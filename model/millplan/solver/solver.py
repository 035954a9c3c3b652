"""Solves one program after another, each from where the last ended, and checks every answer."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.solver.connection import SolverConnection
from millplan.solver.control import SolveControl, Unconfirmed
from millplan.solver.messages import Answer
from millplan.solver.patch import same_shape
from millplan.solver.program import Point, Program, Solution
from millplan.solver.race import LARGE
from millplan.solver.refinement import Refinement
from millplan.solver.scaling import LOW_QUARTILE, TYPICAL, Scaling, without_outliers
from millplan.solver.verify import OPTIMAL, farkas_weights, feasible_point, verified

MOST_REFINEMENTS = 12
Scalings = Callable[[float], Scaling]
"""One program's scaling for a quantile."""


def _scalings_of(program: Program) -> Scalings:
    """Each is worked out when first needed, and only once."""
    return cache(lambda quantile: Scaling.of(program, quantile=quantile))


class Solver(SolverConnection):
    """Solves LPs with scaling, warm starts and iterative refinement, and verifies each answer."""

    def __init__(self) -> None:
        super().__init__()
        self._scaling: Scaling | None = None  # kept through edits, so that an update is a patch
        self.bookmark: tuple[str, Statuses] | None = None
        """A basis that its caller means to start from again, and a name for what it is of."""

    def forget(self) -> None:
        super().forget()
        self._scaling = self.bookmark = None

    def typical_totals(self, program: Program) -> Floats:
        """A typical size for each row, by the units of the last program if they still fit."""
        scaling = self._scaling
        if not (scaling and same_shape(scaling.chosen_for, program)):
            scaling = Scaling.of(program)
        return TYPICAL * scaling.rows

    def solve(
        self, program: Program, control: SolveControl, basis: Statuses | None = None
    ) -> Solution:
        """Raises Stopped at the time limit, when cancelled, and if no answer can be confirmed."""
        if (program.lower > program.upper).any() or (program.row_lower > program.row_upper).any():
            return Solution("infeasible")
        diagnosed, scalings = False, _scalings_of(program)
        for solution in self._attempts(program, scalings, control, basis):
            if solution.point is not None or solution.bound_weights is not None:
                return solution
            if solution.status in ("infeasible", "unbounded") and not diagnosed:
                # A solver can take either of the two for the other, and may give no proof.
                diagnosed, scaling = True, scalings(LOW_QUARTILE)
                feasible, weights = self._phase_one(program, scaling, control)
                if weights is not None:
                    return replace(solution, status="infeasible", bound_weights=weights)
                if feasible and self._has_unbounded_ray(program, scaling, control, basis):
                    return replace(solution, status="unbounded")
        raise Unconfirmed

    def _attempts(
        self, program: Program, scalings: Scalings, control: SolveControl, basis: Statuses | None
    ) -> Iterator[Solution]:
        """Each claim, with its point or its proof if that holds. Nearly always the first does."""
        scaling = self._scaling
        scaled = None
        if scaling and same_shape(scaling.chosen_for, program):
            scaled = scaling.applied_to(program)
        if not (scaling and scaled and scaling.still_suits(scaled)):
            scaling = scalings(LOW_QUARTILE)
            scaled = scaling.applied_to(program)
        yield self._attempt(scaled, scaling, control, basis, False)
        for interior in (False,) if control.cbc_alone else (False, True):
            for quantile in (LOW_QUARTILE, 1.0, 0.0):
                self.forget()
                scaling = scalings(quantile)
                yield self._attempt(scaling.applied_to(program), scaling, control, None, interior)

    def _attempt(
        self,
        scaled: Program,
        scaling: Scaling,
        control: SolveControl,
        basis: Statuses | None,
        interior: bool,
    ) -> Solution:
        answer, start = self.ask(without_outliers(scaled), control, basis, interior)
        self._scaling = scaling
        answer, point = self._refined(scaled, answer, control)
        point = point and scaling.taken_from(point)
        weights = None if answer.ray is None else farkas_weights(scaled, answer.ray)
        return Solution(
            answer.status, point, answer.basis, start, answer.pivots, bound_weights=weights
        )

    def _refined(
        self, scaled: Program, answer: Answer, control: SolveControl
    ) -> tuple[Answer, Point | None]:
        for _ in range(MOST_REFINEMENTS):
            if answer.x is None or answer.duals is None or answer.basis is None:
                break
            if point := verified(scaled, answer.x, answer.duals):
                return answer, point
            if not (np.isfinite(answer.x).all() and np.isfinite(answer.duals).all()):
                break
            step = Refinement(scaled, answer.x, answer.duals, answer.basis)
            SolverConnection.forget(self)
            correction, _ = self.ask(without_outliers(step.program), control, step.basis)
            answer = step.corrected(correction)
        return answer, None

    def _optimum(
        self, program: Program, control: SolveControl, basis: Statuses | None
    ) -> Point | None:
        """For a program that is known to have one."""
        attempts = self._attempts(program, _scalings_of(program), control, basis)
        return next((each.point for each in attempts if each.point), None)

    def _phase_one(
        self, program: Program, scaling: Scaling, control: SolveControl
    ) -> tuple[bool, Floats | None]:
        """Whether a feasible point was found, and else the weights of a proof that none exists."""
        scaled = scaling.applied_to(program)
        phase_one = scaled.phase_one()
        if phase_one.width == program.width:
            return True, None
        if len(program.values) >= LARGE:  # with so few prices, CBC's presolve is much the quickest
            control = replace(control, cbc_alone=True)
        point = self._optimum(phase_one, control, None)
        if point is None:
            return False, None
        feasible = feasible_point(scaled, point.x[: program.width]) is not None
        return feasible, None if feasible else farkas_weights(scaled, point.duals)

    def _has_unbounded_ray(
        self, program: Program, scaling: Scaling, control: SolveControl, basis: Statuses | None
    ) -> bool:
        if not program.objective.any():
            return False
        steps = TYPICAL * scaling.columns
        step = self._optimum(program.directions(steps), control, basis)
        turnover = float(np.abs(program.objective * step.x).sum()) if step else 0.0
        return step is not None and step.objective > OPTIMAL * turnover
