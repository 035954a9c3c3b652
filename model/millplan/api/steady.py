"""`plan.steady`: accepting a plan, so that later solves stay near it, and what that costs."""

import datetime
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Unpack

from millplan.api.control_options import ControlOptions, control_from
from millplan.api.plan_solver import PlanSolver
from millplan.api.questions import reoptimising
from millplan.lp.accepted import Preference, stamp_of
from millplan.optimise.mip import with_own_time_limit
from millplan.results.engine import steadied
from millplan.results.result import Result
from millplan.results.steadiness import Steadiness
from millplan.schema.numbers import BadValue
from millplan.schema.problems import ConflictError, DataError
from millplan.schema.tables import STEADY_SHARE
from millplan.schema.values import read_value
from millplan.store import history
from millplan.store.accepted import accepted_from, delete_accepted, save_accepted
from millplan.store.session import Session

SHARES = (0.0, 0.0001, 0.001, 0.005, 0.01)


@dataclass(frozen=True)
class Acceptance:
    """Who accepted a plan, when, and in which case: the one in use, or one that it comes from."""

    who: str
    when: datetime.datetime
    case: str


class Steady:
    """`plan.steady`. Accepting and forgetting are saved at once, and are no edits to undo."""

    def __init__(self, session: Session, solving: PlanSolver) -> None:
        self._session, self._solving = session, solving

    @property
    def accepted(self) -> Acceptance | None:
        tree = self._session.case_tree()
        if (found := self._solving.accepted.in_force(tree, self._session.case)) is None:
            return None
        case, plan = found
        when = datetime.datetime.fromisoformat(plan.when).astimezone()
        return Acceptance(plan.who, when, tree.name(case))

    def accept(self, seen: Result | None = None) -> None:
        """Makes the current result the case's accepted plan. The result stays current.

        With `seen`, it raises ConflictError if another solve has replaced that result.
        """
        session, solving = self._session, self._solving
        with session.file.writing():
            case, result = session.case, solving.stored_result()
            if result is None or result.stale:
                why = "stale" if result else "not solved"
                raise DataError(f"There is no plan to accept: it is {why}. Solve it first.")
            if result.objective is None:
                raise DataError(f"There is no plan to accept: it is {result.status}.")
            if seen is not None and seen != result:
                raise ConflictError("It has been solved again meanwhile. Look at the new plan.")
            outcome = result._outcome
            save_accepted(session.file, case, accepted_from(outcome))
            self._record("Accepted the plan")
            if preference := solving.preference(case, result._data):
                same = Steadiness(0.0, result.objective, result.objective, {}, None, None)
                same = replace(result.steadiness or same, change=0.0, decisions=0, reason=None)
                facts = replace(same, share=preference.share).to_json()
                outcome = replace(outcome, preference=stamp_of(preference), steadiness=facts)
                solving.outcomes.put(outcome, case)

    def forget(self) -> None:
        """Drops the case's own accepted plan. It then follows its parent's, if that has one."""
        session = self._session
        with session.file.writing():
            accepted = self._required()
            if accepted.case != session.case_tree().name(session.case):
                raise DataError(
                    f"This case follows the accepted plan of {accepted.case}. Forget it there, or "
                    "set steady to no in this case."
                )
            delete_accepted(session.file, session.case)
            self._record("Forgot the accepted plan")

    def trade(
        self, shares: Iterable[float | str] | None = None, **control: Unpack[ControlOptions]
    ) -> list[Steadiness]:
        """How much less the plan would change for each share of profit. Nothing is stored.

        By default the shares are a few from 0 to 1%.
        """
        wanted = sorted({_share(each) for each in (SHARES if shares is None else shares)})
        session, solving, timer = self._session, self._solving, control_from(control)
        with session.file.reading():
            self._required()
            data = session.current()
            found = solving.accepted.in_force(session.case_tree(), session.case)
        if found is None or not found[1].covers(data).any():
            raise DataError("The accepted plan has none of these periods. Accept a new one.")
        with reoptimising(solving, data, timer) as (model, lp):
            optimum, points = lp.optimise(model), []
            if optimum.solution.point is None:
                status = optimum.solution.status
                raise DataError(f"There is no plan to steady: it is {status}. Solve it to see why.")
            for share in wanted:
                timer.report(f"giving up {100 * share:g}%")
                own = with_own_time_limit(model, replace(timer, progress=None), time.perf_counter())
                preference = Preference(found[1], share)
                points.append(steadied(model, optimum, preference, solving.steadier, own)[1])
                if points[-1].reason:
                    timer.check()
        return points

    def _required(self) -> Acceptance:
        if (accepted := self.accepted) is None:
            raise DataError("No plan has been accepted. Solve, and accept the plan first.")
        return accepted

    def _record(self, description: str) -> None:
        tree, case = self._session.case_tree(), self._session.case
        where = f" (case {tree.name(case)})" if case in tree.parents else ""
        history.record(self._session.file, description + where, [])


def _share(given: float | str) -> float:
    try:
        return float(read_value(STEADY_SHARE, given) or 0.0)
    except BadValue as error:
        raise DataError(f"A share is written as 0.1% or 0.001. {error}") from None
