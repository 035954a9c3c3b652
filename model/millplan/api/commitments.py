"""A plan's commitments: making, listing, pricing and releasing them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Unpack

from millplan.api.control_options import ControlOptions, control_from
from millplan.api.plan_solver import PlanSolver
from millplan.api.questions import cost_of_commitments
from millplan.data.commitments import all_commitments
from millplan.data.decisions import chosen
from millplan.data.snapshot import Snapshot
from millplan.edits.commitments import commit, release
from millplan.explain.commitment_cost import CommitmentCost
from millplan.explain.phrases import promises
from millplan.results.plan_tables.commitments import commitments_table
from millplan.results.plan_tables.table import PlanTable
from millplan.results.result import STALE, Result
from millplan.schema.problems import DataError, Place
from millplan.store.session import Session

MOST_TOLD = 2


class Commitments:
    """The decisions that are held at a value in the case in use. `Plan.commitments` gives it.

    A place is a cell of the results, and with no time it is that line in every period. None is all
    places. `until` leaves out the periods after that one.
    """

    def __init__(self, session: Session, solving: PlanSolver) -> None:
        self._session, self._solving = session, solving

    def all(self) -> dict[Place, float]:
        return all_commitments(self._session.current())

    def commit(
        self, places: Iterable[Place] | None = None, *, until: str | None = None
    ) -> dict[Place, float]:
        """Holds decisions at their planned values, and returns those that were not held already.

        The result stays current: a best plan is still best when it must do what it does. One
        that gives up profit to stay steady goes stale, since the best plan may now be out of reach.
        """
        with self._session.file.lock:
            with self._session.drafting() as draft:
                result, held = self._current_result(), all_commitments(draft.start)
                planned = result.decisions(places, until=until)
                new = {at: value for at, value in planned.items() if at not in held}
                commit(draft, new)
                self._session.write(draft, _told(draft.start, new, "Committed"))
            if new and not result._outcome.gives_up:
                outcome = result._outcome
                grown = outcome.constraints + len(new)
                outcome = replace(outcome, fingerprint=draft.data.fingerprint, constraints=grown)
                self._solving.keep(self._session.case, outcome, None)
        return new

    def release(
        self, places: Iterable[Place] | None = None, *, until: str | None = None
    ) -> dict[Place, float]:
        """Leaves decisions to the plan again, and returns those that were held."""
        with self._session.drafting() as draft:
            held = chosen(draft.start, all_commitments(draft.start), places, until)
            release(draft, held)
            self._session.write(draft, _told(draft.start, held, "Released the commitment"))
        return held

    def table(self) -> PlanTable:
        """All of them by period. If there is a current plan, it has their marginal worths too."""
        with self._session.file.lock:
            data, result = self._session.current(), self._solving.stored_result()
        outcome = result._outcome if result and result.objective is not None else None
        is_current = outcome and outcome.fingerprint == data.fingerprint
        return commitments_table(data, outcome if is_current else None)

    def cost(self, **control: Unpack[ControlOptions]) -> CommitmentCost:
        """Solves without them, and sets that against the current result. Nothing is stored."""
        return cost_of_commitments(self._solving, self._current_result(), control_from(control))

    def _current_result(self) -> Result:
        """A planner commits to a plan that they have seen, so nothing is solved here."""
        result = self._solving.stored_result()
        if result is None:
            raise DataError("The plan has not been solved. Solve it first.")
        if result.stale:
            raise DataError(STALE)
        return result


def _told(data: Snapshot, values: Mapping[Place, float], did: str) -> str:
    """For the history."""
    if len({place._replace(time=None) for place in values}) <= MOST_TOLD:
        return f"{did} to {promises(data, values)}"
    return f"{did.split()[0]} {len(values):,} decisions"
