"""One search for the optimum of a MIP: choosing a big-M, pricing the incumbent, and its gap."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.lp.big_m import HugeBigMs, rounded_up
from millplan.lp.builder import Model
from millplan.lp.first_sequences import with_sequences
from millplan.lp.fixing import with_choices
from millplan.lp.objectives import priorities_of, to_maximise
from millplan.lp.runs import without_idle_runs
from millplan.optimise.cutting import with_cuts
from millplan.optimise.lexicographic import Optimum, lexicographic_optimum
from millplan.optimise.mip_search import Incumbent, find_incumbent, gap_between, report_progress
from millplan.optimise.unconfirmed import sizes_too_far_apart
from millplan.schema import families as f
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import Search, SearchProgress
from millplan.solver.program import Point, Solution
from millplan.solver.scaling import with_objective_held
from millplan.solver.solver import Solver
from millplan.solver.verify import OPTIMAL

PROVEN = 1e-7
"""The largest gap that still counts as none."""
TIED = 1e-5
"""The same for a later priority, which the search buys with its tolerance on the earlier ones."""
OVERTIME = 1.0
"""Seconds after a stop for what a plan can do without: its ties, its tidying and a closer gap."""


@dataclass(frozen=True)
class BigMSearch:
    """Branch and bound under a modest big-M, and again under a larger one if that may do better."""

    model: Model
    relaxed: Solution  # of the LP relaxation
    relaxed_point: Point
    big_ms: HugeBigMs
    search: Search
    solver: Solver
    control: SolveControl

    def run(self) -> Optimum:
        tried = self.big_ms.likely
        chosen, best = self._best_within(tried)
        if tried >= self.big_ms.highest or best.solution.status == "unbounded":
            return self._with_gap(chosen, best)
        point, reason = best.solution.point, ""
        try:
            needed = self._big_m_needed(point)
            if needed <= tried:
                return self._with_gap(chosen, best)
            again, other = self.starting_from(best)._best_within(needed)
            if point is None or self.is_no_worse(other, best):
                return self._with_gap(again, other)
            reason = again.reason if self.control.remaining <= 0 else reason
        except Stopped as stop:
            if point is None:
                raise
            reason = "" if isinstance(stop, Unconfirmed) else self.control.stop_reason or str(stop)
        return self._with_gap(Incumbent(chosen.values, {}, reason, bool(reason)), best)

    def opening_plan(self) -> Optimum | None:
        """A plan before any search: the start's choices, or else the relaxation's, rounded up."""
        model, choices = self.model, self.search.start
        if choices is None or np.isnan(choices).any():
            relaxed = self.relaxed_point.x
            choices = with_sequences(model, relaxed, rounded_up(model, relaxed))
        program, integers = model.program, model.integers
        if ((choices < program.lower[integers]) | (choices > program.upper[integers])).any():
            return None
        with suppress(Unconfirmed):
            program, basis = with_choices(model, choices), self.relaxed.basis
            plan = lexicographic_optimum(model, program, self.solver, self.control, basis)
            if point := plan.solution.point:
                progress = SearchProgress(point.objective, self.relaxed_point.objective)
                report_progress(self.control, model.measure, progress)
                return plan
        return None

    def unproven(self, plan: Optimum, reason: str) -> Optimum:
        """A plan that no search has bettered, with the relaxation for its bound."""
        return self._with_gap(Incumbent(reason=reason), self._without_idle_setups(plan))

    def starting_from(self, plan: Optimum) -> "BigMSearch":
        point = plan.solution.point
        if point is None or not self.search.is_guided:
            return self
        return replace(self, search=replace(self.search, start=point.x[self.model.integers]))

    def reaches_relaxation(self, plan: Optimum) -> bool:
        value, *later = self._values(plan).values()
        return not later and gap_between(value, self.relaxed_point.objective) <= PROVEN

    def _best_within(self, big_m: float) -> tuple[Incumbent, Optimum]:
        """The search's values are not taken as they are: the LP with its choices gives the plan."""
        model, search = self.model, replace(self.search, program=self.big_ms.at_most(big_m))
        if search.is_guided:
            search = with_cuts(model, search, self.solver, self.control, self.relaxed)
        chosen = find_incumbent(model, search, self.solver, self.control, self.relaxed_point.x)
        if chosen.values is None:
            return chosen, Optimum(Solution("infeasible"), model.program, model.measure)
        self.control.report("pricing the plan")
        last, basis = [*chosen.searches.values()][-1], self.relaxed.basis
        if last.basis is not None:
            basis = last.basis[: model.program.width + model.program.height]
        best = self._priced(chosen.values, basis)
        if best.solution.status == "infeasible" and chosen.stopped and last.spare is not None:
            best = self._priced(last.spare[model.integers].round(), basis)
        if best.solution.status == "infeasible":
            raise Unconfirmed
        return chosen, self._without_idle_setups(best)

    def _priced(self, choices: Floats, basis: Statuses | None) -> Optimum:
        """An incumbent is made into a plan even after a stop."""
        program = with_choices(self.model, choices)
        finishing, ties = self.control.unstoppable(), self._overtime()
        return lexicographic_optimum(self.model, program, self.solver, finishing, basis, ties)

    def _overtime(self) -> SolveControl:
        """The control, or at a stop one that has a little longer."""
        is_over = self.control.cancel.is_set() or self.control.remaining < OVERTIME
        return self.control.unstoppable().for_at_most(OVERTIME) if is_over else self.control

    def _big_m_needed(self, plan: Point | None) -> float:
        """No plan that is at least this good has a larger quantity under a huge M."""
        program = self.big_ms.lifted()
        if plan is not None:
            program = with_objective_held(program, plan.x, self.model.integers)
        program = replace(program, objective=self.big_ms.total())
        most = self.solver.solve(program, self._overtime() if plan else self.control).point
        return 1.001 * most.objective if most else math.inf

    def _without_idle_setups(self, best: Optimum) -> Optimum:
        """A set-up that makes no difference to the objective may be on with no run."""
        while f.RUNS in self.model.variables and (point := best.solution.point):
            x = without_idle_runs(self.model, point.x)
            if np.array_equal(x, point.x):
                break
            tidy = self._priced(x[self.model.integers], best.solution.basis)
            if tidy.solution.point is None:
                break
            best = tidy
        return best

    def _values(self, plan: Optimum) -> dict[str, float]:
        point = plan.solution.point
        return {
            name: float((to_maximise(self.model, name) * point.x).sum()) if point else -math.inf
            for name in priorities_of(self.model)
        }

    def is_no_worse(self, plan: Optimum, other: Optimum) -> bool:
        if plan.solution.point is None or other.solution.point is None:
            return other.solution.point is None
        pairs = zip(self._values(plan).values(), self._values(other).values(), strict=True)
        for rank, (mine, theirs) in enumerate(pairs):
            if gap_between(min(mine, theirs), max(mine, theirs)) > (TIED if rank else PROVEN):
                return mine > theirs
        return True

    def _with_gap(self, chosen: Incumbent, best: Optimum) -> Optimum:
        """It is optimal only if it reaches the search's bound in every priority."""
        point, relaxed = best.solution.point, self.relaxed
        if point is None:
            return best
        (first, value), *later = self._values(best).items()
        noise = OPTIMAL * float(np.abs(self.model.program.objective * point.x).sum())
        gap = gap_between(value, self.relaxed_point.objective, noise)
        search = chosen.searches.get(first)
        if search and search.trusted:
            blur = search.resolution + noise
            if gap_between(search.bound, value, blur) <= PROVEN:  # one that it beats is no bound
                gap = min(gap, gap_between(value, search.bound, blur))
        if best.solution.status == "stopped":  # in breaking its ties
            reason = self.control.stop_reason or best.solution.reason
            chosen = replace(chosen, reason=reason, stopped=True)
        proven = (
            gap <= PROVEN
            and best.solution.status != "stopped"
            and all(
                (each := chosen.searches.get(name))
                and each.trusted
                and gap_between(value, each.bound, 1000 * each.resolution) <= TIED
                for name, value in later
            )
        )
        solution = replace(
            best.solution,
            status="optimal" if proven else "stopped",
            reason="" if proven else self._why_unproven(chosen, gap),
            start=relaxed.start,
            basis=relaxed.basis,
        )
        searches = chosen.searches.values()
        confirmed = proven and bool(searches) and all(each.confirmed for each in searches)
        gap = 0.0 if gap <= PROVEN else gap
        return replace(best, solution=solution, gap=gap, final=confirmed or chosen.stopped)

    def _why_unproven(self, chosen: Incumbent, gap: float) -> str:
        model = self.model
        reason = chosen.reason or (
            "It is within the gap that the settings allow."
            if self.search.gap >= max(gap, PROVEN)
            else f"No better plan can be ruled out. {sizes_too_far_apart(model)}"
        )
        if gap <= PROVEN:
            reason += f" It is best in {model.measure}, but perhaps not in the later priorities."
        return reason
