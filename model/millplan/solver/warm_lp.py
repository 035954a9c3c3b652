"""A MIP's LP relaxation, held in CBC and solved again and again under other bounds."""

import math
import time

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.solver.cbc import CbcModel
from millplan.solver.messages import Search
from millplan.solver.patch import Patch


class WarmLp:
    """Bounds and `whole` are by whole-number variable. Each solve starts where the last ended."""

    def __init__(self, job: Search) -> None:
        self.job, self._model = job, CbcModel(job.program)
        self.lowest, self.highest = job.program.lower[job.integers], job.program.upper[job.integers]
        self._lower, self._upper = self.lowest, self.highest
        self.x = self.whole = np.zeros(0)  # of the last optimum
        self.seconds, self._solves = 0.0, 0  # what a warm solve takes, on average
        self._basis = self._resume = job.basis  # the last optimum's, and one to go back to
        self.root_objective = self._solve()
        self.root_x, self._root_basis = self.x, self._basis

    def basis(self) -> Statuses | None:
        return self._basis

    def restart(self) -> None:
        """The next solve starts from the relaxation's optimum."""
        self._resume = self._root_basis

    def solve(self, lower: Floats, upper: Floats) -> float:
        """The optimum's objective, or -inf if there is none."""
        if (lower > upper).any():
            return -math.inf
        for name, old, new in (("lower", self._lower, lower), ("upper", self._upper, upper)):
            changed = np.flatnonzero(old != new)
            self._model.apply(Patch(name, self.job.integers[changed], new[changed]))
        self._lower, self._upper, began = lower, upper, time.monotonic()
        objective = self._solve()
        self._solves += 1
        self.seconds += (time.monotonic() - began - self.seconds) / self._solves
        return objective

    def fits(self, choices: Floats) -> bool:
        """Solves with these whole numbers fixed, but for any that are NaN."""
        lower, upper = np.fmax(self.lowest, choices), np.fmin(self.highest, choices)
        return self.solve(lower, upper) > -math.inf

    def _solve(self) -> float:
        if self._model.solve(self._resume) != "optimal":
            self._resume = self._basis  # where it has ended is far from any plan
            return -math.inf
        self._basis, self._resume = self._model.basis(), None
        self.x = self._model.values()
        self.whole = self.x[self.job.integers]
        return float(self.job.program.objective @ self.x)
