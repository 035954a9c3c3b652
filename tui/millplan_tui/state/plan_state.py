"""The open plan, and the data and result of it that the app shows."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from millplan import Case, Data, HistoryEntry, Place, Plan, Result
from millplan_tui.state.recent import keep_if_edited


class Reading(NamedTuple):
    """One consistent look at a plan that others may be changing."""

    data: Data
    result: Result | None
    stale: bool
    last_edit: list[HistoryEntry]  # in any case


def read_plan(plan: Plan) -> Reading:
    while True:
        data, result = plan.data, plan.result
        stale = bool(result and result.stale)
        if plan.data is data:  # or else someone wrote in between, and `stale` is about other data
            return Reading(data, result, stale, plan.history(1))


class PlanState:
    """What is shown of a plan file. It changes only in `refresh`, and then all at once."""

    def __init__(
        self, plan: Plan, scratch: bool = False, cleanup: Callable[[], object] = tuple
    ) -> None:
        self.plan = plan
        self.scratch = scratch  # a copy of an example, which goes when it is closed
        self.reading = Reading(plan.data, None, False, [])
        self.previous: Result | None = None  # the plan before the last solve, to mark changes
        self.version = 0  # counts the refreshes
        self._refused: Data | None = None
        self._resources = contextlib.ExitStack()
        self._resources.callback(cleanup)
        self._resources.enter_context(plan)

    def refresh(self) -> None:
        """Reads the plan again. Raises ConflictError if the case in use has gone."""
        shown, self.reading = self.reading.result, read_plan(self.plan)
        if shown != self.reading.result and shown and shown.objective is not None:
            self.previous = shown
        self.version += 1

    def switch_case(self, name: str) -> None:
        """What differs from the case that is left is then marked as changed."""
        self.plan.case = name
        self.refresh()

    def note_errors(self) -> None:
        """Records that a solve has refused the data as it is now."""
        self._refused = self.reading.data

    def close(self) -> list[Path]:
        """Gives the file in which an edited scratch plan has been kept, if any."""
        kept = keep_if_edited(self.plan) if self.scratch else []
        self._resources.close()
        return kept

    @property
    def loaded(self) -> bool:
        """Whether the stored result has been looked for. The first screen does not wait for it."""
        return self.version > 0

    @property
    def has_errors(self) -> bool:
        return self._refused is self.reading.data

    @property
    def has_plan(self) -> bool:
        return self.reading.result is not None and self.reading.result.objective is not None

    @property
    def last_edit(self) -> list[HistoryEntry]:
        return self.reading.last_edit

    @property
    def cases(self) -> list[Case]:
        return self.plan.cases.all()

    def overridden(self, place: Place) -> bool:
        data = self.reading.data
        return data.case != "base" and data.source(place) == data.case
