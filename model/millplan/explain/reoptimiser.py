"""Solving variations of one program, each from the last one's basis."""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Indices, Statuses
from millplan.lp.builder import Model
from millplan.optimise.lexicographic import Optimum
from millplan.optimise.mip import optimise
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.messages import Search
from millplan.solver.program import AT_LOWER, BASIC, Program, Solution
from millplan.solver.race import LARGE
from millplan.solver.search import branch_and_bound
from millplan.solver.solver import Solver


class Reoptimiser:
    """Solves related programs in turn, each warm-started from the last one's basis."""

    def __init__(
        self,
        solver: Solver,
        control: SolveControl,
        basis: Statuses | None = None,
        integers: Indices | None = None,
    ) -> None:
        self.solver, self.control, self.basis = solver, control, basis
        self._integers = integers if integers is not None and len(integers) else None

    def cold(self, integers: Indices | None = None) -> "Reoptimiser":
        """One with the same solver and control, but no basis."""
        return Reoptimiser(self.solver, self.control, None, integers)

    def optimise(self, model: Model) -> Optimum:
        """A whole solve of a model, with its priorities and integers. The basis is not updated."""
        return optimise(model, self.solver, self.control, self._basis_for(model.program))

    def solve(self, program: Program) -> Solution:
        if self._integers is not None:
            found = branch_and_bound(self.solver, Search(program, self._integers), self.control)
            if found.reason:
                raise Stopped(found.reason)
            if found.x is None:
                return Solution(found.status)
            lower, upper = program.lower.copy(), program.upper.copy()
            lower[self._integers] = upper[self._integers] = found.x[self._integers].round()
            program = replace(program, lower=lower, upper=upper)
        solution = self.solver.solve(program, self.control, self._basis_for(program))
        if solution.basis is not None:
            self.basis = solution.basis
        return solution

    def solve_without_prices(self, program: Program) -> Solution:
        """With next to no objective nearly every pivot is a tie, and a large program stalls.

        CBC's presolve removes most of it, so from nothing it is many times quicker than from a
        basis or by the interior point method.
        """
        if len(program.values) < LARGE:
            return self.solve(program)
        self.solver.forget()
        alone = replace(self.control, cbc_alone=True)
        return Reoptimiser(self.solver, alone, None, self._integers).solve(program)

    def widened(self, program: Program, larger: Program) -> "Reoptimiser":
        """One for a program that has more variables and rows after those of this one's."""
        if (basis := self._basis_for(program)) is None:
            return self.cold(self._integers)
        parts = (
            basis[: program.width],
            np.full(larger.width - program.width, AT_LOWER, np.int8),
            basis[program.width :],
            np.full(larger.height - program.height, BASIC, np.int8),
        )
        return Reoptimiser(self.solver, self.control, np.concatenate(parts), self._integers)

    def _basis_for(self, program: Program) -> Statuses | None:
        """None where a new value has brought variables or rows with it, or taken them away."""
        fits = self.basis is not None and len(self.basis) == program.width + program.height
        return self.basis if fits else None
