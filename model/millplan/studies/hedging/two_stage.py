"""The solves of a hedge: all its cases at once, and each with the shared decisions fixed."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.lp.basis import Basis
from millplan.lp.extensive_form import extensive_form, joint_basis
from millplan.lp.generate import generate
from millplan.lp.objectives import priorities, to_maximise
from millplan.lp.sequences import set_ups_at_start
from millplan.lp.shared_decisions import SharedDecisions, Values
from millplan.optimise.mip import optimise, with_own_time_limit
from millplan.results.outcome import Outcome, values_of
from millplan.schema import families as f
from millplan.solver.control import SolveControl, Stopped
from millplan.solver.solver import Solver
from millplan.solver.verify import OPTIMAL
from millplan.studies.hedging.request import Request

SEARCH_SHARE = 0.9
"""The part of the time that is left for the joint search. The rest is for the cases' own."""
TIED = 1e-10
"""The part by which two objectives may differ through rounding alone."""


class Attempt(NamedTuple):
    """How a solve ended. A plan is the values of one case's variables."""

    status: str
    plans: Sequence[Floats] = ()
    reason: str = ""
    gap: float | None = None


class TwoStage:
    """The cases' models, and their solves. Objectives here are as maximised."""

    def __init__(self, request: Request, bases: Sequence[Basis | None], solver: Solver) -> None:
        self._request, self._solver = request, solver
        self.models = [generate(each) for each in request.data]
        self.shared = SharedDecisions(self.models, request.periods)
        self._bases: list[Statuses | None] = [
            basis.fitted_to(model) if basis else None
            for basis, model in zip(bases, self.models, strict=True)
        ]

    def with_own_time_limit(self, control: SolveControl) -> SolveControl:
        """The plan's own limit holds for all these solves together, from now on."""
        searched = max(self.models, key=lambda model: len(model.integers))
        return with_own_time_limit(searched, control, time.perf_counter())

    def objective(self, case: int, x: Floats) -> float:
        return float((self.models[case].program.objective * x).sum())

    def overall(self, objectives: list[float]) -> float:
        return min(objectives) if self._request.worst else self._request.expected(objectives)

    def decided_in(self, outcome: Outcome) -> Values | None:
        """The shared decisions of the first case's plan, if it has one. NaN leaves one open."""
        if outcome.objective is None:
            return None
        found, model = {}, self.models[0]
        for each in self.shared.families:
            family = each.family
            if family not in model.variables:
                values = np.zeros(each.columns.shape[1:])
            elif family is f.SET_UP_AT_START:
                made, ends = (values_of(outcome.tables, own) for own in (f.CHANGE, f.SET_UP))
                values = each.from_lines(0, set_ups_at_start(model.data, made, ends))
            else:
                values = each.from_lines(0, values_of(outcome.tables, family))
            if not each.is_zero_if_lacked:
                values[each.columns[0] < 0] = np.nan
            found[family] = values.round() if family.whole else values
        return found

    def follow(
        self, case: int, values: Values, control: SolveControl, like: Floats | None = None
    ) -> Attempt:
        """The best that a case can do after these decisions. `like` is a plan to start from."""
        model = self.shared.following(case, values)
        if model is None:
            return Attempt("infeasible")
        start, quiet = (
            None if like is None else like[model.integers],
            replace(control, progress=None),
        )
        try:
            control.check()
            solution = optimise(model, self._solver, quiet, self._bases[case], start).solution
        except Stopped as stop:
            return Attempt("stopped", reason=str(stop))
        plans = [solution.point.x] if solution.point else []
        return Attempt(solution.status, plans, solution.reason)

    def unhedged(self, first: Outcome, control: SolveControl) -> list[Attempt]:
        """Each case after the first one's own decisions. Empty if that has no plan."""
        if (values := self.decided_in(first)) is None:
            return []
        found, count = [], len(self.models)
        for case in range(count):
            control.report(f"{case} of {count} cases with no hedge")
            found.append(self.follow(case, values, control))
        return found

    def no_worse_than(self, unhedged: Sequence[Attempt], hedged: Attempt) -> Attempt:
        """The first case's own decisions stand unless the hedge does better.

        So it advises no change for a tie, nor for the lesser plan of a search that was stopped.
        """
        known = _plans_of(unhedged)
        if not known or (hedged.plans and self._is_ahead(hedged.plans, known)):
            return hedged
        return hedged._replace(plans=known)

    def _is_ahead(self, plans: Sequence[Floats], others: Sequence[Floats]) -> bool:
        for mine, theirs in zip(self._ranks(plans), self._ranks(others), strict=True):
            if not math.isclose(mine, theirs, rel_tol=TIED):
                return mine > theirs
        return False

    def _ranks(self, plans: Sequence[Floats]) -> Iterator[float]:
        """What the hedge optimises, and then the expected values that break its ties."""
        yield self.overall([self.objective(case, x) for case, x in enumerate(plans)])
        for name in priorities(self._request.data[0]):
            own = zip(self.models, plans, strict=True)
            yield self._request.expected([float((to_maximise(m, name) * x).sum()) for m, x in own])

    def hedge(self, control: SolveControl, unhedged: Sequence[Attempt]) -> Attempt:
        """A search for whole numbers starts from the unhedged plans."""
        request, known = self._request, _plans_of(unhedged)
        model = extensive_form(self.shared, request.probabilities, request.worst)
        choices = [x[own.integers] for x, own in zip(known, self.models, strict=False)]
        start = np.concatenate(choices) if known else None
        share = SEARCH_SHARE if len(model.integers) else 1.0
        joint = control.for_at_most(share * control.remaining)
        control.report("hedging")
        try:
            joint.check()
            best = optimise(model, self._solver, joint, joint_basis(model, self._bases), start)
        except Stopped as stop:
            return Attempt("stopped", reason=str(stop))
        solution = best.solution
        if solution.point is None:
            return Attempt(solution.status, reason=solution.reason)
        plans = [solution.point.x[part.columns] for part in model.parts]
        hedged = Attempt(solution.status, plans, solution.reason, best.gap)
        return self._with_best_recourse(hedged, control)

    def _with_best_recourse(self, hedged: Attempt, control: SolveControl) -> Attempt:
        """The joint solve can overlook what an unlikely case loses, so each is solved alone."""
        values, plans = self.shared.values_in(hedged.plans), list(hedged.plans)
        for case, x in enumerate(hedged.plans):
            control.report(f"{case} of {len(plans)} cases after the hedge")
            own = self.follow(case, values, control, x)
            noise = OPTIMAL * float(abs(self.models[case].program.objective * x).sum())
            if own.status == "unbounded":
                return Attempt(own.status)
            if own.plans and self.objective(case, own.plans[0]) >= self.objective(case, x) - noise:
                plans[case] = own.plans[0]
            if own.status == "stopped" and hedged.status == "optimal" and control.stop_reason:
                hedged = hedged._replace(status=own.status, reason=own.reason)
        return hedged._replace(plans=plans)


def _plans_of(attempts: Sequence[Attempt]) -> list[Floats]:
    """One for each case, or else none."""
    return [each.plans[0] for each in attempts] if all(each.plans for each in attempts) else []
