"""Optimising a model, with or without whole numbers."""

import math
import time
from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.lp.big_m import HugeBigMs, big_m_entries, without_big_m
from millplan.lp.builder import Model
from millplan.lp.fixing import with_choices
from millplan.lp.objectives import priorities, to_maximise
from millplan.optimise.lexicographic import Optimum, lexicographic_optimum
from millplan.optimise.mip_search import Incumbent, choose, gap_between
from millplan.optimise.unconfirmed import sizes_too_far_apart
from millplan.schema import families as f
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import Search
from millplan.solver.program import Point, Solution
from millplan.solver.proof_tree import proves_no_whole_point
from millplan.solver.scaling import with_objective_held
from millplan.solver.search import branch_and_bound
from millplan.solver.solver import Solver
from millplan.solver.verify import OPTIMAL

PROVEN = 1e-7
"""The largest gap that still counts as none."""
TIED = 1e-5
"""The same for a later priority, which the search buys with its tolerance on the earlier ones."""
LEAST_PATIENCE = 5.0
"""Seconds that a second search gets, or as long as the first took if that is more."""


def optimise(
    model: Model, solver: Solver, control: SolveControl, basis: Statuses | None = None
) -> Optimum:
    """Raises Stopped if it ends with no plan."""
    try:
        if not len(model.integers):
            return lexicographic_optimum(model, model.program, solver, control, basis)
        return _with_whole_numbers(model, solver, control, basis)
    except Unconfirmed as stop:
        raise Stopped(f"{stop} {sizes_too_far_apart(model)}") from None


def _with_whole_numbers(
    model: Model, solver: Solver, control: SolveControl, basis: Statuses | None
) -> Optimum:
    if control.time_limit is None and math.isfinite(seconds := model.data.setting("time_limit")):
        control = replace(control, time_limit=seconds, started=time.perf_counter())
    relaxed = solver.solve(without_big_m(model.program, big_m_entries(model)), control, basis)
    if relaxed.status == "infeasible":
        return Optimum(relaxed, model.program, model.measure)
    if relaxed.point is None:  # any whole numbers that fit at all leave it unbounded
        search = Search(model.program.without_objective(), model.integers)
        choices = branch_and_bound(solver, search, control).x
        if choices is not None:
            fixed = with_choices(model, choices[model.integers].round())
            confirmed = solver.solve(fixed, control).status == "unbounded"
        else:
            confirmed = proves_no_whole_point(solver, model.program, model.integers, control)
        if not confirmed:
            raise Unconfirmed
        status = Solution("infeasible" if choices is None else "unbounded")
        return Optimum(status, model.program, model.measure)
    return _Search(model, relaxed, relaxed.point, solver, control).confirmed()


class _Search:
    def __init__(
        self, model: Model, relaxed: Solution, point: Point, solver: Solver, control: SolveControl
    ) -> None:
        self._model, self._relaxed, self._relaxed_point = model, relaxed, point
        self._big_ms = HugeBigMs(model, point.x)
        self._solver, self._control, self._outer_control = solver, control, control
        self._search = Search(model.program, model.integers, model.data.setting("gap"))
        # Once there are choices they are made into a plan, even after a stop.
        self._finishing = SolveControl(
            None, progress=control.progress, cbc_alone=control.cbc_alone, cores=control.cores
        )

    def confirmed(self) -> Optimum:
        """A search's proof cannot be checked, and CBC's is now and then wrong whatever its
        settings. So a second search, by another method, must find nothing better.
        """
        model, control, began = self._model, self._control, self._control.elapsed
        try:
            best = self._run()
        except Unconfirmed:
            if (other := self._second_opinion(math.inf)).solution.point is None:
                raise
            return other
        if best.solution.status == "infeasible":
            control.report("proving that there is no plan")
            if proves_no_whole_point(self._solver, model.program, model.integers, control):
                return best
            return self._second_opinion(math.inf)
        cut_short = self._search.gap or control.remaining <= 0 or control.cancel.is_set()
        if best.solution.point is None or cut_short or self._reaches_relaxation(best):
            return best
        control.report("confirming the plan")
        try:
            other = self._second_opinion(max(LEAST_PATIENCE, control.elapsed - began))
        except Stopped:
            return best
        if not self._is_no_worse(best, other):
            return (
                self._second_opinion(math.inf)
                if self._control.remaining <= 0 < control.remaining
                else other
            )
        proven = other.solution.status == "optimal" and self._is_no_worse(other, best)
        return other if proven and best.solution.status == "stopped" else best

    def _second_opinion(self, seconds: float) -> Optimum:
        control = self._outer_control
        self._search = replace(
            self._search, method="cbc without cuts" if control.cbc_alone else "highs"
        )
        limit = control.time_limit if control.remaining <= seconds else control.elapsed + seconds
        self._control = replace(control, time_limit=limit, progress=None)
        return self._run()

    def _reaches_relaxation(self, plan: Optimum) -> bool:
        value, *later = self._values(plan).values()
        return not later and gap_between(value, self._relaxed_point.objective) <= PROVEN

    def _run(self) -> Optimum:
        tried = self._big_ms.likely
        chosen, best = self._best_within(tried)
        if tried >= self._big_ms.highest or best.solution.status == "unbounded":
            return self._labelled(chosen, best)
        point, reason = best.solution.point, ""
        try:
            needed = self._big_m_needed(point)
            if needed <= tried:
                return self._labelled(chosen, best)
            again, other = self._best_within(needed)
            if point is None or self._is_no_worse(other, best):
                return self._labelled(again, other)
            reason = again.reason if self._control.remaining <= 0 else reason
        except Stopped as stop:
            if point is None:
                raise
            reason = "" if isinstance(stop, Unconfirmed) else str(stop)
        return self._labelled(Incumbent(chosen.values, {}, reason), best)

    def _best_within(self, big_m: float) -> tuple[Incumbent, Optimum]:
        """The search's values are not taken as they are: the LP with its choices gives the plan."""
        model, search = self._model, replace(self._search, program=self._big_ms.at_most(big_m))
        chosen = choose(model, search, self._solver, self._control, self._relaxed_point.x)
        if chosen.values is None:
            return chosen, Optimum(Solution("infeasible"), model.program, model.measure)
        self._control.report("pricing the plan")
        best = self._priced(chosen.values, self._relaxed.basis)
        if best.solution.status == "infeasible":
            raise Unconfirmed
        return chosen, self._without_idle_setups(best)

    def _priced(self, choices: Floats, basis: Statuses | None) -> Optimum:
        program = with_choices(self._model, choices)
        return lexicographic_optimum(self._model, program, self._solver, self._finishing, basis)

    def _big_m_needed(self, plan: Point | None) -> float:
        """No plan that is at least this good has a larger quantity under a huge M."""
        program = self._big_ms.lifted()
        if plan is not None:
            program = with_objective_held(program, plan.x, self._model.integers)
        program = replace(program, objective=self._big_ms.total())
        most = self._solver.solve(program, self._control).point
        return 1.001 * most.objective if most else math.inf

    def _without_idle_setups(self, best: Optimum) -> Optimum:
        """A set-up that makes no difference to the objective may be on with no run."""
        runs = self._model.variables.get(f.RUNS)
        while runs and (point := best.solution.point):
            levels = self._model.variables[f.LEVEL].index[runs.where]
            x = point.x.copy()
            x[runs.index[runs.where][x[levels] == 0]] = 0.0
            if np.array_equal(x, point.x):
                break
            tidy = self._priced(x[self._model.integers], best.solution.basis)
            if tidy.solution.point is None:
                break
            best = tidy
        return best

    def _values(self, plan: Optimum) -> dict[str, float]:
        point = plan.solution.point
        return {
            name: float((to_maximise(self._model, name) * point.x).sum()) if point else -math.inf
            for name in priorities(self._model.data)
        }

    def _is_no_worse(self, plan: Optimum, other: Optimum) -> bool:
        if plan.solution.point is None or other.solution.point is None:
            return other.solution.point is None
        pairs = zip(self._values(plan).values(), self._values(other).values(), strict=True)
        for rank, (mine, theirs) in enumerate(pairs):
            if gap_between(min(mine, theirs), max(mine, theirs)) > (TIED if rank else PROVEN):
                return mine > theirs
        return True

    def _labelled(self, chosen: Incumbent, best: Optimum) -> Optimum:
        """It is optimal only if it reaches the search's bound in every priority."""
        point, relaxed = best.solution.point, self._relaxed
        if point is None:
            return best
        (first, value), *later = self._values(best).items()
        noise = OPTIMAL * float(np.abs(self._model.program.objective * point.x).sum())
        gap = gap_between(value, self._relaxed_point.objective, noise)
        search = chosen.searches.get(first)
        # A bound that this very plan beats is no bound.
        if (
            search
            and search.trusted
            and gap_between(search.bound, value, search.resolution + noise) <= PROVEN
        ):
            gap = min(gap, gap_between(value, search.bound, search.resolution + noise))
        proven = gap <= PROVEN and all(
            (each := chosen.searches.get(name))
            and each.trusted
            and gap_between(value, each.bound, 1000 * each.resolution) <= TIED
            for name, value in later
        )
        solution = replace(
            best.solution,
            status="optimal" if proven else "stopped",
            reason="" if proven else self._why_unproven(chosen, gap),
            start=relaxed.start,
            basis=relaxed.basis,
        )
        return replace(best, solution=solution, gap=0.0 if gap <= PROVEN else gap)

    def _why_unproven(self, chosen: Incumbent, gap: float) -> str:
        model = self._model
        reason = chosen.reason or (
            "It is within the gap that the settings allow."
            if self._search.gap >= max(gap, PROVEN)
            else f"No better plan can be ruled out. {sizes_too_far_apart(model)}"
        )
        if gap <= PROVEN:
            reason += f" It is best in {model.measure}, but perhaps not in the later priorities."
        return reason
