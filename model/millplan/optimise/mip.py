"""Optimising an LP or a MIP. A MIP's optimum is confirmed by a second search."""

import math
import time
from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Indices, Statuses
from millplan.lp.big_m import HugeBigMs, big_m_entries, without_big_m
from millplan.lp.builder import Model
from millplan.lp.fixing import with_choices
from millplan.optimise.big_m_search import BigMSearch
from millplan.optimise.lexicographic import Optimum, lexicographic_optimum
from millplan.optimise.unconfirmed import sizes_too_far_apart
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import Search
from millplan.solver.program import Solution
from millplan.solver.proof_tree import proves_no_whole_point
from millplan.solver.search import branch_and_bound
from millplan.solver.solver import Solver

LEAST_PATIENCE = 5.0
"""Seconds that a second search gets, or as long as the first took if that is more."""
QUICK = 0.3
"""Seconds of an LP that are not worth setting aside from the time limit."""


def optimise(
    model: Model,
    solver: Solver,
    control: SolveControl,
    basis: Statuses | None = None,
    choices: Floats | None = None,
) -> Optimum:
    """Raises Stopped if it ends with no plan. `choices` are an earlier plan's whole numbers."""
    try:
        if not len(model.integers):
            return lexicographic_optimum(model, model.program, solver, control, basis)
        control = with_own_time_limit(model, control, time.perf_counter())
        return _mip_optimum(model, solver, control, basis, choices)
    except Unconfirmed as stop:
        raise Stopped(f"{stop} {sizes_too_far_apart(model)}") from None


def with_own_time_limit(model: Model, control: SolveControl, began: float) -> SolveControl:
    """The plan's own limit is for whole numbers, and gives way to one that the caller has set."""
    seconds = model.data.setting("time_limit")
    if control.time_limit is None and len(model.integers) and math.isfinite(seconds):
        return replace(control, time_limit=seconds, started=began)
    return control


def _mip_optimum(
    model: Model,
    solver: Solver,
    control: SolveControl,
    basis: Statuses | None,
    start: Floats | None,
) -> Optimum:
    began = control.elapsed
    relaxed = solver.solve(without_big_m(model.program, big_m_entries(model)), control, basis)
    if relaxed.status == "infeasible":
        return Optimum(relaxed, model.program, model.measure)
    if relaxed.point is None:  # any whole numbers that fit at all leave it unbounded
        search = Search(model.program.without_objective(), model.integers)
        choices = branch_and_bound(solver, search, control).x
        if choices is not None:
            fixed = with_choices(model, choices[model.integers].round())
            confirmed = solver.solve(fixed, control).status != "infeasible"
        else:
            confirmed = proves_no_whole_point(solver, model.program, model.integers, control)
        if not confirmed:
            raise Unconfirmed
        status = Solution("infeasible" if choices is None else "unbounded")
        return Optimum(status, model.program, model.measure)
    lp_seconds = control.elapsed - began
    big_ms = HugeBigMs(model, relaxed.point.x)
    search = Search(
        model.program, model.integers, model.data.setting("gap"), patience=LEAST_PATIENCE
    )
    if search.is_guided:
        search = replace(search, periods=_periods(model), start=start)
    first = BigMSearch(model, relaxed, relaxed.point, big_ms, search, solver, control)
    opening = first.opening_plan() if search.is_guided else None
    # Pricing the last plan can take as long as that LP did, so a slow one's time is set aside.
    reserve = max(0.0, min(lp_seconds - QUICK, control.remaining / 2))
    first = replace(first, control=replace(control, started=control.started - reserve))
    return _confirmed(first) if opening is None else _no_worse_than(opening, first)


def _no_worse_than(opening: Optimum, first: BigMSearch) -> Optimum:
    """A large search takes a while to have a plan of its own, and may be stopped before then."""
    try:
        best = _confirmed(first.starting_from(opening) if first.search.start is None else first)
    except Stopped as stop:
        return first.unproven(opening, "" if isinstance(stop, Unconfirmed) else str(stop))
    if best.solution.status == "unbounded" or first.is_no_worse(best, opening):
        return best
    return first.unproven(opening, best.solution.reason)


def _periods(model: Model) -> Indices:
    periods = np.zeros(model.program.width, np.intp)
    for part in model.parts:
        for block in part.model.variables.values():
            periods[part.columns][block.span] = np.nonzero(block.where)[1]
    return periods


def _confirmed(first: BigMSearch) -> Optimum:
    """A search's proof cannot be checked, and CBC's is now and then wrong whatever its
    settings. So a second search, by another method, must find nothing better.
    """
    model, control, began = first.model, first.control, first.control.elapsed
    try:
        best = first.run()
    except Unconfirmed:
        if (other := _by_other_method(first).run()).solution.point is None:
            raise
        return other
    if best.solution.status == "infeasible":
        control.report("proving that there is no plan")
        if proves_no_whole_point(first.solver, model.program, model.integers, control):
            return best
        return _by_other_method(first).run()
    cut_short = best.final or first.search.gap or control.remaining <= 0 or control.cancel.is_set()
    if best.solution.point is None or cut_short or first.reaches_relaxation(best):
        return best
    control.report("confirming the plan")
    first = first.starting_from(best)
    second = _by_other_method(first, max(LEAST_PATIENCE, control.elapsed - began))
    try:
        other = second.run()
    except Stopped:
        return best
    if not first.is_no_worse(best, other):
        out_of_patience = second.control.remaining <= 0 < control.remaining
        return _to_the_end(first, other) if out_of_patience else other
    proven = other.solution.status == "optimal" and first.is_no_worse(other, best)
    return other if proven and best.solution.status == "stopped" else best


def _to_the_end(first: BigMSearch, found: Optimum) -> Optimum:
    """The second search beat the first, so it goes on. A stop still keeps what it had found."""
    try:
        last = _by_other_method(first.starting_from(found)).run()
    except Stopped as stop:
        return replace(found, solution=replace(found.solution, reason=str(stop)))
    return last if first.is_no_worse(last, found) else found


def _by_other_method(first: BigMSearch, seconds: float = math.inf) -> BigMSearch:
    """The same search by another method, for at most so many seconds from now."""
    control = first.control
    search = replace(first.search, method="cbc without cuts" if control.cbc_alone else "highs")
    control = replace(control.for_at_most(seconds), progress=None)
    return replace(first, search=search, control=control)
