"""Solving a case's data, and keeping the result with the plan."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from millplan.checks.diagnose import faults
from millplan.data.snapshot import Snapshot
from millplan.edits.draft import Draft
from millplan.edits.edit import Edit
from millplan.lp.accepted import Preference, preference_of, stamp_of
from millplan.lp.basis import Basis
from millplan.lp.objectives import sign_of
from millplan.results.engine import solve_data
from millplan.results.outcome import Outcome
from millplan.results.result import Result
from millplan.schema.problems import FileError, Problem, StoppedError
from millplan.solver.control import SolveControl
from millplan.solver.solver import Solver
from millplan.solver.verify import OPTIMAL
from millplan.store.accepted import AcceptedPlans
from millplan.store.outcomes import basis_cache, outcome_cache
from millplan.store.session import Session


class PlanSolver:
    """Solves an open plan's cases, and stores each one's result and basis in the plan file."""

    def __init__(self, session: Session, check: Callable[[Snapshot], list[Problem]]) -> None:
        self.solver = Solver()
        self.steadier = Solver()  # its process starts only if a steady plan is wanted
        self.accepted = AcceptedPlans(session.file)
        self.lock = threading.RLock()
        self.outcomes = outcome_cache(session.file)
        self.bases = basis_cache(session.file)
        self._session = session
        self._check = check
        self._last: Result | None = None

    def close(self) -> None:
        with self.lock:
            self.solver.close()
            self.steadier.close()

    def stored_result(self) -> Result | None:
        with self._session.file.reading():
            case = self._session.case
            data, outcome = self._session.current(), self.outcomes.get(case)
        if outcome is None:
            return None
        if not (self._last and self._last._outcome is outcome and self._last._data is data):
            self._last = self.as_result(case, outcome, data)
        return self._last

    def basis_for(self, case: int | None = None) -> Basis | None:
        """The basis to warm-start from: the case's own, or else that of its nearest ancestor."""
        tree, case = self._session.case_tree(), self._session.case if case is None else case
        lineage = tree.lineage(case) if tree.has(case) else []
        return next(filter(None, map(self.bases.get, lineage)), None)

    def preference(self, case: int, data: Snapshot) -> Preference | None:
        """Which of the case's best plans is wanted, under the settings of `data`."""
        found = self.accepted.in_force(self._session.case_tree(), case)
        return preference_of(data, found[1] if found else None)

    def is_current(self, case: int, outcome: Outcome, data: Snapshot) -> bool:
        """With no plan, it makes no difference which one would be preferred."""
        return outcome.fingerprint == data.fingerprint and (
            outcome.objective is None or outcome.preference == stamp_of(self.preference(case, data))
        )

    def best(self, result: Result, control: SolveControl, case: int | None = None) -> Result:
        """The result itself, or if it gave up anything to stay steady, one that does not."""
        if not result._outcome.gives_up:
            return result
        with self.lock:
            outcome, _ = solve_data(self.solver, result._data, control, self.basis_for(case))
        if outcome.objective is None:
            raise StoppedError(f"There is no answer. {outcome.reason}")
        return Result(outcome, result._data, result._latest, result._find_problems)

    def solve(
        self, settings: Mapping[str, object], regenerate: bool, control: SolveControl
    ) -> Result:
        with self.lock:
            case = self._session.case
            saved = self._session.current(case)
            if self._session.closed:
                raise FileError("The plan has been closed. Open it again.")
            self.solver.start()
            data = with_settings(saved, settings)
            if faults(data):
                return self.as_result(case, Outcome("invalid", data.fingerprint), data, settings)
            if preference := self.preference(case, data):
                self.steadier.start()
            if regenerate:
                self.solver.forget()
                self.steadier.forget()
            start = None if regenerate else self.basis_for(case)
            outcome, basis = solve_data(
                self.solver, data, control, start, preference, self.steadier
            )
            outcome = replace(outcome, seconds=outcome.seconds | {"total": control.elapsed})
            warnings = []
            if data is saved or self.is_current(case, outcome, saved):
                control.report("saving")
                try:
                    self.keep(case, outcome, basis)
                except FileError as error:
                    warnings = [Problem(f"The result was not saved. {error}", severity="warning")]
            return self.as_result(case, outcome, data, settings, warnings)

    def keep(self, case: int, outcome: Outcome, basis: Basis | None) -> None:
        """No current result is replaced by a stale one, nor by one that stopped short of it."""
        if outcome.status == "stopped" and outcome.objective is None:
            return
        file = self._session.file
        with file.reading() if file.read_only else file.writing():
            if not self._session.case_tree().has(case):
                return
            now = self._session.current(case)
            stale = not self.is_current(case, outcome, now)
            if stale or outcome.status == "stopped":
                stored = self.outcomes.get(case)
                is_current = stored and self.is_current(case, stored, now)
                if stored and is_current and (stale or _is_ahead(stored, outcome)):
                    return
            self.outcomes.put(outcome, case)
            if basis:
                self.bases.put(basis, case)

    def as_result(
        self,
        case: int,
        outcome: Outcome,
        data: Snapshot,
        settings: Mapping[str, object] | None = None,
        warnings: Sequence[Problem] = (),
    ) -> Result:
        def latest() -> Snapshot:
            if not self._session.case_tree().has(case):
                return Snapshot()
            return with_settings(self._session.current(case), settings or {})

        def preference(now: Snapshot) -> str:
            return stamp_of(self.preference(case, now))

        return Result(outcome, data, latest, lambda: [*warnings, *self._check(data)], preference)


def _is_ahead(stored: Outcome, stopped: Outcome) -> bool:
    if stored.status != "stopped":
        return True
    if stored.objective is None or stopped.objective is None:
        return stopped.objective is None
    lead = sign_of(stored.measure) * (stored.objective - stopped.objective)
    return lead > OPTIMAL * abs(stored.objective)


def with_settings(data: Snapshot, settings: Mapping[str, object]) -> Snapshot:
    if not settings:
        return data
    draft = Draft(data)
    Edit(draft).set("settings", **settings)
    return draft.data
