"""Lexicographic optimisation: solving an LP for its objectives in their order of priority."""

from dataclasses import dataclass, replace

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.lp.builder import Model
from millplan.lp.objectives import priorities_of, to_maximise
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.program import Point, Program, Solution
from millplan.solver.solver import Solver


@dataclass(frozen=True)
class Optimum:
    """How optimising ended. Its objective and duals are those of the first priority, maximised."""

    solution: Solution
    program: Program  # the last one solved: if it is unbounded, this is the one
    measure: str  # and this is what it maximises
    gap: float | None = None  # the relative MIP gap; None for an LP
    final: bool = False  # no second search is due: one has run, or the search was stopped


def lexicographic_optimum(
    model: Model,
    program: Program,
    solver: Solver,
    control: SolveControl,
    basis: Statuses | None,
    ties: SolveControl | None = None,
) -> Optimum:
    """`ties` is for the later priorities. If it stops them, the plan so far is kept, as stopped."""
    names = priorities_of(model)
    first = last = solver.solve(program, control, basis)
    name = names[0]
    for later in names[1:]:
        if last.point is None:
            break
        name = later
        control.report(f"solving for {name}")
        program = replace(optimal_face(program, last.point), objective=to_maximise(model, name))
        try:
            last = solver.solve(program, ties or control, last.basis)
        except Stopped as stop:
            if ties is None or isinstance(stop, Unconfirmed):
                raise
            first = replace(first, status="stopped", reason=str(stop))
            break
        if last.status == "infeasible":
            raise Unconfirmed
    if last is first or last.point is None or first.point is None:
        return Optimum(last, program, name)
    point = replace(first.point, x=last.point.x, row_totals=last.point.row_totals)
    return Optimum(replace(first, point=point), program, name)


def optimal_face(program: Program, optimum: Point) -> Program:
    """By complementary slackness, the optima are the plans that stay at each bound with a dual."""
    lower, upper = _held(program.lower, program.upper, optimum.reduced_costs)
    row_lower, row_upper = _held(program.row_lower, program.row_upper, optimum.duals)
    return replace(program, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _held(lower: Floats, upper: Floats, worth: Floats) -> tuple[Floats, Floats]:
    return np.where(worth > 0, upper, lower), np.where(worth < 0, lower, upper)
