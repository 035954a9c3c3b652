"""From an optimum to the steady plan: the nearest to the accepted one, or the leanest in stock.

These are further objectives in lexicographic order. They never change the optimum's basis.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.lp.accepted import Preference
from millplan.lp.big_m import HugeBigMs
from millplan.lp.builder import Model
from millplan.lp.distance import SAME, Distance
from millplan.lp.fixing import with_choices
from millplan.lp.objectives import priorities, to_maximise
from millplan.lp.runs import without_idle_runs
from millplan.optimise.commitment_prices import with_least_commitment_prices
from millplan.optimise.lexicographic import Optimum, lexicographic_optimum, optimal_face
from millplan.schema.families import RUNS
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import Search
from millplan.solver.program import Point, Program
from millplan.solver.scaling import HELD_TO
from millplan.solver.search import branch_and_bound
from millplan.solver.solver import Solver

LEAST_PATIENCE = 5.0
"""Seconds for the search for whole numbers, or as long as the optimum took if that is more."""
OVERTIME = 1.0
"""Seconds for the quantities, where the search for the optimum has used up the time limit."""
NOISE = 1e-9
"""The part of an objective's turnover by which two plans may differ, and be equally good."""


class SteadyPlan(NamedTuple):
    """The plan to show, with an optimum's marginal values."""

    point: Point
    given_up: dict[str, float]  # of each objective that falls short of its best
    change: float
    decisions: int
    reason: str  # why a steadier plan may exist


@dataclass(frozen=True)
class _Objective:
    prices: Floats
    best: float
    turnover: float

    def shortfall(self, x: Floats) -> float:
        short = self.best - float((self.prices * x).sum())
        return short if abs(short) > NOISE * self.turnover else 0.0


class Steadier:
    """Finds the steady plan among those that are as good as an optimum, or nearly."""

    def __init__(
        self,
        model: Model,
        optimum: Optimum,
        preference: Preference,
        solver: Solver,
        control: SolveControl,
    ) -> None:
        assert optimum.solution.point is not None
        self._model, self._optimum, self._best = model, optimum, optimum.solution.point
        self._solver, self._control, self._share = solver, control, preference.share
        self._distance = Distance(model, preference.accepted)
        self._accepted = preference.accepted.digest if preference.accepted else ""
        self._aim = [*self._distance.nearest, *self._distance.leanest][0]
        self._objectives: dict[str, _Objective] = {}
        for name in priorities(model.data):
            prices = to_maximise(model, name)
            earned = prices * self._best.x
            self._objectives[name] = _Objective(
                prices, float(earned.sum()), float(abs(earned).sum())
            )

    def run(self) -> SteadyPlan:
        """If it is stopped, it gives the steadiest plan so far, with the reason."""
        point, reason, control = self._best, "", self._control
        patience = max(LEAST_PATIENCE, control.elapsed)
        if len(self._model.integers) and control.remaining < OVERTIME:
            control = replace(control, time_limit=control.elapsed + OVERTIME)
        control.report("steadying the plan")
        try:
            point = self._without_idle_setups(self._steadied(self._optimum, control))
            if len(self._model.integers) and self._may_improve(point):
                hurried = self._control.for_at_most(patience)
                choices, reason = self._search(point.x, hurried)
                if reason and hurried.remaining <= 0:
                    reason = f"The search for it ended after {patience:.0f} s."
                point = self._without_idle_setups(self._better_of(point, choices))
        except Stopped as stop:
            reason = str(stop)
        if reason and self._control.remaining <= 0:
            reason = "The time limit was reached first."
        shortfalls = {name: each.shortfall(point.x) for name, each in self._objectives.items()}
        point = replace(point, objective=self._best.objective - shortfalls[self._model.measure])
        given_up = {name: short for name, short in shortfalls.items() if short > 0 and self._share}
        return SteadyPlan(point, given_up, *self._distance.change(point.x), reason)

    def _may_improve(self, point: Point) -> bool:
        if self._distance.nearest:
            falls_short = any(each.shortfall(point.x) > 0 for each in self._objectives.values())
            return falls_short or self._distance.change(point.x)[1] > 0
        return self._steadiness(point) < 0

    def _steadiness(self, point: Point) -> float:
        return float((self._aim * self._distance.point_for(point.x)).sum())

    def _steadied(self, optimum: Optimum, control: SolveControl) -> Point:
        """The steady plan among those with an optimum's whole numbers."""
        model, distance = self._model, self._distance
        first, basis = optimum.solution.point, optimum.solution.basis
        assert first is not None
        last = first
        if optimum.program is not model.program:  # its duals and basis are of another program
            last, basis = self._solved(optimum.program, control, basis)
        if self._share:
            whole = first.x[model.integers]
            program = self._with_floors(with_choices(model, whole) if len(whole) else model.program)
            later = [distance.padded(each.prices) for each in self._objectives.values()]
        else:
            program, later = (
                distance.added_to(optimal_face(optimum.program, last)),
                distance.nearest,
            )
        basis = None if basis is None else distance.basis_for(basis, last.x, program)
        if self._share:
            last, basis = self._nearest(program, control, basis)
            program = optimal_face(program, last)
        for objective in (*later, *distance.leanest):
            last, basis = self._solved(replace(program, objective=objective), control, basis)
            program = optimal_face(program, last)
        width, height = model.program.width, model.program.height
        return replace(first, x=last.x[:width], row_totals=last.row_totals[:height])

    def _nearest(
        self, program: Program, control: SolveControl, basis: Statuses | None
    ) -> tuple[Point, Statuses | None]:
        """The nearest plan within the share: far from an optimum, but near the last such plan."""
        name, kept = self._solver.bookmark or (None, ())
        if name == self._accepted and len(kept) == program.width + program.height:
            basis = np.asarray(kept)
        elif basis is not None:
            basis = self._distance.as_accepted(basis, program)
        point, basis = self._solved(replace(program, objective=self._aim), control, basis)
        self._solver.bookmark = None if basis is None else (self._accepted, basis)
        return point, basis

    def _solved(
        self, program: Program, control: SolveControl, basis: Statuses | None
    ) -> tuple[Point, Statuses | None]:
        solution = self._solver.solve(program, control, basis)
        if solution.point is None:
            raise Unconfirmed
        return solution.point, solution.basis

    def _with_floors(self, program: Program) -> Program:
        """With the distance, and a row for each objective that keeps it within the share."""
        program = self._distance.added_to(program)
        for each in self._objectives.values():
            least = each.best - max(self._share * abs(each.best), HELD_TO * each.turnover)
            program = program.with_objective_row(self._distance.padded(each.prices), least)
        return program

    def _search(self, x: Floats, control: SolveControl) -> tuple[Floats, str]:
        """The whole numbers of the steadiest plan that it finds, and why it ended early."""
        model, like, big_ms = self._model, self._distance.point_for(x), HugeBigMs(self._model, x)
        program = self._with_floors(big_ms.at_most(big_ms.likely))
        # The share is not to be spent on what brings the plan no nearer, such as idle set-ups.
        regained = self._objectives.values() if self._share else ()
        choices, reason = x[model.integers], ""
        for objective in (self._aim, *(self._distance.padded(each.prices) for each in regained)):
            search = Search(replace(program, objective=objective), model.integers)
            search = replace(search, start=choices) if search.is_guided else search
            try:
                found = branch_and_bound(self._solver, search, control, like=like)
            except Stopped as stop:
                return choices, str(stop)
            if found.x is not None:
                choices, like = found.x[model.integers].round(), found.x
            if reason := found.reason:
                break
            program = program.with_objective_row(
                objective, float((objective * like).sum()) - found.resolution
            )
        return choices, reason

    def _plan_with(self, choices: Floats) -> Point | None:
        """The steady plan with these whole numbers. None if they are not good enough."""
        model, control = self._model, self._control
        control = replace(control, time_limit=control.elapsed + max(OVERTIME, control.remaining))
        program, basis = with_choices(model, choices), self._optimum.solution.basis
        priced = lexicographic_optimum(model, program, self._solver, control, basis)
        if priced.solution.point is None:
            return None
        shortfalls = (each.shortfall(priced.solution.point.x) for each in self._objectives.values())
        is_optimum = next(filter(None, shortfalls), 0.0) <= 0
        if not (is_optimum or self._share):
            return None
        if is_optimum:  # its marginal values are the ones that are shown
            priced = with_least_commitment_prices(model, priced, self._solver, control)
        try:
            plan = self._steadied(priced, control)
        except Unconfirmed:  # the search went beyond the share, by its tolerance
            return None
        return plan if is_optimum else replace(self._best, x=plan.x, row_totals=plan.row_totals)

    def _better_of(self, plan: Point, choices: Floats) -> Point:
        """A search's claim is not taken as it is: the LP with its choices must bear it out."""
        model = self._model
        if np.array_equal(choices, plan.x[model.integers]):
            return plan
        if (other := self._plan_with(choices)) is None:
            return plan
        gain = self._steadiness(other) - self._steadiness(plan)
        earns_more = self._share and (model.program.objective * (other.x - plan.x)).sum() > 0
        return other if gain > SAME or (gain >= -SAME and earns_more) else plan

    def _without_idle_setups(self, plan: Point) -> Point:
        while RUNS in self._model.variables:
            x = without_idle_runs(self._model, plan.x)
            tidy = None if np.array_equal(x, plan.x) else self._plan_with(x[self._model.integers])
            if tidy is None:
                break
            plan = tidy
        return plan
