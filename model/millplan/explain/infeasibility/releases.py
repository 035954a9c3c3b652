"""The fewest commitments to release, by the implicit hitting set method.

A core is a set of commitments that cannot all be kept, so every answer releases one of each. The
smallest set that hits all the cores found so far is a lower bound. If releasing it gives a plan it
is the answer, and if not, that shows more cores.
"""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.explain.infeasibility.relaxations import is_feasible, lp_relaxation
from millplan.explain.infeasibility.repairs import Changes, Mends
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.commitments import commitment_rows
from millplan.lp.locator import Locator
from millplan.schema.fields import Role
from millplan.schema.problems import Place
from millplan.solver.control import Stopped
from millplan.solver.program import Program
from millplan.solver.verify import ROUNDING

PATIENCE = 3.0
"""Seconds to prove that no fewer will do, and again to shorten an answer that is not proven.

Where the first answer took more than a second, it is so many times as long as that took."""


class FewestReleases:
    """It keeps its best answer, so a stopped search has one. Sets of commitments are masks."""

    def __init__(self, model: Model, reoptimiser: Reoptimiser, mends: Mends) -> None:
        self._model, self._mends = model, mends
        self._reoptimiser, self._control = reoptimiser, reoptimiser.control
        self._rows = commitment_rows(model)
        self._locator = Locator(model, model.constraints.values())
        self._cores: list[Mask] = []
        self._best: Mask | None = None
        self.at_least = 1

    @property
    def changes(self) -> Changes:
        """Empty if no release has been found to give a plan."""
        return {} if self._best is None else self._changes(self._best)

    @property
    def proven(self) -> bool:
        return self._best is not None and int(self._best.sum()) <= self.at_least

    def search(self) -> None:
        """The first answer is always sought: those that are missed when the least is missed."""
        none = np.zeros(len(self._rows), bool)
        if not len(none):
            return
        self._control.report("looking for commitments to release")
        began, whole = self._control.elapsed, self._reoptimiser.cold(self._model.integers)
        missed = self._violations(self._model.program, none, whole)[0] > 0
        self._offer(missed)
        if self._best is None:
            self._offer(~none)
        if self._best is None:
            return
        patience = PATIENCE * max(1.0, self._control.elapsed - began)
        for step in (self._prove, self._shorten):
            seconds = min(patience, self._control.remaining)
            control = replace(self._control, time_limit=self._control.elapsed + seconds)
            try:
                step(Reoptimiser(self._reoptimiser.solver, control))
            except Stopped:
                self._control.check()

    def _prove(self, lp: Reoptimiser) -> None:
        released = np.zeros(len(self._rows), bool)
        while not self.proven:
            known = len(self._cores)
            while (core := self._core(released, lp)) is not None:
                self._cores.append(core)
                released[np.argmax(core * np.sum(self._cores, axis=0))] = True
            self._offer(released)
            if len(self._cores) == known:
                return
            released = self._hitting_set(lp)
            self.at_least = int(np.count_nonzero(released))

    def _shorten(self, lp: Reoptimiser) -> None:
        """Takes back each release that the others make needless."""
        for number in np.flatnonzero(self._best if self._best is not None else []):
            if self._best is None or self.proven:
                return
            fewer = self._best.copy()
            fewer[number] = False
            if self._has_plan(fewer, lp):
                self._offer(fewer)

    def _offer(self, released: Mask) -> None:
        """What is kept has been solved for, as the planner would have it."""
        is_fewer = self._best is None or np.count_nonzero(released) < np.count_nonzero(self._best)
        if is_fewer and released.any() and self._mends(self._changes(released)):
            self._best = released.copy()

    def _changes(self, released: Mask) -> Changes:
        return dict.fromkeys(map(self._place, self._rows[released].tolist()))

    def _place(self, row: int) -> Place:
        return self._locator.place(row, self._locator.locate(row)[0].family.field(Role.FIXED))

    def _core(self, released: Mask, lp: Reoptimiser) -> Mask | None:
        """One among the commitments that are still held. None if they can all be kept."""
        relaxed = lp_relaxation(self._model)
        missed, core = self._violations(relaxed, released, lp)
        if missed.any() and core.any():
            # That proof covers every conflict. Keeping one missed commitment singles one out.
            others = missed > 0
            others[np.argmax(missed)] = False
            if others.any():
                still, smaller = self._violations(relaxed, released | others, lp)
                return smaller if still.any() and smaller.any() else core
            return core
        if not len(self._model.integers) or self._has_plan(released, lp):
            return None
        return self._deletion_filter(~released, lp)

    def _deletion_filter(self, held: Mask, lp: Reoptimiser) -> Mask | None:
        """For whole numbers, which leave no duals: drops half at a time, and so on down to one."""
        size = int(held.sum())
        while size > 1:
            members = np.flatnonzero(held)
            size = (min(size, len(members)) + 1) // 2
            for first in range(0, len(members), size):
                rest = held.copy()
                rest[members[first : first + size]] = False
                if rest.any() and not self._has_plan(~rest, lp):
                    held = rest
        return held if held.any() else None

    def _has_plan(self, released: Mask, lp: Reoptimiser) -> bool:
        return is_feasible(
            self._model, self._model.program.with_rows_lifted(self._rows[released]), lp
        )

    def _violations(self, base: Program, released: Mask, lp: Reoptimiser) -> tuple[Floats, Mask]:
        """By how much each is missed when the sum of that is least, and those that prove it.

        None is missed if there is no plan without them either.
        """
        rows, count, first = self._rows, len(self._rows), base.width
        lines = np.unique(base.row_groups[rows], return_inverse=True)[1]
        program = base.with_rows_lifted(rows[released]).without_objective()
        for sign in (1.0, -1.0):
            slacks = program.width + np.arange(count)
            program = program.with_variables(np.zeros(count), np.full(count, np.inf), lines)
            program = program.with_entries(rows, slacks, sign)
        objective = np.concatenate((np.zeros(first), -np.ones(2 * count)))
        point = lp.solve_without_prices(replace(program, objective=objective)).point
        if point is None:
            return np.zeros(count), np.zeros(count, bool)
        missed = point.x[first:].reshape(2, count).sum(axis=0)
        noise = ROUNDING * base.row_lower[rows].max()
        return np.where(missed > noise, missed, 0.0), (point.duals[rows] != 0) & ~released

    def _hitting_set(self, lp: Reoptimiser) -> Mask:
        """The fewest commitments among which every core has one."""
        cores = np.array(self._cores)
        members = np.flatnonzero(cores.any(axis=0))
        rows, columns = np.nonzero(cores[:, members])
        (height, width), ones = (len(cores), len(members)), np.ones(len(members))
        program = Program(
            -ones, 0 * ones, ones, np.ones(height), np.full(height, np.inf),
            rows, columns, np.ones(len(rows)), np.zeros(width, np.intp), np.zeros(height, np.intp),
        )  # fmt: skip
        point = lp.cold(np.arange(width)).solve(program).point
        if point is None:
            raise Stopped("No set of commitments was found to release.")
        released = np.zeros(len(self._rows), bool)
        released[members[point.x > 0.5]] = True
        return released
