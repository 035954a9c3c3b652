"""Questions that take further solves. None changes the data or the stored results."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from millplan.api.plan_solver import PlanSolver
from millplan.checks.diagnose import refuse_faults
from millplan.data.snapshot import Snapshot
from millplan.explain.commitment_cost import CommitmentCost, commitment_cost
from millplan.explain.infeasibility.analysis import InfeasibilityAnalysis
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.ranges import Range
from millplan.explain.sensitivity.ranging import find_range, is_one_lp
from millplan.explain.unbounded import explain_unbounded
from millplan.explain.why.by_solving import FiguresBySolving
from millplan.explain.why.departure import departure
from millplan.explain.why.parametric import ParametricFigures
from millplan.explain.why.reasons import Why
from millplan.lp.builder import Model
from millplan.lp.fixing import with_choices
from millplan.lp.generate import generate
from millplan.lp.tiers import has_tiers
from millplan.optimise.mip import optimise
from millplan.results.explanation import Explanation
from millplan.results.listing import LinearProgram
from millplan.results.result import Result
from millplan.schema.problems import DataError, Place, StoppedError
from millplan.solver.control import SolveControl, Stopped

PATIENCE = 5.0
"""Seconds that a search for conflicts gets after the first repair, unless it has a time limit."""


@contextlib.contextmanager
def reoptimising(
    solving: PlanSolver, data: Snapshot, control: SolveControl
) -> Iterator[tuple[Model, Reoptimiser]]:
    """The data's program, and a reoptimiser that starts from the stored basis."""
    refuse_faults(data)
    with solving.lock:
        model, basis = generate(data), solving.basis_for()
        start = basis.fitted_to(model) if basis else None
        try:
            yield model, Reoptimiser(solving.solver, control, start)
        except Stopped as stop:
            raise StoppedError(f"There is no answer. {stop}") from None


def explanation(solving: PlanSolver, result: Result, control: SolveControl) -> Explanation | None:
    if result.status not in ("infeasible", "unbounded"):
        return None
    try:
        with reoptimising(solving, result._data, control) as (model, lp):
            if result.status == "unbounded":
                return explain_unbounded(model, lp)
            patience = PATIENCE if control.time_limit is None else None
            return InfeasibilityAnalysis(model, lp).explain(patience)
    except StoppedError as stop:
        text = f"The plan is {result.status}, and the search for the cause stopped. {stop}"
        return Explanation(text, complete=False)


def why(solving: PlanSolver, result: Result, place: Place, control: SolveControl) -> str:
    if result.objective is None:
        raise DataError(
            f"There is no plan to ask about: it is {result.status}. Solve it to see why."
        )
    best = solving.best(result, control)
    with reoptimising(solving, result._data, control) as (model, lp):
        exact = is_one_lp(model) and not has_tiers(model.data)
        figures = (ParametricFigures if exact else FiguresBySolving)(model, best, lp)
        return departure(result, best, place) + Why(model, best, figures).answer(place)


def cost_of_commitments(
    solving: PlanSolver, result: Result, control: SolveControl
) -> CommitmentCost:
    """What is given up to stay steady is no cost of theirs."""
    best = solving.best(result, control)
    with reoptimising(solving, result._data, control) as (model, lp):
        cost = commitment_cost(model, best, lp)
    if best is result:
        return cost
    return replace(cost, text=f"{cost.text} That is before anything is given up to stay steady.")


def range_of(solving: PlanSolver, data: Snapshot, place: Place, control: SolveControl) -> Range:
    with reoptimising(solving, data, control) as (model, lp):
        return find_range(model, place, lp)


def listing(
    solving: PlanSolver, data: Snapshot, result: Result | None, control: SolveControl
) -> LinearProgram:
    """With values if there is a current plan: its basis gives them back without a pivot."""
    with reoptimising(solving, data, control) as (model, lp):
        solved = result is not None and result.objective is not None and not result.stale
        if not (solved and result and len(result._outcome.choices) == len(model.integers)):
            return LinearProgram(model, None)
        program = with_choices(model, result._outcome.choices)
        fixed = replace(model, program=program, integers=model.integers[:0])
        point = optimise(fixed, lp.solver, control, lp.basis).solution.point
        if point and len(x := result._outcome.steadied) == program.width:
            point = replace(point, x=x, row_totals=program.totals(x)[0])
        return LinearProgram(model, point)
