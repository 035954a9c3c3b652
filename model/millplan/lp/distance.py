"""How far a plan is from the accepted one, and how much stock it holds, as linear objectives.

The distance is the sum of every decision's change, up or down, as a share of its usual size.
"""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.lp.accepted import DECISIONS, AcceptedPlan
from millplan.lp.builder import Model
from millplan.lp.usual_sizes import usual_sizes
from millplan.schema.families import INVENTORY
from millplan.solver.program import AT_LOWER, AT_UPPER, BASIC, Program

SAME = 1e-6
"""A decision that moves by less than this part of its usual size has not changed."""


class Distance:
    """A model's distance from an accepted plan. With none, or in later periods, there is none.

    |x − a| is 2·excess − (x − a), for a further variable excess ≥ x − a. Where a is 0 it is x.
    """

    def __init__(self, model: Model, accepted: AcceptedPlan | None) -> None:
        data, width = model.data, model.program.width
        sizes = usual_sizes(data, accepted)
        covered = accepted.covers(data) if accepted else np.zeros(len(data.times), bool)
        self._weights, self._targets, stock = np.zeros((3, width))
        self._barred = np.zeros(0)  # the changes that the data forces by having no such variable
        for family in DECISIONS if accepted else ():
            assert accepted is not None
            values, weights = accepted.values(data, family), covered / sizes[family][:, None]
            changes = values * weights
            if block := model.variables.get(family):
                self._weights[block.span] = weights[block.where]
                self._targets[block.span] = values[block.where]
                changes = changes[~block.where]
            self._barred = np.append(self._barred, changes[changes > 0])
        self._held = np.flatnonzero(self._targets > 0)
        held = model.variables[INVENTORY]
        stock[held.span] = (np.ones(len(covered)) / sizes[INVENTORY][:, None])[held.where]

        nearness = np.where(self._targets > 0, self._weights, -self._weights)
        self.nearest = [np.append(nearness, -2 * self._weights[self._held])] if accepted else []
        """What to maximise, in `added_to`'s variables, for the nearest plan."""
        self.leanest = [] if covered.all() else [self.padded(-stock)]
        """And for the least stock, where the accepted plan leaves periods open."""

    def padded(self, objective: Floats) -> Floats:
        return np.append(objective, np.zeros(len(self._held)))

    def added_to(self, program: Program) -> Program:
        """One of the model's programs, with the variables and rows that measure the excesses."""
        held, count = self._held, len(self._held)
        lines = np.unique(program.column_groups[held], return_inverse=True)[1]
        groups = np.append(program.row_groups, program.row_groups.max() + 1 + lines)
        larger = program.with_variables(np.zeros(count), np.full(count, np.inf), lines)
        larger = larger.with_rows(np.full(count, -np.inf), self._targets[held])
        rows, excesses = program.height + np.arange(count), program.width + np.arange(count)
        larger = larger.with_entries(rows, held, 1.0).with_entries(rows, excesses, -1.0)
        return replace(larger, row_groups=groups)

    def point_for(self, x: Floats) -> Floats:
        return np.append(x, (x - self._targets)[self._held].clip(min=0))

    def basis_for(self, basis: Statuses, x: Floats, larger: Program) -> Statuses:
        """The basis of a plan x, for a larger program in which it is still feasible."""
        exceeds = (x > self._targets)[self._held]
        parts = (
            basis[: len(x)],
            np.where(exceeds, BASIC, AT_LOWER),
            basis[len(x) :],
            np.where(exceeds, AT_UPPER, BASIC),
            np.full(larger.objective_rows, BASIC),
        )
        return np.concatenate(parts).astype(np.int8)

    def as_accepted(self, basis: Statuses, larger: Program) -> Statuses:
        """One of `basis_for`'s, with each decision as accepted. The solver fills it up with slacks.

        It is optimal once it is feasible, so only what the accepted plan now breaks takes pivots.
        """
        basis, count = basis.copy(), len(self._held)
        basis[np.flatnonzero(self._weights)] = AT_LOWER
        basis[self._held] = BASIC
        basis[larger.width - count : larger.width] = AT_LOWER
        end = len(basis) - larger.objective_rows
        basis[end - count : end] = AT_UPPER
        return basis

    def change(self, x: Floats) -> tuple[float, int]:
        """The distance as a share of all that the accepted plan does, and how many differ."""
        changes = np.append(self._weights * abs(x - self._targets), self._barred)
        changes = changes[changes > SAME]
        whole = float((self._weights * self._targets).sum() + self._barred.sum())
        total = float(changes.sum())
        return total / (whole or total or 1.0), len(changes)
